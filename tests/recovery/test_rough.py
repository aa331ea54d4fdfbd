"""Roughening a face, or adding a piece that carries nothing, does not move what governs."""

import numpy as np
import pytest
from rough_faces import STABILITY, divided, filleted, notched, random_section, resurveyed, shaken, stepped, surveyed

import fem
from fem.constants import GRAVITY
from fem.mesh.build import build_mesh
from fem.mesh.core.plane import as_pairs

TOLERANCE = 0.1  # of a stepped face's own stress


def governing(result):
    return [result.headlines[name].value for name in ("tension", "compression", "overturning_factor")]


def levels(result):
    return [result.headlines[name].place.point[1] for name in ("tension", "compression")]


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_section_is_judged_as_its_clean_one(seed):
    random = np.random.default_rng(seed)
    upstream, downstream = random_section(random)
    toe, top = downstream[0], downstream[-1]
    sill = toe + np.array([12, 12 + 3j, 11 + 3j, 11 + 1j])
    apron_end = toe + (downstream[1] - toe) / downstream[1].imag
    variants = {
        "surveyed": (surveyed(upstream, 0.8, 0.03, random), surveyed(downstream, 0.8, 0.03, random), 0.02),
        "surveyed past the neck": (upstream, resurveyed(downstream, 4, 0.05, random), 0.02),
        "stepped": (upstream, stepped(downstream, 1.2), 0.05),  # they add 2% to the dam's mass
        "collinear points": (divided(upstream, 2), divided(downstream, 2), 1e-6),
        "end sill": (upstream, np.concatenate([sill, [apron_end], downstream[1:]]), 0.02),
        "kerb": (upstream, np.append(downstream, top + np.array([0.3j, -0.2 + 0.3j, -0.2])), 0.02),
    }
    clean = shaken(upstream, downstream, STABILITY)
    for name, (*faces, tolerance) in variants.items():
        result = shaken(*faces, STABILITY)
        assert governing(result) == pytest.approx(governing(clean), rel=tolerance), name
        assert levels(result) == pytest.approx(levels(clean), abs=0.3), name


@pytest.mark.parametrize("seed", [0, 6])
def test_a_fillet_is_judged_alike_however_its_points_fall(seed):
    random = np.random.default_rng(seed)
    upstream, sharp = random_section(random)
    fillet = filleted(sharp, 0.15 * upstream[-1].imag, 24)
    expected = governing(shaken(upstream, fillet, STABILITY))
    for face in (filleted(sharp, 0.15 * upstream[-1].imag, 40), resurveyed(fillet, 2, 0.05, random)):
        assert governing(shaken(upstream, face, STABILITY)) == pytest.approx(expected, rel=0.03)


def test_a_surveyed_notch_keeps_its_corners_and_its_stress():
    upstream, downstream = np.array([0, 60j]), notched(np.array([48, 6 + 60j]), level=30, depth=4, height=2)
    clean = shaken(upstream, downstream, STABILITY)
    result = shaken(upstream, resurveyed(downstream, 0.5, 0.03, np.random.default_rng(0)), STABILITY)
    assert levels(clean) == pytest.approx([31, 31], abs=1.01)
    assert levels(result) == pytest.approx([31, 31], abs=1.01)
    assert governing(result) == pytest.approx(governing(clean), rel=0.05)


@pytest.mark.parametrize("spacing", [1, 2])
def test_an_edge_across_a_surveyed_notch_gives_it_no_false_batter(spacing):
    random = np.random.default_rng(3)
    upstream, sharp = random_section(random)
    face = notched(sharp, level=27, depth=2, height=2)
    result = shaken(upstream, resurveyed(face, spacing, 0.03, random))
    assert result.body.sections.batter.max() < 1.2
    assert "survey-too-sparse" in {warning.code for warning in result.warnings}


