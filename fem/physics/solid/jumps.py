"""The coordinates in which the joints and the base of a 3D dam open and slide.

The jump in displacement across a facet is quadratic, as the elements are, but is written in Bernstein's polynomials:
λᵢ² at a vertex and 2λᵢλⱼ on an edge. None of those is negative, and each stands for a sixth of the area. So the sides
overlap nowhere if no coefficient of the opening is negative, and the force on a coefficient over its area is a
traction. The elements' own functions give no area to a vertex.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.errors import InputError
from fem.mesh.core.topology import EDGES, format_point
from fem.mesh.solid.joints import Cantilevers
from fem.physics.solid.elasticity import components, for_each_axis, node_by_node, selection
from fem.physics.solid.feet import Feet, Lifts
from fem.physics.solid.structure import Structure

BASE = "base"

_FUNCTIONS = 6  # of a facet
_LEVEL = 0.9  # the y of a unit normal, above which a surface has no level direction of its own


class Side(NamedTuple):
    """The dam's side of the base, or the second side of a joint.

    Attributes
    ----------
    nodes : (nodes,) array
        In the space of the cut dam.
    facets : (facets, 6) array
        Rows of `nodes`.
    areas : (nodes,) array
        What each one's coefficient stands for, m².
    normals : (nodes, 3) array
        The unit vector along which each opens.
    """

    nodes: Indices
    facets: Indices
    areas: Array
    normals: Array

    def at_nodes(self) -> Sparse:
        """From the coefficients to the values at the nodes."""
        edges, first = np.unique(self.facets[:, 3:], return_index=True)
        ends = self.facets[:, EDGES[_FUNCTIONS]].reshape(-1, 2)[first]
        own = np.ones(len(self.nodes))
        own[edges] = 1 / 2
        of_ends = sparse.csr_array((np.full(ends.size, 1 / 4), (np.repeat(edges, 2), ends.ravel())), (len(own),) * 2)
        return sparse.csr_array(sparse.diags_array(own) + of_ends)


@dataclass(frozen=True)
class Interface:
    """One contraction joint, or the base.

    Attributes
    ----------
    opposite : (nodes,) array or None
        Of a joint, the node of its first side at each of the second's.
    parted : (points,) array
        The rows of the side's nodes that have coordinates of their own. Along a joint's foot the others have none.
    areas : (points,) array
        On which the force of each of those acts, m².
    leaders : (points,) array
        The point whose traction each has. It is itself, unless another block's foot takes it along.
    rows : slice
        Its coordinates among those of the dam. They run point by point: the opening and, if it can slide, two slips.
    coefficients : (3·nodes, coordinates of the dam) sparse array
        Those of its jump along x, y and z. Along a joint's foot they come from the base's coordinates.
    displacements : (unknowns, coordinates of the dam) sparse array
        Its part of a displacement of the cut dam that has those jumps.
    """

    name: str
    side: Side
    opposite: Indices | None
    parted: Indices
    areas: Array
    leaders: Indices
    rows: slice
    coefficients: Sparse
    displacements: Sparse

    @property
    def size(self) -> int:
        """The number of its coordinates."""
        return int(self.rows.stop - self.rows.start)

    @property
    def per_point(self) -> int:
        """The number of each point's."""
        return self.size // len(self.parted)

    @property
    def can_slide(self) -> bool:
        """Whether it lacks shear keys."""
        return self.per_point > 1


class _Joint(NamedTuple):
    name: str
    side: Side
    opposite: Indices  # the node of the first side at each of the second's
    feet: Indices  # the rows of those at which each side has its own node of the base
    parted: Indices


