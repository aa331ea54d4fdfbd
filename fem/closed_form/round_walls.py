"""Exact loads on vertical walls that are round in plan: tank, pier, and circular and semicircular reservoirs."""

from collections.abc import Iterable

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, refuse_resonance, size_ratio, wave_ratio, whole_number, within
from fem.closed_form.series import rigid_roots, wall_load, wave_shift
from fem.errors import InputError

_FLAT = 200.0  # κR past which the semicircle's arc acts on the dam as a slightly curved corner
_MOST_WAVES = 1e5  # μR


def cylinder(
    z: ArrayLike, *, radius: ArrayLike, frequency: ArrayLike | None = None, waves: ArrayLike | None = None
) -> Load:
    """Exact load inside a cylindrical tank or a circular reservoir, where the wall faces the shaking.

    It varies as cos θ around the wall, so the whole wall takes πR times the force and moment. Jacobsen's solution and
    Werner and Sundquist's, Agrawal (1963) eqs. 71, 84 and 85; Kadle and Chwang (1982) eqs. 2.25, 2.30 and 2.32.
    """
    size = size_ratio("radius", radius)

    def compliance(squared: Array) -> Array:
        x = np.maximum(np.sqrt(np.abs(squared)) * size[..., None], 1e-30)
        first = np.where(squared >= 0, scipy.special.i1e(x), scipy.special.j1(x))
        slope = np.where(squared >= 0, scipy.special.i0e(x), scipy.special.j0(x)) - first / x
        refuse_resonance(slope / np.hypot(first, slope), "the circular basin")
        return np.asarray(size[..., None] * first / (x * slope))

    return wall_load(depth_ratio(z), compliance, size, frequency, waves)


def pier(
    z: ArrayLike, *, radius: ArrayLike, frequency: ArrayLike | None = None, waves: ArrayLike | None = None
) -> Load:
    """Exact load on the leading edge of a round pier in open water; Agrawal (1963) eqs. 72, 86 and 87.

    It varies as cos θ around the pier, which takes πR times the force and moment.
    """
    size = size_ratio("radius", radius)

    def compliance(squared: Array) -> Array:
        x = np.maximum(np.sqrt(np.abs(squared)) * size[..., None], 1e-30)
        special = scipy.special
        outgoing = -(special.j0(x) - 1j * special.y0(x)) / (special.j1(x) - 1j * special.y1(x))
        return np.asarray(size[..., None] / (1 + x * np.where(squared >= 0, special.k0e(x) / special.k1e(x), outgoing)))

    return wall_load(depth_ratio(z), compliance, size, frequency, waves)


def semicircular_reservoir(
    z: ArrayLike,
    *,
    radius: ArrayLike,
    offset: ArrayLike = 0.0,
    frequency: ArrayLike | None = None,
    waves: ArrayLike | None = None,
) -> Load:
    """Exact load on a dam that is the diameter of its reservoir; Kadle and Chwang (1982) eqs. 3.25, 3.31 and 3.36.

    `offset` runs from 0 at the dam's centre to ±1 at its ends. The imaginary part is zero everywhere: the paper's
    out-of-phase series (eq. 3.26) sums to nothing, because J₀ + 2J₂ + 2J₄ + ... = 1.
    """
    size = size_ratio("radius", radius)
    place = np.abs(within("offset", offset, -1, 1, "the distance from the dam's centre over the radius"))

    def compliance(squared: Array) -> Array:
        signed, at = np.broadcast_arrays(squared * size[..., None] ** 2, place[..., None])
        x = np.maximum(np.sqrt(np.abs(signed)), 1e-6)
        travelling = signed < 0
        if np.any(x[travelling] > _MOST_WAVES):
            raise InputError(
                f"the reservoir's radius spans {x[travelling].max() / (2 * np.pi):.3g} wavelengths, over the limit of "
                f"{_MOST_WAVES / (2 * np.pi):.0f}; leave out waves, or use westergaard for so large a reservoir"
            )
        factor = np.where(travelling, 0.0, 1.0)
        factor[travelling] = _arc_effect(x[travelling], at[travelling], -1)
        # The arc's effect on a decaying mode dies within 30/κ of it, and is proportional to its curvature.
        near = ~travelling & (x * (1 - at) < 30)
        similar = np.minimum(x[near], _FLAT)
        factor[near] += similar / x[near] * _arc_effect(similar, 1 - (1 - at[near]) * x[near] / similar, 1)
        return np.asarray(size[..., None] * factor / x)

    return wall_load(depth_ratio(z), compliance, size, frequency, waves, place)


