"""One mode of the dam with its water, as the single oscillator that has the same resonance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.errors import SolverError

_TRIALS = np.geomspace(0.15, 1.5, 231)  # frequencies over the dry dam's, 1% apart
_AGREEMENT = 0.03  # between the formula's frequency and the resonance

# At a frequency over the dry dam's: the mode's mass 1 + B₁/M₁ and its load (L₁ + B₀)/M₁, with the water.
Coefficients = Callable[[float], tuple[complex, complex]]


@dataclass(frozen=True)
class WetMode:
    period_factor: float  # Rr
    added_damping: float  # ζr
    participation: float  # L̃₁/M̃₁
    fitted: bool  # to the resonance, in place of the formulas


def wet_mode(coefficients: Coefficients, damping: float) -> WetMode:
    """Fenves and Chopra's Rr² = 1 + Re B₁/M₁ and ζr = −Im B₁/2M̃₁, at the frequency ω₁/Rr itself.

    Where the reservoir's own period passes the dam's and its bottom absorbs, B₁ changes so fast that this frequency
    lies well beyond the resonance, and the formulas miss a third of the response. The oscillator is then given the
    resonance's own period, height and half-power width.
    """
    mass, load = np.array([coefficients(trial) for trial in _TRIALS]).T
    passed = _TRIALS**2 * mass.real >= 1
    if passed[0] or not passed.any():
        raise SolverError("the simplified method found no resonance of the dam with its water; use `history`")
    low, root = _TRIALS[passed.argmax() - 1], float(_TRIALS[passed.argmax()])
    for _ in range(25):
        middle = float(low + root) / 2
        low, root = (low, middle) if middle**2 * coefficients(middle)[0].real >= 1 else (middle, root)

    # The velocity of one oscillator peaks at its frequency ω and is 2ζω wide, whatever its damping.
    speed = np.abs(_TRIALS * load / (1 - _TRIALS**2 * mass + 2j * max(damping, 1e-3) * _TRIALS))
    top = int(np.argmax(np.diff(speed) < 0))
    if top and _TRIALS[top] < root / (1 + _AGREEMENT):
        peak, total = _peak(speed, top)
        return WetMode(1 / peak, max(total - damping * peak, 0.0), 2 * total * peak * float(speed[top]), True)
    at_root = coefficients(root)
    return WetMode(1 / root, max(0.0, -at_root[0].imag * root**2 / 2), at_root[1].real * root**2, False)


def _peak(speed: Array, top: int) -> tuple[float, float]:
    """The frequency and the half-power damping of the first peak; a side that runs into the next peak is left out."""
    before, at, after = speed[top - 1 : top + 2]
    peak = float(np.interp(top + (after - before) / (2 * (2 * at - before - after)), np.arange(len(speed)), _TRIALS))
    half = at / np.sqrt(2)
    widths = [peak - np.interp(half, speed[: top + 1], _TRIALS[: top + 1])]
    trough = top + int(np.argmax(np.append(np.diff(speed[top:]) > 0, True)))
    if speed[trough] < half:
        widths.append(np.interp(-half, -speed[top : trough + 1], _TRIALS[top : trough + 1]) - peak)
    return peak, float(np.mean(widths)) / peak
