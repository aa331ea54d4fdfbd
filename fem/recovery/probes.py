"""Values at named points of the dam."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fem.arrays import Array, Indices
from fem.errors import InputError
from fem.physics.space import shape_functions
from fem.results.body import AXES, STRESS_NAMES, Body
from fem.results.fields import Fields

_TOLERANCE = 1e-3  # of the dam's height: a point typed with few digits still finds its face
_ROUNDING = 1e-5  # of that tolerance
_CANDIDATE_CELLS = (60, 1000)  # tried in turn: larger tetrahedra nearby can crowd out the one that holds the point

_NEWTON_ITERATIONS = 8
_NEWTON_CONVERGED = 1e-12
_NEWTON_BOUNDS = (-0.2, 1.2)  # of the reference coordinates; further out, a curved cell's mapping may fold over

# A point is on the wet face only if the wet nodes of its cell do the interpolating.
_LEAST_WET_WEIGHT = 0.5  # of all the wet nodes together
_MOST_DRY_WEIGHT = 0.3  # of any other node


@dataclass(frozen=True)
class Probe:
    """The weights that interpolate fields at one point."""

    nodes: Indices
    weights: Array
    wet_weights: Array | None  # on `Body.wet_nodes`, for a point on the wet face

    def read(self, fields: Fields) -> dict[str, Array]:
        """Each quantity at the point, keeping any last axis of the fields."""
        displacement = np.einsum("n,n...->...", self.weights, fields.displacement[self.nodes])
        stress = np.einsum("n,n...->...", self.weights, fields.stress[self.nodes])
        dimension = len(displacement)

        values = {}
        for axis, component in zip(AXES[:dimension], displacement, strict=True):
            values[f"u{axis}"] = component
        for name, component in zip(STRESS_NAMES[dimension], stress, strict=True):
            values[name] = component
        if self.wet_weights is not None:
            values["pressure"] = self.wet_weights @ fields.pressure
        return values


def read_numbers(probes: dict[str, Probe], fields: Fields) -> dict[str, dict[str, float]]:
    """Each probe's quantities in one state."""
    readings = {}
    for name, probe in probes.items():
        readings[name] = {quantity: float(value) for quantity, value in probe.read(fields).items()}
    return readings


def locate(body: Body, name: str, wet_index: Indices, slack: float = 0.0) -> Probe:
    """Find the cell that holds one of `body.probes`. `wet_index` is each node's place in `body.wet_nodes`, or -1.

    `slack` is how far a surveyed point may lie off the face that was meshed, m.
    """
    point = body.probes[name]
    label = f"probe {name!r} at {_as_typed(point)}"
    if len(point) != body.dimension:
        raise InputError(f"{label}: `at` needs {body.dimension} coordinates for this dam")

    tolerance = max(_TOLERANCE * np.ptp(body.points[:, 1]), slack)
    rounding = _ROUNDING * tolerance
    for count in _CANDIDATE_CELLS:
        cells = _candidate_cells(body, point, count)
        cell_points = body.points[body.cells[cells]] - point
        weights, gaps = _nearest_in_cells(cell_points, rounding)
        if gaps.min() <= tolerance:
            break

    # On the boundary between two zones, the later one has the point.
    among_nearest = gaps <= gaps.min() + rounding
    best = int(np.where(among_nearest, body.zone[cells], -1).argmax())
    if gaps[best] > tolerance:
        distances = np.linalg.norm(body.points - point, axis=1)
        nearest_node = body.points[distances.argmin()]
        raise InputError(
            f"{label} is outside the dam, {distances.min():.3g} m from its nearest node, "
            f"{_as_typed(nearest_node.round(3))}; a bare number in `at` is in metres"
        )

    nodes = body.cells[cells[best]]
    node_weights = weights[:, best]
    wet = wet_index[nodes] >= 0
    under_water = point[1] <= (body.water_level or 0.0) + tolerance
    wet_weights = None
    if under_water and _on_wet_face(cell_points[best], node_weights, wet, tolerance):
        on_wet_nodes = node_weights[wet] / node_weights[wet].sum()
        wet_weights = np.bincount(wet_index[nodes[wet]], on_wet_nodes, minlength=len(body.wet_nodes))
    return Probe(nodes=nodes, weights=node_weights, wet_weights=wet_weights)


