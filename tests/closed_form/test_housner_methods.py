"""The approximate methods against their own limits, their printed formulas and the energy bound."""

import numpy as np
import pytest
import skfem
from skfem.models import laplace

from fem import closed_form as cf

Z = np.linspace(0, 1, 7)


def test_least_energy_bounds_the_force_from_above():
    angles = np.linspace(1, 90, 90)
    ratio = cf.housner_sloping(1, angle=angles).force / cf.chwang(1, angle=angles).force
    assert np.all((ratio > 1) & (ratio < 1.075))
    assert cf.housner_sloping(1, angle=45 - 1e-9).force == pytest.approx(cf.housner_sloping(1, angle=45).force)


def test_momentum_method():
    assert cf.chwang_housner(Z, angle=90).pressure == pytest.approx(cf.von_karman(Z).pressure, abs=1e-12)
    # The vertical momentum of the whole wedge, on both sides of the batter √8 at which the solution changes form.
    angles = np.array([2, 10, np.degrees(np.arctan(8**-0.5)), 45, 80])
    load = cf.chwang_housner(1, angle=angles)
    assert load.force / np.tan(np.radians(angles)) == pytest.approx(0.5 - load.pressure**2)


def test_compound_faces_reduce_to_plane_ones():
    sloping = cf.housner_sloping(Z, angle=60)
    assert cf.housner_segmental(Z, break_depth=0.001, angle=60).pressure == pytest.approx(sloping.pressure, abs=2e-3)
    assert cf.housner_canyon(Z, width=3, bottom_width=3, angle=60).pressure == pytest.approx(sloping.pressure)
    flush = cf.housner_stepped([0.3, 1], step_depth=0.3, setback=0)
    assert cf.housner_segmental([0.3, 1], break_depth=0.3, angle=90).force == pytest.approx(flush.force)


def exact_force(mesh):
    basis = skfem.Basis(mesh, skfem.ElementTriP2())
    load = skfem.LinearForm(lambda v, w: -v.grad[0]).assemble(basis)
    free_of_pressure = basis.get_dofs(lambda x: np.isclose(x[1], 1) | np.isclose(x[0], 5))
    return load @ skfem.solve(*skfem.condense(laplace.assemble(basis), load, D=free_of_pressure))


def test_compound_faces_lie_a_little_above_finite_elements():
    grid = skfem.MeshTri.init_tensor(np.r_[np.linspace(-0.4, 1, 29), 1.2, 1.5, 2, 3, 4, 5], np.linspace(0, 1, 21))
    stepped = grid.remove_elements(grid.elements_satisfying(lambda x: (x[0] < 0) & (x[1] < 0.6)))
    assert 1 < cf.housner_stepped(1, step_depth=0.4, setback=0.4).force / exact_force(stepped) < 1.1
    x, y = grid.p
    leaning = skfem.MeshTri(np.array([x + np.maximum(0.6 - y, 0) / np.sqrt(3) * (5 - x) / 5.4, y]), grid.t)
    assert 1 < cf.housner_segmental(1, break_depth=0.4, angle=60).force / exact_force(leaning) < 1.1


def test_triangular_canyon_in_closed_form():
    flare = 0.5
    force = 2 * flare * cf.housner_canyon(1, width=2 * flare, bottom_width=0).force
    assert force == pytest.approx(flare * np.sqrt((1 + flare**2 / 3) / 8))


def test_cylinder_as_printed():
    model, x, k = cf.housner_cylinder_masses(radius=2), 2 * np.sqrt(3), np.sqrt(27 / 8) / 2
    assert model.impulsive_mass == pytest.approx(np.tanh(x) / x)
    assert model.impulsive_overturning_height == pytest.approx(3 / 8 * (1 + 4 / 3 * (x / np.tanh(x) - 1)))
    assert model.convective_mass == pytest.approx([np.sqrt(27 / 8) / 2 * np.tanh(k)])
    assert model.convective_overturning_height == pytest.approx([1 - (np.cosh(k) - 31 / 16) / (k * np.sinh(k))])


@pytest.mark.parametrize("part", ["convective_mass", "convective_height", "convective_overturning_height", "period"])
def test_other_plans_reduce_to_the_circle_and_the_rectangle(part):
    circle = getattr(cf.housner_cylinder_masses(radius=1), part)
    assert getattr(cf.housner_elliptical_masses(length=2, width=2), part) == pytest.approx(circle)
    assert getattr(cf.housner_composite_masses(length=2, width=2), part) == pytest.approx(circle)
    rectangle = getattr(cf.housner_rectangular_masses(length=2), part)
    assert getattr(cf.housner_composite_masses(length=2, width=0.002), part) == pytest.approx(rectangle, rel=3e-3)


@pytest.mark.parametrize(("side", "end"), [(1, 0), (0, 1)])
def test_composite_plan_against_plain_integration(side, end):
    x = np.linspace(-1 - side, 1 + side, 400_001)[1:-1]
    b, step = end + np.sqrt(1 - np.maximum(np.abs(x) - side, 0) ** 2), x[1] - x[0]
    q = (np.cumsum(x * b) - x * b / 2) * step
    k = np.sqrt(np.sum(b * x**2) / np.sum(q**2 / b * (1 + np.gradient(b, x) ** 2 / 3)))
    model = cf.housner_composite_masses(length=2 + 2 * side, width=2 + 2 * end)
    assert model.period == pytest.approx([2 * np.pi / np.sqrt(k * np.tanh(k))], rel=1e-4)
    half = side + np.sqrt(1 - np.maximum(np.linspace(0.00005, 0.99995, 10_000) * (1 + end) - end, 0) ** 2)
    assert model.impulsive_mass == pytest.approx(cf.housner_tank(1, length=2 * half).force.sum() / half.sum(), rel=1e-4)


def test_higher_modes_are_near_the_exact_ones():
    exact, housner = cf.rectangular_masses(length=2), cf.housner_rectangular_masses(length=2, modes=3)
    assert housner.convective_mass == pytest.approx(exact.convective_mass, rel=0.025)


def test_lag_balances_the_force():
    stiffness = np.array([0.41, 1, 100])
    lag = cf.housner_lag(stiffness=stiffness)
    assert stiffness * lag == pytest.approx(cf.housner_flexible(1, lag=lag).force, rel=1e-10)
