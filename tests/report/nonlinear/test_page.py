import csv
import html
import re
from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from cracked import BEGINS, NECK, SLIP, THROUGH, cracked_run, with_nonlinear
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image
from small_runs import HOSTILE

import fem
from fem.design.checks import run_checks
from fem.report.common.display import Units
from fem.report.common.inputs import inputs
from fem.report.common.page import Banner, Picture
from fem.report.dam.combinations import combination_sections
from fem.report.dam.first_screen import first_screen
from fem.report.nonlinear.afterwards import afterwards_blocks
from fem.report.nonlinear.csv_tables import nonlinear_tables
from fem.report.nonlinear.deformed import magnification
from fem.report.nonlinear.page import nonlinear_section
from fem.report.nonlinear.scatter import scatter_blocks
from fem.report.nonlinear.words import rough
from fem.report.run import findings, unmet_options
from fem.results.nonlinear import Energy, Failure, Flood, Frames
from fem.results.scatter import Rerun, Scatter, Spread


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return cracked_run(tmp_path_factory)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("nonlinear") / "out"
    fem.save(cracked_run(tmp_path_factory, **{"report.animation": True, "report.time_series": True}), out)
    return out


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def told(result):
    return {finding.label: finding for finding in findings(result)}


def unshaken(result, **changes):
    """Its static state alone, in which nothing has cracked or moved."""
    nonlinear = result.nonlinear
    frames = nonlinear.frames
    zero = np.zeros(1)
    joints = {
        name: replace(
            joint, openings=0 * joint.lengths, broken=np.inf * joint.lengths, slip_history=zero, opening_history=zero
        )
        for name, joint in nonlinear.joints.items()
    }
    return with_nonlinear(
        result,
        time=zero,
        probes={"crest": {"ux": zero, "uy": zero}},
        cracks=(),
        joints=joints,
        base_crack=0.0,
        energy=Energy(*[zero] * 7),
        frames=Frames(zero, frames.displacement[:1], frames.stress[:1], np.zeros((1, 0))),
        **changes,
    )


def test_the_page_opens_with_the_cracks_and_keeps_text_as_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    opening = page[: page.index("<nav>")]
    assert 'alt="By opening"' in opening and "Cracked through" in opening
    assert "<script" not in page and HOSTILE in html.unescape(opening)
    assert "results scatter" in page
    figures = "cracks cracks-by-time cracks-close-up nonlinear-deformed nonlinear-crest nonlinear-energy"
    assert all((folder / f"{stem}.png").exists() for stem in figures.split())


def test_findings_have_two_digits_in_each_system(result, tmp_path_factory):
    assert [rough(value) for value in (1234, 0.01234, -9.96)] == ["1200", "0.012", "−10"]
    found = told(result)
    assert found["Cracked through"].value == "at 1.0 s"
    assert "at 0.6 s (downstream face, El. 30.4 m)" in found["Cracked through"].note
    assert found["Crack in the base"].value == "8.0 m"
    assert found["Permanent slip"].value == "12 mm" and "Newmark" not in found["Permanent slip"].note
    in_feet = told(cracked_run(tmp_path_factory, **{"report.units": "US"}))
    assert (in_feet["Permanent slip"].value, in_feet["Crack in the base"].value) == ("0.49 in", "26 ft")


def test_the_finding_tells_of_a_plane_that_is_through_before_the_crack(result):
    assert "through sooner, at 0.8 s (joint" in told(result)["Cracked through"].note
    assert "sooner" not in told(with_nonlinear(result, joints={}, base_crack=0.0))["Cracked through"].note


@pytest.mark.parametrize(("crack", "more"), [(9.4, ""), (3.0, r",\nopen over [\d.]+ m in all")])
def test_the_picture_gives_the_crack_in_the_base_as_the_findings_do(result, crack, more):
    result = with_nonlinear(result, base_crack=crack)
    (label,) = [text.get_text() for text in fem.plot_cracks(result).texts if text.get_text().startswith("Base")]
    assert re.fullmatch(f"Base,\nheel crack {told(result)['Crack in the base'].value}{more}", label)


