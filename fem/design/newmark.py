"""Newmark's sliding block: the permanent slip of a rigid block on a plane with friction."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.errors import InputError

_EVENTS = 4  # starts and stops that can fall within one step


def sliding_block(driving: ArrayLike, resisting: ArrayLike, dt: float) -> Array:
    """Return the slip in m at each sample, for a block that may slide either way.

    `driving` is the force along the plane and `resisting` the most that friction can hold, a number or a series, both
    over the block's mass, in m/s². For a block on level ground they are minus the ground's acceleration and μ·g. Both
    are linear between samples `dt` apart, for which the integration is exact.
    """
    try:
        push, hold = np.broadcast_arrays(np.asarray(driving, float), np.asarray(resisting, float))
    except (TypeError, ValueError):
        raise InputError("driving and resisting must be numbers, in series of the same length") from None
    if push.ndim != 1 or not (np.isfinite(push).all() and np.isfinite(hold).all() and (hold >= 0).all()):
        raise InputError("driving must be one series of finite numbers, and resisting finite and not negative")
    if not 0 < dt < math.inf:
        raise InputError(f"dt = {dt:g} must be a positive number of seconds")
    return slide(push, hold, dt)[0]


def slide(driving: Array, resisting: Array, dt: float) -> tuple[Array, float]:
    """The slip at each sample, and the velocity at the last."""
    over = np.abs(driving) > resisting
    starts = np.flatnonzero(over[:-1] | over[1:])
    moves, velocity = np.zeros(len(driving)), 0.0
    if not len(starts):
        return moves, velocity
    excess = {way: (way * driving - resisting).tolist() for way in (1, -1)}
    step = int(starts[0])
    while step < len(driving) - 1:
        ends = {way: (series[step], series[step + 1]) for way, series in excess.items()}
        moves[step + 1], velocity = _advance(velocity, ends, dt)
        step += 1
        if not velocity:
            following = int(np.searchsorted(starts, step))
            step = int(starts[following]) if following < len(starts) else len(driving)
    return np.cumsum(moves), velocity


def _advance(velocity: float, excess: dict[int, tuple[float, float]], dt: float) -> tuple[float, float]:
    """The movement in one step and the velocity after it; `excess` is the acceleration each way at its two ends."""
    moved = time = 0.0
    for _ in range(_EVENTS):
        way = 1 if velocity > 0 else -1
        if not velocity:
            time, way = min((_onset(*ends, time, dt), way) for way, ends in excess.items())
        if time >= dt:
            break
        first, last = excess[way]
        jerk = (last - first) / dt
        speed, gain = abs(velocity), first + jerk * time
        gain = gain if speed else max(gain, 0.0)
        stop = _stop(speed, gain, jerk)
        span = min(stop, dt - time)
        moved += way * span * (speed + span * (gain / 2 + span * jerk / 6))
        velocity = 0.0 if stop == span else way * (speed + span * (gain + span * jerk / 2))
        time += span
    return moved, velocity


def _onset(first: float, last: float, time: float, dt: float) -> float:
    """When, from `time` on, a straight line from `first` to `last` is positive."""
    if first + (last - first) * time / dt > 0:
        return time
    return max(time, dt * first / (first - last)) if last > max(first, 0) else math.inf


def _stop(speed: float, gain: float, jerk: float) -> float:
    """The first positive root of speed + gain·t + jerk·t²/2."""
    discriminant = gain * gain - 2 * jerk * speed
    if discriminant < 0 or (gain >= 0 and jerk >= 0):
        return math.inf
    root = math.sqrt(discriminant)
    return 2 * speed / (root - gain) if gain < 0 else -(gain + root) / jerk
