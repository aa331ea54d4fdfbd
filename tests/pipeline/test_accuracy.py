"""The `accuracy` analysis and `analysis.tolerance`. scripts/accuracy_proof.py measures them on many dams."""

from functools import cache

import numpy as np
import pytest
from dams import ROCK, burst, small_dam

import fem
from fem import limits
from fem.analysis.memo import Memo
from fem.pipeline.dam.accuracy import tolerance
from fem.pipeline.dam.accuracy.concentrations import excesses_at_edges
from fem.pipeline.dam.accuracy.discretisation import Discretisation
from fem.pipeline.dam.accuracy.estimate import Companion, estimate
from fem.pipeline.dam.accuracy.readings import Reading, readings
from fem.pipeline.dam.accuracy.sampling import missed_peak
from fem.pipeline.dam.assumptions import RECORD_SCATTER
from fem.pipeline.dam.suite import solve_run
from fem.report.common.display import Units
from fem.report.dam.findings import dam_findings
from fem.report.dam.verdict import verdict_banner
from fem.report.verdict_text import verdict_lines

WESTERGAARD = {"reservoir.model": "westergaard"}
STATIC = WESTERGAARD | {"analysis.run": ["static", "accuracy"], "mesh.size": 5}
GEO = """
Point(1) = {0, 0, 0}; Point(2) = {48, 0, 0}; Point(3) = {10, 46, 0};
Point(4) = {7, 60, 0}; Point(5) = {2, 60, 0}; Point(6) = {2, 20, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Physical Surface("dam") = {1}; Physical Curve("base") = {1};
"""


def record(seed=0, substeps=1):
    samples = burst(60, seed=seed)[0]
    finer = np.interp(np.arange(59 * substeps + 1) / substeps, np.arange(60), samples)
    return {"acceleration": finer, "dt": 0.01 / substeps, "units": "m/s2"}


def value_at(summary, key):
    for word in key.split("."):
        summary = summary[int(word)] if isinstance(summary, list) else summary[word]
    return summary


def codes(result):
    return [warning.code for warning in result.warnings]


@cache
def converged():
    changes = {"mesh.size": 1.2, "analysis.modes": 30, "motion.horizontal": record(substeps=3)}
    return fem.run(small_dam(WESTERGAARD | changes)).summary


def shaken(changes=None):
    settings = {"motion.horizontal": record(), "analysis.modes": 8, "analysis.run": ["modal", "history", "accuracy"]}
    return fem.run(small_dam(WESTERGAARD | settings | (changes or {})))


@pytest.mark.parametrize("mesh", ["fine", "coarse", "file", "fine file"])
def test_the_estimate_covers_the_error_and_is_not_far_above_it(mesh, tmp_path):
    (tmp_path / "dam.geo").write_text(GEO)
    changes = {
        "fine": {"mesh.size": 3},
        "coarse": {"mesh.size": 12},
        "file": {"dam.outline": None, "dam.mesh": str(tmp_path / "dam.geo"), "mesh.size": 5},
        "fine file": {"dam.outline": None, "dam.mesh": str(tmp_path / "dam.geo"), "mesh.size": 1.6},
    }
    summary = shaken(changes[mesh]).summary
    estimates = np.array(list(summary["accuracy"].values()))
    errors = np.array([abs(value_at(summary, key) - value_at(converged(), key)) for key in summary["accuracy"]])
    assert np.mean(errors <= estimates + 1e-9) > 0.9
    assert np.median(estimates[errors > 0] / errors[errors > 0]) < 10
    assert {"modal.periods.7", "history.probes.crest.ux.max", "headlines.tension.value"} <= set(summary["accuracy"])


def test_singular_stresses_have_no_estimate_and_the_results_do_not_change():
    probe = {"probe": [{"name": "neck", "at": [10, 46]}]}
    summary = fem.run(small_dam(STATIC | probe)).summary
    plain = fem.run(small_dam(STATIC | probe | {"analysis.run": ["static"]})).summary
    assert summary["static"] == plain["static"] and "accuracy" not in plain
    assert "static.probes.neck.ux" in summary["accuracy"] and "static.probes.neck.syy" not in summary["accuracy"]
    for name, peak in summary["static"]["total"].items():
        assert (f"static.total.{name}.stress" in summary["accuracy"]) == (peak.get("singular") is False)


