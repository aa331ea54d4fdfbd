"""The first screen and the combinations, as the blocks of a page."""

import csv
from dataclasses import replace
from functools import cache

import pytest
from small_runs import HOSTILE

import fem
from fem.report.common.display import Units, number
from fem.report.common.page import Table
from fem.report.dam.combinations import combination_sections
from fem.report.dam.findings import MOST_FINDINGS, dam_findings
from fem.report.dam.page_tables import probes_table
from fem.report.dam.verdict import criteria_table, verdict_banner
from fem.report.design.plane_tables import stability_tables, under_record

UNITS = Units()
WEAK_JOINTS = {
    "dam": {
        "outline": [[0, 100], [30, 100], [6, 130], [6, 140], [0, 140]],
        "youngs_modulus": 25e9,
        "poisson_ratio": 0.2,
        "density": 2400,
        "tensile_strength": 30e6,
    },
    "mesh": {"size": 8},
    "reservoir": {"level": 136, "model": "westergaard"},
    "stability": {"friction_angle": 45, "cohesion": 1e6, "joint_cohesion": 0, "joint_friction_angle": 40},
    "analysis": {"modes": 8},
}
EARTHQUAKE = {"motion": {"record": "koyna", "trim": [2, 5]}}
COMBINATIONS = [
    {"name": "full", "category": "usual"},
    {"name": HOSTILE, "category": "unusual", "set": {"reservoir.level": 140}},
    {"name": "地震", "category": "extreme", "set": {"stability.seismic_coefficient": 0.4}},
]


@cache
def solved(name):
    tables = {
        "static": {},
        "shaken": EARTHQUAKE | {"performance": {}},
        "combined": {
            "combination": COMBINATIONS,
            "criteria": {"usual": {"sliding_factor": 9}, "unusual": {"sliding_factor": 0.1}},
        },
    }
    return fem.run(WEAK_JOINTS | tables[name])


def judged_by(result, **limits):
    return replace(result, case=result.case.vary({"criteria.usual": limits}))


def test_without_criteria_nothing_is_green_or_safe():
    for result in (solved("static"), solved("shaken")):
        banner = verdict_banner(result, UNITS)
        assert banner.word == "No criteria"
        assert "good" not in [banner.tone, *(finding.tone for finding in dam_findings(result, UNITS))]
    assert "resistance to sliding" in banner.heading and "tensile" not in banner.heading


def test_the_banner_turns_on_the_worst_plane_and_names_it():
    result = solved("static")
    worst = result.headlines["sliding_factor"]
    assert worst.value < result.design.stability.usual.sliding_factor[0]
    assert verdict_banner(judged_by(result, sliding_factor=0.999 * worst.value), UNITS).word == "Pass"
    banner = verdict_banner(judged_by(result, sliding_factor=2 * worst.value), UNITS)
    assert (banner.word, banner.tone) == ("Fail", "bad")
    assert number(worst.value) in banner.lines[0] and worst.place.words() in banner.lines[0]


def test_a_value_that_fails_narrowly_does_not_read_as_its_limit():
    result = solved("static")
    limit = result.headlines["sliding_factor"].value * (1 + 1e-4)
    ((_, value, required, outcome, _),) = criteria_table(judged_by(result, sliding_factor=limit), UNITS).rows
    assert outcome == "FAIL" and float(value) < float(required.removeprefix("at least "))


def test_the_findings_are_few_and_slip_is_never_beside_a_linear_analysis_that_suffices():
    result = solved("shaken")
    found = {finding.label: finding for finding in dam_findings(result, UNITS)}
    assert len(found) <= MOST_FINDINGS
    assert found["Permanent slip"].value == UNITS.text("displacement", result.headlines["slip"].value) != "0 mm"
    assert found["Linear analysis suffices"].value == "no"


def test_the_tables_show_the_worst_planes_though_none_is_named():
    result = solved("shaken")
    tables = [block for block in stability_tables(result, UNITS) if isinstance(block, Table)]
    for table, column in zip(tables, ("FS, sliding", "Least FS, sliding"), strict=True):
        factors = [row[table.headers.index(column)] for row in table.rows]
        assert number(result.headlines["sliding_factor"].value) in factors
    slip = result.headlines["slip"]
    assert slip.place.cut not in result.design.stability.reported
    assert abs(under_record(result)[slip.place.cut].slip) == pytest.approx(slip.value, rel=1e-12)


def test_the_csv_table_has_every_plane_under_the_record(tmp_path):
    result = solved("shaken")
    fem.save(result, tmp_path, report=False)
    with (tmp_path / "design-stability.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(result.body.sections.levels)
    slips = [abs(float(row["dynamic slip (m)"])) for row in rows if row["judged"] == "yes"]
    assert max(slips) == pytest.approx(result.headlines["slip"].value, rel=1e-6)


def test_a_failure_in_a_milder_combination_is_not_hidden_by_a_worse_value_that_passes():
    result = solved("combined")
    banner = verdict_banner(result, UNITS)
    assert banner.heading == '1 of 2 criteria not met, in "full"'
    assert 'No criteria apply to "地震".' in banner.lines[1]
    sliding = dam_findings(result, UNITS)[0]
    assert result.headlines["sliding_factor"].combination != "full"
    assert sliding.tone == "bad" and 'FAILS in "full"' in sliding.note
    assert [row[4] for row in criteria_table(result, UNITS).rows] == ["FAIL", "pass", "–"]


def test_each_combination_has_its_part_and_its_own_files():
    sections = combination_sections(solved("combined"), UNITS)
    assert [section.title.rpartition(": ")[2] for section in sections] == [
        "FAIL",
        "pass, but a strength is exceeded",
        "not judged",
    ]
    names = [block.name for section in sections for block in section.blocks if hasattr(block, "data")]
    assert len(names) == len(set(names)) >= 6 and all(name.startswith("combination-") for name in names)
    assert ["Reservoir", "Water level", "140 m", "136 m"] in sections[1].blocks[1].rows


def test_a_probe_s_stress_on_a_corner_is_marked_as_mesh_dependent():
    probes = [{"name": "heel", "at": [0, 100]}, {"name": "face", "at": [0, 120]}]
    table = probes_table(fem.run(fem.load_case(WEAK_JOINTS | {"probe": probes})), UNITS)
    assert [tuple(row[:2]) for row in table.rows if "*" in row[1]] == [("heel", "syy (MPa) *")]
    assert "mesh-dependent" in table.caption
