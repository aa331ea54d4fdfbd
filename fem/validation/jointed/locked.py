"""The small arch with its joints locked, against its linear history."""

from typing import Any

import numpy as np

from fem.pipeline.dam.solve import solve_dam
from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.jointed.small_arch import MASSLESS, SHAKEN, small_arch
from fem.validation.nonlinear.linear_limit import ENERGY_TOLERANCE, TOLERANCE

_LOCKED = {
    "analysis.run": ["static", "history", "nonlinear"],
    "nonlinear.joint_tensile_strength": 1e9,
    "motion": SHAKEN["motion"],
}
# The probe and its quantity, the name in the table, and the factor from SI to that name's unit.
_READINGS = (
    ("crest", "ux", "crest sway, mm", 1e3),
    ("crest", "uz", "crest sway across, mm", 1e3),
    ("upstream", "szz", "σzz upstream, MPa", 1e-6),
    ("downstream", "syy", "σyy downstream, MPa", 1e-6),
    ("water", "pressure", "pressure, kPa", 1e-3),
)
_CASES: dict[str, dict[str, Any]] = {
    "Westergaard": {"reservoir": {"depth": 90, "model": "westergaard"}},
    "Westergaard, hysteretic": {"reservoir": {"depth": 90, "model": "westergaard"}, "damping": {"hysteretic": 0.1}},
    "compressible, massless rock": {"reservoir": {"depth": 90, "model": "compressible", "bottom_reflection": 0.75}}
    | MASSLESS,
}


@comparison("An arch whose joints are locked", "cross-check", "The linear history, by modes and the FFT")
def locked_joints() -> Outcome:
    """An arch 100 m high with four joints too strong to open, under 1.5 s of the Koyna record in three directions. The
    values are the greatest sizes of the dynamic parts on the crown: stress at 60 m, and pressure at 30 m. The tension
    is the greatest total on either face, away from the rock. scripts/locked_joints.py has every kind of water, rock
    and damping."""
    return Outcome([row for name, changes in _CASES.items() for row in locked_rows(name, changes)])


def locked_rows(label: str, changes: dict[str, Any]) -> list[Row]:
    """The two analyses of the small arch with these keys changed, and the balance of energy."""
    result = solve_dam(small_arch(_LOCKED | changes))
    static, history, nonlinear = result.static, result.history, result.nonlinear
    assert static is not None and history is not None and nonlinear is not None and nonlinear.solid is not None

    at_rest = [1e3 * probes["crest"]["ux"] for probes in (static.probes, nonlinear.static_probes)]
    rows = [Row(f"{label}: static sway, mm", at_rest[0], at_rest[1], TOLERANCE)]
    for probe, quantity, name, factor in _READINGS:
        linear = factor * np.abs(history.probes[probe].get(quantity, 0.0)).max()
        if linear:
            stepped = factor * np.abs(nonlinear.probes[probe][quantity]).max()
            rows.append(Row(f"{label}: {name}", linear, stepped, TOLERANCE))
    tensions = [each.peaks["tension_off_corners"].stress / 1e6 for each in (history.envelope, nonlinear.solid.envelope)]
    rows.append(Row(f"{label}: tension, MPa", tensions[0], tensions[1], TOLERANCE))
    return [*rows, Row(f"{label}: imbalance of energy", 0.0, nonlinear.energy.error, ENERGY_TOLERANCE, scale=1.0)]