def _arc_effect(x: Array, offset: Array, sign: int) -> Array:
    """κ times the pressure that the arc adds on the dam, for x = |κ|R; `sign` is that of κ²."""
    terms = 40 + int(2.5 * x.max(initial=0.0))
    blocks = np.array_split(np.arange(x.size), 1 + x.size * terms // 1_000_000)
    return np.concatenate([_arc_series(x[block], offset[block], sign, terms) for block in blocks])


def _arc_series(x: Array, offset: Array, sign: int, terms: int) -> Array:
    """Σ gₙ I₂ₙ(κr)/I′₂ₙ(κR), or the same in J, through ratios of successive orders, which cannot underflow."""
    if not x.size:
        return x
    # What is left of the arc's acceleration once the plane wave from the dam is taken out, by angle from the dam.
    samples = scipy.fft.next_fast_len(2 * terms)
    along = np.sin((np.arange(samples) + 0.5) * np.pi / (2 * samples))[:, None]
    rest = along * (np.expm1(-x * along) if sign > 0 else -2 * np.sin(x * along / 2) ** 2)
    harmonics = scipy.fft.dct(rest, axis=0) / samples
    harmonics[0] /= 2
    rim, inner, total, gap = np.zeros_like(x), np.zeros_like(x), np.zeros_like(x), np.ones_like(x)
    for order in range(2 * terms, -1, -1):
        rim = x / (2 * (order + 1) + sign * x * rim)
        inner = x * offset / (2 * (order + 1) + sign * x * offset * inner)
        total *= inner / rim
        if order % 2 == 0:
            slope = order / x + sign * rim
            gap = np.minimum(gap, np.abs(slope))
            total += harmonics[order // 2] / np.where(slope == 0, 1.0, slope)
    refuse_resonance(gap, "the semicircular reservoir")
    if sign > 0:
        return np.asarray(total * scipy.special.i0e(x * offset) / scipy.special.i0e(x) * np.exp(x * (offset - 1)))
    return np.asarray(total * scipy.special.j0(x * offset) / scipy.special.j0(x))


def cylinder_resonances(*, radius: ArrayLike, waves: ArrayLike = 0.0, modes: int = 3) -> Array:
    """The lowest acoustic resonances ωh/c of `cylinder`, where J′₁(μR) = 0; Kadle and Chwang (1982) §4.1."""
    return _resonances([1], radius, waves, whole_number("modes", modes, 100))


def semicircular_reservoir_resonances(*, radius: ArrayLike, waves: ArrayLike = 0.0, modes: int = 3) -> Array:
    """The lowest acoustic resonances ωh/c of the semicircle, where J′₂ₙ(μR) = 0; Kadle and Chwang (1982) §4.2.

    At the dam's centre only those of J₀ are felt.
    """
    modes = whole_number("modes", modes, 100)
    return _resonances(range(0, 2 * modes + 1, 2), radius, waves, modes)


def _resonances(orders: Iterable[int], radius: ArrayLike, waves: ArrayLike, modes: int) -> Array:
    zeros = np.sort(np.concatenate([scipy.special.jnp_zeros(order, modes) for order in orders]))[:modes]
    rigid = rigid_roots(modes)
    vertical = rigid + wave_shift(rigid, wave_ratio(waves)[..., None])
    every = np.hypot(vertical[..., None], zeros / size_ratio("radius", radius)[..., None, None])
    return np.asarray(np.sort(every.reshape(*every.shape[:-2], modes**2))[..., :modes])
