"""The nonlinear analysis in the summary, the verdict, combinations, suites and `accuracy`, on made-up damage."""

import json
import math

import numpy as np
import pytest
from made_up_damage import STRENGTH, WIDTH, crack, joint, stand_in, wall

import fem
from fem.pipeline.dam.solve import solve_scaled
from fem.report.common.display import Units
from fem.report.dam.verdict import criteria_table, headlines_table
from fem.report.run import findings
from fem.results.nonlinear import Failure, Flood
from fem.results.scatter import Spread

LEVEL = crack((0, 18), (WIDTH, 18), opening=0.004, slip=-0.012)
STEEP = crack((0, 22), (WIDTH, 4))  # at 42°, down which the top slides once water is in it
TOPPLES = Failure("topples", "earthquake", 0.8, 18.0)
BASE = {"level": 0, "friction_angle": 35}
STABILITY = {"stability": {"friction_angle": 45, "cohesion": 1e6, "tensile_strength": 1e6}}
BOTH = {"analysis.run": ["nonlinear", "stability"]}


def codes(result):
    return [warning.code for warning in result.warnings]


def outcomes(result):
    return {check.name: check.passed for check in result.verdict.checks}


def peak(motion):
    return np.abs(motion.acceleration).max() if motion else 0.0


def test_the_summary_has_its_keys_and_is_saved_whole(monkeypatch, tmp_path):
    flood = Flood(np.array([27.0, 29]), np.zeros(2), np.zeros(2), Failure("slides", "flood", None, 0.0), 29.5)
    stand_in(monkeypatch, cracks=(LEVEL,), joints={"base": joint(broken=3)}, base_crack=3.0, flood=flood)
    result = fem.run(wall(), tmp_path, report=False)
    summary = json.loads((tmp_path / "summary.json").read_text())["nonlinear"]
    assert set(summary["probes"]["crest"]["ux"]) == {"max", "min", "time_of_max", "time_of_min", "final"}
    wanted = {"origin": [0, 18], "time": 0.4, "length": WIDTH, "max_opening": 0.004, "time_through": 0.6}
    assert {key: summary["cracks"][0][key] for key in wanted} == wanted
    assert {"slip", "max_opening"} <= set(summary["joints"]["base"])
    assert {"input", "fracture", "friction", "damping", "radiated", "error"} <= set(summary["energy"])
    assert (summary["base_crack"], summary["flood"]["failure_level"], summary["failure"]) == (3, 29.5, None)

    loaded = fem.load_result(tmp_path)
    assert loaded.headlines == result.headlines and loaded.verdict == result.verdict
    assert loaded.headlines["flood_level"].value == 29.5 and "fails-in-flood" in codes(loaded)
    assert "nonlinear" in repr(loaded) and "Cracked from face to face" in loaded._repr_html_()


def test_each_scale_of_a_record_is_solved_again(monkeypatch):
    calls = stand_in(monkeypatch)
    list(solve_scaled(wall(), [1, 2, -1]))
    assert [motion.acceleration.max() / calls[0][1].acceleration.max() for _, motion in calls] == pytest.approx(
        [1, 2, 1]
    )


def test_a_dam_that_stands_has_no_verdict_without_criteria(monkeypatch):
    stand_in(monkeypatch, cracks=(LEVEL,))
    result = fem.run(wall())
    assert result.verdict.passed is None
    assert [check.name for check in result.verdict.exceeded] == ["through_crack"]
    assert (result.headlines["slip"].value, result.headlines["opening"].value) == pytest.approx((0.012, 0.004))
    assert codes(result) == ["results-scatter"]


@pytest.mark.parametrize(
    ("cracks", "changes", "is_doubted"),
    [
        ((LEVEL,), {}, True),
        ((LEVEL,), {"combination": [{"name": "MCE", "category": "extreme"}]}, True),
        ((), {}, False),
        ((LEVEL,), {"criteria.extreme.slip": 0.001}, False),
        ((LEVEL,), {"analysis.run": ["nonlinear", "accuracy"]}, False),
    ],
    ids=["alone", "in a combination", "not through", "a fail", "rerun"],
)
def test_a_pass_from_one_run_that_cracks_through_is_doubted(monkeypatch, cracks, changes, is_doubted):
    stand_in(monkeypatch, cracks=cracks)
    result = fem.run(wall({"criteria.extreme.slip": 0.1} | changes))
    assert result.verdict.passed == ("criteria.extreme.slip" not in changes)
    assert ("pass-after-through-crack" in codes(result)) == is_doubted


