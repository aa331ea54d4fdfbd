"""The references stored from OpenSees and CalculiX."""

import json

import pytest

from fem.validation.jointed.peers import arch_rows
from fem.validation.references.peers import PEER_FILE

PROBLEMS = json.loads(PEER_FILE.read_text("utf-8"))


def widest_tolerance(name):
    if name.startswith("arch-shaken"):
        return 0.1
    return 0.05 if name.startswith("arch-winter") else 0.02


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_reference_follows_from_its_runs_and_is_finer_than_its_tolerance(name):
    problem = PROBLEMS[name]
    finest, *others = problem["runs"]
    assert others and problem["mesh"] and problem["program"].split()[1][0].isdigit()
    for quantity, reference in problem["references"].items():
        rounding = 1.1  # the uncertainty is stored to two digits
        within = rounding * reference["uncertainty"] + 1e-5
        assert finest["values"][quantity] == pytest.approx(reference["value"], rel=within)
        assert reference["uncertainty"] < reference["tolerance"] <= widest_tolerance(name)


def test_loose_blocks_in_water_on_massless_rock_agree_with_stepping_every_unknown():
    """It is too slow for `damfem validate`."""
    rows = arch_rows("shaken-friction-lifting-in-water", "water and rock")
    assert len(rows) == 12
    assert not [row.quantity for row in rows if row.missed]
