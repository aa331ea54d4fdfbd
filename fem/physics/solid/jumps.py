"""The coordinates in which the joints and the base of a 3D dam open and slide.

The jump in displacement across a facet is quadratic, as the elements are, but is written in Bernstein's polynomials:
λᵢ² at a vertex and 2λᵢλⱼ on an edge. None of those is negative, and each stands for a sixth of the area. So the sides
overlap nowhere if no coefficient of the opening is negative, and the force on a coefficient over its area is a
traction. The elements' own functions give no area to a vertex.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.errors import InputError
from fem.mesh.core.topology import EDGES, format_point
from fem.mesh.solid.joints import Cantilevers
from fem.physics.solid.elasticity import components, for_each_axis, node_by_node, selection
from fem.physics.solid.structure import Structure

BASE = "base"

_FUNCTIONS = 6  # of a facet
_LEVEL = 0.9  # the y of a unit normal, above which a surface has no level direction of its own


@dataclass(frozen=True)
class Interface:
    """One contraction joint, or the base.

    Attributes
    ----------
    nodes : (nodes,) array
        Of the side that moves with the jump, in the space of the cut dam.
    facets : (facets, 6) array
        Rows of `nodes`.
    areas : (nodes,) array
        What each one's coefficient stands for, m².
    parted : (points,) array
        The rows of `nodes` that have a coefficient. The two sides of a joint share the others, along its foot.
    axes : (points, 1 or 3, 3) array
        The unit vector along which each opens and, if it can slide, two along the surface.
    """

    name: str
    nodes: Indices
    facets: Indices
    areas: Array
    parted: Indices
    axes: Array

    @property
    def size(self) -> int:
        """The number of its coordinates. They run point by point."""
        return int(self.axes.shape[0] * self.axes.shape[1])

    @property
    def can_slide(self) -> bool:
        """Whether it lacks shear keys."""
        return bool(self.axes.shape[1] > 1)

    def at_nodes(self) -> Sparse:
        """From the points' coefficients to the values at the nodes."""
        edges, first = np.unique(self.facets[:, 3:], return_index=True)
        ends = self.facets[:, EDGES[_FUNCTIONS]].reshape(-1, 2)[first]
        own = np.ones(len(self.nodes))
        own[edges] = 1 / 2
        of_ends = sparse.csr_array((np.full(ends.size, 1 / 4), (np.repeat(edges, 2), ends.ravel())), (len(own),) * 2)
        return sparse.csr_array(sparse.diags_array(own) + of_ends)[:, self.parted]

    def displacements(self, unknowns: int) -> Sparse:
        """The displacement of the cut dam that has a unit of each coordinate as its jump: (unknowns, size)."""
        along_axes = node_by_node(self.axes.swapaxes(1, 2))
        on_dam = selection(components(self.nodes, 3), unknowns).T
        return sparse.csr_array(on_dam @ for_each_axis(self.at_nodes(), 3) @ along_axes)


def interfaces(cut: Cantilevers, structure: Structure, *, base_lifts: bool, joints_slide: bool) -> list[Interface]:
    """The base if it lifts, and then a joint for each two blocks that touch. `structure` is that of the cut mesh."""
    _check_joints_are_apart(cut)
    found = [_base(structure)] if base_lifts else []
    for name, sides in _between_blocks(cut, structure):
        found.append(_interface(name, structure, sides[1], np.setdiff1d(sides[1], sides[0]), joints_slide))
    if len({interface.name for interface in found}) < len(found):
        names = ", ".join(repr(interface.name) for interface in found)
        raise InputError(f"dam.groups.joints: two of the joints would be reported under one name, among {names}")
    return found


def _base(structure: Structure) -> Interface:
    facets = structure.mesh.facets("base")
    return _interface(BASE, structure, facets, np.unique(facets), slides=False)


def _interface(name: str, structure: Structure, facets: Indices, parted_nodes: Indices, slides: bool) -> Interface:
    """From the facets of the side that moves, and its nodes that do, both in the mesh's numbers."""
    space = structure.space
    surface = space.surface(facets)
    nodes, rows = np.unique(surface.facets, return_inverse=True)
    areas = np.bincount(rows.ravel(), np.repeat(surface.weights.sum(axis=1) / _FUNCTIONS, _FUNCTIONS))
    parted = np.flatnonzero(np.isin(space.nodes[nodes], parted_nodes))

    opening = -surface.nodal_normals()[nodes[parted]]
    opening[np.isin(space.nodes[nodes[parted]], structure.mesh.facets("symmetry")), 2] = 0
    axes = [_unit(opening)]
    if slides:
        across = np.where(np.abs(opening[:, 1:2]) < _LEVEL, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
        axes.append(_unit(np.cross(across, opening)))
        axes.append(np.cross(axes[0], axes[1]))
    return Interface(name, nodes, rows.reshape(facets.shape), areas, parted, np.stack(axes, axis=1))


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
