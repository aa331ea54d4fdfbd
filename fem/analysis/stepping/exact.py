"""Exact response of a small linear system to a record that is linear between its samples."""

from itertools import pairwise
from math import isqrt

import numpy as np
from scipy.linalg import expm

from fem.arrays import Array


def resample(ground: Array, substeps: int, tail: int) -> Array:
    """The record, (samples, axes), at `substeps` points a step, followed by `tail` steps of rest."""
    axes = ground.shape[1]
    fraction = (np.arange(substeps) / substeps)[None, :, None]
    within_steps = ground[:-1, None] * (1 - fraction) + ground[1:, None] * fraction
    rest = np.zeros((tail * substeps, axes))
    return np.vstack([within_steps.reshape(-1, axes), ground[-1:], rest])


def integrate(
    frequencies: Array, damping: Array, load: Array, ground: Array, dt: float, substeps: int, tail: int
) -> tuple[Array, Array]:
    """q and q̈, each (instants, modes), of q̈ + C·q̇ + ω²·q = −load·a from rest, at the instants of `resample`.

    The state z = [ω·q, q̇, a, Δa], with Δa the record's change over the step, obeys ż = A·z, so it advances by the
    matrix exp(A·dt) (Van Loan 1978). That is exact for any damping matrix C: coupled, critical or above.
    """
    modes = len(frequencies)
    size = 2 * modes  # of the system's own part of the state
    load_scale = np.abs(load).max() or 1.0  # moved from the load to the record, to keep A well balanced
    rates = _state_matrix(frequencies, damping, load / load_scale, dt)
    over_substep = expm(rates * dt / substeps)
    over_step = np.linalg.matrix_power(over_substep, substeps)[:size]

    # The state at the start of each step. Its last two parts are known from the record.
    steps = len(ground) - 1
    states = np.zeros((steps + tail + 1, len(rates)))
    states[:steps, size:] = load_scale * np.hstack([ground[:-1], np.diff(ground, axis=0)])
    states = _stepped(over_step, states)

    # The instants between follow for all steps at once.
    fine_states = np.empty((len(states), substeps, size))
    fine_states[:, 0] = states[:, :size]
    for substep in range(1, substeps):
        states = states @ over_substep.T
        fine_states[:, substep] = states[:, :size]
    instants = (steps + tail) * substeps + 1
    fine_states = fine_states.reshape(-1, size)[:instants]

    displacement = fine_states[:, :modes] / frequencies
    acceleration = fine_states @ rates[modes:size, :size].T
    acceleration -= resample(ground, substeps, tail) @ load.T
    return displacement, acceleration


def _stepped(over_step: Array, states: Array) -> Array:
    """The `states`, (steps, state), with their first part found from the one before by `over_step`.

    The steps are taken in about √steps stretches side by side, since products of matrices are far quicker than as many
    of vectors: once from rest, which tells how each stretch begins, and then from there.
    """
    steps, size = len(states), len(over_step)
    length = isqrt(steps) + 1
    padded = np.pad(states, ((0, -steps % length), (0, 0)))
    stretches = np.ascontiguousarray(padded.reshape(-1, length, states.shape[1]).swapaxes(0, 1))

    def step_through() -> Array:
        for before, after in pairwise(stretches):
            after[:, :size] = before @ over_step.T
        return np.asarray(stretches[-1] @ over_step.T)

    ends_from_rest = step_through()
    over_stretch = np.linalg.matrix_power(over_step[:, :size], length)
    beginnings = stretches[0, :, :size]
    for number in range(1, len(beginnings)):
        beginnings[number] = over_stretch @ beginnings[number - 1] + ends_from_rest[number - 1]
    step_through()
    return np.asarray(stretches.swapaxes(0, 1).reshape(padded.shape)[:steps])


def _state_matrix(frequencies: Array, damping: Array, load: Array, dt: float) -> Array:
    """A of ż = A·z, for z = [ω·q, q̇, a, Δa]."""
    modes, axes = load.shape
    displacement = slice(0, modes)
    velocity = slice(modes, 2 * modes)
    record = slice(2 * modes, 2 * modes + axes)
    record_change = slice(2 * modes + axes, None)

    size = 2 * (modes + axes)
    rates = np.zeros((size, size))
    rates[displacement, velocity] = np.diag(frequencies)
    rates[velocity, displacement] = -np.diag(frequencies)
    rates[velocity, velocity] = -damping
    rates[velocity, record] = -load
    rates[record, record_change] = np.eye(axes) / dt
    return rates
