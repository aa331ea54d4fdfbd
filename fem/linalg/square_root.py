"""The square root of a matrix that is nearly diagonal, without its eigenvectors."""

import numpy as np

from fem.arrays import Array

_TOLERANCE = 1e-10  # on the last change of any entry, over the least of the diagonal
_MOST_STEPS = 40  # which cost as much as the eigenvectors
_SLOWEST = 0.6  # the change must fall by this factor a step, on average,
_FREE_STEPS = 3  # once past these


def square_root(matrix: Array) -> Array | None:
    """X with X² = A and its eigenvalues in the first quadrant, for a complex symmetric A with Im A ≥ 0.

    Newton's step D solves X·D + D·X = A − X². With the first guess, √diag(A), in place of X on the left, that is a
    division. None if A is too far from diagonal for this to converge quickly.
    """
    matrix = np.ascontiguousarray(matrix, dtype=complex)
    diagonal = np.sqrt(matrix.diagonal().real + 1j * np.abs(matrix.diagonal().imag))
    least = np.abs(diagonal).min()
    if least == 0:
        return None
    inverse_sums = 1 / np.add.outer(diagonal, diagonal)
    root = np.diag(diagonal) + (matrix - np.diag(diagonal**2)) * inverse_sums
    allowed = np.abs(root).max() / _SLOWEST**_FREE_STEPS
    for _ in range(_MOST_STEPS):
        change = matrix - root @ root.T  # the transpose tells NumPy that half the product will do
        change *= inverse_sums
        root += change
        size = np.abs(change.view(float)).max()
        if size < _TOLERANCE * least:
            return root if _is_positive_definite(root.real + root.imag) else None  # else it is another root
        allowed *= _SLOWEST
        if not size < allowed:
            break
    return None


def _is_positive_definite(matrix: Array) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True