def interfaces(cut: Cantilevers, structure: Structure, *, base_lifts: bool, joints_slide: bool) -> list[Interface]:
    """The base if it lifts, and then a joint for each two blocks that touch. `structure` is that of the cut mesh."""
    _check_joints_are_apart(cut)
    on_rock = _side(structure, structure.mesh.facets("base"))
    joints = [_joint(name, structure, sides, on_rock) for name, sides in _between_blocks(cut, structure)]
    sizes = [(3 if joints_slide else 1) * len(joint.parted) for joint in joints]
    ends = np.cumsum([len(on_rock.nodes) if base_lifts else 0, *sizes]).tolist()
    coordinates = sparse.eye_array(ends[-1], format="csr")

    base = _base(structure, on_rock, joints, coordinates[: ends[0]]) if base_lifts else None
    found = [base] if base else []
    for joint, start, end in zip(joints, ends[:-1], ends[1:], strict=True):
        found.append(_between(structure, joint, base, slice(start, end), coordinates))
    if len({interface.name for interface in found}) < len(found):
        names = ", ".join(repr(interface.name) for interface in found)
        raise InputError(f"dam.groups.joints: two of the joints would be reported under one name, among {names}")
    return found


def _side(structure: Structure, facets: Indices) -> Side:
    """From its facets in the mesh's numbers."""
    space = structure.space
    surface = space.surface(facets)
    nodes, rows = np.unique(surface.facets, return_inverse=True)
    areas = np.bincount(rows.ravel(), np.repeat(surface.weights.sum(axis=1) / _FUNCTIONS, _FUNCTIONS))
    normals = -surface.nodal_normals()[nodes]
    normals[np.isin(space.nodes[nodes], structure.mesh.facets("symmetry")), 2] = 0
    return Side(nodes, rows.reshape(facets.shape), areas, _unit(normals))


def _joint(name: str, structure: Structure, sides: Indices, on_rock: Side) -> _Joint:
    side = _side(structure, sides[1])
    first, second = structure.space.unknowns(sides)
    opposite = np.empty_like(side.nodes)
    opposite[np.searchsorted(side.nodes, second)] = first
    is_cut = opposite != side.nodes
    is_foot = np.isin([opposite, side.nodes], on_rock.nodes).all(axis=0)
    return _Joint(name, side, opposite, np.flatnonzero(is_cut & is_foot), np.flatnonzero(is_cut & ~is_foot))


def _base(structure: Structure, side: Side, joints: list[_Joint], own: Sparse) -> Interface:
    """`own` picks its coordinates.

    Only the size of the lift is in Bernstein's form, and each node keeps its own direction. Otherwise a bend in the
    base would drag the nodes beside it along the rock, which makes a coarse mesh too stiff.
    """
    pairs = [np.stack([joint.opposite, joint.side.nodes])[:, joint.feet] for joint in joints]
    feet = Feet(
        sides=np.searchsorted(side.nodes, np.hstack([np.empty((2, 0), dtype=np.intp), *pairs])),
        across=np.vstack([np.empty((0, 3)), *(joint.side.normals[joint.feet] for joint in joints)]),
    )
    lifts = Lifts(side.normals, feet)
    on_dam = _picking(side.nodes, structure.space.size).T
    return Interface(
        name=BASE,
        side=side,
        opposite=None,
        parted=np.arange(len(side.nodes)),
        areas=side.areas + side.areas @ lifts.carried,
        leaders=lifts.leaders,
        rows=slice(0, len(side.nodes)),
        coefficients=sparse.csr_array(lifts.movement(sparse.eye_array(len(side.nodes))) @ own),
        displacements=sparse.csr_array(on_dam @ lifts.movement(side.at_nodes()) @ own),
    )


