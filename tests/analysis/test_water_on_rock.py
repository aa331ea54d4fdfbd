"""`foundation.water_coupling`, against a direct solution, its limits, and Pine Flat on an exact half-plane."""

from pathlib import Path

import numpy as np
import pytest

import fem
from fem.case.checks import check_dam_case
from fem.errors import InputError
from fem.linalg.unsymmetric import factorise_unsymmetric
from fem.physics.rock.under_water import water_on_rock
from fem.physics.solid.elasticity import components, selection
from fem.pipeline.dam.assumptions import assumptions
from fem.pipeline.dam.bed_warnings import bed_warnings
from fem.pipeline.dam.solve import build_model
from fem.validation.dam.runs import harmonic_response
from fem.validation.dam.water_on_rock import PINE_FLAT_ON_ROCK

TAFT = Path(__file__).parents[3] / "shared" / "records" / "taft"
OMEGA = 2 * np.pi * np.array([0.7, 2.2, 3.3, 5.5, 9.5])
ROCK = {"model": "radiating", "youngs_modulus": 20e9, "poisson_ratio": 0.3, "density": 2600, "water_coupling": True}
TABLES = {
    "dam": {
        "outline": [[0, 0], [80, 0], [8, 90], [8, 100], [0, 100]],
        "youngs_modulus": 30e9,
        "poisson_ratio": 0.2,
        "density": 2400,
    },
    "reservoir": {"depth": 95},
    "foundation": ROCK,
    "damping": {"hysteretic": 0.1},
    "mesh": {"size": 12},
    "motion": {"record": "koyna"},
    "analysis": {"run": ["frequency"]},
    "probe": [{"name": "crest", "at": [0, 100]}, {"name": "heel", "at": [0, 0]}],
}


def case_with(changes):
    return fem.load_case(TABLES, changes)


def readings(model):
    """The crest's sway and the heel's pressure: (quantities, directions of shaking, frequencies)."""
    by_direction = harmonic_response(model, OMEGA).values()
    quantities = [("crest", "ux"), ("heel", "pressure")]
    return np.array([[probes[name][quantity] for probes in by_direction] for name, quantity in quantities])


def assert_close(computed, expected, tolerance):
    assert (np.abs(computed - expected) < tolerance * np.abs(expected).max(axis=-1, keepdims=True)).all()


@pytest.fixture(scope="module")
def model():
    return build_model(case_with({}))


def direct_solution(model, omega):
    """The dam's displacements and the face's pressures with nothing reduced, and the whole bed loaded: no column."""
    structure = model.structure
    water = model.water
    outside = water_on_rock(model.support.rock.half_plane, water)
    of_dam = components(structure.space.nodes, 2)
    solid = np.union1d(of_dam, outside.rock.unknowns)
    pressures = len(solid) + np.arange(len(outside.ground_load))
    size = pressures[-1] + 1
    on_dam = selection(np.searchsorted(solid, of_dam), size)
    on_outside = selection(np.append(np.searchsorted(solid, outside.rock.unknowns), pressures), size)
    on_water = selection(pressures[: water.unknowns], size)

    face = on_dam.T @ water.coupling @ on_water
    matrix = on_outside.T @ (outside.stiffness() - omega**2 * outside.mass()) @ on_outside
    matrix += on_dam.T @ ((1 + 0.1j) * structure.stiffness - omega**2 * structure.mass) @ on_dam
    matrix -= face + omega**2 * water.density * face.T
    load = -(on_dam.T @ (structure.mass @ structure.rigid)).astype(complex)
    load[pressures] = outside.ground_load
    solution = factorise_unsymmetric(matrix)(load)
    return on_dam @ solution, water.on_face @ (on_water @ solution)


@pytest.mark.parametrize("omega", OMEGA[1:])
def test_the_reduction_and_its_column_agree_with_a_direct_solution(model, omega):
    reduction = model.reduction
    amplitudes, acoustic = np.split(model.system.transfer(1j * omega), [reduction.size])
    pressure = reduction.pressure @ np.vstack([-(omega**2) * amplitudes, np.eye(2), acoustic])
    direct_displacement, direct_pressure = direct_solution(model, omega)
    assert_close((reduction.basis.shapes @ amplitudes).T, direct_displacement.T, 0.01)
    assert_close(pressure.T, direct_pressure.T, 0.01)


