"""What a run says of water on flexible rock."""

import pytest

import fem
from fem.pipeline.dam.assumptions import assumptions
from fem.pipeline.dam.bed_warnings import bed_warnings
from fem.pipeline.dam.solve import build_model

ROCK = {"model": "radiating", "youngs_modulus": 22.4e9, "poisson_ratio": 0.33, "density": 2643}


def model_with(changes):
    usual = {"mesh.size": 15, "reservoir": {"depth": 90, "sound_speed": 1440}, "foundation": ROCK}
    return build_model(fem.load_case("koyna", usual | changes))


@pytest.mark.parametrize(("plane", "wave_speed"), [("stress", 3084), ("strain", 3544)])
def test_a_bed_left_rigid_is_told_the_rocks_own_reflection(plane, wave_speed):
    (warning,) = bed_warnings(model_with({"dam.plane": plane}))
    ratio = 1000 * 1440 / (2643 * wave_speed)
    assert warning.code == "rigid-bed-on-flexible-rock"
    assert warning.values["reflection"] == pytest.approx((1 - ratio) / (1 + ratio), abs=1e-3)


def test_massless_rock_without_a_density_is_told_the_one_assumed():
    rock = {"model": "massless", "youngs_modulus": 22.4e9, "poisson_ratio": 0.33}
    (warning,) = bed_warnings(model_with({"foundation": rock}))
    assert "2600 kg/m³" in warning


@pytest.mark.parametrize(
    "changes",
    [
        {"reservoir.bottom_reflection": 1},
        {"reservoir.model": "incompressible"},
        {"foundation": {"model": "rigid"}},
        {"analysis.run": ["static"]},
    ],
)
def test_a_bed_that_was_chosen_or_does_not_matter_is_not_warned_of(changes):
    assert not list(bed_warnings(model_with(changes)))


@pytest.mark.parametrize(
    ("changes", "is_stated"), [({}, True), ({"reservoir": None}, False), ({"foundation": {"model": "rigid"}}, False)]
)
def test_the_size_of_the_omitted_coupling_is_stated(changes, is_stated):
    assert ("about 10%, and by up to 20%" in " ".join(assumptions(model_with(changes)))) == is_stated
