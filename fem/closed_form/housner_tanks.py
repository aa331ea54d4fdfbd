"""Housner's (1954) approximations for tanks and piers, sections 2 to 8."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, size_ratio, whole_number, within
from fem.closed_form.masses import Masses, added_mass, tank_masses
from fem.closed_form.profiles import band, gauss

_TALL = 1.6  # water more than this many half-lengths down moves with the walls
_ROOT3 = np.sqrt(3)


def housner_tank(z: ArrayLike, *, length: ArrayLike) -> Load:
    """Impulsive load on a tank's wall, p = √3 (z − z²/2) tanh(√3 l/2), with the tall-tank correction; eq. 12.

    In a round, elliptical or composite tank, `length` is the chord through the point, along the shaking (eq. 32).
    """
    return _wall(depth_ratio(z), size_ratio("length", length) / 2)


def _wall(z: Array, half: Array) -> Load:
    top = np.minimum(1.0, _TALL * half)
    slope = _ROOT3 * np.tanh(_ROOT3 * half / top)
    return band(z, 0.0, top, [0.0, slope, -slope / (2 * top)]) + band(z, top, 1.0, [half])


def _slice(half: Array, rigid_bottom: float = 1 / 3) -> tuple[Array, Array, Array]:
    """The force, the walls' moment and the bottom's moment of a rectangular slice, per unit of its mass."""
    wall, x = _wall(np.ones(()), half), _ROOT3 * half
    bottom = np.where(_TALL * half < 1, rigid_bottom * half**2, (1 - np.tanh(x) / x) / 2)
    return wall.force / half, wall.moment / half, bottom


def housner_rectangular_masses(*, length: ArrayLike, modes: int = 1) -> Masses:
    """A tank `length` long in the direction of shaking; eqs. 15, 15′, 16, 25 and 29 to 31.

    Mode n = 1, 3, 5, ... sloshes as n tanks side by side, of which all but one cancel in the force.
    """
    half = size_ratio("length", length) / 2
    n = 2 * np.arange(whole_number("modes", modes)) + 1
    return tank_masses(*_slice(half), n * np.sqrt(5 / 2) / half[..., None], 5 / (6 * n**2))


def housner_cylinder_masses(*, radius: ArrayLike) -> Masses:
    """A cylindrical tank and its first sloshing mode; eqs. 34 to 36, 44, 49, 51 and 53 (with cosh − 31/16)."""
    size = size_ratio("radius", radius)
    return tank_masses(*_slice(size, 1 / 4), np.sqrt(27 / 8) / size[..., None], 27 / 32, 15 / 16)


def housner_elliptical_masses(*, length: ArrayLike, width: ArrayLike) -> Masses:
    """An elliptical tank with the axes `length`, along the shaking, and `width`, at most twice that; eqs. 54 and 55.

    The impulsive part sums the chords' eq. 12, so a circle gives more than the simplified `housner_cylinder_masses`.
    """
    along, across = np.broadcast_arrays(size_ratio("length", length) / 2, size_ratio("width", width) / 2)
    points, weights = gauss(200)
    cosine = np.cos(np.pi / 2 * points)
    impulsive = _chords(along[..., None] * cosine, cosine * weights)
    aspect = within("width / length", across / along, 0, 2, "the sloshing frequency is 5% low at 2, and 13% at 3")
    spread = 15 + aspect[..., None] ** 2
    return tank_masses(*impulsive, np.sqrt(54 / spread) / along[..., None], 54 / (4 * spread), 15 / spread)


def housner_composite_masses(*, length: ArrayLike, width: ArrayLike) -> Masses:
    """A rectangle with two half-round ends, `length` overall along the shaking and `width` across; section 7.

    The integrals I and K of eqs. 42 and 43 are evaluated for this plan, in place of the printed eq. 56.
    """
    along, across = (size[..., None] / 2 for size in (size_ratio("length", length), size_ratio("width", width)))
    radius = np.minimum(along, across)
    side, end = along - radius, across - radius  # half the straight part, along and across; one of them is zero
    points, weights = gauss(200)
    sine, cosine, turn = np.sin(np.pi / 2 * points), np.cos(np.pi / 2 * points), np.pi / 2 * weights

    def joined(arc: Array, straight: Array) -> Array:
        return np.concatenate(np.broadcast_arrays(arc, straight), axis=-1)

    impulsive = _chords(joined(side + radius * cosine, along), joined(radius * cosine * turn, end * weights))

    # A quarter of the plan: half-width b at x, and the first moment Q of what lies beyond x.
    x, dx = joined(side + radius * cosine, side * points), joined(radius * sine * turn, side * weights)
    b, slope = joined(end + radius * sine, across), joined(cosine / sine, 0 * points)
    arc = end * (radius * sine) ** 2 / 2 + side * radius**2 * (np.pi / 2 * points - sine * cosine) / 2
    middle = side * radius**2 * np.pi / 4 + radius**3 / 3 + radius * side**2 * (1 - points**2) / 2
    q = joined(arc + (radius * sine) ** 3 / 3, middle)
    area, inertia, lengthwise, total = (
        (part * dx).sum(-1, keepdims=True) for part in (b, b * x**2, q**2 / b, q**2 / b * (1 + slope**2 / 3))
    )
    return tank_masses(*impulsive, np.sqrt(inertia / total), inertia**2 / (area * total), lengthwise / total)


def _chords(half: Array, widths: Array) -> tuple[Array, Array, Array]:
    """`_slice` averaged by mass over chords along the last axis."""
    share = half * widths / (half * widths).sum(-1, keepdims=True)
    force, moment, bottom = ((part * share).sum(-1) for part in _slice(half))
    return force, moment, bottom


def housner_pier(z: ArrayLike, *, radius: ArrayLike) -> Load:
    """Load on the leading edge of a round pier, with plane flow more than 1.6 radii down; eqs. 61, 63 and 66."""
    z, size = depth_ratio(z), size_ratio("radius", radius)
    top = np.minimum(1.0, _TALL * size)
    slope = 3 / (top / size + _ROOT3)
    return band(z, 0.0, top, [0.0, slope, -slope / (2 * top)]) + band(z, top, 1.0, [size])


def housner_pier_masses(*, radius: ArrayLike) -> Masses:
    """The added mass of a round pier; eqs. 64, 65 and 67."""
    return added_mass(housner_pier(1.0, radius=radius), size_ratio("radius", radius))
