import numpy as np
import pytest

from fem import parallel
from fem.recovery.principal import principal_stresses
from fem.recovery.sweep import LastSearch, critical_steps, linear_range
from fem.results.body import STRESS_AXES


def eigenvalues(stress, dimension):
    tensor = np.zeros((*np.moveaxis(stress, 1, -1).shape[:-1], dimension, dimension))
    for component, (i, j) in enumerate(STRESS_AXES[dimension]):
        tensor[..., i, j] = tensor[..., j, i] = stress[:, component]
    return np.linalg.eigvalsh(tensor)


@pytest.mark.parametrize("dimension", [2, 3])
def test_principal_stresses_are_eigenvalues(dimension):
    stress = np.random.default_rng(1).normal(size=(50, 3 * dimension - 3)) * 1e6
    stress[0], stress[1], stress[2, 1:] = 0, np.arange(stress.shape[1]) < dimension, 0
    expected = eigenvalues(stress, dimension)
    assert pytest.approx(expected[:, [-1, 0]], abs=0.1) == np.array(principal_stresses(stress)).T


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("steps", [1, 700, 5000])
def test_the_blocked_search_finds_what_trying_every_instant_finds(dimension, steps):
    random, components = np.random.default_rng(2), 3 * dimension - 3
    static, shapes = random.normal(size=(40, components)) * 1e6, random.normal(size=(40, components, 5)) * 1e9
    time = np.linspace(0, 1, steps)[:, None]
    amplitudes = np.sin(time * random.uniform(50, 400, 5)) * np.exp(-40 * (time - 0.6) ** 2) * 10.0 ** -np.arange(3, 8)
    expected = eigenvalues(static[:, :, None] + shapes @ amplitudes.T, dimension)
    most, least = critical_steps(static, shapes, amplitudes)
    allowed = 10 if dimension == 2 else 1000  # Pa, of some 3 MPa
    assert expected[np.arange(40), most, -1] == pytest.approx(expected[:, :, -1].max(axis=1), abs=allowed)
    assert expected[np.arange(40), least, 0] == pytest.approx(expected[:, :, 0].min(axis=1), abs=allowed)
    series = shapes @ amplitudes.T
    assert linear_range(shapes, amplitudes) == pytest.approx(np.stack([series.min(axis=2), series.max(axis=2)], axis=2))


@pytest.mark.parametrize("components", [3, 6])
def test_bounds_from_the_last_search_never_hide_a_peak(components):
    random = np.random.default_rng(1)
    static, shapes = random.normal(size=(200, components)), random.normal(size=(200, components, 4))
    time = np.linspace(0, 30, 1500)[:, None]
    amplitudes = np.sin(time * [1.0, 2.3, 4.1, 7.7]) * np.sin(time * [0.1, 0.2, 0.3, 0.4])
    last = LastSearch()
    for scaled in (*(factor * amplitudes for factor in (2, 1.5, 0.3, 0.5, 0.1, -1, 0, 1)), amplitudes[::-1]):
        assert np.array_equal(critical_steps(static, shapes, scaled, last), critical_steps(static, shapes, scaled))
    assert last.ratio_of(0.5 * amplitudes[::-1]) is not None


def test_threads_find_the_same_steps():
    random = np.random.default_rng(3)
    static, shapes, amplitudes = (random.normal(size=size) for size in [(6000, 6), (6000, 6, 4), (200, 4)])
    alone = critical_steps(static, shapes, amplitudes)
    with parallel.allowing(2):
        assert np.array_equal(critical_steps(static, shapes, amplitudes), alone)


def test_shapes_that_move_together_or_not_at_all_hide_no_peak():
    random = np.random.default_rng(4)
    static, shapes = random.normal(size=(50, 3)), random.normal(size=(50, 3, 8))
    amplitudes = random.normal(size=(600, 2)) @ random.normal(size=(2, 8)) + 1e-4 * random.normal(size=(600, 8))
    shapes[:, :, 0], amplitudes[:, 1] = 0, 0
    expected = eigenvalues(static[:, :, None] + shapes @ amplitudes.T, 2)[:, :, -1]
    most, _ = critical_steps(static, shapes, amplitudes)
    assert expected[np.arange(50), most] == pytest.approx(expected.max(axis=1), rel=1e-5)


@pytest.mark.parametrize("components", [3, 6])
@pytest.mark.parametrize("steps", [385, 386, 387, 512])
def test_a_peak_between_the_steps_of_a_close_bound_is_found(components, steps):
    """The history is steady, with a ripple that changes at every step, so that each window might hold the peak."""
    random = np.random.default_rng(4)
    static, shapes = random.normal(size=(600, components)), random.normal(size=(600, components, 4))
    amplitudes = np.sin(np.arange(steps)[:, None] * [0.1, 0.23, 1.1, 2.9]) * [1, 0.5, 0.05, 0.05]
    largest, smallest = principal_stresses(static[:, :, None] + shapes @ amplitudes.T)
    last = LastSearch()
    critical_steps(static, shapes, 1.1 * amplitudes, last)
    for most, least in (critical_steps(static, shapes, amplitudes), critical_steps(static, shapes, amplitudes, last)):
        assert largest[np.arange(600), most] == pytest.approx(largest.max(axis=1), abs=1e-3)
        assert smallest[np.arange(600), least] == pytest.approx(smallest.min(axis=1), abs=1e-3)