@pytest.mark.parametrize("criteria", [{}, {"criteria.extreme.compression": 1e8}])
def test_a_failure_always_fails(monkeypatch, criteria):
    stand_in(monkeypatch, cracks=(LEVEL,), failure=TOPPLES)
    result = fem.run(wall(criteria))
    assert result.summary["verdict"]["passed"] is False
    assert result.verdict.governing.name == "failure" and "topples" in result.verdict.governing.where
    assert result.headlines["slip"].value == math.inf


@pytest.mark.parametrize(("ligament", "is_through"), [(0.5, True), (2, False)])
def test_a_ligament_of_one_element_is_no_bond(monkeypatch, ligament, is_through):
    stand_in(monkeypatch, cracks=(crack((0, 18), (WIDTH - ligament, 18), ends=("upstream", "concrete")),))
    result = fem.run(wall())
    assert result.headlines["through_crack"].value == ("all-but-through" in codes(result)) == is_through


def test_the_findings_do_not_deny_what_counts_as_through(monkeypatch):
    stand_in(monkeypatch, cracks=(crack((0, 18), (WIDTH - 0.5, 18), ends=("upstream", "concrete")),))
    notes = " ".join(finding.note for finding in findings(fem.run(wall())))
    assert "counts as cracked through" in notes and "None goes through" not in notes


@pytest.mark.parametrize(("friction_angle", "warns"), [(40, True), (55, False)])
def test_a_base_that_passes_only_when_cracked_right_through_is_warned_of(monkeypatch, friction_angle, warns):
    """By hand, W = 17.65 and T = 3.57 MN/m. The uplift is 3.31 MN/m if through, and 5.79 if it stops at 3/4."""
    wide = {"dam.outline": [[0, 0], [25, 0], [25, 30], [0, 30]]}
    stand_in(monkeypatch, joints={"base": joint(broken=26, toe=25)})
    changes = {"joint": [BASE | {"friction_angle": friction_angle}], "criteria.post_earthquake.sliding_factor": 3}
    result = fem.run(wall(wide | changes))
    assert result.verdict.passed
    told = [warning for warning in result.warnings if warning.code == "shorter-crack-less-safe"]
    assert ["would be 2.78" in warning for warning in told] == [True] * warns


SOUND = {"joint_friction_angle": 45, "joint_cohesion": STRENGTH, "joint_tensile_strength": STRENGTH}
STRONG = {"motion.scale": 8, "criteria.extreme": {"slip": 1e-4, "through_crack": False}}


@pytest.mark.parametrize("run", [["nonlinear"], ["nonlinear", "stability"]])
def test_a_weak_lift_that_is_no_joint_is_judged_as_a_rigid_block(monkeypatch, run):
    stand_in(monkeypatch)
    lifts = {"joint_friction_angle": 30, "joint_cohesion": 0, "joint_tensile_strength": 0}
    result = fem.run(wall(STRONG | {"stability": STABILITY["stability"] | lifts, "analysis.run": run}))
    assert not outcomes(result)["slip"] and not outcomes(result)["through_crack"]
    assert result.headlines["slip"].value == result.headlines["linear_slip"].value
    assert result.headlines["slip"].where().startswith("Newmark's block on the lift joint, El. ")
    assert "lift-joints-not-modelled" in codes(result)
    assert 1 <= [surface.kind for surface in result.design.post_earthquake.surfaces].count("joint") <= 4  # the worst


@pytest.mark.parametrize("lesser", [None, *SOUND])
def test_any_strength_under_the_concretes_makes_a_lift_weak(monkeypatch, lesser):
    stand_in(monkeypatch)
    lifts = SOUND | ({lesser: 0.9 * SOUND[lesser]} if lesser else {})
    result = fem.run(wall({"stability": STABILITY["stability"] | lifts, "motion.scale": 60}))
    assert result.headlines["linear_slip"].value > 0
    assert (result.headlines["slip"].value > 0) == bool(lesser)


def test_lifts_as_strong_as_the_concrete_stay_so_in_the_reruns(monkeypatch):
    stand_in(monkeypatch)
    changes = {"stability": STABILITY["stability"] | SOUND, "analysis.run": ["nonlinear", "accuracy"]}
    result = fem.run(wall(STRONG | changes | {"motion.scale": 60}))
    assert result.verdict.passed and not result.scatter.verdict_differs


