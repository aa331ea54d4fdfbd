"""The jointed dam under a record, by the midpoint rule.

The joints' forces are means over a step, and obey the law at the jumps with which the step ends. So a joint never does
work on the dam, and the scheme is stable at any step. Everything here is counted from the static state.

With a step h the rule lengthens every period as a flexibility of h²/6 on each shape would. So the shapes are stepped
with that much less, as in the rule of Fox and Goodwin (1949), but never with none, which would be unstable. Their
forces are then the true ones, and the strain is found from those.
"""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from fem import progress
from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.hysteresis import missed_forces, passes
from fem.analysis.jointed.inertia import Inertia, dashpots
from fem.analysis.jointed.joints import Joints
from fem.analysis.jointed.waves import waves_of
from fem.analysis.model import DamModel
from fem.arrays import Array
from fem.memory import check_memory
from fem.physics.solid.nonlinear.cohesion import DAMPING, FRACTURE, FRICTION, INPUT, RADIATED
from fem.physics.solid.nonlinear.contact import accept_all, move_on, relax, weaken
from fem.results.nonlinear import Energy

_STEPS_AN_INSTANT = 2  # of the linear history, which has 64 to a cycle
_SWEEPS = 15
_MOST_ROUNDS = 30
_BYTES_PER_JUMP = 20  # at each instant, with the copies that are made to find the stresses


@dataclass(frozen=True)
class Motion:
    """The coordinates at each instant, (instants, coordinates). They end early if the dam fails."""

    time: Array  # s
    step: float  # of the integration, s
    strain: Array  # η − B·δ
    jumps: Array  # δ, m, in single precision
    acceleration: Array  # η̈
    ground: Array  # a, along the mesh's axes
    acoustic: Array  # y
    energy: Energy
    unsettled_steps: int  # in which the joints' iteration did not reach its tolerance


class _Stepper:
    """The state, and the matrices of one step. Δ is a change over the step, and a force is that in its middle."""

    def __init__(self, model: DamModel, blocks: Blocks, inertia: Inertia, joints: Joints, step: float) -> None:
        self._step = step
        self._joints = joints
        self._inertia = inertia
        self._stiffening = 1 + (inertia.frequencies * step) ** 2 / 6
        self._squares = self._stiffening * inertia.frequencies**2
        self._dashpots = dashpots(model, inertia)
        self._of_strain = self._dashpots.of_strain * np.sqrt(np.outer(self._stiffening, self._stiffening))
        self.waves = waves_of(model, inertia, step)

        size = len(self._squares)
        self._mass = np.eye(size) + self.waves.mass
        self._springs = np.diag(self._squares) / 2 + self._of_strain / step  # force per Δ(η − B·δ)
        self._flexibility = np.linalg.inv(2 * self._mass / step**2 + self._dashpots.of_mass / step + self._springs)
        # With a lag of less than half a step, the jumps, which have no mass, would swing from step to step.
        self._lag = max(self._dashpots.of_jumps / step, 1 / 2)
        in_series = self._springs - self._springs @ self._flexibility @ self._springs
        matrix = inertia.coupling.T @ (in_series @ inertia.coupling)
        matrix += (1 / 2 + self._lag) * blocks.dynamic_stiffness
        self._matrix = matrix.astype(np.float32)  # the fall of the joints' forces per Δδ

        self._strain, self.velocity, self.acceleration = np.zeros((3, size))
        self._static_jumps = joints.contact.jumps.copy()
        self._static_forces = joints.contact.forces.copy()
        self._relief = np.zeros(blocks.size)  # K·δ
        self._last_movement, self._next_movement = np.zeros((2, blocks.size))
        self.work = np.zeros(RADIATED + 1)
        self.unsettled_steps = 0

    @property
    def strain(self) -> Array:
        return np.asarray(self._stiffening * self._strain)

    @property
    def jumps(self) -> Array:
        return np.asarray(self._joints.contact.jumps - self._static_jumps)

    def kinetic_and_stored_energy(self) -> tuple[float, float]:
        in_jumps = self.jumps @ (self._relief / 2 - self._static_forces)
        return float(self.velocity @ self.velocity / 2), float(self._squares @ self._strain**2 / 2 + in_jumps)

    def advance(self, ground: Array, hysteretic: Array, time: float) -> None:
        """One step to this time, with these means of the ground's acceleration and of the `missed_forces`."""
        step = self._step
        coupling = self._inertia.coupling
        from_ground, from_waves = self.waves.begin_step(ground)
        earthquake = from_ground - self._inertia.load @ ground
        elastic = self._squares * self._strain + hysteretic
        if_held = self._flexibility @ (earthquake + from_waves + 2 / step * (self._mass @ self.velocity) - elastic)

        movement = self._move_joints((elastic + self._springs @ if_held) @ coupling, time)
        by_jumps = coupling @ movement
        change = if_held + self._flexibility @ (self._springs @ by_jumps)
        strain_change = change - by_jumps
        on_joints = self._static_forces + (elastic + self._springs @ strain_change) @ coupling - self._relief
        relief_change = (on_joints - self._joints.contact.forces) / (1 / 2 + self._lag)

        self.acceleration = 2 / step * (change / step - self.velocity)
        self.velocity = self.velocity + step * self.acceleration
        self._strain = self._strain + strain_change
        self._relief += relief_change
        self.waves.end_step(self.acceleration)

        viscous = strain_change @ self._of_strain @ strain_change + change @ self._dashpots.of_mass @ change
        self.work[INPUT] += earthquake @ change
        self.work[RADIATED] -= (from_waves - self.waves.mass @ self.acceleration) @ change
        self.work[DAMPING] += viscous / step + hysteretic @ strain_change + self._lag * (movement @ relief_change)

    def _move_joints(self, pull_if_held: Array, time: float) -> Array:
        """Δδ, from the force that the shapes would put across the joints if it were zero."""
        contact = self._joints.contact
        contact.forces[:] = self._static_forces + pull_if_held - self._relief
        move_on(contact, self._matrix, self._next_movement)
        for _ in range(_MOST_ROUNDS):
            if relax(contact, self._matrix, self._joints.tolerance, _SWEEPS) < _SWEEPS:
                break
            weaken(contact, time)
        else:
            self.unsettled_steps += 1
        movement = contact.jumps - contact.accepted
        self._next_movement = np.where(movement != 0, 2 * movement - self._last_movement, 0)  # a guess
        self._last_movement = movement
        accept_all(contact, self._matrix, time, self.work)
        return np.asarray(movement)


