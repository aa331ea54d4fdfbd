"""The beam, the code's methods and similitude, beyond what `damfem validate` compares."""

import numpy as np
import pytest
from design_cases import CONCRETE, WATER, flat_spectrum, run_dam
from pytest import approx

import fem

WALL = [[0, 0], [2, 0], [2, 100], [0, 100]]
CODE = {"code.basic_coefficient": 0.05}


def test_a_slender_beam_has_the_classical_modal_forces(tmp_path):
    """The first three modes of a uniform cantilever, by their effective masses and heights."""
    changes = flat_spectrum(tmp_path, 2.0) | {"reservoir": None, "beam.modes": 3, "mesh.size": 2}
    beam = run_dam(["beam"], changes, WALL).summary["beam"]
    shears = 2.0 * 2400 * 200 * np.array([0.6131, 0.1883, 0.0647]) * np.minimum(10 / np.array(beam["periods"]), 1)
    assert beam["base_shear"] == approx(np.linalg.norm(shears), rel=3e-3)
    assert beam["base_moment"] == approx(np.linalg.norm(shears * [72.65, 20.92, 12.74]), rel=3e-3)
    assert beam["face_stress"] == approx(6 * beam["base_moment"] / 4, rel=1e-6)


@pytest.mark.parametrize("model", ["westergaard", "zangar"])
def test_a_slender_wet_beam_agrees_with_the_finite_elements(tmp_path, model):
    layers = [{"name": "soft", "outline": [[-1, 20], [9, 20], [9, 51], [-1, 51]], "youngs_modulus": 12e9}]
    changes = flat_spectrum(tmp_path, 2.0) | {"reservoir.model": model, "dam.zone": layers, "mesh.size": 2}
    result = run_dam(["modal", "spectrum", "beam"], changes, [[0, 0], [6, 0], [3, 50], [0, 50]])
    beam = result.design.beam
    assert beam.periods[:2] == approx(result.modal.periods[:2], rel=0.01)
    assert beam.response.moment[::10] == approx(result.spectrum.dynamic.section_forces[::10, 2], rel=0.04)


def test_code_water_forces_on_a_sloping_face():
    """A face 15° from the vertical: Cm = 0.621, and the vertical component is the shear times tan 15°, eq. 2.5."""
    run = 50 * np.tan(np.radians(15))
    code = run_dam(["code"], CODE, [[0, 0], [50, 0], [run + 5, 50], [run, 50]]).design.code
    unit = 0.621 * WATER * 48**2
    shear = unit * (2 / 3 + np.pi / 4) / 2
    assert code.editions["1966"].water[0, :2] == approx(0.1 * shear * np.array([-run / 50, 1]), rel=1e-4)
    water = code.hydrodynamic
    assert (water.shear[0], water.code_shear[0]) == approx((shear, 0.726 * unit))
    assert (water.moment[0], water.code_moment[0]) == approx((unit * 48 * 7 / 24, 0.299 * unit * 48))


def test_code_editions_and_factors():
    changes = CODE | {"code.editions": [1984, 1966, 1974], "code.importance": 3, "code.soil_factor": 1.2}
    result = run_dam(["code", "stability"], changes)
    editions = result.design.code.editions
    assert [edition.coefficient for edition in editions.values()] == approx([0.15, 0.18, 0.18])
    assert editions["1966"].vertical[0, :2] == approx([-0.075 * 1250 * CONCRETE, 0.075 * WATER * 48**2 / 2])
    assert editions["1984"].concrete[0, 1] == approx(0.27 * CONCRETE * (250 * 25 + 1000 * 50 / 3) / 50)
    assert result.design.stability.pseudo_static.shear[0] > WATER * 48**2 / 2 + editions["1984"].forces[0, 1] / 2


def test_the_spectrum_method_follows_the_codes_curves():
    changes = CODE | {"code.method": "spectrum", "reservoir": None, "stability.joints": [25]}
    assert any("code.spectral_coefficient" in warning for warning in run_dam(["code"], changes).warnings)
    result = run_dam(["code"], changes | {"code.spectral_coefficient": 0.2, "code.zone_factor": 0.4})
    forces, middle = result.design.code.editions["1974"].forces, np.abs(result.body.sections.levels - 25).argmin()
    base = 0.16 * CONCRETE * np.array([0.6 * 1250, 0.9 * (250 * 25 + 1000 * 50 / 3)])
    assert forces[[0, middle], 1:] == approx(np.array([base, base * [0.52, 0.25]]))
    assert not any("code" in warning for warning in result.warnings)


def test_similitude_predicts_a_model_that_is_solved_in_its_own_right():
    material = {"youngs_modulus": 2e9, "density": 1700}
    small = {"reservoir": None, "mesh.size": 0.08} | {f"dam.{key}": value for key, value in material.items()}
    measured = run_dam(["modal"], small, [[0, 0], [0.45, 0], [0.05, 0.5], [0, 0.5]]).modal.periods[:3]
    result = run_dam(["modal"], {"similitude": {"scale": 100, "periods": measured.tolist(), **material}})
    assert result.summary["similitude"]["prototype_periods"] == approx(result.modal.dry.periods[:3], rel=1e-3)
    assert result.summary["similitude"]["model_periods"][:3] == approx(measured, rel=1e-3)
    with pytest.raises(fem.InputError, match="scale"):
        fem.design.prototype_period(0.01, scale=0, model_wave_speed=1000, wave_speed=3048)