def test_the_error_at_a_mild_bend_covers_what_a_far_finer_mesh_adds():
    bent = {"dam.outline": [[0, 0], [48, 0], [12, 60], [4, 60], [4, 30]], "probe": [{"name": "bend", "at": [4, 30]}]}
    summary = fem.run(small_dam(STATIC | bent | {"reservoir.depth": 0})).summary
    finer = fem.run(small_dam(STATIC | bent | {"reservoir.depth": 0, "mesh.size": 0.8, "analysis.run": ["static"]}))
    stress = summary["static"]["probes"]["bend"]["syy"]
    gain = finer.summary["static"]["probes"]["bend"]["syy"] / stress - 1
    assert gain > 0.08 and 2 * gain < summary["accuracy"]["static.probes.bend.syy"] / abs(stress) < 5 * gain


def test_companions_cut_rock_and_water_elsewhere_but_keep_the_model():
    rock = {"model": "radiating", **ROCK, "support_distance": 90}
    changed = Discretisation(rock_extent=0.5, water_extent=2, height=60)
    case = changed.applied_to(small_dam({"foundation": rock, "reservoir.extent": 20}))
    assert (case.foundation.extent, case.foundation.support_distance, case.reservoir.extent) == (30, 90, 40)
    closed = small_dam({"foundation": rock | {"model": "massless"}, "reservoir.length": 100})
    assert changed.applied_to(closed) == closed


def test_an_arch_s_error_covers_the_stress_that_its_abutment_s_elements_spread():
    """With elements of 5.5 m this tension is 1.54 MPa, and 1.52 MPa beyond the elements on the abutment."""
    changes = {"foundation": {"model": "rigid"}, "mesh.size": 20, "reservoir.model": "none", "analysis.run": "static"}
    result = fem.run(fem.load_case("arch", changes))
    tension = result.headlines["tension"].value
    assert 0.5e6 < tension - 1.54e6 < excesses_at_edges(result)["headlines.tension.value"] < tension
    assert "static.total.cantilever.max" not in readings(result)  # it is on the abutment, and has no limit


@pytest.mark.parametrize("offset", np.linspace(0, 0.5, 6))
def test_the_peak_of_a_sampled_sine_is_within_what_may_be_missed(offset):
    samples = np.cos(2 * np.pi * (np.arange(-3, 4) + offset) / 8)
    assert 1 <= samples.max() + missed_peak(samples) < 1.07


def test_a_verdict_within_its_error_says_so():
    first = fem.run(small_dam(STATIC))
    value, error = first.headlines["compression"].value, first.headline_errors["compression"]
    for margin, passed, within in ((0.5, True, True), (-0.5, False, True), (2, True, False)):
        result = fem.run(small_dam(STATIC | {"criteria.usual.compression": value + margin * error}))
        verdict = result.summary["verdict"]
        assert (verdict["passed"], verdict["within_error"], verdict["checks"][0]["error"]) == (passed, within, error)
        for lines in (verdict_lines(result.verdict, "SI"), verdict_banner(result, Units("SI")).lines):
            assert ("within the numerical error" in " ".join(lines)) == within
    assert any("±" in finding.value for finding in dam_findings(first, Units("SI")))


def test_each_combination_has_its_errors_and_the_worst_gives_the_headline_s():
    combinations = [
        {"name": "full", "category": "usual"},
        {"name": "empty", "category": "unusual", "set": {"reservoir.depth": 0, "mesh.size": 4}},
    ]
    result = fem.run(small_dam(STATIC | {"combination": combinations}))
    alone = fem.run(small_dam(STATIC | {"reservoir.depth": 0, "mesh.size": 4}))
    errors = result.summary["accuracy"]
    assert result.combinations["empty"].summary["accuracy"] == pytest.approx(alone.summary["accuracy"])
    for name, headline in result.headlines.items():
        assert result.headline_errors[name] >= errors[f"combinations.{headline.combination}.headlines.{name}.value"]


