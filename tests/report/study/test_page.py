import html

from small_runs import HOSTILE
from small_studies import small_study

from fem.report.common.display import number
from fem.report.study.findings import run_list, study_findings
from fem.study import run_study


def page_of(study, folder):
    result = run_study(study, folder, workers=1)
    return result, (folder / "report.html").read_text(encoding="utf-8")


def test_the_page_shows_the_figures_and_the_failures(tmp_path):
    study = small_study(tmp_path, title=HOSTILE, set={"report.units": "US"})
    study["record"][0]["name"] = HOSTILE
    study["record"].append({"horizontal": str(tmp_path / "lost.csv")})
    result, page = page_of(study, tmp_path / "out")
    assert "<script>x" not in page
    text = html.unescape(page)
    median = result.summary["levels"][1]["statistics"]["tension"]["median"]
    worst = max(row["tension"] or 0 for row in result.rows)
    assert f"{number(worst / 6894.757)} psi" in text
    for words in (HOSTILE, "4 of 12 runs failed", "runs 5–6, 11–12", "unknown", f">{number(median / 6894.757)}<"):
        assert words in text
    names = {path.stem for path in (tmp_path / "out").glob("*.png")}
    assert {"study-probability", "study-response", "study-influence", "study-sensitivity-1"} <= names


def test_a_static_study_has_a_page_without_intensity(tmp_path):
    study = small_study(tmp_path, record=None, levels=None, set={"analysis.run": ["static"]})
    result, page = page_of(study, tmp_path / "out")
    assert result.summary["fragility"] == {}
    assert "Displacement, static" in page


def test_a_study_in_which_every_run_fails_has_a_page(tmp_path):
    study = small_study(tmp_path)
    for name in ("one.csv", "two.csv"):
        (tmp_path / name).write_text("no figures here")
    assert "8 of 8 runs failed" in page_of(study, tmp_path / "out")[1]


def test_runs_are_listed_in_spans():
    assert run_list([4]) == "run 4"
    assert run_list(list(range(1, 40, 2))) == "runs 1, 3, 5, 7, 9, 11, 13, 15 and 12 more"


def test_the_samples_of_a_record_from_memory_are_only_counted(tmp_path):
    samples = [0.0, 0.1234567, -0.1, 0.05] * 20
    record = {"horizontal": {"acceleration": samples, "dt": 0.01, "units": "g"}}
    _, page = page_of(small_study(tmp_path, grid=None, levels=None, record=[record]), tmp_path / "out")
    assert "80 samples" in page
    assert "0.1234567" not in page


def test_the_greatest_tension_is_a_caution_if_its_ratio_passes_the_limit(tmp_path):
    def tone(limit):
        study = small_study(tmp_path, grid=None, levels=None, limits={"tension_ratio": limit})
        findings = study_findings(run_study(study, tmp_path / "out", workers=1).summary)
        return next(each.tone for each in findings if each.label == "Greatest tension")

    assert (tone(0.01), tone(10)) == ("caution", "plain")
