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


def test_the_middle_of_each_straight_wall_is_judged():
    body = fem.run(column(BOX)).body
    middles = (BOX + np.roll(BOX, 1)) / 2
    nodes = np.abs(as_complex(body.points)[:, None] - middles).argmin(axis=0)
    assert not body.singular[nodes].any()
    assert headlines(column(BOX)) == pytest.approx(headlines(column(BOX, {"mesh.size": 1.2})), rel=0.06)


@pytest.mark.parametrize("gallery", [BOX, circle(8)])
def test_straight_walls_stay_as_they_are_drawn(gallery):
    assert not build_mesh(column(gallery)).notes


def test_a_lining_keeps_the_chords_that_it_shares():
    lining = {
        "name": "lining",
        "outline": as_pairs(np.append(circle(12)[:7], CENTRE + np.array([-2, -2 + 2j, 2 + 2j, 2]))).round(3).tolist(),
    }
    assert not build_mesh(column(circle(12), {"dam.zone": [lining | {"youngs_modulus": 35e9}]})).notes


def test_a_gallery_in_3d_is_said_not_to_be_judged():
    case = column(BOX, {"dam.canyon.profile": [[0, 100], [5, 0], [25, 0], [30, 100]], "mesh.size": 20})
    assert "gallery-not-judged" in {warning.code for warning in fem.run(case).warnings}
