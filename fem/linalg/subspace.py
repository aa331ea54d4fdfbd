"""Small orthonormal bases for the span of many vectors."""

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fem.arrays import Array

_BLOCK = 32


def orthonormalising(gram: Array, tolerance: float, scale: Array | None = None) -> Array:
    """Weights W such that V·W is an orthonormal basis of what matters in the span of the vectors V.

    `gram` holds the inner products of the vectors. Each is measured against its entry of `scale`, by default its own
    norm, and directions smaller than `tolerance` are dropped.
    """
    if scale is None:
        scale = np.sqrt(np.abs(gram.diagonal()))
    inverse_scale = np.divide(1, scale, out=np.zeros(len(scale)), where=scale > 0)
    symmetric = (gram + gram.T) / 2
    scaled = symmetric * np.outer(inverse_scale, inverse_scale)
    squared_sizes, directions = eigenpairs(scaled)
    kept = squared_sizes > tolerance**2
    return np.asarray(inverse_scale[:, None] * directions[:, kept] / np.sqrt(squared_sizes[kept]))


def leading_columns(matrix: Array, tolerance: float) -> Array:
    """Orthonormal columns Q such that no row of A − Q·Qᵀ·A is longer than `tolerance` times A's longest.

    They are found a block at a time from random sums of A's columns (Halko, Martinsson and Tropp 2011).
    A is overwritten.
    """
    random = np.random.default_rng(0)
    allowed = tolerance * np.linalg.norm(matrix, axis=1).max()
    basis = np.empty((len(matrix), 0))
    while True:
        width = min(_BLOCK, min(matrix.shape) - basis.shape[1])
        sums, _ = np.linalg.qr(matrix @ random.standard_normal((matrix.shape[1], width), dtype=np.float32))
        sharpened = matrix @ np.linalg.qr(matrix.T @ sums)[0]
        block = np.linalg.qr(np.hstack([basis, sharpened]))[0][:, basis.shape[1] :]
        basis = np.hstack([basis, block])
        block = block.astype(matrix.dtype)
        matrix -= block @ (block.T @ matrix)
        if not np.linalg.norm(matrix, axis=1).max() > allowed or basis.shape[1] == min(matrix.shape):
            return basis


def least_solution(matrix: Array, targets: Array, tolerance: float) -> Array:
    """The least X for which A·X equals these columns, but in rows of A that depend on the others to within `tolerance`.

    It is by pivoted QR of Aᵀ, which takes a third of the time of NumPy's singular values on a small matrix.
    """
    solution = np.zeros((matrix.shape[1], targets.shape[1]), order="F")
    if not matrix.any():
        return solution
    factors, pivots, scales, _, _ = lapack.dgeqp3(matrix.T)
    sizes = np.abs(factors.diagonal())
    rank = np.count_nonzero(sizes > tolerance * sizes[0])
    solution[:rank] = lapack.dtrtrs(factors[:rank, :rank], targets[pivots[:rank] - 1], trans=1)[0]
    return np.asarray(lapack.dormqr("L", "N", factors[:, :rank], scales[:rank], solution, _BLOCK * targets.shape[1])[0])


def eigenpairs(gram: Array) -> tuple[Array, Array]:
    """The eigenvalues, ascending, and the eigenvectors of a matrix of inner products."""
    try:
        values, vectors = np.linalg.eigh(gram)
    except np.linalg.LinAlgError:  # LAPACK's divide and conquer fails, rarely, on a cluster of equal eigenvalues
        values, vectors = linalg.eigh(gram, driver="ev")
    return values, vectors
