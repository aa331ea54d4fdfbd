"""The corners at which elastic stress has no finite limit.

Williams (1952) showed that stress is singular at the tip of a wedge whose angle is over 180° when both sides are free,
and over about 60°, depending on Poisson's ratio, when one side is clamped.

A ridge is where two facets of the boundary meet: a point in 2D, an edge in 3D.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fem.arrays import Array, Indices
from fem.mesh.core.face_chains import FaceChain
from fem.mesh.core.nominal import RE_ENTRANT
from fem.physics.space import Space, Surface, shape_functions

# By dimension. A milder re-entrant bend belongs to a drawn curve, and the growth of its stress is negligible.
_LEAST_BEND = {2: RE_ENTRANT, 3: np.radians(20)}
_LEAST_CLAMPED_WEDGE = np.radians(55)
# By dimension, each ridge of a facet: its nodes, and the reference coordinates of its middle.
_FACET_RIDGES: dict[int, list[tuple[tuple[int, ...], tuple[float, ...]]]] = {
    2: [((0,), (0.0,)), ((1,), (1.0,))],
    3: [((0, 1, 3), (0.5, 0)), ((1, 2, 4), (0.5, 0.5)), ((0, 2, 5), (0, 0.5))],
}


@dataclass(frozen=True)
class _Ridges:
    """Every ridge of every facet, one a row. A ridge so appears twice, once for each facet that meets there."""

    nodes: Indices  # the last is in its middle, and belongs to no other ridge
    facet: Indices
    normal: Array  # the facet's outward unit normal at the ridge
    into_facet: Array  # from the ridge to the facet's centre

    def pairs(self) -> tuple[Indices, Indices]:
        """The two rows of each ridge."""
        middle_nodes = self.nodes[:, -1]
        order = np.argsort(middle_nodes, kind="stable")
        in_order = middle_nodes[order]
        repeated = np.flatnonzero(in_order[1:] == in_order[:-1])
        return order[repeated], order[repeated + 1]

    def bend(self, first: Indices, second: Indices) -> Array:
        """The angle between the normals of paired rows, in radians; positive where the ridge is re-entrant."""
        cosine = (self.normal[first] * self.normal[second]).sum(axis=1)
        angle = np.arccos(np.clip(cosine, -1, 1))
        # At a re-entrant ridge the second facet runs out to the side to which the first one's normal points.
        side = (self.into_facet[second] * (self.normal[first] - self.normal[second])).sum(axis=1)
        return np.asarray(angle * np.sign(side))


def singular_nodes(
    space: Space,
    boundary: Indices,
    on_base: Array,
    on_symmetry: Array,
    *,
    on_rock: bool,
    chains: Iterable[FaceChain] = (),
) -> Indices:
    """The space's nodes on re-entrant corners or edges, and on those where the support ends.

    `boundary` holds every outer facet, in the mesh's numbers; `on_base` and `on_symmetry` mark those of the base and
    of planes of symmetry. On flexible rock, any wedge of concrete makes a re-entrant corner with the ground.
    Where the `chains` of a section's faces are rough, the corners are those of the nominal face.
    """
    ridges = _ridges_of(space, space.surface(boundary))
    first, second = ridges.pairs()
    first_facet = ridges.facet[first]
    second_facet = ridges.facet[second]
    bend = ridges.bend(first, second)
    for chain in chains:
        bend = _with_nominal_bends(bend, ridges.nodes[first, 0], space.unknowns(chain.vertices), chain)

    least_bend = _LEAST_BEND[space.dimension]
    least_wedge = least_bend if on_rock else _LEAST_CLAMPED_WEDGE
    concrete_angle = np.pi + bend
    base_ends = on_base[first_facet] != on_base[second_facet]
    singular = np.where(base_ends, concrete_angle > least_wedge, bend > least_bend)
    singular &= ~(on_symmetry[first_facet] | on_symmetry[second_facet])
    return np.unique(ridges.nodes[first[singular]])


def bends_in_base(space: Space, base: Indices) -> Indices:
    """The space's nodes on the sharp bends of a 3D dam's base, of either sign. A base that lifts pivots on them."""
    ridges = _ridges_of(space, space.surface(base))
    first, second = ridges.pairs()
    is_sharp = np.abs(ridges.bend(first, second)) > _LEAST_BEND[space.dimension]
    return np.unique(ridges.nodes[first[is_sharp]])


def mild_bends(
    space: Space, boundary: Indices, is_held: Array, chains: Iterable[FaceChain] = ()
) -> tuple[Array, Array]:
    """At each of the space's nodes, a re-entrant bend too mild to be a corner, in radians, and the facets' size there.

    Both are zero where there is none. `is_held` marks the facets of the base and of planes of symmetry.
    """
    ridges = _ridges_of(space, space.surface(boundary))
    first, second = ridges.pairs()
    bend = ridges.bend(first, second)
    for chain in chains:
        bend = _with_nominal_bends(bend, ridges.nodes[first, 0], space.unknowns(chain.vertices), chain)
    is_mild = (bend > 0) & (bend <= _LEAST_BEND[space.dimension])
    is_mild &= ~(is_held[ridges.facet[first]] | is_held[ridges.facet[second]])
    to_centres = np.linalg.norm(ridges.into_facet, axis=1)

    bends = np.zeros(space.size)
    sizes = np.zeros(space.size)
    nodes = ridges.nodes[first[is_mild]]
    np.maximum.at(bends, nodes, bend[is_mild, None])
    np.maximum.at(sizes, nodes, (to_centres[first] + to_centres[second])[is_mild, None])
    return bends, sizes


def _with_nominal_bends(bends: Array, bend_nodes: Indices, chain_nodes: Indices, chain: FaceChain) -> Array:
    """The bends at these nodes of a section, with the nominal face's in place of those on rough stretches."""
    face = chain.nominal
    by_node = np.zeros(max(bend_nodes.max(), chain_nodes.max()) + 1)
    by_node[bend_nodes] = bends

    inner = np.flatnonzero(face.on_rough[1:-1]) + 1
    by_node[chain_nodes[inner]] = np.where(face.is_corner[inner], np.pi / 2, 0.0)  # only its being a corner counts
    turns = np.where(face.is_rough, np.angle(face.directions / np.diff(face.points)), 0.0)
    by_node[chain_nodes[0]] -= turns[0]
    by_node[chain_nodes[-1]] += turns[-1]
    return by_node[bend_nodes]