def test_a_value_has_no_more_digits_than_its_range_supports(result):
    spreads = {
        "headlines.slip.value": Spread(SLIP, 0.002, 0.016, 5),
        "nonlinear.base_crack": Spread(8.0, 0.0, 17.0, 5),
        "nonlinear.time_through": Spread(THROUGH, 0.9, 1.4, 4),
    }
    scatter = Scatter((Rerun(1.15, 1.0, False, True, None),) * 4, spreads, False)
    errors = {key: spread.error for key, spread in spreads.items()}
    scattered = replace(result, scatter=scatter, summary=result.summary | {"accuracy": errors})
    found = told(scattered)
    assert found["Permanent slip"].value == "10 ± 20 mm"
    assert found["Permanent slip"].note.startswith("Over 5 runs: 2.0 to 16 mm.")
    assert found["Crack in the base"].value == "0 to 17 m"
    assert found["Cracked through"].note.startswith("Over 4 of 5 runs: 0.9 to 1.4 s.")
    _, table = scatter_blocks(scattered, result.nonlinear, Units())
    assert table.rows == [
        ["Cracked through (s)", "1.0", "0.9", "1.4", "4 of 5"],
        ["Crack in the base (m)", "8.0", "0", "17", "5"],
    ]


def test_what_only_a_rerun_finds_is_on_the_first_screen(result):
    reruns = (Rerun(0.85, 1.0, True, True, None), Rerun(1.15, 1.0, False, False, None))
    short = with_nonlinear(result, cracks=result.nonlinear.cracks[1:])
    found = told(replace(short, scatter=Scatter(reruns, {}, False)))
    assert found["Slides away or topples"].value == "in 1 of 2 reruns"
    assert "cracked through in 1 of 2 reruns" in found["Longest crack"].note


def test_the_check_after_the_earthquake_is_shown(result):
    checked = replace(result, design=run_checks(result))
    surfaces = checked.design.post_earthquake.surfaces
    least = min(surface.sliding_factor for surface in surfaces)
    assert told(checked)["Post-earthquake factor against sliding"].value == rough(least)
    _, table = afterwards_blocks(checked.design.post_earthquake, Units(), "After")
    assert [row[0].partition(",")[0] for row in table.rows[:3]] == ["Base", f'Joint "{HOSTILE}"', "Path of the crack"]
    assert min(nonlinear_tables(checked)["nonlinear-post-earthquake"]["sliding factor"]) == least


def test_a_failure_is_said_first(result):
    toppled = with_nonlinear(result, failure=Failure("topples", "earthquake", 1.96, NECK))
    banner = first_screen(toppled, Units())[0]
    assert isinstance(banner, Banner) and banner.tone == "bad"
    assert banner.heading == "The part above El. 30.4 m topples in the earthquake, at 2.0 s"
    assert findings(toppled)[0].label == "The part above El. 30.4 m topples"
    assert not any(re.search("stands|outlasts", finding.note) for finding in findings(toppled))


def test_a_flood_without_an_earthquake(result):
    levels = np.array([36.0, 39, 42])
    flood = Flood(levels, levels / 1e4, levels - 36, Failure("slides", "flood", None, 0.0), 42.25)
    flooded = unshaken(result, flood=flood)
    assert first_screen(flooded, Units())[0].heading.startswith("The dam slides away when the reservoir reaches El. 42")
    assert told(flooded)["Cracks in the concrete"].value == "none"
    pictures = {block.name for block in nonlinear_section(flooded, Units("kgf")).blocks if isinstance(block, Picture)}
    assert pictures == {"nonlinear-deformed", "nonlinear-flood", "nonlinear-stress"}


def test_tables_hold_every_digit(folder):
    neck, short = rows_of(folder / "nonlinear-cracks.csv")
    assert [float(neck[key]) for key in ("origin y (m)", "time (s)", "length (m)")] == [NECK, BEGINS, 6]
    assert (float(neck["time through (s)"]), short["time through (s)"]) == (THROUGH, "")
    base, lift = rows_of(folder / "nonlinear-joints.csv")
    assert float(base["opened length (m)"]) == pytest.approx(8, abs=1)
    assert (lift["joint"], float(lift["final slip (m)"])) == (f"'{HOSTILE}", SLIP)
    assert float(rows_of(folder / "nonlinear-history.csv")[-1]["crest ux (m)"]) == SLIP


