"""Points that leave a neck's shape open are warned of, and a face that was drawn is left alone."""

import numpy as np
import pytest
from rough_faces import divided, filleted, notched, resurveyed, stepped

import fem
from fem.mesh.build import build_mesh
from fem.mesh.core.plane import as_complex, as_pairs

SHARP = np.array([61.3, 8.4 + 67.7j, 8.4 + 83j])
WAIST = np.array([61.3, 7.4 + 69j, 8.4 + 72j, 8.4 + 83j])
LEVELS = np.linspace(0, 83, 150)
PARABOLA = 8.4 + 53 * (1 - LEVELS / 83) ** 2 + 1j * LEVELS


def case_of(face, **keys):
    outline = as_pairs(np.concatenate([[0], face, [1j * face[-1].imag]])).tolist()
    dam = {"outline": outline, "youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400, **keys}
    return fem.load_case({"dam": dam, "mesh": {"size": 20}})


def meshed(face, **keys):
    return build_mesh(case_of(face, **keys))


def warnings_of(face, **keys):
    return {warning.code: warning for warning in meshed(face, **keys).warnings}


def survey(face, spacing, scatter, seed=1):
    return resurveyed(face, spacing, scatter, np.random.default_rng(seed))


def test_a_neck_whose_root_falls_between_the_points_is_told():
    warning = warnings_of(survey(WAIST, 1.5, 0.04))["survey-too-sparse"]
    assert warning.values["place"].value == pytest.approx((7.4, 69), abs=1.5)
    assert not warnings_of(survey(WAIST, 0.5, 0.03))


def test_a_chamfer_does_not_pass_for_a_fillet_in_silence():
    assert warnings_of(survey(filleted(SHARP, 6, 2), 1, 0.03, seed=9))["corner-or-fillet"].values["taken"] == "a fillet"
    assert not warnings_of(survey(filleted(SHARP, 14, 24), 1, 0.03, seed=9))


@pytest.mark.parametrize("spacing", [4.3, 6])
def test_a_precise_survey_that_cuts_across_a_corner_is_told_in_a_mesh_file(tmp_path, spacing):
    corners = np.concatenate([survey(SHARP, spacing, 0.005), [83j, 0]])
    count = len(corners)
    lines = [f"Point({tag}) = {{{at.real}, {at.imag}, 0, 8}};" for tag, at in enumerate(corners, 1)]
    lines += [f"Line({tag}) = {{{tag}, {tag % count + 1}}};" for tag in range(1, count + 1)]
    lines += [f"Curve Loop(1) = {{1:{count}}};", "Plane Surface(1) = {1};", 'Physical Surface("dam") = {1};']
    path = tmp_path / "dam.geo"
    path.write_text("\n".join([*lines, f'Physical Curve("base") = {{{count}}};\n']))
    dam = {"mesh": str(path), "youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
    assert "corner-or-fillet" in [warning.code for warning in build_mesh(fem.load_case({"dam": dam})).warnings]


def test_a_drawn_groove_is_not_taken_for_the_scatter_of_a_survey_below_it():
    groove = np.array([8.4 + 72j, 8.28 + 72j, 8.28 + 72.3j, 8.4 + 72.3j])
    face = np.concatenate([survey(np.array([61.3, 20 + 52.85j]), 1, 0.06, seed=0), SHARP[1:2], groove, SHARP[2:]])
    nodes = as_complex(meshed(face).points)
    assert np.abs(nodes[:, None] - groove).min(axis=0) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048)])
def test_a_fillet_rounded_to_a_tenth_is_meshed_as_the_arc_that_was_meant(unit, metres):
    exact = filleted(SHARP, 12, 200)
    mesh = meshed(filleted(SHARP, 12, 12).round(1), length_unit=unit)
    assert not mesh.warnings
    ends = as_complex(mesh.points[mesh.facets("downstream")[:, :2]]).reshape(-1, 2) / metres
    ends = ends[(ends.imag.min(axis=1) > exact[1].imag) & (ends.imag.max(axis=1) < exact[-2].imag)]
    nearest = np.abs(ends.mean(axis=1)[:, None] - exact[1:-2]).argmin(axis=1)
    tilts = np.angle((np.diff(ends)[:, 0] / np.diff(exact)[nearest + 1]) ** 2) / 2
    assert np.degrees(np.abs(tilts).max()) < 2.5  # rounding tilts the drawn edges by up to 7°


def test_a_fillet_rounded_more_coarsely_is_told():
    warning = warnings_of((filleted(SHARP, 20, 8) * 2).round() / 2)["outline-rounded"]
    assert warning.values["step"].value == 0.5


@pytest.mark.parametrize("spacing", [3.5, 6, 11])
def test_points_at_even_steps_that_pass_by_a_corner_are_told(spacing):
    levels = np.append(np.arange(0, 83, spacing), 83)
    table_of_widths = np.interp(levels, SHARP.imag, SHARP.real) + 1j * levels
    for face in (table_of_widths, table_of_widths.round(3), survey(SHARP, spacing, 0)):
        case = case_of(face, length_unit="ft")
        for same in (case, case.vary({"dam.density": 2500})):
            (warning,) = [each for each in same.drawing_warnings() if each.code == "corner-between-points"]
            assert warning.values["place"].value == pytest.approx((8.4 * 0.3048, 67.7 * 0.3048), abs=0.01)
    for drawn in (divided(SHARP, spacing), filleted(SHARP, 6, 2), filleted(SHARP, 12, 8), stepped(SHARP, spacing)):
        assert not case_of(drawn).drawing_warnings()

    assert case_of(table_of_widths.round(2)).drawing_warnings()
    assert case_of(table_of_widths.round(1)).drawing_warnings()


def test_what_was_drawn_or_rounded_finely_is_not_told_of_rounding():
    for face in (SHARP, WAIST, filleted(SHARP, 6, 2).round(1), filleted(SHARP, 12, 12).round(3), PARABOLA.round(3)):
        assert not warnings_of(face)
    assert "outline-rounded" not in warnings_of(stepped(np.array([56, 8 + 60j, 8 + 70j]), 1))


def test_an_exact_curve_keeps_every_point():
    mesh = meshed(PARABOLA)
    assert not mesh.slack
    assert np.abs(as_complex(mesh.points)[:, None] - PARABOLA).min(axis=0) == pytest.approx(0, abs=1e-5)


def test_a_notch_beyond_the_last_fitted_stretch_is_told():
    face = notched(np.array([48, 6 + 60j]), level=30, depth=4, height=2)
    assert "survey-too-sparse" in warnings_of(survey(face, 0.5, 0.03, seed=8))
