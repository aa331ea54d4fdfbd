"""What each joint of a 3D dam has done, from the history of its jumps."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.joints import Joints
from fem.arrays import Array, Sparse
from fem.physics.solid.elasticity import for_each_axis, node_by_node
from fem.physics.solid.jumps import BASE, Interface
from fem.results.nonlinear import LEAST_MOVEMENT, JointResponse

_ROUNDING = 1e-12  # of the product of two unit vectors that are square to each other


def joints_of(blocks: Blocks, joints: Joints, jumps: Array) -> dict[str, JointResponse]:
    """From the total jumps at each instant, (instants, coordinates), of which the first is the static state."""
    points = joints.contact.points
    structure = blocks.static.structure
    responses = {}
    for interface in blocks.interfaces:
        side, rows = interface.side, interface.rows
        own = points[(rows.start <= points["row"]) & (points["row"] < rows.stop)]
        openings = openings_of(interface, jumps)
        slip_history, slips = _slips(interface, jumps, downstream=structure.directions[0, 0])
        places = structure.space.points[side.nodes]
        tractions = np.column_stack([own["least_tension"], own["greatest_tension"]])[interface.leaders]
        broken = np.minimum(own["broken_at"], own["broken_at"][interface.leaders])
        responses[interface.name] = JointResponse(
            level=float(places[:, 1].min()),
            points=places,
            lengths=side.areas,
            openings=openings.max(axis=0),
            broken=_at_nodes(interface, broken, np.inf),
            slip_history=slip_history,
            opening_history=openings.max(axis=1),
            facets=side.facets,
            static_openings=openings[0],
            slips=slips,
            tractions=_at_nodes(interface, tractions, np.nan),
        )
    return responses


def openings_of(interface: Interface, jumps: Array) -> Array:
    """At each of its nodes, (instants, nodes), from all the dam's coordinates, m."""
    coefficients = _in_time(node_by_node(interface.side.normals[:, None]) @ interface.coefficients, jumps)
    return np.asarray(interface.side.at_nodes() @ np.maximum(coefficients, 0)).T  # the history is in single precision


def base_crack(blocks: Blocks, responses: dict[str, JointResponse]) -> float:
    """How far from the heel the base has opened without a break, m, where that is farthest."""
    if BASE not in responses:
        return 0.0
    base = blocks.interfaces[0].side
    structure = blocks.static.structure
    response = responses[BASE]
    is_open = response.openings > LEAST_MOVEMENT
    is_on_heel = np.isin(base.nodes, structure.surface("upstream").nodes)
    if not (is_open & is_on_heel).any():
        return 0.0

    facet, corner = np.nonzero(is_open[base.facets])
    entries = (np.ones(len(facet)), (base.facets[facet, corner], facet))
    in_facets = sparse.csr_array(entries, shape=(len(base.nodes), len(base.facets)))
    _, patch = csgraph.connected_components(in_facets @ in_facets.T)
    from_heel = np.isin(patch, patch[is_open & is_on_heel])
    distances, _ = KDTree(response.points[is_on_heel]).query(response.points[from_heel])
    return float(distances.max())


def _slips(interface: Interface, jumps: Array, downstream: float) -> tuple[Array, Array]:
    """The largest slip at each instant, with the sign of its part downstream; and each node's greatest, m."""
    side = interface.side
    if not interface.can_slide:
        return np.zeros(len(jumps)), np.zeros(len(side.nodes))
    along_surface = node_by_node(np.eye(3) - side.normals[:, :, None] * side.normals[:, None])
    at_nodes = for_each_axis(side.at_nodes(), 3) @ along_surface @ interface.coefficients
    slips = _in_time(at_nodes, jumps).reshape(-1, 3, len(jumps))
    sizes = np.linalg.norm(slips, axis=1)
    largest = slips[sizes.argmax(axis=0), :, np.arange(len(jumps))]
    return np.copysign(sizes.max(axis=0), downstream * largest[:, 0]), sizes.max(axis=1)


def _in_time(matrix: Sparse, jumps: Array) -> Array:
    """Its product with the jumps at each instant, (rows, instants). Only those that it needs are copied."""
    matrix = sparse.csr_array(matrix.multiply(abs(matrix) > _ROUNDING))
    needed = np.unique(matrix.indices)
    return np.asarray(matrix[:, needed] @ jumps[:, needed].T)


def _at_nodes(interface: Interface, values: Array, on_foot: float) -> Array:
    at_nodes = np.full((len(interface.side.nodes), *values.shape[1:]), on_foot)
    at_nodes[interface.parted] = values
    return at_nodes
