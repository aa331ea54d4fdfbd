"""Round basins against plane finite elements, other expansions and their limits."""

import numpy as np
import pytest
import scipy.linalg
import scipy.special
import skfem
from skfem.models import laplace, mass

from fem import closed_form as cf


@pytest.fixture(scope="module")
def disc():
    """Every discrete mode of the unit disc with a rigid rim: the basis, squared wavenumbers and shapes."""
    basis = skfem.Basis(skfem.MeshTri2.init_circle(4), skfem.ElementTriP2())
    # Only modes that are even in y are loaded, and folding the disc makes the dense problem eight times cheaper.
    folded = np.round(np.c_[basis.doflocs[0], np.abs(basis.doflocs[1])], 9) + 0.0
    twin = np.unique(folded, axis=0, return_inverse=True)[1].ravel()
    fold = scipy.sparse.csr_array((np.ones(basis.N), (np.arange(basis.N), twin)))
    values, shapes = scipy.linalg.eigh(*((fold.T @ form.assemble(basis) @ fold).toarray() for form in (laplace, mass)))
    return basis, values[1:], fold @ shapes[:, 1:]


def node(basis, x, y):
    return np.argmin(np.hypot(basis.doflocs[0] - x, basis.doflocs[1] - y))


def in_plan_modes(disc, load, point, radius, frequency, waves):
    """The base pressure, with each mode of the plan solved exactly over the depth."""
    basis, values, shapes = disc
    q = np.sqrt(values / radius**2 - frequency**2 + 0j)
    surface = 2 * np.exp(-q) / (1 + np.exp(-2 * q)) / (1 - waves * q * np.tanh(q))
    return np.sum(shapes[node(basis, *point)] * (load.assemble(basis) @ shapes) / radius * (1 - surface) / q**2)


CONDITIONS = [(1, 0, 0), (0.3, 0, 0), (3, 0, 0), (1, 2.0, 0), (2, 1.9, 0), (1, 0.4, 0.4)]


@pytest.mark.parametrize(("radius", "frequency", "waves"), CONDITIONS)
def test_cylinder(disc, radius, frequency, waves):
    expected = in_plan_modes(disc, skfem.LinearForm(lambda v, w: v.grad[0]), (1, 0), radius, frequency, waves)
    assert cf.cylinder(1, radius=radius, frequency=frequency, waves=waves).pressure == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(("radius", "frequency", "waves"), CONDITIONS)
@pytest.mark.parametrize("offset", [0, 0.5, 1])
def test_semicircular_reservoir(disc, radius, frequency, waves, offset):
    mirrored = skfem.LinearForm(lambda v, w: -np.sign(w.x[0]) * v.grad[0])
    expected = in_plan_modes(disc, mirrored, (0, offset), radius, frequency, waves)
    load = cf.semicircular_reservoir(1, radius=radius, offset=offset, frequency=frequency, waves=waves)
    assert load.pressure == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(("frequency", "length"), [(0, None), (2.5, None), (1.0, 0.7)])
def test_semicircular_canyon(disc, frequency, length):
    basis, values, shapes = disc
    decay = np.sqrt(values - frequency**2 + 0j)
    load = skfem.LinearForm(lambda v, w: np.sign(w.x[0]) * v).assemble(basis)
    pressure = shapes @ (load @ shapes / decay / (np.tanh(decay * length) if length else 1))
    points = [node(basis, *point) for point in [(1, 0), (0.5, 0), (0.5**0.5, 0.5**0.5)]]
    found = cf.semicircular_canyon([1, 0.5, 0.5**0.5], offset=[0, 0, 1], frequency=frequency, length=length)
    assert found.pressure == pytest.approx(pressure[points], rel=5e-4)
    assert found.force[0] == pytest.approx(load @ pressure / 4, rel=5e-4)


def test_hemisphere_against_its_plain_series():
    points, weights = np.polynomial.legendre.leggauss(600)
    z, weights = (points + 1) / 2, weights / 2
    pressure = force = 0
    for n in range(2, 500, 2):
        shape = scipy.special.lpmv(1, n, z)
        overlap = weights @ (shape * np.sqrt(1 - z**2))
        amplitude = overlap / (weights @ shape**2) / n
        pressure, force = pressure + amplitude * scipy.special.lpmv(1, n, 0.5), force + amplitude * overlap
    assert cf.hemisphere(0.5).pressure == pytest.approx(pressure, rel=5e-5)
    assert cf.hemisphere(1).force == pytest.approx(force, rel=5e-5)


def test_trough_masses():
    assert 2 * cf.semicircular_trough(1).force / (np.pi / 2) == pytest.approx(4 / np.pi**2)
    assert 2 * cf.triangular_trough(1).force == pytest.approx(1 / 3)


@pytest.mark.parametrize("waves", [0.05, 0.3, 2.0])
def test_masses_on_springs_give_the_harmonic_load(waves):
    for model, load in (
        (cf.cylinder_masses(radius=1, modes=500), cf.cylinder(1, radius=1, waves=waves)),
        (cf.rectangular_masses(length=2, modes=500), cf.westergaard(1, length=2, far_end="moving", waves=waves)),
    ):
        sprung = model.convective_mass / (1 - (model.period / (2 * np.pi)) ** 2 / waves)
        assert load.force == pytest.approx(model.impulsive_mass + sprung.sum(), abs=2e-6)
        moment = model.impulsive_mass * model.impulsive_height + sprung @ model.convective_height
        assert load.moment == pytest.approx(moment, abs=2e-6)


def test_wide_bodies_become_a_plane_wall():
    z, plane = [0.1, 0.5, 1], cf.westergaard([0.1, 0.5, 1]).pressure
    for body in (cf.cylinder, cf.pier, cf.semicircular_reservoir):
        assert body(z, radius=1000).pressure == pytest.approx(plane, rel=5e-4)
    radiating = cf.westergaard(z, frequency=2, waves=0.1).pressure
    assert cf.pier(z, radius=1000, frequency=2, waves=0.1).pressure == pytest.approx(radiating, rel=1e-3)


def test_narrow_bodies_carry_plane_flow():
    assert cf.cylinder(0.5, radius=0.01).pressure == pytest.approx(0.01, rel=1e-5)
    assert cf.pier(0.5, radius=0.01).pressure == pytest.approx(0.01, rel=1e-3)
    centroid = 0.04 / (3 * np.pi)
    assert cf.semicircular_reservoir(0.5, radius=0.01, offset=0.9).pressure == pytest.approx(centroid, rel=1e-4)
