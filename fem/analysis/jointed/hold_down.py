"""Whether a block stands only because its base is keyed.

A base that lifts never slides, and so takes shear even where it is open. On a plane that cannot hold a block down. But
a block that stands on two slopes, or against a step, cannot tip without sliding on one of them, however narrow that is.
So each block's base is asked for its moment against tipping about the heel and about the toe, less what friction could
give. Bearing alone never resists that.
"""

from dataclasses import dataclass

import numpy as np

from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.fields import AtRest, Vibration
from fem.arrays import Array
from fem.physics.solid.hollows import connected
from fem.physics.solid.jumps import BASE, Side
from fem.physics.solid.loads import weight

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


def hold_down(blocks: Blocks, at_rest: AtRest, shaken: Vibration | None) -> HoldDown | None:
    """At rest, and in any earthquake; None if the base cannot lift."""
    if blocks.interfaces[0].name != BASE:
        return None
    static = at_rest.on_rock[:, :, None]
    found = [_greatest(blocks, static, is_at_rest=True)]
    if shaken:
        sampled = shaken.coordinates[::_STRIDE]
        for some in np.array_split(sampled, 1 + len(sampled) // _INSTANTS_AT_A_TIME):
            found.append(_greatest(blocks, static + np.tensordot(shaken.on_rock, some, (2, 1)), is_at_rest=False))
    return max(found, key=lambda each: each.ratio)


def _greatest(blocks: Blocks, forces: Array, is_at_rest: bool) -> HoldDown:
    """From the forces on the rock, (nodes, 3, instants), N. Blocks with shear keys between them count as one."""
    structure = blocks.static.structure
    space, base = structure.space, blocks.interfaces[0].side
    block = connected(np.column_stack([space.cells[:, 1:].ravel(), space.cells[:, :-1].ravel()]), space.size)
    weights = np.bincount(block, -weight(structure)[1::3])
    bearing, on_keys = _bearing_and_keys(base, forces)
    on_heel = np.isin(base.nodes, structure.surface("upstream").nodes)
    on_toe = np.isin(base.nodes, structure.surface("downstream").nodes)

    worst = HoldDown(0.0, space.points[base.nodes[0]], is_at_rest)
    for number, block_weight in enumerate(weights):
        own = np.flatnonzero(block[base.nodes] == number)
        points = space.points[base.nodes[own]]
        if not (on_heel[own].any() and on_toe[own].any()):
            continue
        heel_to_toe = points[on_toe[own]].mean(axis=0) - points[on_heel[own]].mean(axis=0)
        tipping = _tipping(points, base.areas[own] @ base.normals[own], heel_to_toe)
        tipping /= block_weight * np.linalg.norm(heel_to_toe) / 2
        of_bearing, of_keys = (np.tensordot(tipping, each[own], 2) for each in (bearing, on_keys))
        ratio = of_keys[of_bearing + of_keys > (-_NEARLY if is_at_rest else 0)].max(initial=0)
        if ratio > worst.ratio:
            worst = HoldDown(float(ratio), points.mean(axis=0), is_at_rest)
    return worst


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
