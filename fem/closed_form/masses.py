"""The spring–mass model of a tank, exactly and by Jacobsen and Ayre's fits."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, size_ratio, whole_number, within
from fem.closed_form.rigid_dam import westergaard
from fem.closed_form.round_walls import cylinder, pier
from fem.closed_form.series import mode_count, rigid_roots


@dataclass(frozen=True)
class Masses:
    """Incompressible water as one mass fixed to the walls and one on a spring for each sloshing mode.

    Masses are fractions of the water's (for a pier, of the water displaced), and heights are above the bottom, in h.
    A `height` gives the moment of the walls' pressure; an `overturning_height` adds that of the bottom's. The
    convective fields and `period` have the modes along a last axis, which is empty for a pier.
    """

    impulsive_mass: Array
    impulsive_height: Array
    impulsive_overturning_height: Array
    convective_mass: Array
    convective_height: Array
    convective_overturning_height: Array
    period: Array
    """Of each sloshing mode, in √(h/g)."""


def sloshing_period(*, wavenumber: ArrayLike) -> Array:
    """The period 2π/√(k tanh k), in √(h/g), of a standing wave whose `wavenumber` k is in 1/h."""
    k = within("wavenumber", wavenumber, 1e-12, np.inf, "it is 2πh over the wavelength")
    return np.asarray(2 * np.pi / np.sqrt(k * np.tanh(k)))[()]


def tank_masses(
    force: Array, moment: Array, bottom: Array, wavenumber: Array, share: Array | float, bottom_share: Array | float = 1
) -> Masses:
    """Join the impulsive force and moments, per unit of water mass, to sloshing modes of mass share·tanh(k)/k."""
    k = wavenumber
    height = 1 - np.tanh(k / 2) / k
    lever = bottom_share * 2 * np.exp(-k) / (-k * np.expm1(-2 * k))  # 1/(k sinh k), without overflow
    convective = share * np.tanh(k) / k, height, height + lever, sloshing_period(wavenumber=k)
    return Masses(force, moment / force, (moment + bottom) / force, *convective)


def rectangular_masses(*, length: ArrayLike, modes: int = 3) -> Masses:
    """Graham and Rodriguez's exact model of a tank `length` long in the direction of shaking; Housner (1954) eq. 17."""
    half = size_ratio("length", length) / 2
    wall = westergaard(1.0, length=length, far_end="moving").scaled(1 / half)
    roots = rigid_roots(mode_count(half))
    x = half[..., None] * roots
    bottom = (1 - np.tanh(x) / x) @ (2 * np.sin(roots) / roots**3)
    zeros = rigid_roots(whole_number("modes", modes))
    return tank_masses(wall.force, wall.moment, bottom, zeros / half[..., None], 2 / zeros**2)


def cylinder_masses(*, radius: ArrayLike, modes: int = 3) -> Masses:
    """The exact model of a cylindrical tank: Jacobsen's impulsive mass, Agrawal (1963) eqs. 76 to 79, and sloshing."""
    size = size_ratio("radius", radius)
    wall = cylinder(1.0, radius=size).scaled(1 / size)
    roots = rigid_roots(mode_count(size))
    x = size[..., None] * roots
    second = scipy.special.ive(2, x)
    bottom = (2 * second / (scipy.special.i0e(x) + second)) @ (2 * np.sin(roots) / roots**3)
    zeros = scipy.special.jnp_zeros(1, whole_number("modes", modes))
    return tank_masses(wall.force, wall.moment, bottom, zeros / size[..., None], 2 / (zeros**2 - 1))


def pier_masses(*, radius: ArrayLike) -> Masses:
    """Jacobsen's exact added mass of a round pier; Agrawal (1963) eqs. 77 and 78."""
    size = size_ratio("radius", radius)
    return added_mass(pier(1.0, radius=size), size)


def added_mass(base: Load, radius: Array) -> Masses:
    """The model of a pier whose leading edge carries `base` at the bed. The bed's own pressure is not the pier's."""
    none = np.zeros((*radius.shape, 0))
    return tank_masses(base.force / radius, base.moment / radius, 0 * radius, none, 0.0)


def jacobsen_ayre(*, radius: ArrayLike) -> tuple[Array, Array]:
    """Jacobsen and Ayre's fits to a cylindrical tank's impulsive mass and height; Agrawal (1963) eqs. 116 to 118."""
    slenderness = 1 / within("radius", radius, 0.4, 1e4, "in water depths; the fits end at a depth of 2.5 radii")
    mass = np.where(slenderness < 1, 0.57 * slenderness, 0.39 + 0.18 * slenderness)
    return mass[()], 0.36 + 0.027 * np.sqrt(slenderness)
