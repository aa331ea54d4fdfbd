"""Sums over the vertical modes sin λz of a layer of water, with their slow tail taken in closed form."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, frequency_ratio, wave_ratio

# A plan shape enters only through this: the pressure on the wall, for a unit acceleration, of a vertical mode that
# obeys ∇²p = κ²p in plan. It takes κ² with the modes along the last axis, and tends to 1/κ.
Compliance = Callable[[Array], Array]


def mode_count(ratio: Array | float = np.inf, frequency: Array | float = 0.0) -> int:
    """Enough modes for five digits or more beside a body `ratio` depths across, at ωh/c = `frequency`."""
    return int(400 + 40 / np.min(ratio, initial=np.inf) + 40 * np.max(frequency, initial=0.0))


def rigid_roots(count: int) -> Array:
    """λ = π/2, 3π/2, ...: the modes over a rigid bottom, under a surface free of pressure."""
    return (np.arange(count) + 0.5) * np.pi


@cache
def _smooth_part() -> tuple[Chebyshev, Chebyshev, Chebyshev]:
    slope = Chebyshev.interpolate(lambda z: np.log(np.tan(np.pi * z / 4) / z), 22, domain=[0, 1])
    return slope.integ(1, lbnd=0), slope.integ(2, lbnd=0), slope.integ(3, lbnd=0)


def incompressible_wall(z: Array) -> Load:
    """Σ 2 sin(λz)/λ² to rounding, by integrating its slope −(2/π) ln tan(πz/4)."""
    log = np.log(np.where(z > 0, z, 1.0))
    singular = z * (log - 1), z**2 / 2 * (log - 3 / 2), z**3 / 6 * (log - 11 / 6)
    parts = zip(singular, _smooth_part(), strict=True)
    return Load(*(-2 / np.pi * (part + smooth(z)) * (z > 0) for part, smooth in parts))


def mode_shapes(z: Array, roots: Array, shift: Array | float = 0.0) -> tuple[Array, Array, Array]:
    """sin(λz − shift) and its first two integrals from the surface, with the modes along a new last axis."""
    phase = z[..., None] * roots
    sine = np.sin(phase - shift)
    force = 2 * np.sin(phase / 2) * np.sin(phase / 2 - shift) / roots
    return sine, force, (phase * np.cos(shift) - sine - np.sin(shift)) / roots**2


def superpose(z: Array, roots: Array, amplitudes: Array, shift: Array | float = 0.0) -> Load:
    """Σ A sin(λz − shift) over the last axis."""
    return Load(*(np.einsum("...n,...n->...", shape, amplitudes) for shape in mode_shapes(z, roots, shift)))


def sum_modes(
    z: Array, terms: Callable[[Array], Load], count: int, *parameters: Array | float, tail: Array | float = 1.0
) -> Load:
    """Add `terms` over blocks of the first `count` rigid roots, and `tail` times the incompressible wall's rest.

    The shapes of `parameters` size the blocks.
    """
    total = incompressible_wall(z).scaled(tail)
    size = np.broadcast(z, tail, *parameters).size
    for rigid in np.array_split(rigid_roots(count), min(count, 1 + size * count // 1_000_000)):
        total += terms(rigid) - superpose(z, rigid, 2 / rigid**2).scaled(tail)
    return total


def wall_load(
    z: Array,
    compliance: Compliance,
    size: Array | float,
    frequency: ArrayLike | None,
    waves: ArrayLike | None,
    *parameters: Array,
) -> Load:
    """The load on a vertical wall over a rigid bottom; Kadle and Chwang (1982) eq. 2.25 for any plan shape.

    The result is complex if `frequency` or `waves` is given. `size` is the plan's, in depths.
    """
    omega, gravity = frequency_ratio(frequency)[..., None], wave_ratio(waves)[..., None]
    wavy = gravity > 0

    def terms(rigid: Array) -> Load:
        shift = wave_shift(rigid, gravity)
        roots = rigid + shift
        share = 2 * np.cos(shift) / (roots * (1 - gravity * np.cos(shift) ** 2))
        return superpose(z, roots, share * compliance((roots - omega) * (roots + omega)), shift)

    count = mode_count(size, omega) + int(min(100 / np.sqrt(gravity[wavy].min(initial=np.inf)), 50_000))
    total = sum_modes(z, terms, count, size, omega[..., 0], *parameters, tail=1.0 - wavy[..., 0])
    if wavy.any():
        gravity = np.where(wavy, gravity, 1.0)
        number = _wavenumber(gravity)
        slope = np.tanh(number)
        share = wavy * 2 * slope / (number * (1 - slope**2 + gravity * slope**2))
        amplitude = share * compliance(np.where(wavy, -(number**2) - omega**2, 1.0))
        total += _surface_wave(z, number[..., 0]).scaled(amplitude[..., 0])
    return typed(total, frequency is not None or waves is not None)


def typed(load: Load, harmonic: bool) -> Load:
    """`load` as complex numbers if it is harmonic, and otherwise as real ones."""
    return load.scaled(1 + 0j) if harmonic else Load(load.pressure.real, load.force.real, load.moment.real)


def wave_shift(rigid: Array, gravity: Array) -> Array:
    """How far surface waves raise each root: Cλ tan λ = −1, or tan(shift) = Cλ; Kadle and Chwang (1982) eq. 2.15."""
    shift = np.arctan(gravity * rigid)
    for _ in range(6):
        slope = gravity * (rigid + shift)
        shift = shift - (shift - np.arctan(slope)) / (1 - gravity / (1 + slope**2))
    return np.asarray(shift)


def _wavenumber(gravity: Array) -> Array:
    """The root of Cλ tanh λ = 1."""
    number = 1 / (gravity * np.sqrt(np.tanh(1 / gravity)))
    for _ in range(6):
        slope = np.tanh(number)
        number = number - (number * slope - 1 / gravity) / (slope + number * (1 - slope**2))
    return np.asarray(number)


def _surface_wave(z: Array, number: Array) -> Load:
    """p = cosh λ(1 − z) / cosh λ, in exponentials that cannot overflow."""
    down, up = np.exp(-number * z), np.exp(-number * (2 - z))
    scale, slope = 1 + np.exp(-2 * number), np.tanh(number)
    pressure = (down + up) / scale
    return Load(pressure, (slope - (down - up) / scale) / number, (z * slope + (pressure - 1) / number) / number)
