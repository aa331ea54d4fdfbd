"""The stress that governs: the one definition that peaks, findings, studies and design checks all use.

At a re-entrant corner, such as the heel, elastic stress grows without limit as the mesh is refined, so the elements'
own value there decides nothing. A dam is judged by two sets of stresses that do converge:

- the elements' principal stresses, outside a zone round each such corner and on that zone's edge; on a rough face they
  are the nominal ones;
- in 2D, the gravity-method stress at both ends of every cut, from the force and moment on it. On a corner it is all
  there is; elsewhere it is the hand calculation that a reviewer will make, so no headline may be under it.

The concrete round a heavy concentrated load is treated as a corner is.
"""

from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

import numpy as np

from fem.arrays import Array, Indices
from fem.reprs import Brief
from fem.results.body import Body, Sections
from fem.results.fields import Envelope, Extremes

Sense: TypeAlias = Literal["tension", "compression"]

SIGN: dict[Sense, int] = {"tension": 1, "compression": -1}

FLATTEST_BATTER = 1.2  # run over rise. On a flare or an apron beam theory's σ·(1 + m²) is far too high.


@dataclass(frozen=True)
class Governing(Brief):
    """The worst of a set of stresses."""

    stress: float  # Pa, positive in tension
    at: Array  # m
    node: int  # the nearest one
    time: float | None  # s; None outside a time history
    strength: float | None  # the tensile strength there, Pa; in an earthquake, the dynamic one
    on_corner: bool  # whether it is the gravity-method stress, standing for that of a corner
    edge_point: int | None = None  # its row in `body.zone_edge`, if it is read there
    by_gravity_method: bool = False  # on a corner or off one

    @property
    def ratio(self) -> float | None:
        """The stress over the tensile strength."""
        return None if self.strength is None else self.stress / self.strength


@dataclass(frozen=True)
class Demand(Brief):
    """The extreme stresses, in one sense, at a set of places. Each array has a row for each place."""

    sense: Sense
    stresses: Array
    points: Array
    nodes: Indices
    times: Array  # NaN outside a time history
    strengths: Array  # NaN where none was given
    on_corner: Array
    edge_points: Indices  # -1 off the edge of a corner's zone
    by_gravity_method: Array

    def __len__(self) -> int:
        return len(self.stresses)

    def worst(self) -> Governing:
        """The greatest tension, or the greatest compression."""
        return self._place(int(np.argmax(SIGN[self.sense] * self.stresses)))

    def worst_ratio(self) -> Governing | None:
        """The tension that takes the greatest fraction of its own zone's strength; None if no strength is given."""
        ratios = self.stresses / self.strengths
        if np.isnan(ratios).all():
            return None
        return self._place(int(np.nanargmax(ratios)))

    def _place(self, row: int) -> Governing:
        return Governing(
            stress=float(self.stresses[row]),
            at=self.points[row],
            node=int(self.nodes[row]),
            time=_unless_nan(self.times[row]),
            strength=_unless_nan(self.strengths[row]),
            on_corner=bool(self.on_corner[row]),
            edge_point=int(self.edge_points[row]) if self.edge_points[row] >= 0 else None,
            by_gravity_method=bool(self.by_gravity_method[row]),
        )


def demand(body: Body, envelope: Envelope, sense: Sense) -> Demand:
    """Every stress by which the dam is judged. Its `worst()` and `worst_ratio()` are the values that govern."""
    return _joined(element_demand(body, envelope, sense), gravity_method_demand(body, envelope, sense))


def worst_compression_ratio(body: Body, envelope: Envelope) -> tuple[float, Governing] | None:
    """The greatest compression over its own zone's compressive strength, and its place; None without a strength."""
    if body.compressive_strength is None:
        return None
    compressions = demand(body, envelope, "compression")
    ratios = -compressions.stresses / body.compressive_strength[compressions.nodes]
    if np.isnan(ratios).all():
        return None
    row = int(np.nanargmax(ratios))
    return float(ratios[row]), compressions._place(row)


def clear_nodes(body: Body) -> Indices:
    """The nodes clear of singular corners; all of them, on a mesh so coarse that none is."""
    if body.singular.all():
        return np.arange(len(body.points))
    return np.flatnonzero(~body.singular)


def element_demand(body: Body, envelope: Envelope, sense: Sense, face: str | None = None) -> Demand:
    """The elements' principal stress at the nodes clear of singular corners, and on the edge of the corners' zones.

    It is over the whole dam, or on one `face`. If none of those nodes is clear, all of them count.
    """
    nodes = np.arange(len(body.points)) if face is None else np.unique(body.faces[face])
    if body.singular[nodes].all():
        return node_demand(body, envelope, sense, nodes)
    at_nodes = node_demand(body, envelope, sense, nodes[~body.singular[nodes]])
    edge = body.zone_edge
    if edge is None or envelope.on_zone_edge is None:  # a result of an earlier release
        return at_nodes

    is_asked = np.zeros(len(body.points), dtype=bool)
    is_asked[nodes] = True
    rows = np.flatnonzero(is_asked[edge.nodes[:, 1]])  # an element's edge is on a face if its middle is
    stresses, times = _in_sense(envelope.on_zone_edge, sense, rows)
    nearest = edge.nearest[rows]
    on_edge = Demand(
        sense=sense,
        stresses=stresses,
        points=edge.interpolate(body.points)[rows],
        nodes=nearest,
        times=times,
        strengths=body.tensile_strength(envelope.in_earthquake)[nearest],
        on_corner=np.zeros(len(rows), dtype=bool),
        edge_points=rows,
        by_gravity_method=np.zeros(len(rows), dtype=bool),
    )
    return _joined(at_nodes, on_edge)


