"""Whether a block stands only because its base is keyed.

A base that lifts never slides, and so takes shear even where it is open. On a plane that cannot hold a block down. But
a block that stands on two slopes, or against a step, cannot tip without sliding on one of them, however narrow that is.
So each block's base is asked for its moment against tipping about the heel and about the toe, less what friction could
give. Bearing alone never resists that.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.fields import AtRest, Vibration
from fem.arrays import Array, Indices
from fem.physics.solid.hollows import connected
from fem.physics.solid.jumps import BASE, Side
from fem.physics.solid.loads import weight
from fem.physics.solid.structure import Structure
from fem.results.body import FACES

_FRICTION = 1.0  # of concrete on rough rock
_NEARLY = 0.2  # of the moment of its weight: a block with less to spare has its resultant within a tenth of the edge
_STRIDE = 4  # of the instants, which leaves 16 to a cycle
_INSTANTS_AT_A_TIME = 500


@dataclass(frozen=True)
class HoldDown:
    """The most that any block needs of its keys, while it is past the point of tipping, or at rest near it."""

    ratio: float  # of their moment to that of its weight at half the width of its base
    place: Array  # the middle of its base, m
    is_at_rest: bool


@dataclass(frozen=True)
class _Block:
    """One that can tip alone. Blocks with shear keys between them count as one."""

    rows: Indices  # its own among the nodes of the base
    place: Array  # the middle of its base, m
    tipping: Array  # the `_tipping` of those nodes, over the moment of its weight at half the width of its base, 1/N


def hold_down(blocks: Blocks, at_rest: AtRest, shaken: Vibration | None) -> HoldDown | None:
    """At rest, and in any earthquake; None if the base cannot lift."""
    if blocks.interfaces[0].name != BASE:
        return None
    base = blocks.interfaces[0].side
    standing = list(_standing_blocks(blocks.static.structure, base))
    static = at_rest.on_rock[:, :, None]
    found = list(_held(standing, base, static, is_at_rest=True))
    if shaken:
        sampled = shaken.coordinates[::_STRIDE]
        for some in np.array_split(sampled, 1 + len(sampled) // _INSTANTS_AT_A_TIME):
            found += _held(standing, base, static + np.tensordot(shaken.on_rock, some, (2, 1)), is_at_rest=False)
    return max(found, key=lambda each: each.ratio)


def _standing_blocks(structure: Structure, base: Side) -> Iterator[_Block]:
    """Those of the cut dam that touch the rock."""
    space = structure.space
    block = connected(np.column_stack([space.cells[:, 1:].ravel(), space.cells[:, :-1].ravel()]), space.size)
    weights = np.bincount(block, -weight(structure)[1::3])
    for number in np.unique(block[base.nodes]):
        rows = np.flatnonzero(block[base.nodes] == number)
        points = space.points[base.nodes[rows]]
        heel_to_toe = _heel_to_toe(structure, block == number, base.nodes[rows])
        tipping = _tipping(points, base.areas[rows] @ base.normals[rows], heel_to_toe)
        yield _Block(rows, points.mean(axis=0), tipping / (weights[number] * np.linalg.norm(heel_to_toe) / 2))


def _heel_to_toe(structure: Structure, in_block: Array, on_rock: Indices) -> Array:
    """Across the base of the block that has these nodes, m.

    A mesh file may name faces that stop short of the rock. The base is then measured the way that they look, or
    along the river if the block has neither.
    """
    points = structure.space.points
    upstream, downstream = (structure.surface(face) for face in FACES)
    heel, toe = (np.intersect1d(on_rock, face.nodes) for face in (upstream, downstream))
    if len(heel) and len(toe):
        return np.asarray(points[toe].mean(axis=0) - points[heel].mean(axis=0))
    across = (downstream.nodal_normals() - upstream.nodal_normals())[in_block].sum(axis=0) * [1, 0, 1]
    across = across / np.linalg.norm(across) if across.any() else structure.directions[:, 0]
    return np.asarray(np.ptp(points[on_rock] @ across) * across)


def _held(standing: list[_Block], base: Side, forces: Array, is_at_rest: bool) -> Iterator[HoldDown]:
    """That of each block, from the forces on the rock, (nodes, 3, instants), N."""
    bearing, on_keys = _bearing_and_keys(base, forces)
    for block in standing:
        of_bearing, of_keys = (np.tensordot(block.tipping, each[block.rows], 2) for each in (bearing, on_keys))
        ratio = of_keys[of_bearing + of_keys > (-_NEARLY if is_at_rest else 0)].max(initial=0)
        yield HoldDown(float(ratio), block.place, is_at_rest)


def _bearing_and_keys(base: Side, forces: Array) -> tuple[Array, Array]:
    """The pressing force on each coefficient of the base, and the shear that friction could not carry."""
    forces = (base.at_nodes().T @ forces.reshape(len(forces), -1)).reshape(forces.shape)
    normals = base.normals[:, :, None]
    tension = (forces * normals).sum(axis=1, keepdims=True)
    shear = forces - tension * normals
    size = np.linalg.norm(shear, axis=1, keepdims=True)
    excess = np.maximum(size - _FRICTION * np.abs(tension), 0)
    return np.minimum(tension, 0) * normals, shear * excess / np.maximum(size, np.finfo(float).tiny)


def _tipping(points: Array, up: Array, heel_to_toe: Array) -> Array:
    """How the points of a block's base move as it turns a radian about its toe, and about its heel: (2, points, 3)."""
    up = up / np.linalg.norm(up)
    across = heel_to_toe - (heel_to_toe @ up) * up
    across /= np.linalg.norm(across)
    heights = points @ up - (points @ up).min()
    movements = []
    for outward in (across, -across):
        arms = (points @ outward).max() - points @ outward
        movements.append(np.outer(arms, up) + np.outer(heights, outward))
    return np.array(movements)
