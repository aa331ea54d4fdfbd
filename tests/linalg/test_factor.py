"""The sparse factorisations, against residuals and against each other."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from fem.errors import SolverError
from fem.linalg.cholesky import Cholesky
from fem.linalg.dissection import dissect
from fem.linalg.factor import factorise, inverse_form


def lattice(side):
    """Three unknowns at each point of a cube, coupled to the 26 points round it."""
    line = sparse.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csr_array(sparse.kron(sparse.kron(sparse.kron(line, line), line), np.eye(3) + 0.3))


@pytest.mark.parametrize("columns", [(), (0,), (1,), (7,)])
@pytest.mark.parametrize("side", [4, 12])
def test_any_number_of_columns_is_solved_and_the_load_is_left_alone(side, columns):
    matrix = lattice(side)
    exact = np.random.default_rng(0).standard_normal((matrix.shape[0], *columns))
    load = np.asfortranarray(matrix @ exact)
    before = load.copy()
    solve = factorise(matrix)
    assert isinstance(solve, Cholesky) == (side == 12)
    np.testing.assert_allclose(solve(load), exact, atol=1e-9)
    np.testing.assert_array_equal(load, before)


@pytest.mark.parametrize("side", [4, 12])
def test_the_inverse_form_of_sparse_loads_is_that_of_whole_solves(side):
    solve = factorise(lattice(side))
    loads = sparse.csr_array(sparse.random(3 * side**3, 230, density=0.002, random_state=0))
    np.testing.assert_allclose(inverse_form(solve, loads), loads.T @ solve(loads.toarray()), atol=1e-10)


@settings(max_examples=25, deadline=None)
@given(st.integers(1, 600), st.floats(0, 30), st.integers(0, 1000))
def test_any_pattern_is_solved_however_dense_or_disconnected(size, per_row, seed):
    random = np.random.default_rng(seed)
    count = int(size * per_row)
    links = sparse.coo_array((random.normal(size=count), random.integers(size, size=(2, count))), shape=(size, size))
    matrix = sparse.csr_array(links @ links.T + sparse.eye_array(size))
    load = random.normal(size=(size, 2))
    np.testing.assert_allclose(matrix @ Cholesky(matrix).solve(load), load, atol=1e-9)


def test_a_cube_is_parted_near_its_middle_by_less_than_two_planes_of_points():
    matrix = lattice(12)
    tree = dissect(matrix)
    assert sorted(tree.order) == list(range(3 * 12**3))
    one, other, between = np.split(tree.order, [tree.starts[child + 1] for child in tree.children[-1]])
    assert matrix[one][:, other].nnz == 0
    assert len(between) < 2 * 3 * 12**2 and min(len(one), len(other)) > 0.3 * len(tree.order)


def test_a_large_matrix_that_is_not_definite_is_reported_or_pivoted():
    matrix = lattice(12) - 3 * sparse.eye_array(3 * 12**3)
    with pytest.raises(SolverError, match="held"):
        factorise(matrix)
    load = np.ones(matrix.shape[0])
    np.testing.assert_allclose(matrix @ factorise(matrix, definite=False)(load), load, atol=1e-6)


def test_the_unknowns_of_interest_are_solved_without_the_blocks_that_hold_none():
    matrix = lattice(12)
    of_interest = np.r_[:900, 4000]
    loads = sparse.csr_array((np.ones(8), ([0, 5, 300, 301, 500, 880, 899, 4000], range(8))), shape=(5184, 8))
    whole, partial = factorise(matrix), factorise(matrix, of_interest=of_interest)
    assert len(partial._blocks) < 0.7 * len(whole._blocks)
    for load in (loads.toarray(), loads.toarray()[:, -1]):
        np.testing.assert_allclose(partial(load)[of_interest], whole(load)[of_interest], atol=1e-12)
    np.testing.assert_allclose(inverse_form(partial, loads), loads.T @ whole(loads.toarray()), atol=1e-10)
