"""The pieces into which a level plane cuts a 2D dam, and the free body that stands on each.

Concrete that is joined above the plane is one free body, so a gallery parts nothing, while a sill or a second parapet
is a body of its own. A lip that hangs down through the plane stands on nothing: it is not cut, and belongs whole to the
body from which it hangs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from fem.arrays import Array, Indices
from fem.case.dam_case import DamCase
from fem.mesh.core.topology import all_facets
from fem.physics.solid.hollows import brim_levels, connected, in_dry_hollow
from fem.physics.solid.loads import crest_pressures, water_depths
from fem.physics.solid.point_loads import nearest_cell
from fem.physics.solid.structure import Structure
from fem.results.body import FACES, Body, Sections

# The sides of the four straight triangles in a quadratic one.
_LINKS = [[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0], [3, 4], [4, 5], [5, 3]]
_CREST_TOLERANCE = 1e-6  # of the dam's height


@dataclass(frozen=True)
class Piece:
    """Where a plane passes through the foot of one free body. The crossings go from upstream to downstream."""

    x: Array  # concrete lies between the first and the second, and so on
    run: Array  # of the boundary there, per unit rise
    segments: Indices  # those that are crossed
    holds: Array  # (nodes,) of bool: the free body

    @property
    def concrete_width(self) -> float:
        return float(np.abs(self.x[1::2] - self.x[::2]).sum())


class Shape:
    """A 2D dam's nodes, how they are joined, and its boundary.

    Attributes
    ----------
    segments : (segments, 2) array
        The nodes of the boundary's straight segments, anticlockwise round the concrete; two to each facet.
    on_face : dict of array
        Whether each segment is on "upstream", "downstream" and "base".
    """

    def __init__(self, points: Array, cells: Indices, faces: dict[str, Indices], downstream: int) -> None:
        self.points = points
        self.downstream = downstream
        self.bottom = float(points[:, 1].min())
        self.height = float(np.ptp(points[:, 1]))
        self._cells = cells
        self._base_nodes = np.unique(faces["base"])

        facets = all_facets(cells)
        facets = facets[np.bincount(facets[:, 2])[facets[:, 2]] == 1]
        self.segments: Indices = facets[:, [[0, 2], [2, 1]]].reshape(-1, 2)
        self._ends = np.ascontiguousarray(points[self.segments].reshape(-1, 4).T)  # x and y of the starts, and the ends
        self.on_face = {name: np.isin(facets[:, 2], face[:, 2]).repeat(2) for name, face in faces.items()}

        crest = np.flatnonzero(points[:, 1] >= self.bottom + (1 - _CREST_TOLERANCE) * self.height)
        self._crest_node = int(crest[(downstream * points[crest, 0]).argmin()])

    @classmethod
    def of_structure(cls, structure: Structure) -> Self:
        space = structure.space
        faces = {name: space.unknowns(structure.mesh.facets(name)) for name in (*FACES, "base")}
        return cls(space.points, space.cells, faces, int(structure.directions[0, 0]))

    @classmethod
    def of_body(cls, body: Body) -> tuple[Self, Indices]:
        """The shape, and its number for each of the body's nodes: those that two zones have apart are one again."""
        places = body.points[:, 0] + 1j * body.points[:, 1]
        _, first, numbers = np.unique(places, return_index=True, return_inverse=True)
        faces = {name: numbers[facets] for name, facets in body.faces.items()}
        return cls(body.points[first], numbers[body.cells], faces, body.downstream), numbers

    def walls(self) -> list[Array]:
        """The points round each gallery or other opening."""
        labels = np.unique(self.opening[self.opening >= 0])
        return [self.points[self.segments[self.opening == label, 0]] for label in labels]

    def crossed(self, levels: Array | float) -> Array:
        """Whether each of the levels passes through each segment, (..., segments)."""
        _, start_y, _, end_y = self._ends
        levels = np.asarray(levels)[..., None]
        return np.asarray((start_y > levels) != (end_y > levels))

    def pieces(self, level: float) -> list[Piece]:
        """Those at a level that passes through no node: first the one under the crest, then the rest from upstream."""
        above = self.points[:, 1] > level
        (crossed,) = self.crossed(level).nonzero()
        start_x, start_y, end_x, end_y = self._ends[:, crossed]
        run = (end_x - start_x) / (end_y - start_y)
        x = start_x + (level - start_y) * run
        order = (self.downstream * x).argsort()
        crossed, x, run = crossed[order], x[order], run[order]
        if len(crossed) <= 2:
            return [Piece(x=x, run=run, segments=crossed, holds=above)]

        below = connected(self._links[~above[self._links].any(axis=1)], len(above))
        grounded = np.isin(below, below[self._base_nodes]) & ~above
        body = connected(self._links[~grounded[self._links].any(axis=1)], len(above))
        ends = self.segments[crossed]
        bears = grounded[ends].any(axis=1)
        body_on_crossing = body[np.where(above[ends[:, 0]], ends[:, 0], ends[:, 1])]

        pieces = []
        for label in dict.fromkeys(body_on_crossing[bears]):
            own = bears & (body_on_crossing == label)
            pieces.append(Piece(x=x[own], run=run[own], segments=crossed[own], holds=body == label))
        return sorted(pieces, key=lambda piece: not piece.holds[self._crest_node])

    def free_bodies(self, sections: Sections) -> Array:
        """Whether each node is in the free body on each cut, (cuts, nodes). The base bears them all."""
        assert sections.piece is not None and sections.taken_at is not None
        holds = self.points[:, 1] > sections.taken_at[:, None]
        holds[0] = True
        for cut in 1 + np.flatnonzero(self.crossed(sections.taken_at[1:]).sum(axis=1) > 2):
            holds[cut] = self.pieces(sections.taken_at[cut])[sections.piece[cut]].holds
        return holds

    def held_points(self, sections: Sections, holds: Array, points: Array) -> Array:
        """Whether each of these points of the concrete is in the free body on each cut, (cuts, points).

        `holds` is from `free_bodies`. A point at the very level of a cut is below it, unless the cut is under a ledge.
        """
        assert sections.taken_at is not None
        held = np.empty((len(holds), len(points)), dtype=bool)
        for column, point in enumerate(points):
            cell, _ = nearest_cell(self.points, self._cells, point)
            nodes_held = holds[:, self._cells[cell]]
            is_crossed = nodes_held.any(axis=1) & ~nodes_held.all(axis=1)
            held[:, column] = np.where(is_crossed, point[1] > sections.taken_at, nodes_held[:, 0])
        return held

    def water_levels(self, case: DamCase) -> Array:
        """The y of the surface of the water that reaches each segment, m; the dam's lowest y where none does."""
        levels = np.full(len(self.segments), self.bottom)
        for face, depth in zip(FACES, water_depths(case), strict=True):
            wetted = self.on_face[face] & ~self.out_of_reach(face, self.bottom + depth)
            levels[wetted] = self.bottom + depth
        return np.asarray(np.maximum(levels, self.overflow_levels(case)))

    def overflow_levels(self, case: DamCase) -> Array:
        """The y up to which water that runs over the crest stays on each segment, m; −∞ where none does."""
        levels = np.full(len(self.segments), -np.inf)
        if any(crest_pressures(case, float(np.ptp(self.points[:, 1])))):
            on_face = self.on_face["downstream"]
            levels[on_face] = brim_levels(self.points[self.segments[on_face]])
        return levels

    def out_of_reach(self, face: str, level: float) -> Array:
        """Whether each segment is in a hollow of this face which water at that level cannot enter."""
        on_face = self.on_face[face]
        dry = np.zeros(len(self.segments), dtype=bool)
        dry[on_face] = in_dry_hollow(self.points[self.segments[on_face]], level)
        return dry

    @cached_property
    def opening(self) -> Indices:
        """For each segment, a label for the opening that it lines; −1 on the outside of the dam."""
        rings = connected(self.segments, len(self.points))
        ring = rings[self.segments[:, 0]]
        return np.where(np.isin(ring, rings[self._base_nodes]), -1, ring)

    def carried_at(self, ends: Indices, levels: Array) -> Array:
        """The y at which the stem carries points at these levels, on sides with these (points, 2) nodes.

        A point of the stem is joined to the crest by concrete above it, and to the base by concrete below it; it keeps
        its own level. A sill is carried at its foot, and a hanging lip at its top.
        """
        joins_crest_down_to, joins_base_up_to = self._junctions
        foot = joins_crest_down_to[ends].max(axis=1)
        top = joins_base_up_to[ends].min(axis=1)
        carried = np.where(foot < levels, foot, np.maximum(top, levels))
        top_of_base = self.points[self._base_nodes, 1].max()
        return np.where(levels < top_of_base, levels, carried)

    @cached_property
    def _junctions(self) -> tuple[Array, Array]:
        """For each node, how low a path to the crest must go, and how high a path to the base."""
        y = self.points[:, 1]
        lowest_node = self._base_nodes[y[self._base_nodes].argmin()]
        return self._lowest_on_best_path(y, self._crest_node), -self._lowest_on_best_path(-y, lowest_node)

    def _lowest_on_best_path(self, heights: Array, start: int) -> Array:
        """For each node, the least of the `heights` along the path from `start` that keeps highest."""
        first, second = self._links.T
        drop = heights.max() - np.minimum(heights[first], heights[second]) + self.height  # a link of zero is none
        tree = minimum_spanning_tree(sparse.csr_matrix((drop, (first, second)), shape=(len(heights),) * 2))
        _, previous = breadth_first_order(tree, start, directed=False)
        previous = np.where(previous < 0, np.arange(len(heights)), previous)
        lowest = heights
        for _ in range(len(heights).bit_length() + 1):  # each round doubles the length of path that is covered
            lowest = np.minimum(lowest, lowest[previous])
            previous = previous[previous]
        return lowest

    @cached_property
    def _links(self) -> Indices:
        """Each pair of neighbouring nodes, once."""
        pairs = np.sort(self._cells[:, _LINKS].reshape(-1, 2), axis=1).astype(np.int64)
        keys = np.unique(pairs[:, 0] * len(self.points) + pairs[:, 1])
        return np.column_stack(np.divmod(keys, len(self.points)))


def alike(groups: Indices, holds: Array) -> tuple[Indices, Indices]:
    """Split `groups` of points until those of a group are in the same free bodies; `holds` is (cuts, points).

    Returns the first point of each group, and each point's group. Groups keep their order.
    """
    keys = np.vstack([np.packbits(holds, axis=0)[::-1], groups])
    order = np.lexsort([*keys[:-1].astype(np.uint8), groups])
    is_first = np.diff(keys[:, order], axis=1, prepend=-1).any(axis=0)
    groups = np.empty_like(order)
    groups[order] = np.cumsum(is_first) - 1
    return order[is_first], groups
