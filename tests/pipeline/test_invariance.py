"""What must not change the answer, on dams drawn at random."""

import numpy as np
import pytest
from dams import ROCK, burst, write_record
from hypothesis import given, settings
from hypothesis import strategies as st

import fem

FOOT, PSI, POUND = 0.3048, 6894.757293168361, 0.45359237
few = settings(max_examples=5)


@st.composite
def dams(draw):
    height = draw(st.integers(30, 150))
    base, neck, batter, level = (
        draw(st.integers(*span)) / 100 * height for span in ((65, 95), (60, 85), (0, 8), (40, 100))
    )
    outline = [[0, 0], [base, 0], [batter + 0.16 * height, neck], [batter + 0.1 * height, height], [batter, height]]
    return {
        "dam": {"outline": outline, "youngs_modulus": 25e9, "poisson_ratio": 0.2, "density": 2400},
        "reservoir": {
            "depth": level,
            "model": draw(st.sampled_from(["compressible", "zangar", "incompressible", "westergaard"])),
        },
        "foundation": {**ROCK, "model": draw(st.sampled_from(["rigid", "massless"]))},
        "loads": {"uplift": "drains", "drain_distance": 0.12 * height, "tailwater": 0.1 * height},
        "mesh": {"size": height / 7},
        "analysis": {"run": ["modal", "spectrum", "history"], "modes": 8},
    }


@pytest.fixture(scope="module")
def motion(tmp_path_factory):
    return write_record(tmp_path_factory.mktemp("record") / "a.csv", *burst(50))


def answers(result, side=1):
    history, peak = result.history, result.history.envelope.peaks["tension"]
    return [
        result.modal.periods,
        side * history.probes["crest"]["ux"],
        history.probes["crest"]["ay"],
        np.array([side * result.static.probes["crest"]["ux"], result.spectrum.probes["crest"]["ux"]]),
        np.array([peak.stress, peak.face_stress or 0]),
        *history.envelope.section_forces.swapaxes(0, 1),
        np.sort(result.spectrum.envelope.compression),
        np.sort(history.pressure_range.ravel()),
    ]


def assert_same(first, second):
    for one, other in zip(first, second, strict=True):
        assert one == pytest.approx(other, abs=1e-4 * np.abs(other).max())


@few
@given(dams(), st.sampled_from([-1.0, 0.3, 2.0]))
def test_the_dynamic_part_is_linear_in_the_record(motion, dam, scale):
    once, scaled = (fem.run(fem.load_case({**dam, "motion": {**motion, "scale": s}})).history for s in (1, scale))
    assert_same(scaled.probes["crest"].values(), [scale * series for series in once.probes["crest"].values()])


@few
@given(dams())
def test_a_mirrored_dam_at_survey_coordinates_gives_the_mirrored_answer(motion, dam):
    case = fem.load_case({**dam, "motion": motion})
    moved = [[431_250.5 - x, y + 562.25] for x, y in case.dam.outline]
    assert_same(
        answers(fem.run(case.vary({"dam.outline": moved, "dam.water_side": "right"})), -1), answers(fem.run(case))
    )


@few
@given(dams(), st.integers(0, 4))
def test_a_translated_outline_in_the_other_direction_gives_the_same_answer(motion, dam, start):
    case = fem.load_case({**dam, "motion": motion})
    moved = np.roll(np.array(case.dam.outline)[::-1] + np.array([-2000.25, 1310.5]), start, axis=0)
    typed = np.vstack([moved[0], moved[:2].mean(axis=0), moved[1:], moved[0]])
    assert_same(answers(fem.run(case.vary({"dam.outline": typed}))), answers(fem.run(case)))


@few
@given(dams())
def test_feet_and_psi_give_the_answer_of_the_si_twin(motion, dam):
    customary = {
        "dam.outline": (np.array(dam["dam"]["outline"]) / FOOT).tolist(),
        "dam.length_unit": "ft",
        "dam.youngs_modulus": f"{25e9 / PSI} psi",
        "dam.unit_weight": f"{2400 / POUND * FOOT**3} lbf/ft^3",
        "reservoir.depth": f"{dam['reservoir']['depth'] / FOOT} ft",
    }
    twins = (fem.load_case({**dam, "motion": motion}, changes) for changes in (customary, {}))
    assert_same(*(answers(fem.run(case)) for case in twins))
