"""A place in the dam in an engineer's words: the heel, the toe, the crest, the base, a face, a gallery or a joint."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.arrays import Array
from fem.reprs import Brief
from fem.results.body import FACES, Body
from fem.warning import Quantity

_SAME_POINT = 1e-6  # of the dam's height
_BESIDE = 0.06  # of the dam's height: how near to a gallery, the heel or the toe a point is named after it


@dataclass(frozen=True)
class Place(Brief):
    """Where a value is.

    Attributes
    ----------
    name : str
        Such as "heel", "downstream face", "base" or 'joint "A"'; empty for a point that has only its coordinates.
    point : tuple of float
        m; for a plane, its middle.
    needs_level : bool
        Whether the name goes with an elevation, as a face's does.
    cut : int or None
        For a plane, its row in `body.sections`.
    needs_x : bool
        Whether the name goes with the drawing's x, as that of a point inside the dam does.
    from_heel : float or None
        For a point on the base of a section, its distance from the heel, m.
    """

    name: str
    point: tuple[float, ...]
    needs_level: bool = False
    cut: int | None = None
    needs_x: bool = False
    from_heel: float | None = None

    def words(self, units: str = "SI") -> str:
        """Such as "downstream face, El. 64.6 m", in the system of units "SI", "US" or "kgf"."""

        def length(value: float) -> str:
            return f"{Quantity(value, 'length', units):z.1f}"

        if not self.name:
            return f"{Quantity(self.point, 'length', units):.1f}"
        parts = [self.name]
        if self.from_heel is not None:
            parts.append(f"{length(self.from_heel)} from the heel")
        if self.needs_x:
            parts.append(f"x = {length(self.point[0])}")
        if self.needs_level:
            parts.append(f"El. {length(self.point[1])}")
        if self.needs_level and len(self.point) == 3:
            parts.append(f"z = {length(self.point[2])}")
        return ", ".join(parts)


def place_of_node(body: Body, node: int, at: Array | None = None) -> Place:
    """The place of a node; or of the point `at`, such as the end of a cut, to which the node is only the nearest."""
    point = body.points[node] if at is None else at
    coordinates = tuple(float(value) for value in point)
    height = float(np.ptp(body.points[:, 1]))
    for name, end in _ends_of_base(body).items():
        if np.linalg.norm(point - end) <= _SAME_POINT * height:
            return Place(name, coordinates)
    if point[1] >= body.points[:, 1].max() - _SAME_POINT * height:
        return Place("crest", coordinates, needs_level=True)

    faces = [face for face in FACES if node in body.faces[face]]
    if len(faces) == 1:
        return Place(f"{faces[0]} face", coordinates, needs_level=True)
    if node in body.faces["base"]:
        if body.sections is None:
            return Place("contact with the rock", coordinates, needs_level=True, needs_x=True)
        return Place("base", coordinates, from_heel=float(np.linalg.norm(point - body.sections.upstream[0])))
    return Place(_name_off_the_faces(body, node, height), coordinates, needs_level=True, needs_x=True)


def _ends_of_base(body: Body) -> dict[str, Array]:
    """The heel and the toe of a 2D section."""
    if body.sections is None:
        return {}
    return {"heel": body.sections.upstream[0], "toe": body.sections.downstream[0]}


def _name_off_the_faces(body: Body, node: int, height: float) -> str:
    """A gallery's wall, or the inside of the dam or of one of its zones, with whatever is close by."""
    point = body.points[node]
    landmarks = {}  # distances, by name
    if body.dimension == 2:
        outside, galleries = boundary_points(body)
        if _distance(point, outside) <= _SAME_POINT * height:
            return "surface"
        landmarks["a gallery"] = _distance(point, galleries)
        if landmarks["a gallery"] <= _SAME_POINT * height:
            return "gallery wall"
    for name, end in _ends_of_base(body).items():
        landmarks[f"the {name}"] = float(np.linalg.norm(point - end))

    zone = body.zone[(body.cells == node).any(axis=1).argmax()]
    inside = f'inside zone "{body.zone_names[zone]}"' if zone else "interior"
    near = [name for name, distance in landmarks.items() if distance <= _BESIDE * height]
    return f"{inside} near {min(near, key=landmarks.__getitem__)}" if near else inside


def _distance(point: Array, others: Array) -> float:
    return float(np.linalg.norm(others - point, axis=1).min(initial=np.inf))


def boundary_points(body: Body) -> tuple[Array, Array]:
    """The nodes on the outline of a section, and those on the walls of its openings."""
    places = body.points[:, 0] + 1j * body.points[:, 1]
    _, first, merged = np.unique(places, return_index=True, return_inverse=True)  # zones repeat the nodes between them
    points = body.points[first]
    cells = merged[body.cells]
    edges = cells[:, [[0, 1, 3], [1, 2, 4], [2, 0, 5]]].reshape(-1, 3)  # two ends, then the middle
    edges = edges[np.bincount(edges[:, 2])[edges[:, 2]] == 1]
    links = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(len(points), len(points)))
    _, loop_of_point = connected_components(links, directed=False)
    base = merged[body.faces["base"]]
    is_outside = np.isin(loop_of_point[edges[:, 0]], loop_of_point[base])
    return points[edges[is_outside].ravel()], points[edges[~is_outside].ravel()]


def nearest_node(body: Body, point: Array | Sequence[float]) -> int:
    """The node of the dam that is nearest to a point."""
    return int(np.linalg.norm(body.points - np.asarray(point), axis=1).argmin())


def is_on_corner(body: Body, probe: str) -> bool:
    """Whether the node nearest to this probe is in a singular corner's zone, where stress depends on the mesh."""
    return bool(body.singular[nearest_node(body, body.probes[probe])])
