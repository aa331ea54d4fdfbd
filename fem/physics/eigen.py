"""The lowest modes of a symmetric system, by Lanczos iteration on its flexibility."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from fem.arrays import Array
from fem.errors import SolverError

Operator = Callable[[Array], Array]

_RESIDUAL = 1e-5


def lowest_modes(flexibility: Operator, mass: Operator, size: int, count: int) -> tuple[Array, Array]:
    """ω², ascending, and mass-orthonormal shapes of K φ = ω² M φ. Both operators take one column or many.

    `count` must be less than the number of unknowns that can move.
    """
    start = flexibility(mass(np.random.default_rng(0).standard_normal(size)))
    inverse, inertia = (LinearOperator((size, size), apply, dtype=float) for apply in (flexibility, mass))
    try:
        values, shapes = eigsh(inertia, count, inertia, sigma=0, OPinv=inverse, v0=start, tol=1e-8)
    except ArpackError as error:
        raise SolverError(f"the modes did not converge: {error}") from None
    order = np.argsort(values)
    values, shapes = values[order], shapes[:, order]
    residual = np.linalg.norm(flexibility(mass(shapes)) * values - shapes, axis=0) / np.linalg.norm(shapes, axis=0)
    if not (residual.max() < _RESIDUAL and values[0] > 0):
        raise SolverError(f"the modes fail their check: residual {residual.max():.1e}, limit {_RESIDUAL:.0e}")
    return values, shapes
