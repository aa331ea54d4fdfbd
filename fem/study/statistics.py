"""Percentiles and sensitivities of a study's columns, whose values may be infinite."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fem.arrays import Array

PERCENTILES = {"min": 0, "p5": 5, "p16": 16, "median": 50, "p84": 84, "p95": 95, "max": 100}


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


def rank_regression(inputs: Mapping[str, Sequence[float]], results: Sequence[float]) -> dict[str, float | None]:
    """Standardised rank regression coefficients: each input's effect with the others held, about −1 to 1.

    A plain correlation would credit an idle input with the effect of one that the draws happen to pair it with.
    None where the input or the result does not vary, or the distinct runs are too few to tell the inputs apart.
    """
    found: dict[str, float | None] = dict.fromkeys(inputs)
    varied = {key: ranks for key, values in inputs.items() if (ranks := _standard_ranks(values)).any()}
    if not varied or not (target := _standard_ranks(results)).any():
        return found
    design = np.column_stack(list(varied.values()))
    slopes, _, rank, _ = np.linalg.lstsq(design, target, rcond=1e-9)
    if rank < len(varied) or len(np.unique(design, axis=0)) < 2 * len(varied):
        return found
    return found | {key: round(float(slope), 6) + 0.0 for key, slope in zip(varied, slopes, strict=True)}


def _standard_ranks(values: Sequence[float]) -> Array:
    """With mean 0 and length 1. Equal values share a rank, as do those that differ by rounding alone."""
    _, places, counts = np.unique([float(f"{value:.9g}") for value in values], return_inverse=True, return_counts=True)
    ranks = (counts.cumsum() - counts / 2)[places] - len(values) / 2
    return np.asarray(ranks / (np.linalg.norm(ranks) or 1))
