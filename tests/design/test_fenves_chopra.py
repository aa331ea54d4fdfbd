"""The simplified method against the rigorous solution of the same case."""

import numpy as np
import pytest
from design_cases import flat_spectrum, run_dam
from pytest import approx

import fem

ROCK = {"model": "radiating", "youngs_modulus": 34.47e9, "poisson_ratio": 0.33, "density": 2640, "hysteretic": 0.1}


def pine_flat(changes):
    common = {"mesh.size": 12, "motion.directions": ["horizontal"], "analysis.run": ["modal", "simplified"]}
    return fem.run(fem.load_case("pine-flat", common | {"analysis.modes": 15} | changes))


def test_a_dry_dam_keeps_its_own_first_mode():
    result = pine_flat({"reservoir": None})
    method, modes = result.design.simplified, result.modal.dry
    assert (method.period, method.damping) == approx((modes.periods[0], 0.05))
    assert method.fundamental[0, 1] == approx(modes.effective_mass[0, 0] * method.acceleration, rel=1e-3)
    rest = modes.total_mass[0] - modes.effective_mass[0, 0]
    assert method.higher[0, 1] == approx(rest * method.ground_acceleration, rel=1e-3)


@pytest.mark.parametrize(("reflection", "modulus"), [(0.5, 22.4e9), (0.9, 22.4e9), (0.75, 34.47e9)])
def test_the_waters_factors_match_the_resonance(reflection, modulus):
    result = pine_flat({"reservoir.bottom_reflection": reflection, "dam.youngs_modulus": modulus})
    method, resonance = result.design.simplified, result.modal.resonance
    assert method.period == approx(resonance.period, rel=0.02)
    assert method.water_damping > 0
    assert method.damping == approx(max(resonance.damping, 0.05), rel=0.15)
    assert method.rigid_pressure[0] == approx(0.742 * 1000 * 116.19, rel=0.05)


def test_the_rocks_factors_match_the_resonance():
    result = pine_flat({"reservoir": None, "foundation": ROCK})
    method, resonance = result.design.simplified, result.modal.resonance
    assert method.period == approx(resonance.period, rel=0.02)
    assert method.damping == approx(resonance.damping, rel=0.15)
    assert method.rock_period_factor > 1.1 and method.rock_damping > 0.05


def test_it_estimates_the_history_where_the_fundamental_mode_governs():
    changes = {"mesh.size": 10, "motion.directions": ["horizontal"], "motion.low_pass": 5}
    result = fem.run(fem.load_case("koyna", changes | {"analysis.run": ["history", "simplified"]}))
    method, history = result.design.simplified, result.history
    assert method.crest_displacement == approx(np.abs(history.probes["crest"]["ux"]).max(), rel=0.05)
    assert [method.shear[0], method.moment[0]] == approx(np.abs(history.section_forces()[0, 1:]).max(axis=1), rel=0.05)


def test_water_on_the_right_changes_nothing(tmp_path):
    changes = flat_spectrum(tmp_path, 3.0) | {"reservoir.model": "compressible", "reservoir.bottom_reflection": 0.7}
    plain = run_dam(["simplified"], changes).design.simplified
    mirrored = [[0, 300], [-45, 300], [-5, 350], [0, 350]]
    other = run_dam(["simplified"], changes | {"dam.water_side": "right"}, mirrored).design.simplified
    assert other.summary() == approx(plain.summary(), rel=0.02)
    assert other.fundamental[0] == approx(plain.fundamental[0], rel=0.02)
    assert min(other.pressure[0], other.rigid_pressure[0], other.fundamental[0, 1]) > 0
