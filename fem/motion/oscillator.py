"""Response spectra, exact for a record that is linear between its samples.

With τ = ωt and y = ω²u, the oscillator obeys y″ + 2ζy′ + y = −a, and its pseudo-acceleration is the peak of |y|.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.blas import dtbsv

from fem.arrays import Array
from fem.errors import InputError
from fem.motion.record import Record

_POINTS_PER_CYCLE = 256  # a peak is then missed by less than 0.01%
_LONGEST_PERIOD = 1e4
_BLOCK = 2048


def response_spectrum(
    record: Record, periods: ArrayLike, damping: ArrayLike = 0.05, *, between_samples: bool = True
) -> Array:
    """Return the pseudo-acceleration ω²·Sd, in m/s², at each period. Period zero gives the peak acceleration.

    `damping` is one ratio or one for each period. Peaks between samples and after the record's end are included.
    With `between_samples` off, a period of ten steps or more is watched only at the samples, as in PEER's tables.
    """
    periods, damping = oscillators(periods, damping)
    ground = np.asarray(record.acceleration, dtype=float)
    peaks = [
        _peak(ground, 2 * np.pi * record.dt / period, ratio, between_samples or period < 9.999 * record.dt)
        if period > 1e-9 * record.dt
        else abs(record.pga)
        for period, ratio in zip(periods.flat, damping.flat, strict=True)
    ]
    return np.reshape(peaks, periods.shape)


def oscillators(periods: ArrayLike, damping: ArrayLike) -> tuple[Array, Array]:
    """Check periods and damping ratios, and give them one shape."""
    periods, damping = np.broadcast_arrays(np.asarray(periods, dtype=float), np.asarray(damping, dtype=float))
    if (wrong := periods[~((periods >= 0) & (periods <= _LONGEST_PERIOD))]).size:
        raise InputError(f"a period of {wrong[0]:g} s is outside 0 to {_LONGEST_PERIOD:g} s")
    if (wrong := damping[~((damping >= 0) & np.isfinite(damping))]).size:
        raise InputError(f"a damping ratio of {wrong[0]:g} should be zero or more, such as 0.05")
    return periods, damping


def _transition(tau: Array, zeta: float) -> Array:
    """Return the matrices, shape (2, 4, len(tau)), that take (y, y′, a, a′) at the start to (y, y′) at each τ."""
    root = np.sqrt(complex(zeta**2 - 1)) or 1e-9
    slow, gap = np.exp(-tau / (zeta + root)), -np.expm1(-2 * root * tau)
    sine, cosine = (slow * gap / (2 * root)).real, (slow * (1 - gap / 2)).real
    hold = cosine + zeta * sine
    return np.array(
        [
            [hold, sine, hold - 1, sine - tau + 2 * zeta * (1 - hold)],
            [-sine, cosine - zeta * sine, -sine, hold - 1],
        ]
    )


def _states(ground: Array, slope: Array, step: float, zeta: float) -> Array:
    """Return (y, y′) at every sample. The recurrence is a banded triangular system, which BLAS runs through."""
    matrix = _transition(np.array([step]), zeta)[:, :, 0]
    load = np.zeros((len(ground), 2))
    load[1:] = np.outer(ground[:-1], matrix[:, 2]) + np.outer(slope, matrix[:, 3])
    pattern = -np.array([[0, 0, matrix[0, 0], matrix[1, 0]], [0, matrix[0, 1], matrix[1, 1], 0]])
    band = np.tile(pattern, (len(ground), 1)).T
    states: Array = dtbsv(3, band, load.ravel(), lower=1, diag=1, overwrite_x=1)
    return states.reshape(-1, 2)


def _peak(ground: Array, step: float, zeta: float, between_samples: bool) -> float:
    slope = np.diff(ground) / step
    states = _states(ground, slope, step, zeta)
    free = states[-1] @ _transition(np.linspace(0, 2 * np.pi, _POINTS_PER_CYCLE + 1), zeta)[0, :2]
    peak = max(np.abs(states[:, 0]).max(), np.abs(free).max())
    if not between_samples:
        return float(peak)

    # Two bounds on |y| within a step leave few steps to search: the energy that the load can add, and
    # the steady response to the ramp plus the free vibration about it.
    y, rate, start = states[:-1, 0], states[:-1, 1], ground[:-1]
    by_energy = np.sqrt(y**2 + rate**2) + step * np.maximum(np.abs(start), np.abs(ground[1:]))
    steady = 2 * zeta * slope - start
    by_parts = np.maximum(np.abs(steady), np.abs(steady - slope * step))
    by_parts += np.sqrt((y - steady) ** 2 + (rate + slope) ** 2)
    open_steps = np.flatnonzero(np.minimum(by_energy, by_parts) > peak)

    # A ramp plus a decaying wave peaks in its first or last cycle, however many the step holds.
    reach = min(step, 4 * np.pi)
    tau = np.linspace(0, reach, 9 + int(_POINTS_PER_CYCLE * reach / (2 * np.pi)))
    within = _transition(tau if reach == step else np.r_[tau, step - tau], zeta)[0]
    for first in range(0, len(open_steps), _BLOCK):
        at = open_steps[first : first + _BLOCK]
        peak = max(peak, np.abs(np.column_stack([states[at], start[at], slope[at]]) @ within).max())
    return float(peak)