def test_a_flood_that_leaves_out_weak_lifts_says_so(monkeypatch):
    stand_in(monkeypatch)
    assert "flood-without-weak-lifts" in codes(fem.run(wall(STABILITY | {"nonlinear.flood_level": 29})))


def test_weak_lifts_that_nothing_can_check_are_not_passed(monkeypatch):
    stand_in(monkeypatch)
    lifts = {"stability.joint_friction_angle": 30}
    assert "lifts-not-checked" in codes(fem.run(wall(lifts)))
    for criterion in ({"criteria.extreme.slip": 1}, {"criteria.post_earthquake.sliding_factor": 1.1}):
        with pytest.raises(fem.InputError, match=r"needs stability\.friction_angle"):
            wall(lifts | criterion)


def test_lifts_that_are_weak_only_by_default_are_warned_of(monkeypatch):
    stand_in(monkeypatch)
    result = fem.run(wall(BOTH | STRONG | {"joint": [BASE]}))
    assert outcomes(result)["slip"] and "lift-slip-not-judged" in codes(result)


@pytest.mark.parametrize(("slip", "shown"), [(0.0503, "50.3 mm"), (0.04996, "49.96 mm"), (0.05, "50 mm")])
def test_a_value_does_not_read_as_its_limit(monkeypatch, slip, shown):
    stand_in(monkeypatch, joints={"base": joint(broken=21, slip=slip)})
    result = fem.run(wall({"joint": [BASE], "criteria.extreme.slip": 0.05}))
    assert {finding.label: finding.value for finding in findings(result)}["Permanent slip"] == shown
    for table in (headlines_table(result, Units("SI")), criteria_table(result, Units("SI"))):
        assert {row[0]: row[1] for row in table.rows}["Permanent slip"] == shown
    assert f"slip {shown.removesuffix(' mm')}" in result.verdict.governing.words()


def test_a_dam_that_slides_afterwards_always_fails(monkeypatch):
    stand_in(monkeypatch, cracks=(STEEP,))
    result = fem.run(wall())
    assert outcomes(result) == {"post_earthquake_sliding_factor": False}
    assert "unstable-after-earthquake" in codes(result)


def test_criteria_judge_the_movements_and_the_cracked_dam(monkeypatch):
    stand_in(monkeypatch, cracks=(LEVEL,))
    extreme = {"slip": 0.01, "opening": 0.005, "through_crack": False}
    result = fem.run(wall({"criteria": {"extreme": extreme, "post_earthquake": {"sliding_factor": 20}}}))
    failed = {name for name, passed in outcomes(result).items() if not passed}
    assert failed == {"slip", "through_crack", "post_earthquake_sliding_factor"}
    assert outcomes(result)["opening"] and outcomes(result)["failure"]
    assert "unused-criteria" not in codes(result)


def test_a_criterion_that_needs_the_analysis_is_refused_without_it():
    with pytest.raises(fem.InputError, match=r"criteria\.extreme\.opening cannot be checked"):
        wall({"analysis.run": "history", "criteria.extreme.opening": 0.01})


def test_linear_tension_is_no_failure_where_an_extreme_earthquake_cracks_the_concrete(monkeypatch):
    stand_in(monkeypatch)
    limit = {"criteria.extreme.tension": 1e3}
    cracking = fem.run(wall(limit))
    assert cracking.headlines["tension"].value > 1e3 and cracking.verdict.passed
    assert "criteria.extreme.tension has no effect" in " ".join(cracking.warnings)
    assert not fem.run(wall(limit | {"dam.fracture_energy": None, "joint": [BASE]})).verdict.passed

    design_spectrum = {"spectrum": {"source": "ec8", "ground": "A", "pga": "0.3 g"}}
    also_by_spectrum = fem.run(wall(limit | design_spectrum | {"analysis.run": ["nonlinear", "spectrum"]}))
    assert also_by_spectrum.verdict.governing.headline.loading == "spectrum"

    operating = [{"name": "OBE", "category": "unusual", "earthquake": True}]
    assert not fem.run(wall({"combination": operating, "criteria.unusual.tension": 1e3})).verdict.passed


