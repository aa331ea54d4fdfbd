"""Werner and Sundquist's vessels without a flat bottom: troughs, the semicircular canyon and the hemisphere."""

from functools import cache

import numpy as np
import scipy
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, frequency_ratio, size_ratio, within
from fem.closed_form.profiles import band, gauss, resultants
from fem.closed_form.rigid_dam import FarEnd, channel_compliance
from fem.closed_form.series import Compliance, mode_count, sum_modes, superpose, typed

# These series converge slowly at the waterline alone, where their high modes are those of a plane wall. So each is
# faded out around a wavenumber, and the plane wall's series is faded in.
_CANYON_FADE = 75.0
_HEMISPHERE_FADE = 300.0
_RADII = 96


def semicircular_trough(z: ArrayLike) -> Load:
    """Exact load on each side of a full half-round trough shaken across its axis: p = (2/π) z arcsech z.

    This is the sum of Agrawal (1963) eq. 82. The impulsive mass is 4/π² of the water's.
    """
    z = depth_ratio(z)
    root = np.sqrt(1 - z**2)
    pressure = 2 / np.pi * z * np.log((1 + root) / np.maximum(z, 1e-300))
    force = z * pressure / 2 + z**2 / (np.pi * (1 + root))
    return Load(pressure, force, z * force - z**2 * pressure / 3 - (np.arcsin(z) - z * root) / (3 * np.pi))


def triangular_trough(z: ArrayLike) -> Load:
    """Exact load on each 45° side of a V-shaped trough shaken across its axis: p = z(1 − z).

    The problem is that of Agrawal (1963) eq. 83; p = x·z solves it. The impulsive mass is a third of the water's.
    """
    return band(depth_ratio(z), 0.0, 1.0, [0.0, 1.0, -1.0])


def hemisphere(z: ArrayLike) -> Load:
    """Exact load on the meridian of a full hemispherical bowl that faces the shaking; Agrawal (1963) eq. 88.

    The pressure varies as cos θ around the bowl, which takes π times the force and moment, so the impulsive mass is
    1.5·`force` of the water's.
    """
    z = depth_ratio(z)
    slope, force, moment = _hemisphere_series()
    smooth = Load(np.sqrt(1 - z**2) * slope(z), force(z), moment(z))
    waterline = _waterline(z, _HEMISPHERE_FADE, channel_compliance(None, "fixed"), np.zeros(1), np.inf)
    return typed((smooth + waterline).scaled(z > 0), harmonic=False)


@cache
def _hemisphere_series() -> tuple[Legendre, Legendre, Legendre]:
    """p = √(1 − z²) Σ (cₙ/n) P′ₙ(z) over even n, with cₙ the integral of Pₙ₋₁ − Pₙ₊₁ from 0 to 1."""
    degree = np.arange(2, 2 * int(_HEMISPHERE_FADE), 2)
    at_zero = legvander(0.0, degree[-1] + 2)[0]
    below, at, above = at_zero[degree - 2], at_zero[degree], at_zero[degree + 2]
    coefficients = np.zeros(degree[-1] + 1)
    share = (below - at) / (2 * degree - 1) - (at - above) / (2 * degree + 3)
    coefficients[degree] = share / degree * _fade(degree + 0.5, _HEMISPHERE_FADE)
    slope = Legendre(coefficients).deriv()
    force = (slope * Legendre([2 / 3, 0, -2 / 3])).integ(lbnd=0)
    return slope, force, force.integ(lbnd=0)


def semicircular_canyon(
    z: ArrayLike,
    *,
    offset: ArrayLike = 0.0,
    length: ArrayLike | None = None,
    far_end: FarEnd = "fixed",
    frequency: ArrayLike | None = None,
) -> Load:
    """Exact load on the vertical end of a half-round trough shaken along its axis; Agrawal (1963) eq. 81.

    `offset` runs from 0 on the centre line to ±1 at the bank at that depth, and moves the pressure only: the force and
    moment are the whole face's over its width 2h. `length` and `far_end` are those of `westergaard`; `frequency` goes
    up to 20, and the first resonance of the endless canyon is at 1.8412.
    """
    z = depth_ratio(z)
    place = within("offset", offset, -1, 1, "the distance from the centre line over the half-width at that depth")
    omega = frequency_ratio(frequency, highest=20.0)[..., None]
    compliance = channel_compliance(length, far_end)
    orders, zeros, first, shapes = _canyon_modes()
    response = compliance((zeros - omega) * (zeros + omega))
    # For each angular order, the pressure along the radius as a Legendre series.
    radial = np.stack([part @ rows for part, rows in zip(np.split(response, first, -1), shapes, strict=True)], -1)

    def basis(depth: Array, across: Array) -> tuple[Array, Array]:
        side = across * np.sqrt(1 - depth**2)
        along_radius = legvander(2 * np.hypot(side, depth) - 1, _RADII - 1).reshape(*side.shape, _RADII)
        return along_radius, np.sin(np.arctan2(depth, side)[..., None] * orders)

    def line_load(depths: Array) -> Array:
        points, weights = gauss(24)
        total = 0.0 * depths
        for across, weight in zip(points, weights, strict=True):
            along_radius, around = basis(depths, across)
            total = total + weight * ((along_radius @ radial) * around).sum(-1)
        return np.asarray(total * np.sqrt(1 - depths**2))

    along_radius, around = basis(z, place)
    pressure = np.einsum("...r,...rn,...n->...", along_radius, radial, around)
    size = np.inf if length is None else size_ratio("length", length)
    total = Load(pressure, *resultants(z, line_load)) + _waterline(z, _CANYON_FADE, compliance, omega, size)
    return typed(total.scaled((z > 0) * np.ones(place.shape)), frequency is not None)


@cache
def _canyon_modes() -> tuple[Array, Array, Array, list[Array]]:
    """The modes Jₙ(ζr) sin nφ, n odd and J′ₙ(ζ) = 0, each times its share of a uniform acceleration.

    Returns the orders, every ζ, where each later order starts among them, and each order's radial Legendre series.
    """
    highest = 1.6 * _CANYON_FADE
    radii, weights = gauss(_RADII)
    to_series = legvander(2 * radii - 1, _RADII - 1) * weights[:, None] * (2 * np.arange(_RADII) + 1)
    orders = np.arange(1, int(highest) - 5, 2)
    zeros, shapes = [], []
    for order in orders:
        roots = scipy.special.jnp_zeros(order, int((highest - order) / np.pi) + 1)
        roots = roots[roots < highest]
        values = scipy.special.jv(order, np.outer(roots, radii))
        share = 4 / (np.pi * order) * (values @ (radii * weights)) / (values**2 @ (radii * weights))
        zeros.append(roots)
        shapes.append((share * _fade(roots, _CANYON_FADE))[:, None] * values @ to_series)
    return orders, np.concatenate(zeros), np.cumsum([len(roots) for roots in zeros])[:-1], shapes


def _fade(wavenumber: Array, middle: float) -> Array:
    return np.asarray(scipy.special.erfc(6.5 * (wavenumber / middle - 1)) / 2)


def _waterline(z: Array, middle: float, compliance: Compliance, omega: Array, size: Array | float) -> Load:
    """The part of a plane wall's load that `_fade` leaves out."""

    def terms(roots: Array) -> Load:
        # The low modes carry no weight here, and their resonances are not this vessel's.
        squared = np.where(roots > middle / 3, roots**2 - omega**2, roots**2)
        return superpose(z, roots, 2 / roots * (1 - _fade(roots, middle)) * compliance(squared))

    return sum_modes(z, terms, mode_count(size, omega), size, omega[..., 0])
