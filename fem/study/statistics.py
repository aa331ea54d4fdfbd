"""Percentiles and rank correlations of a study's columns, whose values may be infinite."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fem.arrays import Array

PERCENTILES = {"min": 0, "p5": 5, "p16": 16, "median": 50, "p84": 84, "p95": 95, "max": 100}
_FEWEST_PAIRS = 4


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and not math.isnan(value)


def spread(values: Sequence[float]) -> dict[str, float]:
    """Percentiles by linear interpolation between the sorted values, as NumPy and spreadsheets have them."""
    ordered = sorted(values)

    def at(percent: float) -> float:
        place, rest = divmod((len(ordered) - 1) * percent, 100)
        low = ordered[int(place)]
        high = ordered[int(place) + 1] if rest else low
        return low if low == high else low + (high - low) * rest / 100

    mean = math.fsum(ordered) / len(ordered)
    return {"count": len(ordered), "mean": mean} | {name: at(percent) for name, percent in PERCENTILES.items()}


def rank_correlation(inputs: Sequence[float], results: Sequence[float]) -> float | None:
    """Spearman's coefficient; None if the pairs are too few, or either side does not vary."""
    if len(inputs) < _FEWEST_PAIRS:
        return None
    one, other = _centred_ranks(inputs), _centred_ranks(results)
    size = math.sqrt(math.fsum(one * one) * math.fsum(other * other))
    return math.fsum(one * other) / size if size else None


def _centred_ranks(values: Sequence[float]) -> Array:
    """Equal values share their mean rank. Those that differ by rounding alone count as equal."""
    _, places, counts = np.unique(np.asarray(values, dtype=np.float32), return_inverse=True, return_counts=True)
    return np.asarray((counts.cumsum() - counts / 2)[places] - len(values) / 2)