def test_newmarks_slip_is_judged_only_on_planes_that_are_no_joints(monkeypatch):
    stand_in(monkeypatch, joints={"base": joint(broken=21, slip=1e-5)})
    strong = BOTH | {"motion.scale": 10, "stability": SOUND | {"uplift": "none"}}
    modelled = fem.run(wall(strong | {"joint": [BASE]})).headlines
    assert modelled["slip"].value == pytest.approx(1e-5) and modelled["linear_slip"].value > 1e-3
    left_out = fem.run(
        wall(strong | {"stability": {"friction_angle": 35, "uplift": "none"}, "dam.fracture_energy": None})
    ).headlines
    assert left_out["slip"].loading == "dynamic" and left_out["slip"].place.name.endswith("lift joint")


def test_crushing_is_warned_of_and_judged(monkeypatch):
    stand_in(monkeypatch, stress=3e7)
    result = fem.run(wall({"dam.compressive_strength": 2e7, "criteria.extreme.compression_ratio": 0.9}))
    assert "crushing" in codes(result)
    assert result.verdict.governing.value == pytest.approx(1.5)


def afterwards(**changes):
    combinations = [
        {"name": "MCE", "category": "extreme"},
        {"name": "after", "category": "post_earthquake", "set": changes},
    ]
    return STABILITY | BOTH | {"combination": combinations, "criteria.post_earthquake.sliding_factor": 1.3}


def test_a_later_combination_has_the_crack_under_its_own_loads(monkeypatch):
    stand_in(monkeypatch, cracks=lambda _, motion: (crack((0, 15), (WIDTH, 9)),) if motion else ())
    same = fem.run(wall(afterwards())).combinations
    factor = same["MCE"].headlines["post_earthquake_sliding_factor"].value
    assert same["after"].headlines["sliding_factor"].value == pytest.approx(factor)

    drawn_down = fem.run(wall(afterwards(**{"reservoir.depth": 10}))).combinations["after"]
    assert drawn_down.headlines["sliding_factor"].value == pytest.approx(WIDTH / 6)  # tan 45° over the crack's slope


def test_a_crack_that_slides_later_has_no_bound_to_its_slip(monkeypatch):
    stand_in(monkeypatch, cracks=lambda _, motion: (STEEP,) if motion else ())
    result = fem.run(wall(afterwards() | {"criteria.post_earthquake.slip": 0.1}))
    assert outcomes(result.combinations["after"])["slip"] is False
    assert "unjudged-combination" not in codes(result)
    with pytest.raises(fem.InputError, match="starts from the uncracked dam"):
        wall(afterwards() | {"criteria.post_earthquake.through_crack": False})


def test_an_aftershock_slides_the_block_on_an_earlier_crack_as_it_would_on_a_joint(monkeypatch):
    """The crack's block is worked out by polygons, and the joint's by the strips of the stability check."""
    record = wall().to_dict()["motion"]["horizontal"]
    changes = afterwards(**{"motion.horizontal": record | {"scale": 12}, "stability.seismic_coefficient": 0.2})
    changes |= {"joint": [{"level": 18, "friction_angle": 45, "cohesion": 0}], "criteria.post_earthquake.slip": 1e-4}

    def joints(_, motion):
        return {"base": joint(), "lift": joint(18, broken=21 * (peak(motion) < 1))}

    stand_in(monkeypatch, joints=joints, cracks=lambda _, motion: (LEVEL,) * bool(peak(motion) < 1))
    after = fem.run(wall(changes)).combinations["after"]
    check = after.design.stability
    cut = check.reported[1]
    _, shaken = after.design.earlier_cracks.surfaces
    assert shaken.aftershock_slip == pytest.approx(abs(check.record.slip[cut]), rel=0.01)
    for name in ("sliding_factor", "overturning_factor"):
        least = min(getattr(state, name)[cut] for state in check.states.values())
        assert getattr(shaken, name) == pytest.approx(least, rel=1e-3)
    assert outcomes(after)["slip"] is False and "failure" not in after.headlines


def test_tension_after_cracking_is_refused():
    with pytest.raises(fem.InputError, match="do not have the cracks of 'MCE'"):
        wall(afterwards() | {"criteria.post_earthquake.tension": 1e6})


def test_a_combination_after_a_failure_fails(monkeypatch):
    stand_in(monkeypatch, failure=lambda _, motion: TOPPLES if motion else None)
    assert fem.run(wall(afterwards())).combinations["after"].verdict.passed is False


