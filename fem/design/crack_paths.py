"""The surfaces, from face to face, along which computed cracks have most nearly parted a dam.

Cracks and joints are the edges of a graph, and straight ligaments of sound concrete join their points to each other
and to the faces. An edge costs its bonded length. The cheapest way through a crack is the surface that is checked.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from fem.arrays import Array, Indices
from fem.design.concrete import Concrete
from fem.results.damage import CrackPath
from fem.results.nonlinear import Crack

_BROKEN_COST = 1e-3  # of a sound length: among broken ways, the shortest is taken
_LEAST_COST = 1e-6  # m; a graph has no edge of no length
_UNRESOLVED = 1.5  # elements: a ligament no longer than this is taken to be broken
_MOST_CRACKS = 20  # each of the longest gets a surface, and so does any that is through


@dataclass(frozen=True)
class JointPoints:
    """A joint from face to face, in the frame of the `Profile`."""

    level: float  # the elevation of its cut, in the drawing, m
    points: Array  # (points, 2)
    broken: Array  # (points,) of bool
    bond: float  # its cohesion over the concrete's


def crack_paths(
    concrete: Concrete, cracks: Sequence[Crack], joints: Sequence[JointPoints], size: float
) -> tuple[CrackPath, ...]:
    """A surface for each crack that lies on one, once each. `size` is that of the elements that cracked, m."""
    if not cracks:
        return ()
    graph = _Graph(concrete, cracks, joints, size)
    by_length = sorted(range(len(cracks)), key=lambda index: -cracks[index].length)
    through = [index for index in by_length if cracks[index].time_through is not None]
    ways: dict[tuple[int, ...], int] = {}
    for index in (*through, *by_length[:_MOST_CRACKS]):
        if way := graph.way_through(index):
            ways.setdefault(way, index)
    return tuple(graph.path(way, cracks[index]) for way, index in ways.items())


class _Graph:
    """Its vertices are the points of the cracks, then those of the joints, then the two faces."""

    def __init__(self, concrete: Concrete, cracks: Sequence[Crack], joints: Sequence[JointPoints], size: float) -> None:
        self._profile = concrete.profile
        lines = [self._profile.in_own_frame(crack.path) for crack in cracks] + [joint.points for joint in joints]
        self._points = np.vstack(lines)
        self._line: Indices = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        self._in_crack = self._line < len(cracks)
        self._upstream = len(self._points)
        self._downstream = self._upstream + 1

        shape = (self._downstream + 1, self._downstream + 1)
        self._costs = np.full(shape, np.inf)
        self._broken = np.zeros(shape, dtype=bool)
        self._joint_levels = np.full(shape, np.nan)
        self._mouths: dict[tuple[int, int], Array] = {}  # by the face and the vertex
        self._join_points(size)
        for index, joint in enumerate(joints, len(cracks)):
            self._join_along(np.flatnonzero(self._line == index), joint)
        self._join_faces(concrete, cracks, size)

        costs = np.where(np.isfinite(self._costs), np.maximum(self._costs, _LEAST_COST), 0)
        _, self._before = dijkstra(costs, indices=self._upstream, return_predecessors=True)
        _, self._after = dijkstra(costs.T, indices=self._downstream, return_predecessors=True)
        self._wet = breadth_first_order(self._broken, self._upstream, return_predecessors=False)

    def _join_points(self, size: float) -> None:
        """Along the cracks either way, and by ligaments that lead downstream from a crack or to one."""
        count = len(self._points)
        steps = self._points - self._points[:, None]
        lengths = np.linalg.norm(steps, axis=2)
        has_crack = self._in_crack | self._in_crack[:, None]
        same_line = self._line == self._line[:, None]
        are_neighbours = np.abs(np.arange(count) - np.arange(count)[:, None]) == 1
        broken = has_crack & np.where(same_line, are_neighbours, lengths <= _UNRESOLVED * size)
        ligaments = np.where(has_crack & (steps[..., 0] > 0), lengths, np.inf)
        self._costs[:count, :count] = np.where(broken, _BROKEN_COST * lengths, ligaments)
        self._broken[:count, :count] = broken

    def _join_along(self, vertices: Indices, joint: JointPoints) -> None:
        edges = (vertices[:-1], vertices[1:])
        broken = joint.broken[:-1] | joint.broken[1:]
        lengths = np.linalg.norm(np.diff(joint.points, axis=0), axis=1)
        self._costs[edges] = lengths * np.where(broken, _BROKEN_COST, np.clip(joint.bond, _BROKEN_COST, 1))
        self._broken[edges] = broken
        self._joint_levels[edges] = joint.level
        self._join_face(self._upstream, vertices[0], joint.points[0], broken=True)
        self._join_face(self._downstream, vertices[-1], joint.points[-1], broken=True)

    def _join_faces(self, concrete: Concrete, cracks: Sequence[Crack], size: float) -> None:
        vertices = np.flatnonzero(self._in_crack)
        ends: dict[int, str] = {}
        for index, crack in enumerate(cracks):
            ends |= dict(zip(np.flatnonzero(self._line == index)[[0, -1]], crack.ends, strict=True))

        for face, name, way in ((self._upstream, "upstream", -1), (self._downstream, "downstream", 1)):
            distances = concrete.to_face(self._points[vertices], way)
            for vertex, distance in zip(vertices.tolist(), distances, strict=True):
                point = self._points[vertex]
                if ends.get(vertex) == name:
                    self._join_face(face, vertex, concrete.on_outline(point), broken=True)
                elif np.isfinite(distance):
                    is_unresolved = ends.get(vertex) == "concrete" and distance <= _UNRESOLVED * size
                    self._join_face(face, vertex, point + np.array([way * distance, 0]), broken=is_unresolved)

    def _join_face(self, face: int, vertex: int, mouth: Array, *, broken: bool) -> None:
        edge = (face, vertex) if face == self._upstream else (vertex, face)
        self._costs[edge] = np.linalg.norm(mouth - self._points[vertex]) * (_BROKEN_COST if broken else 1)
        self._broken[edge] = broken
        self._mouths[face, vertex] = mouth

    def way_through(self, crack: int) -> tuple[int, ...]:
        """The vertices from face to face by way of a crack's middle, less any dead end. Empty if it meets no crack."""
        vertices = np.flatnonzero(self._line == crack)
        middle = int(vertices[len(vertices) // 2])
        if self._before[middle] < 0 or self._after[middle] < 0:
            return ()
        there = _followed(self._before, middle)[::-1]
        onward = _followed(self._after, middle)
        fork = next(vertex for vertex in there if vertex in onward)
        way = (*there[: there.index(fork)], *onward[onward.index(fork) :])
        return way if self._in_crack[list(way[1:-1])].any() else ()

    def path(self, way: tuple[int, ...], crack: Crack) -> CrackPath:
        """A way, in the drawing's coordinates."""
        first, last = self._mouths[self._upstream, way[1]], self._mouths[self._downstream, way[-2]]
        points = np.vstack([first, self._points[list(way[1:-1])], last])
        edges = tuple(np.array(list(pairwise(way))).T)
        return CrackPath(
            origin=crack.origin,
            points=np.array([self._profile.in_drawing(point) for point in points]),
            broken=self._broken[edges],
            joint_levels=self._joint_levels[edges],
            joins_through_crack=bool(self._broken[edges][-1] and way[-2] in self._wet),
        )


def _followed(links: Indices, start: int) -> list[int]:
    vertices = [start]
    while links[vertices[-1]] >= 0:
        vertices.append(int(links[vertices[-1]]))
    return vertices