def _as_typed(point: Array) -> str:
    """A point as a case file has it."""
    coordinates = ", ".join(f"{value:.10g}" for value in point)
    return f"[{coordinates}]"


def _candidate_cells(body: Body, point: Array, count: int) -> Indices:
    """The cells most likely to hold a point."""
    node_distances = np.sqrt(sum((along - at) ** 2 for along, at in zip(body.points.T, point, strict=True)))
    distances = node_distances[np.ascontiguousarray(body.cells.T)]
    # The nearest node's distance less about the cell's size, so that a large cell is not crowded out by small ones.
    clearance = 2 * distances.min(axis=0) - distances.max(axis=0)
    return np.argsort(clearance)[:count]


def _nearest_in_cells(cell_points: Array, rounding: float) -> tuple[Array, Array]:
    """The shape functions, (nodes, cells), at each cell's point nearest to the origin; and how far off that point is.

    `cell_points` is (cells, nodes, dimension).
    """
    weights = _weights_by_newton(cell_points)
    gaps = _distances_from_origin(cell_points, weights)
    if gaps.min() > rounding:  # no cell holds it, so look on their boundaries
        vertex_count = cell_points.shape[2] + 1
        for projected in _projections(cell_points[:, :vertex_count]):
            projected_gaps = _distances_from_origin(cell_points, projected)
            weights = np.where(projected_gaps < gaps, projected, weights)
            gaps = np.minimum(gaps, projected_gaps)
    return weights, gaps


def _interpolated(cell_points: Array, weights: Array) -> Array:
    return np.asarray(np.einsum("cfd,fc->cd", cell_points, weights))


def _distances_from_origin(cell_points: Array, weights: Array) -> Array:
    return np.asarray(np.linalg.norm(_interpolated(cell_points, weights), axis=1))


def _weights_by_newton(cell_points: Array) -> Array:
    """The shape functions at the origin, by inverting each cell's mapping; a point outside is pulled into the cell."""
    cell_count, _, dimension = cell_points.shape
    local = np.full((dimension, cell_count), 1 / (dimension + 1))
    for _ in range(_NEWTON_ITERATIONS):
        weights, gradients = shape_functions(local)
        jacobian = np.einsum("cfd,fkc->cdk", cell_points, gradients)
        residual = _interpolated(cell_points, weights)
        correction = np.linalg.solve(jacobian, residual[:, :, None])[:, :, 0].T
        previous = local
        local = np.clip(local - correction, *_NEWTON_BOUNDS)
        if np.abs(local - previous).max() < _NEWTON_CONVERGED:
            break
    weights, _ = shape_functions(_into_simplex(local))
    return weights


def _projections(vertices: Array) -> Iterator[Array]:
    """The shape functions where the origin projects on each edge, and in 3D each face, of cells with these vertices."""
    cell_count, vertex_count, _ = vertices.shape
    for size in range(2, vertex_count):
        for first, *others in combinations(range(vertex_count), size):
            edges = (vertices[:, others] - vertices[:, [first]]).swapaxes(1, 2)
            along_edges = -np.linalg.pinv(edges) @ vertices[:, first, :, None]
            barycentric = np.zeros((vertex_count, cell_count))
            barycentric[others] = _into_simplex(along_edges[:, :, 0].T)
            barycentric[first] = 1 - barycentric.sum(axis=0)
            weights, _ = shape_functions(barycentric[1:])
            yield weights


def _into_simplex(local: Array) -> Array:
    """Reference coordinates, (dimension, cells), moved so that none is negative and their sum is at most 1."""
    local = np.maximum(local, 0)
    return np.asarray(local / np.maximum(local.sum(axis=0), 1))


def _on_wet_face(cell_points: Array, weights: Array, wet: Array, tolerance: float) -> bool:
    """Whether the `wet` nodes of one cell, on their own, interpolate to the origin."""
    wet_weight = weights[wet].sum()
    if wet_weight <= _LEAST_WET_WEIGHT:
        return False
    gap = np.linalg.norm(weights[wet] @ cell_points[wet]) / wet_weight
    return bool(gap <= tolerance and np.abs(weights[~wet]).max() < _MOST_DRY_WEIGHT)