def worst_anywhere(body: Body, envelope: Envelope, judged: Demand) -> Governing:
    """The worst of the `element_demand`, and of the elements' stress on the corners, where it depends on the mesh."""
    on_corners = node_demand(body, envelope, judged.sense, np.flatnonzero(body.singular))
    worst = [each.worst() for each in (judged, on_corners) if len(each)]
    return max(worst, key=lambda place: SIGN[judged.sense] * place.stress)


def node_demand(body: Body, envelope: Envelope, sense: Sense, nodes: Indices) -> Demand:
    """The elements' principal stress at these nodes, whether or not they are judged."""
    stresses, times = _in_sense(envelope, sense, nodes)
    return Demand(
        sense=sense,
        stresses=stresses,
        points=body.points.take(nodes, axis=0),
        nodes=nodes,
        times=times,
        strengths=body.tensile_strength(envelope.in_earthquake)[nodes],
        on_corner=np.zeros(len(nodes), dtype=bool),
        edge_points=np.full(len(nodes), -1),
        by_gravity_method=np.zeros(len(nodes), dtype=bool),
    )


def edge_stresses(envelope: Envelope, sense: Sense) -> Array | None:
    """The principal stress at each point of `body.zone_edge`; None without corners, or from an earlier release."""
    extremes = envelope.on_zone_edge
    if extremes is None:
        return None
    return extremes.tension if sense == "tension" else extremes.compression


def corner_demand(body: Body, envelope: Envelope, sense: Sense) -> Demand:
    """The gravity-method stress along the face at each end of a cut that is on a singular corner. None in 3D."""
    on_corner, nodes = body.cut_ends_on_corners
    if body.sections is None:
        return node_demand(body, envelope, sense, nodes)
    stresses, times = face_extremes(body.sections, envelope, sense)
    return _at_cut_ends(body, envelope, sense, stresses, times, on_corner)


def gravity_method_demand(body: Body, envelope: Envelope, sense: Sense) -> Demand:
    """The gravity-method stress at both ends of every cut. None in 3D."""
    if body.sections is None:
        return corner_demand(body, envelope, sense)
    along, times = face_extremes(body.sections, envelope, sense)
    normal = envelope.face_stresses[:, :, 1 if sense == "tension" else 0]
    stresses = gravity_method_stresses(body, along[:, :, None], normal[:, :, None], sense)[:, :, 0]
    return _at_cut_ends(body, envelope, sense, stresses, times, np.ones(stresses.shape, dtype=bool))


def gravity_method_stresses(body: Body, along: Array, normal: Array, sense: Sense) -> Array:
    """The worse of the stress along the face, where that counts, and the stress normal to the cut; (cuts, 2, k)."""
    is_worse_along = SIGN[sense] * along > SIGN[sense] * normal
    return np.where(counts_along_face(body)[:, :, None] & is_worse_along, along, normal)


def counts_along_face(body: Body) -> Array:
    """At which ends of the cuts, (cuts, 2), the stress along the face counts: on corners, and on steep faces."""
    assert body.sections is not None
    on_corner, _ = body.cut_ends_on_corners
    return np.asarray(on_corner | (np.abs(body.sections.batter) <= FLATTEST_BATTER))


def _at_cut_ends(body: Body, envelope: Envelope, sense: Sense, stresses: Array, times: Array, ends: Array) -> Demand:
    """Of stresses and times at the ends of the cuts, (cuts, 2), those that `ends` marks."""
    assert body.sections is not None
    on_corner, _ = body.cut_ends_on_corners
    nodes = body.cut_end_nodes[ends]
    return Demand(
        sense=sense,
        stresses=stresses[ends],
        points=np.stack([body.sections.upstream, body.sections.downstream], axis=1)[ends],
        nodes=nodes,
        times=times[ends],
        strengths=body.tensile_strength(envelope.in_earthquake)[nodes],
        on_corner=on_corner[ends],
        edge_points=np.full(len(nodes), -1),
        by_gravity_method=np.ones(len(nodes), dtype=bool),
    )


def face_extremes(cuts: Sections, envelope: Envelope, sense: Sense) -> tuple[Array, Array]:
    """The extreme gravity-method stress along the face at each end of each cut, (cuts, 2), and its time or NaN."""
    bound = 1 if sense == "tension" else 0
    stresses = cuts.along_faces(envelope.face_stresses)[:, :, bound]
    if envelope.time_of_face_stresses is None:
        return stresses, np.full(stresses.shape, np.nan)
    return stresses, envelope.time_of_face_stresses[:, :, bound]


def _in_sense(extremes: Envelope | Extremes, sense: Sense, rows: Indices) -> tuple[Array, Array]:
    """The principal stresses in these rows, and their times or NaN."""
    stresses = extremes.tension if sense == "tension" else extremes.compression
    times = extremes.time_of_tension if sense == "tension" else extremes.time_of_compression
    return stresses[rows], np.full(len(rows), np.nan) if times is None else times[rows]


def _joined(first: Demand, second: Demand) -> Demand:
    names = [field.name for field in fields(Demand) if field.name != "sense"]
    return Demand(first.sense, *(np.concatenate([getattr(first, name), getattr(second, name)]) for name in names))


def _unless_nan(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
