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
from fem.arrays import Array, Indices
from fem.physics.solid.hollows import connected
from fem.physics.solid.jumps import BASE, Side
from fem.physics.solid.loads import weight

_FRICTION = 1.0  # of concrete on rough rock
_STRIDE = 4  # of the instants, which leaves 16 to a cycle
_INSTANTS_AT_A_TIME = 500


@dataclass(frozen=True)
class HoldDown:
    """The most that any block needs of its keys."""

    ratio: float  # of their moment to that of its weight at half the width of its base
    place: Array  # the middle of its base, m


def hold_down(blocks: Blocks, at_rest: AtRest, shaken: Vibration | None) -> HoldDown | None:
    """At rest, and in any earthquake; None if the base cannot lift."""
    if blocks.interfaces[0].name != BASE:
        return None
    static = at_rest.on_rock[:, :, None]
    found = [_greatest(blocks, static)]
    if shaken:
        sampled = shaken.coordinates[::_STRIDE]
        for some in np.array_split(sampled, 1 + len(sampled) // _INSTANTS_AT_A_TIME):
            found.append(_greatest(blocks, static + np.tensordot(shaken.on_rock, some, (2, 1))))
    return max(found, key=lambda each: each.ratio)


def _greatest(blocks: Blocks, forces: Array) -> HoldDown:
    """From the forces on the rock, (nodes, 3, instants), N. Blocks with shear keys between them count as one."""
    structure = blocks.static.structure
    space, base = structure.space, blocks.interfaces[0].side
    block = connected(np.column_stack([space.cells[:, 1:].ravel(), space.cells[:, :-1].ravel()]), space.size)
    weights = np.bincount(block, -weight(structure)[1::3])
    beyond_friction = _without_friction(base, forces)
    on_heel = np.isin(base.nodes, structure.surface("upstream").nodes)
    on_toe = np.isin(base.nodes, structure.surface("downstream").nodes)

    worst = HoldDown(0.0, space.points[base.nodes[0]])
    for number, block_weight in enumerate(weights):
        own = np.flatnonzero(block[base.nodes] == number)
        points = space.points[base.nodes[own]]
        if not (on_heel[own].any() and on_toe[own].any()):
            continue
        heel_to_toe = points[on_toe[own]].mean(axis=0) - points[on_heel[own]].mean(axis=0)
        moments = _against_tipping(base, own, points, heel_to_toe, beyond_friction[own])
        ratios = moments / (block_weight * np.linalg.norm(heel_to_toe) / 2)
        if ratios.max() > worst.ratio:
            worst = HoldDown(float(ratios.max()), points.mean(axis=0))
    return worst


def _without_friction(base: Side, forces: Array) -> Array:
    """The bearing on each coefficient of the base, with the shear that friction could not carry, but no tension."""
    forces = (base.at_nodes().T @ forces.reshape(len(forces), -1)).reshape(forces.shape)
    normals = base.normals[:, :, None]
    tension = (forces * normals).sum(axis=1, keepdims=True)
    shear = forces - tension * normals
    size = np.linalg.norm(shear, axis=1, keepdims=True)
    excess = np.maximum(size - _FRICTION * np.abs(tension), 0)
    return np.asarray(np.minimum(tension, 0) * normals + shear * excess / np.maximum(size, np.finfo(float).tiny))


def _against_tipping(base: Side, own: Indices, points: Array, heel_to_toe: Array, forces: Array) -> Array:
    """The greater of the moments about one block's heel and about its toe, at each instant, N·m."""
    up = base.areas[own] @ base.normals[own]
    up /= np.linalg.norm(up)
    across = heel_to_toe - (heel_to_toe @ up) * up
    across /= np.linalg.norm(across)
    heights = points @ up - (points @ up).min()
    moments = []
    for outward in (across, -across):
        arms = (points @ outward).max() - points @ outward
        moments.append(np.tensordot(np.outer(arms, up) + np.outer(heights, outward), forces, 2))
    return np.asarray(np.max(moments, axis=0))
