"""The probability of exceeding a limit against intensity: counts, and a lognormal curve where they support one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr

from fem.arrays import Array, Indices

_FEWEST = 5  # runs on each side of the limit
_MOST_BANDS = 8
_WIDEST = 1.5  # dispersion: a flatter curve leaves its median to chance


def fragility(intensities: Sequence[float | None], exceeded: Sequence[bool | None], levels: int) -> dict[str, Any]:
    """`exceeded` is None for a run that failed, whose intensity may be unknown too."""
    placed = [place for place, intensity in enumerate(intensities) if intensity is not None]
    sizes = np.array([float(f"{intensities[place]:.9g}") for place in placed])
    known = np.array([exceeded[place] is not None for place in placed], dtype=bool)
    over = np.array([bool(exceeded[place]) for place in placed], dtype=bool)
    band = _bands(sizes, levels)
    points = []
    for inside in (band == each for each in np.unique(band)):
        solved, exceeding = int((known & inside).sum()), int(over[inside].sum())
        points.append(
            {
                "intensity": float(np.median(sizes[inside])),
                "from": float(sizes[inside].min()),
                "to": float(sizes[inside].max()),
                "solved": solved,
                "exceeding": exceeding,
                "failed": int(inside.sum()) - solved,
                "probability": exceeding / solved if solved else None,
            }
        )
    shaken = known & (sizes > 0)
    fit = _fit(np.log(sizes[shaken]), over[shaken], band[shaken])
    return {
        "points": points,
        "unplaced": len(intensities) - len(placed),
        "fit": None if isinstance(fit, str) else fit,
        "no_fit": fit if isinstance(fit, str) else None,
    }


def _bands(sizes: Array, levels: int) -> Indices:
    """One for each intensity if the records share their intensities; else bands of about equally many."""
    distinct, places = np.unique(sizes, return_inverse=True)
    count = min(len(distinct), max(levels, min(len(distinct) // 4, _MOST_BANDS)))
    return np.asarray(places * count // max(len(distinct), 1))


def _fit(logs: Array, over: Array, band: Indices) -> dict[str, float] | str:
    """P = Φ(ln(intensity / median) / dispersion) by maximum likelihood, or the reason why not."""
    if min(over.sum(), (~over).sum()) < _FEWEST:
        return f"a curve needs {_FEWEST} runs on each side of the limit, and {over.sum()} of {len(over)} exceed it"
    if len(np.unique(logs)) < 3:
        return "a curve needs three intensities"
    if logs[over].min() >= logs[~over].max():
        return "too few levels have runs on both sides of the limit to show a slope"
    if logs[over].mean() <= logs[~over].mean():
        return "the probability does not rise with intensity"
    centre = float(logs.mean())
    offset, slope = _probit(logs - centre, over)
    if slope <= 0 or not logs.min() <= centre - offset / slope <= logs.max():
        return "the median would lie outside the intensities that were run; widen the levels"
    if slope < 1 / _WIDEST:
        return f"the probability barely rises with intensity: the dispersion would be over {_WIDEST:g}"
    expected = ndtr(offset + slope * (logs - centre))
    misses = np.abs(np.bincount(band, over - expected))
    if (misses > 3 * np.sqrt(np.bincount(band, expected * (1 - expected))) + 1).any():
        return "a lognormal curve misses the counts by more than three standard deviations"
    return {"median": math.exp(centre - offset / slope), "dispersion": 1 / slope}


def _probit(x: Array, over: Array) -> tuple[float, float]:
    """Newton's method on the log-likelihood of Φ(a + b·x), which is concave."""
    design, terms = np.column_stack([np.ones_like(x), x]) * np.where(over, 1.0, -1.0)[:, None], np.zeros(2)
    for _ in range(200):
        z = (design * terms).sum(axis=1)
        hazard = np.exp(-(z**2) / 2 - log_ndtr(z)) / math.sqrt(2 * math.pi)
        curvature = np.einsum("n,ni,nj->ij", hazard * (hazard + z), design, design)
        change = np.linalg.solve(curvature, np.einsum("n,ni->i", hazard, design))
        terms += change
        if np.abs(change).max() <= 1e-12 * (1 + np.abs(terms).max()):
            break
    return float(terms[0]), float(terms[1])
