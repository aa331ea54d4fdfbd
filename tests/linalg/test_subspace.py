"""Small bases for many vectors."""

import numpy as np
import pytest

from fem.linalg.subspace import leading_columns, least_solution


@pytest.mark.parametrize(("shape", "decay", "most"), [((300, 200), 0.9, 96), ((20, 200), 1, 20), ((90, 40), 0, 32)])
def test_leading_columns_leave_out_no_more_than_the_tolerance_of_any_row(shape, decay, most):
    matrix = (np.random.default_rng(1).standard_normal(shape) * decay ** np.arange(shape[1])).astype(np.float32)
    basis = leading_columns(matrix.copy(), 1e-3)
    left_out = matrix - basis @ (basis.T @ matrix)
    assert np.linalg.norm(left_out, axis=1).max() <= 1e-3 * np.linalg.norm(matrix, axis=1).max()
    assert basis.T @ basis == pytest.approx(np.eye(basis.shape[1]), abs=1e-6)
    assert basis.shape[1] <= most


@pytest.mark.parametrize(("rows", "columns", "rank"), [(10, 150, 10), (10, 60, 8), (10, 4, 4), (10, 4, 2), (3, 1, 0)])
def test_the_least_solution_is_that_of_the_singular_values(rows, columns, rank):
    random = np.random.default_rng(0)
    matrix = random.standard_normal((rows, rank)) @ random.standard_normal((rank, columns))
    targets = matrix @ random.standard_normal((columns, 3))
    assert least_solution(matrix, targets, 1e-7) == pytest.approx(np.linalg.lstsq(matrix, targets, rcond=1e-7)[0])