@pytest.mark.parametrize("omega", OMEGA)
def test_the_waves_are_reciprocal_and_take_energy_away(model, omega):
    stiffness = model.reduction.wave_terms(1j * omega).stiffness[:6, :6]
    assert np.abs(stiffness - stiffness.T).max() < 1e-6 * np.abs(stiffness).max()
    assert (stiffness.diagonal().imag > 0).all()


def test_neither_the_waters_side_nor_its_meshed_length_matters(model):
    """This length reaches into the absorbing layer."""
    outline = [[-x, y] for x, y in TABLES["dam"]["outline"]]
    changes = {"dam.outline": outline, "dam.water_side": "right", "reservoir.extent": 250}
    mirrored = readings(build_model(case_with(changes)))
    mirrored[0] *= -1
    assert_close(mirrored, readings(model), 0.005)


def test_rock_made_rigid_is_a_bed_that_reflects_everything():
    """Its density is raised with its modulus, so that its waves stay as long as its mesh expects."""
    case = case_with({})
    rock = case.foundation.model_copy(update={"youngs_modulus": 20e13, "density": 2600e4})
    coupled = build_model(case.model_copy(update={"foundation": rock}))
    rigid = build_model(case_with({"foundation": {"model": "rigid"}, "reservoir.bottom_reflection": 1}))
    assert_close(readings(coupled), readings(rigid), 0.01)


@pytest.mark.skipif(not TAFT.exists(), reason="the Taft record is not at hand")
def test_pine_flat_under_taft_agrees_with_an_exact_half_plane():
    """The references are an unpublished script's, with no modal reduction, and are good to about 2%."""
    places = {"crest": [5.11, 121.92], "upper": [6, 90], "lower": [4, 12], "heel": [0, 0]}
    changes = {
        "motion": {
            "horizontal": {"file": str(TAFT / "RSN15_KERN_TAF111.AT2")},
            "vertical": {"file": str(TAFT / "RSN15_KERN_TAF-UP.AT2")},
        },
        "analysis.run": ["history"],
        "probe": [{"name": name, "at": at} for name, at in places.items()],
    }
    probes = fem.run(fem.load_case("pine-flat", PINE_FLAT_ON_ROCK | changes)).history.probes
    references = {
        ("crest", "ux"): (37.0e-3, -50.4e-3),
        ("upper", "syy"): (1.48e6, -1.72e6),
        ("lower", "syy"): (1.83e6, -2.27e6),
        ("heel", "pressure"): (210e3, -170e3),
    }
    for (name, quantity), extremes in references.items():
        series = probes[name][quantity]
        assert (series.max(), series.min()) == pytest.approx(extremes, rel=0.03)


def test_every_dynamic_analysis_takes_it():
    result = fem.run(case_with({"analysis.run": ["modal", "spectrum", "history", "frequency"]}))
    sway = result.frequency.probes["horizontal"]["crest"]["ux"]
    resonance = result.frequency.frequencies[np.abs(sway).argmax()]
    assert 1 / result.modal.resonance.period == pytest.approx(resonance, rel=0.03)
    assert result.spectrum is not None and result.history is not None


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"foundation.model": "massless"}, "massless"),
        ({"foundation.model": "rigid"}, "rigid"),
        ({"reservoir.model": "westergaard"}, "westergaard"),
        ({"reservoir.model": "incompressible"}, "incompressible"),
        ({"reservoir.length": 300}, "reservoir.length"),
        ({"reservoir.bed": [[50, 10]]}, "reservoir.bed"),
    ],
)
def test_what_it_cannot_serve_is_refused_by_name(changes, named):
    with pytest.raises(InputError, match=f"foundation.water_coupling needs.*{named}"):
        case_with(changes)


def test_the_matrices_refuse_it():
    with pytest.raises(InputError, match=r"foundation\.water_coupling"):
        fem.matrices(case_with({}))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"reservoir.bottom_reflection": 0.7}, "reservoir.bottom_reflection"),
        ({"reservoir.depth": 0}, "foundation.water_coupling"),
    ],
)
def test_a_key_that_is_left_without_effect_is_warned_of(changes, key):
    assert [warning.values["key"] for warning in check_dam_case(case_with(changes))] == [key]


def test_a_coupled_run_claims_no_omission(model):
    assert not check_dam_case(model.case) and not list(bed_warnings(model))
    assert "up to 20%" not in " ".join(assumptions(model))
