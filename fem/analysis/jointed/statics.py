"""The joints under the static loads: the weight first, and then the others together."""

from dataclasses import replace

import numpy as np

from fem import progress
from fem.analysis.cantilevers import ungrouted
from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.joints import Joints
from fem.analysis.jointed.newton import newton_movement
from fem.analysis.model import DamModel
from fem.arrays import Array
from fem.constants import GRAVITY
from fem.errors import SolverError
from fem.physics.solid.loads import static_load, weight
from fem.physics.solid.nonlinear.cohesion import RADIATED
from fem.physics.solid.nonlinear.contact import accept_all, move_on, relax, weaken
from fem.physics.solid.thermal import temperature_change, thermal_load

_LOAD_STEPS = 32  # where friction or a bond makes the path matter
_FINER = 0.01  # than the usual tolerance, at the end, since no inertia resists what is left out of balance
_SWEEPS = 12
_ROUNDS_BEFORE_WEAKENING = 3
_NEWTON_ROUNDS_IF_ROUGH = 200
_MOST_ROUNDS = 2000
_WEAK_RECORD = 0.1 * GRAVITY  # m/s²: under a lower peak, the tolerance falls in proportion to it
_FINEST = 1e-5  # of the usual tolerance

Stages = list[tuple[Array, Array]]


def settle(blocks: Blocks, joints: Joints, stages: Stages) -> None:
    """Bring closed joints to equilibrium under the loads of the `closed_states`, or to failure."""
    contact = joints.contact
    stiffness = blocks.static_stiffness
    matrix = stiffness.astype(np.float32)
    has_bond = contact.points["strength"].any()
    has_friction = contact.points["slides"].any()
    # Without a bond, the state under the weight alone grows in proportion to it.
    counts = [_LOAD_STEPS if has_bond else 1, _LOAD_STEPS if has_bond or has_friction else 1]

    done = 0
    for state, count in zip(stages, counts, strict=True):
        pull = blocks.static.pull(*state)
        movement = np.zeros(blocks.size)
        for number in range(1, count + 1):
            progress.step("Opening the joints under the static loads", done / sum(counts))
            before = contact.jumps.copy()
            contact.forces[:] += pull / count
            move_on(contact, matrix, movement)
            _balance(stiffness, matrix, joints, joints.tolerance * (_FINER if number == count else 1))
            if joints.has_failed:
                return
            movement = contact.jumps - before
            done += 1


def refined_for(ground: Array, blocks: Blocks, joints: Joints) -> Joints:
    """Settled joints, with a tolerance that is small beside the tractions from this acceleration of the ground."""
    fraction = np.abs(ground).max() / _WEAK_RECORD
    if not 0 < fraction < 1:
        return joints
    joints = replace(joints, tolerance=joints.tolerance * max(fraction, _FINEST))
    stiffness = blocks.static_stiffness
    _balance(stiffness, stiffness.astype(np.float32), joints, joints.tolerance * _FINER)
    return joints


def closed_states(model: DamModel, blocks: Blocks) -> Stages:
    """The loads on the cut dam, N, and its displacement with no jump, m: of the weight, and of all the others."""
    case = model.case
    dam = blocks.static
    change = temperature_change(model.static_structure, case)[blocks.grouted_nodes]
    own_weight = weight(dam.structure)
    others = static_load(dam.structure, case) + thermal_load(dam.structure, case.dam, change)
    if case.loads.construction == "cantilevers":
        sag = ungrouted(model).displacement_of(dam.structure)
    else:
        others -= own_weight
        sag = dam.grouted(own_weight)
    return [(own_weight, sag), (others, dam.grouted(others))]


def _balance(stiffness: Array, matrix: Array, joints: Joints, tolerance: float) -> None:
    """By sweeps and Newton's steps in turn.

    A bond that the movement has weakened may let the joint go on, so that is repeated until nothing moves. `matrix` is
    the stiffness in single precision.
    """
    contact = joints.contact
    # Newton's steps hold the friction's size. Past 45° that can lead them round in a circle, and sweeps must finish.
    newton_rounds = _NEWTON_ROUNDS_IF_ROUGH if contact.points["friction"].max() > 1 else _MOST_ROUNDS
    for rounds in range(_MOST_ROUNDS):
        sweeps = relax(contact, matrix, tolerance, _SWEEPS)
        if sweeps < _SWEEPS or joints.has_failed:
            accept_all(contact, matrix, 0.0, np.zeros(RADIATED + 1))
            if sweeps == 0 or joints.has_failed:
                return
        else:
            if rounds >= _ROUNDS_BEFORE_WEAKENING:
                weaken(contact, 0.0)
            if rounds < newton_rounds:
                move_on(contact, matrix, newton_movement(stiffness, contact))
    advice = "try another mesh.size"
    if newton_rounds < _MOST_ROUNDS:
        advice = "lower nonlinear.joint_friction_angle, or leave it out for shear keys"
    raise SolverError(f"the joints found no equilibrium under the static loads; {advice}")
