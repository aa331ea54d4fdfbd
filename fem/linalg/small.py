"""Determinants and inverses of very many 2×2 or 3×3 matrices, by cofactors. LAPACK would take them one at a time."""

import numpy as np

from fem.arrays import Array


def determinants_of(matrices: Array) -> Array:
    """From (..., n, n) to (...)."""
    return np.asarray(sum(matrices[..., 0, j] * _cofactor(matrices, 0, j) for j in range(matrices.shape[-1])))


def inverses_of(matrices: Array) -> Array:
    """Of (..., n, n) matrices."""
    determinants = determinants_of(matrices)
    inverses = np.empty(matrices.shape)
    for i, j in np.ndindex(matrices.shape[-2:]):
        inverses[..., j, i] = _cofactor(matrices, i, j) / determinants
    return inverses


def _cofactor(matrices: Array, i: int, j: int) -> Array:
    if matrices.shape[-1] == 2:
        return np.asarray((-1) ** (i + j) * matrices[..., 1 - i, 1 - j])
    # With the other rows and columns in cyclic order, the sign takes care of itself.
    (i1, i2), (j1, j2) = (((k + 1) % 3, (k + 2) % 3) for k in (i, j))
    return np.asarray(matrices[..., i1, j1] * matrices[..., i2, j2] - matrices[..., i1, j2] * matrices[..., i2, j1])