def _between(
    structure: Structure, joint: _Joint, base: Interface | None, rows: slice, coordinates: Sparse
) -> Interface:
    """A contraction joint. Its second side moves with the jump, except where that side alone stands on the rock."""
    side, parted = joint.side, joint.parted
    axes = _axes(side.normals[parted], slides=rows.stop - rows.start > len(parted))
    coefficients = _picking(parted, len(side.nodes)).T @ node_by_node(axes.swapaxes(1, 2)) @ coordinates[rows]
    moving, staying = side.nodes[parted], joint.opposite[parted]
    signs = np.ones(len(parted))
    carried = sparse.csr_array((3 * len(parted), coordinates.shape[1]))
    if base:
        first, second = (
            _picking(np.searchsorted(base.side.nodes, nodes[joint.feet]), len(base.side.nodes)) @ base.coefficients
            for nodes in (joint.opposite, side.nodes)
        )
        coefficients = coefficients + _picking(joint.feet, len(side.nodes)).T @ (second - first)
        stands = np.isin(moving, base.side.nodes)
        moving, staying = np.where(stands, [staying, moving], [moving, staying])
        signs[stands] = -1
        carried = _picking(staying, structure.space.size) @ base.displacements

    jumps = for_each_axis(sparse.diags_array(signs) @ side.at_nodes()[parted], 3) @ coefficients
    return Interface(
        name=joint.name,
        side=side,
        opposite=joint.opposite,
        parted=parted,
        areas=side.areas[parted],
        leaders=np.arange(len(parted)),
        rows=rows,
        coefficients=sparse.csr_array(coefficients),
        displacements=sparse.csr_array(_picking(moving, structure.space.size).T @ (carried + jumps)),
    )


def _axes(normals: Array, slides: bool) -> Array:
    """The unit vector along which each point opens and, if it can slide, two along the surface: (points, 1 or 3, 3)."""
    if not slides:
        return normals[:, None]
    across = np.where(np.abs(normals[:, 1:2]) < _LEVEL, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
    level = _unit(np.cross(across, normals))
    return np.stack([normals, level, np.cross(normals, level)], axis=1)


def _picking(nodes: Indices, count: int) -> Sparse:
    """The three components of these nodes, from those of `count` nodes."""
    return selection(components(nodes, 3), 3 * count)


def _between_blocks(cut: Cantilevers, structure: Structure) -> Iterator[tuple[str, Indices]]:
    """The name and the two sides' facets of each joint. One name of a mesh file may hold several, or a part of one."""
    if not cut.joints:
        return
    names = np.array([name for name, joint in cut.joints.items() for _ in joint.facets[0]])
    sides = np.concatenate([joint.facets for joint in cut.joints.values()], axis=1)
    _, once = np.unique(np.sort(sides[1], axis=1), axis=0, return_index=True)
    once = np.sort(once[(sides[0, once, :3] != sides[1, once, :3]).any(axis=1)])  # and not wholly on the foot
    names, sides = names[once], sides[:, once]

    block = np.empty(len(structure.space.cells), dtype=np.intp)
    for number, cells in enumerate(cut.blocks):
        block[cells] = number
    first, second = (block[structure.space.cells_behind(structure.space.unknowns(side))] for side in sides)
    pair = first * len(cut.blocks) + second

    joints = [np.flatnonzero(pair == each) for each in np.unique(pair)]
    labels = [" and ".join(dict.fromkeys(names[rows].tolist())) for rows in joints]
    for index, (label, rows) in enumerate(zip(labels, joints, strict=True)):
        suffix = f".{labels[: index + 1].count(label)}" if labels.count(label) > 1 else ""
        yield label + suffix, sides[:, rows]


def _check_joints_are_apart(cut: Cantilevers) -> None:
    copies = np.bincount(cut.source)
    is_on_symmetry = np.isin(np.arange(len(copies)), cut.source[cut.mesh.facets("symmetry")])
    meetings = np.flatnonzero(copies + is_on_symmetry > 2)
    if len(meetings):
        raise InputError(
            f"dam.groups.joints: a joint meets another, or a plane of symmetry, at "
            f"{format_point(cut.mesh.points[meetings[0]].round(2))}. The nonlinear analysis takes a single row of "
            "blocks, so leave out any joint that runs along the dam."
        )


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
