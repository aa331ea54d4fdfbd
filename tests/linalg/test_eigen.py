import numpy as np
import pytest
from scipy import linalg

from fem.errors import SolverError
from fem.linalg.eigen import excited_modes, is_converged, lowest_modes


def chains(length, copies):
    """Identical spring chains with uneven masses, so that every frequency is repeated."""
    stiffness = 2 * np.eye(length) - np.eye(length, k=1) - np.eye(length, k=-1)
    return np.kron(np.eye(copies), stiffness), np.diag(np.tile(1 + np.sin(np.arange(length)) ** 2, copies))


@pytest.mark.parametrize(
    ("length", "copies", "count"), [(300, 1, 1), (300, 1, 30), (150, 2, 21), (80, 3, 30), (8, 1, 7)]
)
def test_modes_are_those_of_a_dense_solver_however_often_repeated(length, copies, count):
    stiffness, mass = chains(length, copies)
    flexibility = np.linalg.inv(stiffness)
    values, shapes = lowest_modes(lambda f: flexibility @ f, lambda u: mass @ u, len(mass), count, copies)
    assert values == pytest.approx(linalg.eigvalsh(stiffness, mass)[:count], rel=1e-8)
    assert shapes.T @ mass @ shapes == pytest.approx(np.eye(count), abs=1e-9)


def test_an_unsymmetric_system_fails_the_check():
    stiffness, mass = chains(60, 1)
    flexibility = np.linalg.inv(stiffness + 0.3 * np.eye(60, k=2))
    with pytest.raises(SolverError, match="residual"):
        lowest_modes(lambda f: flexibility @ f, lambda u: mass @ u, 60, 5, 1)


PAIRS = np.repeat(np.arange(1.0, 201), 2)  # a diagonal stiffness with every mode twice, exactly


def flexibility_of_pairs(force):
    return force / PAIRS


def unit_mass(vector):
    return vector


def test_both_modes_of_an_exact_pair_are_found():
    _, shapes = lowest_modes(flexibility_of_pairs, unit_mass, 400, 8, 3)
    assert PAIRS @ shapes**2 == pytest.approx(PAIRS[:8], rel=1e-6)


def test_a_known_mode_is_left_out():
    known = np.eye(400)[0]
    values, shapes = lowest_modes(flexibility_of_pairs, unit_mass, 400, 5, 3, without=7 * known)
    assert values == pytest.approx(PAIRS[1:6], rel=1e-8)
    assert known @ shapes == pytest.approx(0, abs=1e-12)


def test_a_small_system_gives_all_the_modes_that_it_has():
    stiffness, mass = chains(5, 1)
    values, _ = lowest_modes(np.linalg.inv(stiffness).dot, mass.dot, 5, 12, 3)
    assert values == pytest.approx(linalg.eigvalsh(stiffness, mass), rel=1e-10)


def test_an_excited_mode_far_up_the_list_is_found():
    start = np.zeros(400)
    start[[300, 360]] = 3, 4
    vectors = excited_modes(flexibility_of_pairs, unit_mass, start).vectors
    assert PAIRS @ vectors**2 == pytest.approx([151, 181])
    assert vectors @ (vectors.T @ start) == pytest.approx(start)


def test_excited_vectors_span_the_start_and_state_their_true_residuals():
    stiffness, mass = chains(300, 1)
    flexibility = np.linalg.inv(stiffness)
    start = np.linspace(0, 1, 300)
    excited = excited_modes(flexibility.dot, mass.dot, start)
    vectors = excited.vectors
    assert vectors @ (vectors.T @ mass @ start) == pytest.approx(start, abs=1e-9)

    images = flexibility @ mass @ vectors
    misfits = images / np.diag(vectors.T @ mass @ images) - vectors
    assert excited.residuals == pytest.approx(np.sqrt(np.diag(misfits.T @ mass @ misfits)), abs=1e-8)
    assert is_converged(excited.residuals)[:3].all()
    assert not is_converged(excited.residuals).all()


@pytest.mark.parametrize("spread", [1, 1e2, 3e3, 1e4, 1e5, 1e7])
def test_modes_stay_orthogonal_however_far_the_lowest_lies_below_the_rest(spread):
    flexibilities = np.append(spread, 1 / np.arange(2, 2000))
    values, shapes = lowest_modes(lambda f: flexibilities * f, lambda u: u, len(flexibilities), 40, 1)
    assert values == pytest.approx(1 / flexibilities[:40], rel=1e-7)
    assert shapes.T @ shapes == pytest.approx(np.eye(40), abs=1e-9)
