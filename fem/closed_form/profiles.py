"""Ways to turn a pressure over the depth into a load with its force and moment."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from fem.arrays import Array
from fem.closed_form.load import Load


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss's points and weights on 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def resultants(z: Array, line_load: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The force and moment above z, by quadrature crowded at both ends, where slopes may be infinite."""
    points, weights = gauss(48)
    depths = z[..., None] * np.sin(np.pi * points / 2) ** 2
    forces = line_load(depths) * z[..., None] * (np.pi / 2 * np.sin(np.pi * points) * weights)
    return forces.sum(-1), (forces * (z[..., None] - depths)).sum(-1)


def band(z: Array, top: Array | float, bottom: Array | float, coefficients: Sequence[Array | float]) -> Load:
    """A pressure that is a polynomial in z − top, lowest power first, below `top` and down to `bottom`."""
    reach = np.clip(z, top, bottom) - top
    pressure = sum(c * reach**n for n, c in enumerate(coefficients)) * ((z > top) & (z <= bottom))
    force = sum(c * reach ** (n + 1) / (n + 1) for n, c in enumerate(coefficients))
    moment = sum(c * reach ** (n + 2) / ((n + 1) * (n + 2)) for n, c in enumerate(coefficients))
    return Load(pressure, np.asarray(force)[()], moment + force * np.maximum(z - bottom, 0))
