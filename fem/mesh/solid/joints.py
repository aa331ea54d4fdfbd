"""Contraction joints in a mesh of tetrahedra: the blocks between them, and the mesh cut along them."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array, Indices
from fem.errors import InputError
from fem.mesh.core.mesh import JOINT, ZONE, Mesh
from fem.mesh.core.topology import EDGES, all_facets, connected_parts, find_rows, format_point, is_among, vertices

_FACETS_OF_A_CELL = 4
_OF_THE_DAM = ("base", "upstream", "downstream", "wet_face")


@dataclass(frozen=True)
class Joint:
    """The two sides of a joint that has been cut.

    Attributes
    ----------
    facets : (2, facets, 6) array
        The nodes of each side, in the same order. The first side is that of the block with the lower number, and the
        normals by that order point out of it. The sides share their nodes on the rock, unless the feet are parted.
    pairs : (pairs, 2) array
        The nodes that the cut has parted: one of the first side, and the one of the second that is at its place.
    """

    facets: Indices
    pairs: Indices


@dataclass(frozen=True)
class Cantilevers:
    """A dam as separate blocks, which hold together only through the rock.

    Attributes
    ----------
    mesh : Mesh
        The dam's cells in their own order, then those of any rock; it has no water. Each node of the whole mesh keeps
        its number, and the copies follow.
    source : (nodes,) array
        The node of the whole mesh that each node is, or is a copy of.
    blocks : tuple of array
        The rows of `mesh.cells` in each block, in order of z.
    joints : dict of Joint
        By name.
    """

    mesh: Mesh
    source: Indices
    blocks: tuple[Indices, ...]
    joints: dict[str, Joint]


def cut_along_joints(mesh: Mesh, *, parted_feet: bool = False) -> Cantilevers:
    """Give each block its own nodes on the joints, except where it meets the rock.

    With `parted_feet` it has its own there too, and the copies are not joined to the cells of any rock.
    """
    whole = mesh.cells_of("dam")
    block = block_of_cells(mesh)
    cells, source = _with_own_nodes(mesh, whole, block, parted_feet)
    whole_facets = all_facets(whole)
    cut_facets = all_facets(cells)

    boundaries = {}
    for name in (*_OF_THE_DAM, "symmetry"):
        if name in mesh.boundaries:
            rows = find_rows(vertices(mesh.boundaries[name]), vertices(whole_facets))
            boundaries[name] = cut_facets[rows[rows >= 0]]

    joints = {}
    for name, facets in mesh.joints.items():
        first, second = _sides(whole_facets, facets, block)
        matching = (whole_facets[first][:, :, None] == whole_facets[second][:, None]).argmax(axis=2)
        sides = np.stack([cut_facets[first], np.take_along_axis(cut_facets[second], matching, axis=1)])
        pairs = np.unique(sides.reshape(2, -1).T, axis=0)
        joints[name] = Joint(facets=sides, pairs=pairs[pairs[:, 0] != pairs[:, 1]])

    regions = {"dam": np.arange(len(cells))}
    for name, rows in mesh.regions.items():
        if name.startswith(ZONE):
            regions[name] = np.flatnonzero(np.isin(mesh.regions["dam"], rows))
    if "rock" in mesh.regions:
        rock = mesh.cells_of("rock")
        regions["rock"] = len(cells) + np.arange(len(rock))
        cells = np.concatenate([cells, rock])
        boundaries["support"] = mesh.boundaries["support"]
        if "symmetry" in mesh.boundaries:
            symmetry = mesh.boundaries["symmetry"]
            of_rock = symmetry[is_among(symmetry, all_facets(rock))]
            boundaries["symmetry"] = np.concatenate([boundaries["symmetry"], of_rock])

    return Cantilevers(
        mesh=Mesh(points=mesh.points[source], cells=cells, regions=regions, boundaries=boundaries),
        source=source,
        blocks=tuple(np.flatnonzero(block == number) for number in range(block.max() + 1)),
        joints=joints,
    )


def block_of_cells(mesh: Mesh) -> Indices:
    """For each cell of the dam, the number of its block, from 0 in order of z."""
    cells = mesh.cells_of("dam")
    block = connected_parts(cells, parted_by=joint_facets(mesh))
    mean_z = np.bincount(block, mesh.points[cells, 2].mean(axis=1)) / np.bincount(block)
    return np.asarray(np.argsort(np.argsort(mean_z))[block])


def joint_facets(mesh: Mesh) -> Indices:
    """The facets of all the joints together."""
    return mesh.facets(*(JOINT + name for name in mesh.joints))


def check_joints(mesh: Mesh, key: str) -> None:
    """Refuse joints that do not part the dam into blocks on the rock. `key` is the case's key that gave them."""
    if not mesh.joints:
        return
    cells = mesh.cells_of("dam")
    facets = all_facets(cells)
    block = block_of_cells(mesh)
    for name, joint in mesh.joints.items():
        first, second = _sides(facets, joint, block)
        is_outside = (first < 0) | (first == second)
        if is_outside.any():
            raise InputError(
                f"{key}: joint {name!r} does not have the dam's concrete on both sides at "
                f"{_place(mesh, joint[is_outside][0])}. A joint is a surface inside the dam, whose nodes the elements "
                "on its two sides share."
            )
        is_within_a_block = block[first // _FACETS_OF_A_CELL] == block[second // _FACETS_OF_A_CELL]
        if is_within_a_block.any():
            raise InputError(
                f"{key}: joint {name!r}, at {_place(mesh, joint[is_within_a_block][0])}, does not part the dam: the "
                "concrete is continuous round it. A joint runs from face to face, and from the rock to the top."
            )

    on_rock = np.flatnonzero(is_among(facets, mesh.facets("base"))) // _FACETS_OF_A_CELL
    hanging = np.setdiff1d(block, block[on_rock])
    if len(hanging):
        raise InputError(
            f"{key}: the block round {_place(mesh, cells[block == hanging[0]])} does not stand on the rock: it has no "
            "part of the base. Contraction joints are upright; leave out lift joints and the edges of zones."
        )


def joints_between(cells: Indices, block: Indices) -> dict[str, Indices]:
    """The boundaries between a row of blocks numbered from 0. Joint 1 is between the first two."""
    facets = all_facets(cells)
    block_of_facet = np.repeat(block, _FACETS_OF_A_CELL)
    joints = {}
    for number in range(1, block.max() + 1):
        before = facets[block_of_facet == number - 1]
        joints[f"{JOINT}{number}"] = before[is_among(before, facets[block_of_facet == number])]
    return joints


def _with_own_nodes(mesh: Mesh, cells: Indices, block: Indices, parted_feet: bool) -> tuple[Indices, Indices]:
    """The cells with a copy of each node for every block after its first, and the source of every node."""
    is_shared = np.zeros(len(mesh.points), dtype=bool)
    is_shared[mesh.facets("base")] = not parted_feet
    # Quadratic elements have one edge between two vertices, so a chord across a bend in a joint's foot stays whole.
    is_shared[cells[:, 4:]] = is_shared[cells[:, EDGES[10]]].all(axis=2)

    count = block.max() + 1
    keys = cells * count + np.where(is_shared[cells], 0, block[:, None])
    distinct, key_of_node = np.unique(keys, return_inverse=True)
    numbers = distinct // count
    is_copy = np.diff(numbers, prepend=-1) == 0
    source = np.concatenate([np.arange(len(mesh.points)), numbers[is_copy]])
    numbers[is_copy] = len(mesh.points) + np.arange(is_copy.sum())
    return numbers[key_of_node].reshape(cells.shape), source


def _sides(facets: Indices, joint: Indices, block: Indices) -> tuple[Indices, Indices]:
    """The two rows of all the cells' `facets` that each facet of a joint is, that of the lower block first.

    They are the same on the outside of the dam, and −1 away from it.
    """
    one = find_rows(vertices(joint), vertices(facets))
    other = find_rows(vertices(joint), vertices(facets[::-1]))
    other = np.where(other < 0, other, len(facets) - 1 - other)
    in_order = block[one // _FACETS_OF_A_CELL] <= block[other // _FACETS_OF_A_CELL]
    return np.where(in_order, one, other), np.where(in_order, other, one)


def _place(mesh: Mesh, nodes: Indices) -> str:
    centre: Array = mesh.points[nodes.ravel()].mean(axis=0)
    return format_point(centre.round(2))
