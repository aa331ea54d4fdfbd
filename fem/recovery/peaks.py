"""The named peaks of an envelope. Which stress governs is decided in `fem.results.governing`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fem.arrays import Array, Indices
from fem.mesh.core.plane import as_complex, nearest_on
from fem.recovery.principal import principal_stresses
from fem.results.body import FACES, Body, Sections
from fem.results.fields import Envelope, Peak
from fem.results.governing import (
    Governing,
    Sense,
    corner_demand,
    counts_along_face,
    element_demand,
    face_extremes,
    worst_anywhere,
)

_SENSES: tuple[Sense, ...] = ("tension", "compression")
_OTHER_PIECE = 0.1  # of the dam's height: a cut that ends this much farther off than the nearest is not on this face

StressAtTime = Callable[[int, float], Array]
"""From a node and an instant of a time history to the components of its total stress."""


def find_peaks(body: Body, envelope: Envelope, stress_at_time: StressAtTime | None = None) -> dict[str, Peak]:
    """The peaks that `Envelope.peaks` lists."""
    along_faces = None if body.sections is None else _AlongFaces(body, body.sections, envelope)
    peak = partial(_element_peak, body, along_faces)
    judged = {sense: element_demand(body, envelope, sense) for sense in _SENSES}
    peaks: dict[str, Peak] = {sense: peak(sense, worst_anywhere(body, envelope, judged[sense])) for sense in _SENSES}
    peaks["tension_off_corners"] = peak("tension", judged["tension"].worst())
    for face in FACES:
        peaks[f"{face}_tension"] = peak("tension", element_demand(body, envelope, "tension", face).worst())

    # The elements' own values would rank corners by how finely each is meshed, so the gravity method ranks them.
    for sense in _SENSES:
        corners = corner_demand(body, envelope, sense)
        if len(corners):
            peaks[f"corner_{sense}"] = _corner_peak(envelope, sense, corners.worst(), stress_at_time)
    return peaks


def _corner_peak(envelope: Envelope, sense: Sense, worst: Governing, stress_at_time: StressAtTime | None) -> Peak:
    """A corner's gravity-method stress at its own place and time, with the elements' stress at that instant."""
    largest, smallest = envelope.tension[worst.node], envelope.compression[worst.node]
    if stress_at_time is not None and worst.time is not None:
        (largest,), (smallest,) = principal_stresses(stress_at_time(worst.node, worst.time)[None])
    return Peak(
        stress=float(largest if sense == "tension" else smallest),
        at=worst.at,
        node=worst.node,
        time=worst.time,
        singular=True,
        face_stress=worst.stress,
        strength=worst.strength,
        face_stress_time=worst.time,
    )


def _element_peak(body: Body, along_faces: "_AlongFaces | None", sense: Sense, worst: Governing) -> Peak:
    """One of the elements' stresses, with the gravity method's beside it in a section."""
    face_stress, face_stress_time = along_faces.at(worst.at, sense) if along_faces else (None, None)
    peak = Peak(
        stress=worst.stress,
        at=worst.at,
        node=worst.node,
        time=worst.time,
        singular=bool(body.singular[worst.node]),
        face_stress=face_stress,
        strength=worst.strength,
        face_stress_time=face_stress_time,
    )
    edge = body.zone_edge
    if edge is None or worst.edge_point is None:
        return peak
    return replace(peak, singular=False, between=edge.nodes[worst.edge_point], weights=edge.weights[worst.edge_point])


class _AlongFaces:
    """The gravity-method stress beside any point of a section."""

    def __init__(self, body: Body, sections: Sections, envelope: Envelope) -> None:
        facets = [body.faces[face] for face in FACES]
        self._sides = np.repeat(np.arange(len(FACES)), [len(each) for each in facets])
        self._starts, self._ends = as_complex(body.points[np.concatenate(facets)[:, :2].T]).reshape(2, -1)  # as chords
        self._reach = body.corner_radius
        self._other_piece = _OTHER_PIECE * np.ptp(body.points[:, 1])
        self._cut_ends = (sections.upstream, sections.downstream)
        self._counts = counts_along_face(body)
        self._extremes = {sense: face_extremes(sections, envelope, sense) for sense in _SENSES}

    def at(self, point: Array, sense: Sense) -> tuple[float | None, float | None]:
        """The stress along the nearer face at a point's level, between the cuts, and its time on the nearer cut.

        Both are None away from both faces, and on a face too flat for the method.
        """
        place = complex(*point)
        distances = np.abs(nearest_on(place, self._starts, self._ends) - place)
        if distances.min(initial=np.inf) > self._reach:
            return None, None

        side = self._sides[distances.argmin()]
        cut_ends = self._cut_ends[side]
        rows = _cuts_either_side(cut_ends, point, self._other_piece)
        rows = rows[self._counts[rows, side]]
        if not len(rows):
            return None, None
        stresses, times = self._extremes[sense]
        levels = cut_ends[rows, 1]
        time = times[rows[np.abs(levels - point[1]).argmin()], side]
        return float(np.interp(point[1], levels, stresses[rows, side])), None if np.isnan(time) else float(time)


def _cuts_either_side(ends: Array, point: Array, farthest: float) -> Indices:
    """The cuts whose `ends` are nearest to a point, below it and above it, and on its own piece of the section."""
    distances = np.linalg.norm(ends - point, axis=1)
    in_reach = distances <= distances.min() + farthest
    is_above = ends[:, 1] > point[1]
    rows = []
    for candidates in (np.flatnonzero(in_reach & ~is_above), np.flatnonzero(in_reach & is_above)):
        if len(candidates):
            rows.append(candidates[distances[candidates].argmin()])
    return np.array(rows)