def test_steps_change_the_neck_s_stress_only_through_the_forces_on_it():
    upstream, downstream = random_section(np.random.default_rng(2))
    result = shaken(upstream, stepped(downstream, 3), {"analysis.run": ["static"]})
    sections = result.body.sections
    (cut,) = np.flatnonzero(np.isclose(sections.levels, downstream[1].imag))
    edge = downstream[1] - downstream[0]
    assert sections.width[cut] == pytest.approx(
        downstream[1].real - upstream[0].real * (1 - edge.imag / upstream[1].imag)
    )
    assert sections.batter[cut, 1] == pytest.approx(-edge.real / edge.imag, rel=0.01)


def test_a_short_flat_edge_at_a_corner_is_a_ledge():
    downstream = np.array([48, 27 + 30j, 25.5 + 30.5j, 6 + 60j])
    sections = shaken(np.array([0, 60j]), downstream, {"analysis.run": ["static"]}).body.sections
    assert sections.batter[:, 1].max() == pytest.approx(0.7)


@pytest.mark.parametrize(("run", "rise"), [(3, 2.5), (4.2, 3.36), (6, 2.5), (17, 12.6)])
def test_the_batter_of_a_haunch_does_not_jump_with_its_size(run, rise):
    def batter(scale):
        downstream = np.array([64, 8 + scale * run + 1j * (70 - rise / scale), 8 + 70j, 8 + 84j])
        sections = shaken(np.array([0, 84j]), downstream, {"analysis.run": ["static"], "mesh.size": 10}).body.sections
        return sections.batter[np.isclose(sections.levels, 70), 1]

    assert batter(0.995) == pytest.approx(batter(1.005), abs=0.06)


def test_a_low_flare_at_the_toe_is_not_judged_as_a_beam_s_face():
    result = shaken(np.array([0, 84j]), np.array([72.8, 60.8 + 4j, 8 + 70j, 8 + 84j]), {"analysis.run": ["static"]})
    elements = -result.static.envelope.compression[~result.body.singular].min()
    assert elements <= result.headlines["compression"].value < 1.5 * elements


def test_what_is_placed_on_a_surveyed_face_stays_on_it():
    random = np.random.default_rng(3)
    upstream = resurveyed(np.array([0, 40j]), 1, 0.05, random)
    downstream = resurveyed(filleted(np.array([32, 5 + 32j, 5 + 40j]), 8, 24), 1, 0.05, random)
    outermost = min(upstream[:30], key=lambda point: point.real)
    at = [outermost.real, outermost.imag]
    top = np.concatenate([downstream[20:], upstream[:19:-1]])
    changes = {
        "probe": [{"name": "gauge", "at": at}],
        "mass": [{"at": at, "mass": 1000}],
        "dam.zone": [{"name": "top", "outline": as_pairs(top).tolist(), "youngs_modulus": 25e9}],
        "reservoir.model": "incompressible",
        "foundation": {"model": "massless", "youngs_modulus": 30e9, "poisson_ratio": 0.25},
        "analysis.run": ["static"],
    }
    result = shaken(upstream, downstream, changes)
    body = result.body
    assert sum("scatter by about" in sentence for sentence in result.assumptions) == 2
    assert "rough-face" not in {warning.code for warning in result.warnings}
    assert body.points[body.cells[body.zone == 0], 1].max() < upstream[20].imag + 0.1  # no sliver is left by the face


def test_a_stepped_face_has_the_stress_of_the_smooth_one():
    upstream, downstream = np.array([0, 60j]), np.array([54, 6 + 60j])
    smooth = shaken(upstream, downstream)
    expected = smooth.history.envelope.peaks["downstream_tension"]
    assert not any("nominal" in sentence for sentence in smooth.assumptions)
    for rise in (0.6, 3):
        result = shaken(upstream, stepped(downstream, rise))
        peak = result.history.envelope.peaks["downstream_tension"]
        assert peak.stress == pytest.approx(expected.stress, rel=TOLERANCE)
        assert peak.face_stress == pytest.approx(expected.face_stress, rel=TOLERANCE)
        assert any("downstream face has steps" in sentence for sentence in result.assumptions)


