"""The zones round singular corners and heavy loads, and the points at which the mesh crosses their edge.

Stress rises towards a corner, so its peak outside the zone is often on the zone's edge. The first node beyond that edge
moves with the mesh, and its stress with it; the edge itself does not.
"""

import numpy as np

from fem.arrays import Array, Indices
from fem.results.body import CornerZones, ZoneEdge

# By dimension, each edge of a cell in VTK's order: one end, the middle, the other end.
_CELL_EDGES = {
    2: ((0, 3, 1), (1, 4, 2), (2, 5, 0)),
    3: ((0, 4, 1), (1, 5, 2), (2, 6, 0), (0, 7, 3), (1, 8, 3), (2, 9, 3)),
}
_NEWTON_STEPS = 2
_BLOCK_PAIRS = 50_000  # of a segment and a zone, tried together


def zone_edge(zones: CornerZones, points: Array, cells: Indices, singular: Array, on_faces: Array) -> ZoneEdge:
    """Where the cells' edges pass from a node that is clear to one that is `singular`, with the weights there.

    `on_faces` says of each node whether it is on the upstream or the downstream face.
    """
    in_zone = singular[cells]
    crossed = cells[in_zone.any(axis=1) & ~in_zone.all(axis=1)]
    edges = crossed[:, _CELL_EDGES[points.shape[1]]].reshape(-1, 3)
    _, first = np.unique(edges[:, 1], return_index=True)
    edges = edges[first]

    # Each row stands for the half of its edge from the first node to the middle one.
    halves = np.concatenate([edges, edges[:, ::-1]])
    halves = halves[singular[halves[:, 0]] != singular[halves[:, 1]]]
    end_is_clear = ~singular[halves[:, 0]]
    edge_points = points[halves]
    along_face = on_faces[halves[:, 1]]

    # An edge may be curved, so it is replaced by its tangent at the last estimate. `along` is of the whole edge.
    clear_at = np.where(end_is_clear, 0.0, 0.5)
    inside_at = 0.5 - clear_at
    along = np.full(len(halves), 0.25)
    for _ in range(_NEWTON_STEPS):
        place = np.einsum("pn,pnd->pd", _shape_functions(along), edge_points)
        slopes = np.column_stack([4 * along - 3, 4 - 8 * along, 4 * along - 1])
        tangent = np.einsum("pn,pnd->pd", slopes, edge_points - edge_points[:, :1])
        starts = place + (clear_at - along)[:, None] * tangent
        ends = place + (inside_at - along)[:, None] * tangent
        along = clear_at + (inside_at - clear_at) * _first_entry(zones, starts, ends, along_face)
    return ZoneEdge(nodes=halves, weights=_shape_functions(along))


def _shape_functions(along: Array) -> Array:
    """Of an edge's first end, middle and other end, (points, 3), at these fractions of its length."""
    return np.column_stack([(1 - along) * (1 - 2 * along), 4 * along * (1 - along), along * (2 * along - 1)])


def _first_entry(zones: CornerZones, starts: Array, ends: Array, along_face: Array) -> Array:
    """The fraction t of the way from each start p to its end q at which a zone is first entered.

    For a zone of centre c and radius r it is the lesser root of |p + t·(q − p) − c|² = r².
    """
    entries = np.ones(len(starts))
    block_rows = max(_BLOCK_PAIRS // max(len(zones.radii), 1), 1)
    for first in range(0, len(starts), block_rows):
        rows = slice(first, first + block_rows)
        origin = starts[first]  # a drawing's own may be far off
        centres = zones.centres - origin
        start = starts[rows] - origin
        step = ends[rows] - starts[rows]

        length_squared = (step**2).sum(axis=1, keepdims=True)
        approach = step @ centres.T - (step * start).sum(axis=1, keepdims=True)
        distance_squared = (start**2).sum(axis=1, keepdims=True) - 2 * start @ centres.T + (centres**2).sum(axis=1)
        discriminant = approach**2 - length_squared * (distance_squared - zones.radii**2)
        half_chord = np.sqrt(np.maximum(discriminant, 0))

        is_met = (discriminant >= 0) & (approach + half_chord >= 0)
        is_met &= zones.reach_faces | ~along_face[rows, None]
        entries[rows] = np.where(is_met, (approach - half_chord) / length_squared, 1).min(axis=1)
    return np.clip(entries, 0, 1)