def shake(model: DamModel, blocks: Blocks, inertia: Inertia, joints: Joints, time: Array, ground: Array) -> Motion:
    """From the static state of `joints`, through the ground's acceleration at the instants of the linear history."""
    check_memory(
        _BYTES_PER_JUMP * len(time) * blocks.size,
        f"The history of the joints at {len(time):,} instants",
        "Keep the strong part of the record with motion.trim.",
    )
    loss_factor = model.case.damping.hysteretic or 0.0
    hysteretic = np.zeros((len(time), len(inertia.frequencies)))
    for _ in range(passes(loss_factor) - 1):
        strain = _one_pass(model, blocks, inertia, deepcopy(joints), time, ground, hysteretic).strain
        loss = loss_factor * inertia.closed_stiffness
        hysteretic[: len(strain)] = missed_forces(strain, time[1] - time[0], loss, dashpots(model, inertia).of_strain)
    return _one_pass(model, blocks, inertia, joints, time, ground, hysteretic)


def _one_pass(
    model: DamModel, blocks: Blocks, inertia: Inertia, joints: Joints, time: Array, ground: Array, hysteretic: Array
) -> Motion:
    step = float(time[1] - time[0]) / _STEPS_AN_INSTANT
    progress.step("Preparing the earthquake with open joints")
    stepper = _Stepper(model, blocks, inertia, joints, step)
    strain, acceleration = np.zeros((2, len(time), len(inertia.frequencies)))
    acoustic = np.zeros((len(time), len(stepper.waves.acoustic)))
    jumps = np.zeros((len(time), blocks.size), dtype=np.float32)
    work = np.zeros((len(time), len(stepper.work)))
    held = np.zeros((len(time), 2))

    count = len(time)
    for instant in range(1, len(time)):
        progress.step("Shaking the dam with open joints", instant / len(time))
        for substep in range(_STEPS_AN_INSTANT):
            middle = (substep + 1 / 2) / _STEPS_AN_INSTANT
            means = [(1 - middle) * each[instant - 1] + middle * each[instant] for each in (ground, hysteretic)]
            stepper.advance(means[0], means[1], time[instant - 1] + (substep + 1) * step)
            if substep in (0, _STEPS_AN_INSTANT - 1):  # an instant has the mean of the steps on its two sides
                beside = instant - 1 if substep == 0 else instant
                acceleration[beside] += stepper.acceleration / 2
                acoustic[beside] += stepper.waves.acoustic / 2
        strain[instant], jumps[instant] = stepper.strain, stepper.jumps
        work[instant], held[instant] = stepper.work, stepper.kinetic_and_stored_energy()
        if joints.has_failed:
            count = instant + 1
            break
    for one_sided in (acceleration, acoustic):
        one_sided[[0, count - 1]] *= 2

    work, held = work[:count].T, held[:count].T
    return Motion(
        time=time[:count],
        step=step,
        strain=strain[:count],
        jumps=jumps[:count],
        acceleration=acceleration[:count],
        ground=ground[:count],
        acoustic=acoustic[:count],
        energy=Energy(work[INPUT], held[0], held[1], work[FRACTURE], work[FRICTION], work[DAMPING], work[RADIATED]),
        unsettled_steps=stepper.unsettled_steps,
    )
