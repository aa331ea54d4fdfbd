"""The stress in a gallery's wall is judged, and does not depend on how many chords its curve is drawn with."""

import numpy as np
import pytest

import fem
from fem.constants import GRAVITY
from fem.mesh.build import build_mesh
from fem.mesh.core.plane import as_complex, as_pairs

CENTRE = 15 + 50j
BURDEN = 2400 * GRAVITY * 50  # the stress at that level of the column, Pa
BOX = CENTRE + np.array([-1 - 1.25j, 1 - 1.25j, 1 + 1.25j, -1 + 1.25j])


def circle(chords):
    return CENTRE + np.exp(2j * np.pi * np.arange(chords) / chords)


def vaulted(chords):
    return CENTRE + np.array([-1 - 1.5j, 1 - 1.5j, *np.exp(1j * np.linspace(0, np.pi, chords + 1))])


def column(gallery, changes=None):
    """A tall block under its own weight, with a gallery half-way up."""
    dam = {
        "outline": [[0, 0], [30, 0], [30, 100], [0, 100]],
        "openings": [as_pairs(gallery).round(3).tolist()],
        "youngs_modulus": 30e9,
        "poisson_ratio": 0.2,
        "density": 2400,
    }
    return fem.load_case({"dam": dam, "analysis": {"run": ["static"]}}, changes)


def headlines(case):
    found = fem.run(case).headlines
    return found["tension"].value, found["compression"].value


@pytest.mark.parametrize("chords", [10, 24, 72])
def test_a_round_gallery_has_kirsch_s_stresses(chords):
    # Kirsch (1898): beside a hole the stress is three times the burden, and over it there is a tension equal to it.
    assert headlines(column(circle(chords))) == pytest.approx((BURDEN, 3 * BURDEN), rel=0.05)


def test_the_corners_of_its_floor_do_not_hide_a_vaulted_gallery():
    coarse, fine = (fem.run(column(vaulted(chords))) for chords in (6, 60))
    assert coarse.headlines["compression"].place.name == "gallery wall"
    assert coarse.headlines["compression"].value == pytest.approx(fine.headlines["compression"].value, rel=0.03)
    assert any("drawn as chords" in sentence for sentence in coarse.assumptions)
    assert not any("drawn as chords" in sentence for sentence in fine.assumptions)


def test_an_elliptical_gallery_has_inglis_s_stresses():
    # Inglis (1913): beside an ellipse the stress is 1 + 2·width/height times the burden.
    ellipse = CENTRE + 0.75 * (circle(16) - CENTRE).real + 1.5j * (circle(16) - CENTRE).imag
    result = fem.run(column(ellipse))
    wall = np.abs(as_complex(result.body.points) - CENTRE) < 1
    assert result.headlines["tension"].value == pytest.approx(BURDEN * 51.5 / 50, rel=0.05)  # at the floor's level
    assert result.static.envelope.compression[wall].min() == pytest.approx(-2 * BURDEN, rel=0.05)


def test_a_drain_governs_nothing():
    result = fem.run(column(CENTRE + 0.075 * (circle(48) - CENTRE)))
    assert result.headlines["tension"].value < 0.05 * BURDEN
    assert result.headlines["compression"].place.point[1] < 10
    assert [warning.code for warning in result.warnings] == ["small-opening"]


def test_a_wall_with_few_elements_is_told():
    assert not fem.run(column(BOX)).warnings
    assert [warning.code for warning in fem.run(column(BOX, {"mesh.size": 15})).warnings] == ["coarse-gallery"]


@pytest.mark.parametrize("height", [1, 1.5, 3])
def test_the_middle_of_each_straight_wall_is_judged(height):
    box = BOX.real + 1j * (CENTRE.imag + height * (BOX - CENTRE).imag)
    body = fem.run(column(box)).body
    middles = (box + np.roll(box, 1)) / 2
    nodes = np.abs(as_complex(body.points)[:, None] - middles).argmin(axis=0)
    assert not body.singular[nodes].any()


def test_the_stress_beside_a_gallery_s_corners_converges():
    assert headlines(column(BOX)) == pytest.approx(headlines(column(BOX, {"mesh.size": 1.2})), rel=0.06)


@pytest.mark.parametrize("gallery", [BOX, circle(8)])
def test_straight_walls_stay_as_they_are_drawn(gallery):
    assert not build_mesh(column(gallery)).notes


def test_a_lining_keeps_the_chords_that_it_shares():
    lining = {
        "name": "lining",
        "outline": as_pairs(np.append(circle(12)[:7], CENTRE + np.array([-2, -2 + 2j, 2 + 2j, 2]))).round(3).tolist(),
    }
    result = fem.run(column(circle(12), {"dam.zone": [lining | {"youngs_modulus": 35e9}]}))
    assert [warning.code for warning in result.warnings] == ["gallery-of-chords"]


def test_a_zone_that_only_crosses_a_gallery_leaves_it_round():
    lower = {"name": "lower", "outline": [[0, 0], [30, 0], [30, 50.7], [0, 50.7]], "youngs_modulus": 30e9}
    assert headlines(column(circle(12), {"dam.zone": [lower]})) == pytest.approx((BURDEN, 3 * BURDEN), rel=0.05)


def test_a_gallery_in_3d_is_said_not_to_be_judged():
    case = column(BOX, {"dam.canyon.profile": [[0, 100], [5, 0], [25, 0], [30, 100]], "mesh.size": 20})
    assert "gallery-not-judged" in {warning.code for warning in fem.run(case).warnings}
