"""Sparse factorisation of a symmetric matrix."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Array, Sparse
from fem.errors import SolverError

Solve = Callable[[Array], Array]


def factorise(matrix: Sparse, *, definite: bool = True) -> Solve:
    """Factor once and return the solver for any number of columns. An indefinite or complex matrix needs pivoting."""
    try:
        factors = splu(
            sparse.csc_matrix(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0 if definite else 0.01,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SolverError(f"the matrix is singular ({error}); is every part of the model held?") from None
    return lambda load: np.asarray(factors.solve(load))
