"""Each value's error, from how it changes in the companion solves.

If a value errs by e on the mesh, and converges as hᵖ, then on elements r times as large it differs by e·(rᵖ − 1):
Richardson's extrapolation. Two solves may agree by chance, so the estimate is the greatest that any companion gives,
and is never much less than that of like values.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from fem.pipeline.dam.accuracy.readings import PROBE_KINDS, Reading

_ORDER = 1.5  # p; quadratic elements give 2 to 4 where all is smooth, and a singular heel as little as 1.1
_ORDER_OF_KIND = {"higher period": 2.5, "stress": 1.3, "peak": 1.3}
_SAFETY = 1.5
_SAFETY_IF_FINER = 2.0  # a finer companion's own error may cancel a part of the difference
_OF_GROUP = 0.5  # of the greatest error in a value's group
_OF_KIND = 0.5  # of the median relative error of its kind
_NEGLIGIBLE = 0.02  # of the greatest value of its kind
_ROUNDING = 1e-7  # of a value that is exact on any mesh, such as the weight
_OF_HISTORY = 2e-4  # of a value: what the FFT's wrapping and the sampling of the frequency response may add


@dataclass(frozen=True)
class Companion:
    """The readings of the same case on another mesh, and with another number of modes."""

    size_ratio: float  # r
    readings: Mapping[str, Reading]

    def implied_error(self, key: str, value: float) -> float:
        """The error of a value that this companion's difference from it implies."""
        safety = _SAFETY if self.size_ratio > 1 else _SAFETY_IF_FINER
        other = self.readings[key]
        order = _ORDER_OF_KIND.get(other.kind, _ORDER)
        error = safety * abs(other.value - value) / abs(self.size_ratio**order - 1)
        if other.analysis == "modal" and self.size_ratio > 1:
            # Larger elements shorten a period. What lengthens it is the further modes, whose gain is not scaled.
            error = max(error, safety * (other.value - value))
        return float(error)


def estimate(readings: Mapping[str, Reading], companions: Sequence[Companion]) -> dict[str, float]:
    """The size of each reading's error, in its own unit. One that no companion has is left out."""
    implied = {}
    for key, reading in readings.items():
        errors = [each.implied_error(key, reading.value) for each in companions if key in each.readings]
        if errors:
            implied[key] = max(errors)

    of_group: dict[str, float] = defaultdict(float)
    for key, error in implied.items():
        of_group[readings[key].group] = max(of_group[readings[key].group], error)
    of_kind = _median_fractions([(readings[key], error) for key, error in implied.items()])

    estimates = {}
    for key, error in implied.items():
        reading = readings[key]
        if not reading.value and not error:  # such as a crack that opens on no mesh
            estimates[key] = 0.0
            continue
        like_fraction = of_kind.get((reading.analysis, reading.kind), 0.0)
        error = max(error, _OF_GROUP * of_group[reading.group], _OF_KIND * like_fraction * reading.scale)
        least = _OF_HISTORY if reading.analysis in ("history", "resonance") else _ROUNDING
        error = max(error, least * reading.scale)
        estimates[key] = float(error + reading.missed)
    return estimates


def _median_fractions(errors: Sequence[tuple[Reading, float]]) -> dict[tuple[str, str], float]:
    """The median relative error, by analysis and kind.

    A probe's value that is truly zero, such as a stress on the crest or the motion of a fixed heel, is all error. It
    says nothing of the others, and is left out.
    """
    greatest: dict[tuple[str, str], float] = defaultdict(float)
    for reading, _ in errors:
        if reading.kind in PROBE_KINDS.values():
            greatest[reading.analysis, reading.kind] = max(greatest[reading.analysis, reading.kind], reading.scale)
    fractions: dict[tuple[str, str], list[float]] = defaultdict(list)
    for reading, error in errors:
        kind = (reading.analysis, reading.kind)
        # Periods converge from one side, and never agree by chance.
        if reading.scale > _NEGLIGIBLE * greatest[kind] and reading.analysis != "modal":
            fractions[kind].append(min(error / reading.scale, 1.0))
    return {kind: median(values) for kind, values in fractions.items()}
