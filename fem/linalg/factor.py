"""Sparse factorisation of a symmetric matrix."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Array, Indices, Sparse
from fem.errors import SolverError
from fem.linalg.dissection import Dissection

Solve = Callable[[Array], Array]
"""Takes a load, or loads as columns, to the solution."""

_LARGE = 4_000  # unknowns
_LONG_ROW = 48  # entries: rows of a quadratic mesh's vertices are longer than this in 3D, and shorter in 2D
_LONG_ROW_FRACTION = 0.03  # of all rows, above which the mesh is taken to be 3D
_COLUMNS_AT_A_TIME = 200
_PIVOT_THRESHOLD = 0.01  # a diagonal entry serves as pivot down to this fraction of its column's largest


def factorise(
    matrix: Sparse,
    *,
    definite: bool = True,
    of_interest: Indices | None = None,
    dissection: Dissection | None = None,
    is_in_order: bool = False,
) -> Solve:
    """Factor once, and return the solver. A matrix that is indefinite or complex needs `definite=False`, to pivot.

    Given the unknowns `of_interest`, the others must have no load, and their part of a solution may be wrong. A large
    3D matrix is eliminated in the order of `dissection`, if that is known already. One that `is_in_order` is
    eliminated as it stands.
    """
    try:
        if definite and not is_in_order and _is_large_and_3d(matrix):
            from fem.linalg.cholesky import Cholesky

            return Cholesky(matrix, of_interest, dissection)
        return _superlu(matrix, definite, is_in_order)
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise SolverError(f"the matrix is singular ({error}); is every part of the model held?") from None


def inverse_form(solve: Solve, loads: Sparse) -> Array:
    """Fᵀ·A⁻¹·F for sparse columns F, where `solve` is what `factorise` gave for A."""
    from fem.linalg.cholesky import Cholesky

    if isinstance(solve, Cholesky):
        return solve.inverse_form(loads)
    columns = sparse.csc_array(loads)
    starts = range(0, columns.shape[1], _COLUMNS_AT_A_TIME)
    return np.hstack([columns.T @ solve(columns[:, start : start + _COLUMNS_AT_A_TIME].toarray()) for start in starts])


def _superlu(matrix: Sparse, definite: bool, is_in_order: bool) -> Solve:
    factors = splu(
        sparse.csc_matrix(matrix),
        permc_spec="NATURAL" if is_in_order else "MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0 if definite else _PIVOT_THRESHOLD,
        options={"SymmetricMode": True, "Equil": not definite},
        relax=1,
        panel_size=2 if is_in_order else 4,
    )

    def solve(load: Array) -> Array:
        # The matrix is its own transpose, and SuperLU solves one or two columns faster that way.
        transposed = "T" if load.size <= 2 * len(load) else "N"
        return np.asarray(factors.solve(load, transposed))

    return solve


def _is_large_and_3d(matrix: Sparse) -> bool:
    """Whether the factor will fill in as that of a large 3D mesh does. SuperLU is the quicker on any other matrix."""
    if matrix.shape[0] < _LARGE or np.iscomplexobj(matrix):
        return False
    row_lengths = np.diff(sparse.csr_array(matrix).indptr)
    return bool(np.mean(row_lengths > _LONG_ROW) > _LONG_ROW_FRACTION)