def test_paraview_gets_envelopes_lines_and_frames(result, folder):
    nonlinear = result.nonlinear
    mesh = meshio.read(folder / "nonlinear.vtu")
    data = mesh.cell_data_dict
    assert data["tension"]["triangle"] == pytest.approx(nonlinear.tension, rel=1e-6)
    neck = mesh.points[mesh.cells_dict["line"][data["crack"]["line"] == 1]]
    assert neck[..., 1] == pytest.approx(NECK) and np.ptp(neck[..., 0]) == pytest.approx(6)

    steps = list(ElementTree.parse(folder / "nonlinear-series.pvd").iter("DataSet"))
    assert [float(step.get("timestep")) for step in steps] == pytest.approx(nonlinear.frames.time)
    first, last = (meshio.read(folder / steps[index].get("file")) for index in (0, -1))
    assert "line" not in first.cells_dict and set(last.cell_data_dict["crack"]["line"]) == {1, 2}
    assert last.point_data["displacement"][:, 0].max() == pytest.approx(SLIP)


def test_the_animation_moves_and_needs_no_linear_history(result, folder, tmp_path_factory):
    with Image.open(folder / "nonlinear-animation.gif") as gif:
        assert gif.n_frames == len(result.nonlinear.frames.time)
    asked = cracked_run(tmp_path_factory, **{"report.animation": True})
    assert unmet_options(replace(asked, history=None), report=True) == []


def test_a_falling_fragment_does_not_shrink_the_deformed_shape(result):
    nonlinear = result.nonlinear
    displacement = nonlinear.frames.displacement.copy()
    displacement[-1, nonlinear.triangles[0], 1] = -300
    assert magnification(nonlinear, displacement) == magnification(nonlinear, nonlinear.frames.displacement) > 1


def test_plot_cracks_draws_in_the_given_axes(result):
    axes = Figure().subplots()
    assert fem.plot_cracks(result, axes, by="time") is axes
    (lines,) = (each for each in axes.collections if isinstance(each, LineCollection))
    assert {round(float(segment[0, 1]), 1) for segment in lines.get_segments()} == {0, 21.3, NECK}
    assert "Observed,\nEl. 27 to 33 m,\nmost at 30 m" in [text.get_text() for text in axes.texts]
    with pytest.raises(fem.InputError, match="needs a nonlinear analysis"):
        fem.plot_cracks(replace(result, nonlinear=None))
    with pytest.raises(fem.InputError, match="should be"):
        fem.plot_cracks(result, by="width")


def test_combinations_lead_with_the_most_damaged(result):
    combined = replace(result, nonlinear=None, combinations={"calm": unshaken(result), "MCE": result})
    assert findings(combined)[0].note.startswith('In combination "MCE".')
    calm, shaken = (
        {block.name for block in section.blocks if isinstance(block, Picture)}
        for section in combination_sections(combined, Units())
    )
    assert "combination-1-cracks" not in calm
    assert {"combination-2-cracks", "combination-2-nonlinear-preview"} <= shaken


def test_compare_sets_it_beside_a_linear_run(result, tmp_path):
    page = fem.compare({"cracked": result, "linear": replace(result, nonlinear=None)}, tmp_path / "out")
    rows = {row["quantity"]: row for row in rows_of(page.parent / "peaks.csv")}
    assert (rows["Nonlinear: cracked through"]["cracked"], rows["Nonlinear: cracked through"]["linear"]) == ("1.03", "")
    assert (page.parent / "cracks.png").exists() and (page.parent / "nonlinear-crest.png").exists()


def test_the_inputs_list_its_keys(result):
    texts = {each.key: each.value for each in inputs(result.case, Units("US"))}
    assert texts["dam.fracture_energy"] == "2.85507 lbf/in"
    assert texts["nonlinear.friction_angle"] == "45° (default)"