def test_a_suite_has_the_errors_of_its_governing_record():
    records = [{"name": f"burst {seed}", "horizontal": record(seed)} for seed in (0, 1)]
    suite = {"motion": None, "suite": {"record": records, "polarities": False}, "mesh.size": 4}
    result = fem.run(small_dam(WESTERGAARD | suite | {"analysis.modes": 8, "analysis.run": ["history", "accuracy"]}))
    governing = int(result.suite.governing.record[-1])
    alone = shaken({"motion.horizontal": record(governing), "mesh.size": 4})
    key = "history.probes.crest.ux.max"
    assert result.summary["accuracy"][key] == pytest.approx(alone.summary["accuracy"][key])

    for run in result.suite.runs:  # as a companion does, in which another record governs
        assert solve_run(result.case, run, Memo()).headlines["tension"].value == run.headlines["tension"].value


def test_a_tolerance_refines_until_the_headlines_are_that_close():
    result = shaken({"mesh.size": 12, "analysis.modes": 4, "analysis.tolerance": 0.02, "analysis.run": ["history"]})
    assert result.summary["refinement"]["met"] and result.summary["refinement"]["refinements"] > 0
    assert result.case.mesh.size == 12 and "tolerance-not-met" not in codes(result)
    for name, headline in result.headlines.items():
        assert headline.value == pytest.approx(converged()["headlines"][name]["value"], rel=0.02)


def test_a_tolerance_that_cannot_be_met_says_why(monkeypatch):
    monkeypatch.setattr(tolerance, "_MOST_UNKNOWNS", 1000)
    result = fem.run(small_dam(STATIC | {"analysis.tolerance": 1e-4}))
    assert not result.summary["refinement"]["met"]
    assert any(warning.code == "tolerance-not-met" and "1,000 unknowns" in warning for warning in result.warnings)


def test_a_mesh_too_large_to_split_keeps_its_results(monkeypatch, tmp_path):
    (tmp_path / "dam.geo").write_text(GEO)
    monkeypatch.setitem(limits.MAX_UNKNOWNS, 2, 2000)
    result = fem.run(small_dam(STATIC | {"dam.outline": None, "dam.mesh": str(tmp_path / "dam.geo")}))
    assert result.summary["accuracy"] == {} and "accuracy-not-estimated" in codes(result)


def test_a_fine_mesh_file_is_judged_without_a_larger_solve(monkeypatch, tmp_path):
    (tmp_path / "dam.geo").write_text(GEO)
    monkeypatch.setitem(limits.MAX_UNKNOWNS, 2, 12_000)
    from_file = {"dam.outline": None, "dam.mesh": str(tmp_path / "dam.geo"), "mesh.size": 1.6, "loads.tailwater": 7.3}
    assert fem.run(small_dam(STATIC | from_file)).headline_errors["compression"] > 0


def test_a_period_that_more_modes_lengthen_errs_by_all_of_that():
    def period(value):
        return {"modal.periods.9": Reading(value, "modal", "period", "periods.9", value)}

    assert estimate(period(0.020), [Companion(2.1, period(0.021))])["modal.periods.9"] >= 0.001


def test_stresses_that_are_truly_zero_do_not_swell_the_error_of_the_others():
    def stresses(neck, crest):
        values = {"neck.syy": neck, "crest.syy": crest, "crest.sxx": crest}
        return {key: Reading(value, "static", "stress", key.partition(".")[0], value) for key, value in values.items()}

    errors = estimate(stresses(5e6, 1e3), [Companion(2.1, stresses(5.01e6, 4e3))])
    assert errors["neck.syy"] < 0.01 * 5e6
    assert errors["crest.syy"] > 1e3


def test_a_spectrum_in_place_of_its_history_says_how_far_it_scatters():
    def notes(result):
        return " ".join(finding.note for finding in dam_findings(result, Units("SI")))

    alone = shaken({"analysis.run": ["spectrum"]})
    assert notes(alone).count(RECORD_SCATTER) == 1 and RECORD_SCATTER in alone.assumptions
    both = shaken({"analysis.run": ["spectrum", "history"]})
    assert RECORD_SCATTER not in notes(both) and RECORD_SCATTER not in both.assumptions


def test_a_spectrum_below_the_history_is_no_headline():
    history = shaken({"analysis.run": ["history"]})
    both = shaken({"analysis.run": ["spectrum", "history"], "spectrum.scale": 0.5})
    for name in ("tension", "compression", "displacement"):
        assert both.headlines[name] == history.headlines[name]