def _ridges_of(space: Space, surface: Surface) -> _Ridges:
    facet_points = space.points[surface.facets]
    from_first_node = facet_points - facet_points[:, :1]
    outward = surface.normals.mean(axis=1)

    ridge_nodes = []
    normals = []
    for local_nodes, middle in _FACET_RIDGES[space.dimension]:
        _, derivatives = shape_functions(np.array(middle)[:, None])
        tangents = np.einsum("fid,ik->fkd", from_first_node, derivatives[:, :, 0])
        ridge_nodes.append(surface.facets[:, local_nodes])
        normals.append(_unit_normals(tangents, outward))

    nodes = np.concatenate(ridge_nodes)
    facet = np.tile(np.arange(len(facet_points)), len(ridge_nodes))
    centres = facet_points.mean(axis=1)
    return _Ridges(
        nodes=nodes,
        facet=facet,
        normal=np.concatenate(normals),
        into_facet=centres[facet] - space.points[nodes[:, -1]],
    )


def _unit_normals(tangents: Array, outward: Array) -> Array:
    """The normals to (facets, dimension − 1, dimension) tangents, on the side of `outward`."""
    if tangents.shape[-1] == 2:
        normals = np.column_stack([tangents[:, 0, 1], -tangents[:, 0, 0]])
    else:
        normals = np.cross(tangents[:, 0], tangents[:, 1])
    normals *= np.sign((normals * outward).sum(axis=1, keepdims=True))
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))