def test_the_record_that_fails_the_dam_governs_its_suite(monkeypatch):
    record = wall().to_dict()["motion"]["horizontal"]
    records = [{"name": "strong", "horizontal": record | {"scale": 2}}, {"name": "fatal", "horizontal": record}]
    stand_in(monkeypatch, failure=lambda _, motion: TOPPLES if peak(motion) < 0.75 else None)
    result = fem.run(wall({"motion": None, "suite": {"record": records, "polarities": False}}))
    assert result.suite.governing.record == "fatal"
    assert result.verdict.passed is False and result.headlines["failure"].record == "fatal"


def test_accuracy_gives_ranges_from_four_reruns_and_tells_of_another_verdict(monkeypatch, tmp_path):
    def cracks(case, _):
        size = case.nonlinear.size if case.nonlinear else 0.5
        return (crack((0, 18), (WIDTH, 18), opening=0.008 * size, slip=0.01 * STRENGTH / case.dam.tensile_strength),)

    calls = stand_in(monkeypatch, cracks=cracks)
    changes = {"analysis.run": ["nonlinear", "accuracy"], "criteria.extreme.opening": 0.0043}
    result = fem.run(wall(changes), tmp_path, report=False)
    assert len(calls) == 5  # the linear analyses' other meshes take no more
    opening = result.summary["scatter"]["ranges"]["nonlinear.cracks.0.max_opening"]
    assert opening == pytest.approx(
        {"value": 0.004, "min": 0.0034, "max": 0.0046, "error": 6e-4, "digits": 2, "runs": 5}
    )
    assert result.headline_errors["slip"] == pytest.approx(0.01 / 0.97 - 0.01)
    assert result.verdict.passed and result.verdict.within_error and result.scatter.verdict_differs
    assert codes(result) == ["verdict-scatters"]
    assert fem.load_result(tmp_path).scatter == result.scatter


def test_reruns_of_a_suite_compare_like_with_like_and_a_tolerance_is_not_claimed(monkeypatch):
    def cracks(case, motion):
        """The weak record governs only in the reruns with other strengths."""
        is_weak = peak(motion) < 0.75
        slip = (0.001 if case.dam.tensile_strength == STRENGTH else 0.05) if is_weak else 0.01
        return (crack((0, 18), (WIDTH, 18), slip=slip),)

    record = wall().to_dict()["motion"]["horizontal"]
    records = [{"name": "strong", "horizontal": record | {"scale": 2}}, {"name": "weak", "horizontal": record}]
    changes = {"motion": None, "suite": {"record": records, "polarities": False}, "analysis.tolerance": 0.25}
    stand_in(monkeypatch, cracks=cracks)
    result = fem.run(wall(changes | {"criteria.extreme.slip": 0.06}))
    assert result.scatter.spreads["nonlinear.cracks.0.slip"].error == 0
    assert result.scatter.spreads["headlines.slip.value"].most == pytest.approx(0.05)
    assert "scatter-over-tolerance" in codes(result) and not result.summary["refinement"]["met"]


def test_a_range_that_supports_no_digit_is_still_told(monkeypatch):
    stand_in(monkeypatch, joints=lambda case, _: {"base": joint(broken=21, slip=0.3 if case.nonlinear else 0.02)})
    result = fem.run(wall({"joint": [BASE], "analysis.run": ["nonlinear", "accuracy"]}))
    assert "20 to 300 mm" in {finding.label: finding.note for finding in findings(result)}["Permanent slip"]


def test_a_rerun_that_fails_leaves_no_digit(monkeypatch):
    stand_in(
        monkeypatch, cracks=(LEVEL,), failure=lambda case, _: TOPPLES if case.dam.tensile_strength < STRENGTH else None
    )
    result = fem.run(wall(afterwards() | {"analysis.run": ["nonlinear", "stability", "accuracy"]}))
    shaken = result.combinations["MCE"]
    assert shaken.scatter.spreads["headlines.slip.value"].digits == 0 and "slip" not in shaken.headline_errors
    assert {"verdict-scatters", "outcome-scatters"} <= set(codes(result))


@pytest.mark.parametrize(("most", "digits"), [(37.2, 3), (37.5, 3), (38.18, 2), (41, 2), (52, 1), (80, 0)])
def test_digits_end_at_the_first_that_is_uncertain(most, digits):
    assert Spread(37.2, 37.2, most, runs=5).digits == digits
    assert Spread(37.2, 37.2, 37.2, runs=1).digits == 0
