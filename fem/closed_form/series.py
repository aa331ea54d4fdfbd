"""Sums over the vertical modes sin λz of a layer of water, with their slow tail taken in closed form."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev

from fem.arrays import Array
from fem.closed_form.load import Load

Terms = Callable[[Array], tuple[Array, Array]]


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


def mode_shapes(z: Array, roots: Array) -> tuple[Array, Array, Array]:
    """sin λz and its first two integrals from the surface, with the modes along a new last axis."""
    phase = z[..., None] * roots
    sine = np.sin(phase)
    return sine, 2 * np.sin(phase / 2) ** 2 / roots, (phase - sine) / roots**2


def sum_modes(z: Array, count: int, terms: Terms, *parameters: Array) -> Load:
    """Σ A sin λz, where `terms` maps a block of rigid roots to (λ, A) and A tends to 2/λ².

    Only the difference from the incompressible wall is summed. The shapes of `parameters` size the blocks.
    """
    total = incompressible_wall(z)
    size = np.broadcast(z, 0, *parameters).size
    for rigid in np.array_split(rigid_roots(count), min(count, 1 + size * count // 1_000_000)):
        roots, amplitudes = terms(rigid)
        if roots is rigid:
            total += superpose(z, rigid, amplitudes - 2 / rigid**2)
        else:
            total += superpose(z, roots, amplitudes) + superpose(z, rigid, -2 / rigid**2)
    return total


def superpose(z: Array, roots: Array, amplitudes: Array) -> Load:
    """Σ A sin λz over the last axis of `roots` and `amplitudes`."""
    return Load(*(np.einsum("...n,...n->...", shape, amplitudes) for shape in mode_shapes(z, roots)))
