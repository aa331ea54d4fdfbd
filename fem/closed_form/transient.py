"""Kotsubo's pressure on a rigid dam under an irregular record, and his estimate of a canyon's period."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, within
from fem.closed_form.series import incompressible_wall, mode_shapes, rigid_roots
from fem.errors import InputError

_MODES = 200  # the rest follow the ground as incompressible water does


def kotsubo(z: ArrayLike, *, acceleration: ArrayLike, step: float) -> Load:
    """Exact transient load on a vertical dam: p = Σ (2/λ) sin λz ∫ a(τ) J₀(λ(t − τ)) dτ; Agrawal (1963) eq. 56.

    The reservoir is endless, compressible, at rest at first, and has a rigid bottom. `acceleration` is sampled every
    `step` = cΔt/h and is linear between samples. It stays in the result: the pressure is in ρh times its unit.
    Time is a new last axis. Append zeros to follow the water after the record ends.
    """
    z = depth_ratio(z)
    record = within("acceleration", acceleration, -np.inf, np.inf)
    if record.ndim != 1 or record.size < 2:
        raise InputError(f"acceleration has shape {record.shape}; it must be one row of two or more samples")
    step = float(within("step", step, 1e-6, 1e6, "it is cΔt/h"))
    times = step * np.arange(record.size)
    size = 2 * record.size
    # The record is a jump at the start plus a ramp from each sample on, and both have a closed response.
    kinks = np.fft.rfft(np.diff(np.diff(record) / step, prepend=0.0), size)
    static = incompressible_wall(z)
    totals = [np.multiply.outer(part, record) for part in (static.pressure, static.force, static.moment)]
    for roots in np.array_split(rigid_roots(_MODES), min(_MODES, 1 + _MODES * size // 2_000_000)):
        phase = np.outer(roots, times)
        tail = _bessel_tail(phase)
        ramps = np.fft.irfft(np.fft.rfft(-times * tail, size) * kinks, size)[:, : record.size]
        lag = record[0] * (scipy.special.j1(phase) - tail) + ramps
        for total, shape in zip(totals, mode_shapes(z, roots), strict=True):
            total += (2 / roots**2 * shape) @ lag
    for total in totals:
        total[..., 0] = 0.0  # the one instant at which the omitted modes lag in full
    return Load(*totals)


def _bessel_tail(x: Array) -> Array:
    """The integral of J₁(t)/t from x to infinity, which is 1 + J₁(x) − ∫₀ˣ J₀."""
    j0, j1 = scipy.special.j0(x), scipy.special.j1(x)
    u = 1 / np.maximum(x, 40.0) ** 2
    tail = j0 * np.sqrt(u) * np.polyval([-9823275, 99225, -1575, 45, -3, 1], u)
    tail += j1 * u * np.polyval([893025, -11025, 225, -9, 1], u)
    near = x < 40
    t, j0, j1 = x[near], j0[near], j1[near]
    tail[near] = 1 + j1 - t * j0 - np.pi * t / 2 * (j1 * scipy.special.struve(0, t) - j0 * scipy.special.struve(1, t))
    return np.asarray(tail)


def kotsubo_period(*, mean_depth: ArrayLike) -> Array:
    """Kotsubo's estimate 4√(hₘ/h) of a canyon's first acoustic period, in h/c; Agrawal (1963) eqs. 57 and 59.

    `mean_depth` is the section's area over its width at the surface, in units of its greatest depth h.
    """
    return np.asarray(4 * np.sqrt(within("mean_depth", mean_depth, 1e-3, 1, "over the greatest depth")))[()]
