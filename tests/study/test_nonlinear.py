"""Studies of the nonlinear analysis, with the real solver."""

import math

import pytest
from made_up_damage import crack, stand_in, wall
from small_studies import sliding_study

import fem
from fem.study.load import load_study
from fem.study.plan import plan_of


def test_a_dam_that_fails_is_a_result_and_exceeds_every_limit(tmp_path):
    result = fem.run_study(sliding_study(), tmp_path, workers=2)
    stays, slips, slides_away = result.rows
    assert result.failed == 0
    assert stays["slip"] < 1e-4 < 0.01 < slips["slip"] < slides_away["slip"] == math.inf
    assert [row["failure"] for row in result.rows] == [0, 0, 1]

    fragility = result.summary["fragility"]
    exceeding = {name: [point["exceeding"] for point in curve["points"]] for name, curve in fragility.items()}
    assert exceeding["through_crack"] == exceeding["slip"] == [0, 1, 1]
    assert all(counts[-1] == 1 for counts in exceeding.values())
    assert (result.summary["verdict"]["failed"], result.summary["verdict"]["judged"]) == (1, 3)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Slides away or topples" in page
    assert "Each run is a nonlinear analysis" in page


def test_each_level_can_go_to_a_worker_of_its_own():
    assert [len(job.runs) for job in plan_of(load_study(sliding_study())).jobs] == [1, 1, 1]


def test_cracks_take_the_place_of_the_default_limit_on_tension(monkeypatch):
    stand_in(monkeypatch, cracks=(crack((0, 18), (20, 18)),))
    study = {"case": wall(), "limits": {"failure": False, "post_earthquake_sliding_factor": 20}}
    (level,) = fem.run_study(study, workers=1).summary["levels"]
    assert level["exceeding"] == {"post_earthquake_sliding_factor": 1, "through_crack": 1}


def test_a_limit_on_what_is_not_run_is_refused():
    with pytest.raises(fem.InputError, match=r'limits\.opening needs "nonlinear"'):
        load_study({"case": "koyna", "limits": {"opening": "5 mm"}})
