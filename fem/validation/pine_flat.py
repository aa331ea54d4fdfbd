"""Pine Flat dam's published periods and coupled frequencies."""

from collections.abc import Sequence
from typing import Any

from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.koyna import built_in_summary

_SOFTER = {"dam.youngs_modulus": 22.75e9, "dam.density": 2528}


def _rows(label: str, references: Sequence[float], tolerance: float, changes: dict[str, Any]) -> list[Row]:
    changes = {"analysis.run": ["modal"], "analysis.modes": 20, "probe": [], **changes}
    periods = built_in_summary("pine-flat", changes)["modal"]["periods"]
    values = [1 / period for period in periods] if label.endswith("Hz") else periods
    pairs = enumerate(zip(references, values, strict=False), 1)
    return [Row(label.format(number), reference, value, tolerance) for number, (reference, value) in pairs]


@comparison("Pine Flat: dry periods", "published", "Deshpande (1975), 5.4")
def pine_flat_dry() -> Outcome:
    """The whole dam, and its structural section, whose outline is inferred and so is held to 4% only."""
    triangle = {"reservoir": None, "dam.outline": [[0, 0], [95.71, 0], [5.11, 116.19], [5.11, 102.17]]}
    whole = _rows("period {}, s", (0.256, 0.125, 0.092, 0.072), 0.005, {"reservoir": None})
    return Outcome(whole + _rows("structural section: period {}, s", (0.22, 0.099, 0.087, 0.060), 0.04, triangle))


@comparison("Pine Flat: dry frequencies", "cross-check", "A separate finite-element program on a converged mesh")
def pine_flat_softer() -> Outcome:
    """E = 22.75 GPa and 2528 kg/m³, the properties of the coupled comparison."""
    references = (3.1445, 6.460, 8.736, 11.197, 16.87)
    return Outcome(_rows("frequency {}, Hz", references, 0.001, {**_SOFTER, "reservoir": None}))


@comparison(
    "Pine Flat with compressible water", "published", "Samii and Lotfi (2007), as Gorai and Maity (2020) quote it"
)
def pine_flat_coupled() -> Outcome:
    """E = 22.75 GPa, 2528 kg/m³, a rigid bottom and a rigid far end at 200 m; that length is inferred. The figures are
    second-hand."""
    closed = {**_SOFTER, "reservoir.bottom_reflection": 1, "reservoir.length": 200}
    return Outcome(_rows("frequency {}, Hz", (2.5267, 3.2681, 4.6665, 6.2126, 7.9181), 0.005, closed))