def test_steps_cut_into_a_face_raise_its_stress_as_the_net_section_says():
    # Their tips lie on the line from (54, 0) to (6, 60), so at a root the section is a tread narrower than that line's.
    rise, tread, level = 1.2, 0.96, 34.8
    roots = [[6 + tread * step, 60 - rise * (step + 1)] for step in range(50)]
    face = [point for x, y in roots for point in ([x, y + rise], [x, y])]
    dam = {"outline": [[0, 0], [0, 60], *face], "youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
    case = {"dam": dam, "reservoir": {"depth": 58, "model": "westergaard"}, "analysis": {"run": ["static"]}}
    result = fem.run(fem.load_case(case))

    widths = np.array([x for x, y in roots if y > level - rise / 2])  # of the courses above the cut
    weights = 2400 * GRAVITY * rise * widths
    width, head = widths[-1], 58 - level
    moment = 1000 * GRAVITY * head**3 / 6 - weights @ (width - widths) / 2
    sections = result.body.sections
    (cut,) = np.flatnonzero(np.isclose(sections.levels, level))
    vertical = sections.face_stresses(result.static.fields.section_forces)[cut, 1]
    assert vertical == pytest.approx(-weights.sum() / width - 6 * moment / width**2, rel=1e-3)
    assert sections.batter[cut, 1] == pytest.approx(tread / rise, rel=0.01)
    assert [warning.code for warning in result.warnings] == ["rough-face"]


@pytest.mark.parametrize(
    ("spacing", "points", "taken"),
    [(4, 30, "a fillet"), (4, 0, "a corner"), (1.5, 30, None), (1.5, 0, None), (0, 4, None), (0, 30, None)],
)
def test_a_bend_that_may_be_a_corner_or_a_fillet_is_told(spacing, points, taken):
    face = np.array([70, 12 + 70j, 12 + 100j])
    if points:
        face = filleted(face, 15, points)
    if spacing:
        face = resurveyed(face, spacing, 0.04, np.random.default_rng(0))
    outline = [[0, 0], *([point.real, point.imag] for point in face), [0, 100]]
    dam = {"outline": outline, "youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
    warnings = {warning.code: warning for warning in build_mesh(fem.load_case({"dam": dam})).warnings}
    assert warnings["corner-or-fillet"].values["taken"] == taken if taken else not warnings


def test_a_drawn_curve_whose_points_are_rounded_is_not_doubted():
    face = divided(filleted(np.array([70, 12 + 70j, 12 + 100j]), 15, 30), 0.6).round(4)
    outline = [[0, 0], *([point.real, point.imag] for point in face), [0, 100]]
    dam = {"outline": outline, "youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
    assert not build_mesh(fem.load_case({"dam": dam})).warnings


def test_a_rough_face_does_not_hide_the_stress_in_the_thin_cover_of_a_gallery():
    def compression(face):
        outline = as_pairs(np.array([0, *face, 60j]))
        gallery = as_pairs(26.9 + 25j + 1.2 * np.exp(2j * np.pi * np.arange(24) / 24))
        concrete = {"youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
        dam = concrete | {"outline": np.array(outline).tolist(), "openings": [np.array(gallery).tolist()]}
        return fem.run({"dam": dam, "reservoir": {"depth": 58}, "analysis": {"run": "static"}}).headlines["compression"]

    face = np.array([50, 7.3 + 50j, 7.3 + 60j])
    clean, rough = compression(face), compression(surveyed(face, 1.5, 0.04, np.random.default_rng(1)))
    assert rough.place.point == pytest.approx(clean.place.point, abs=0.5)
    assert rough.value == pytest.approx(clean.value, rel=TOLERANCE)
