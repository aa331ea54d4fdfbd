"""A record with its measures and spectra, as `damfem record` shows it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.motion.measures import Measures, measures
from fem.motion.oscillator import response_spectrum
from fem.motion.plausible import check_peak
from fem.motion.record import Record

# Round periods from 0.01 to 10 s, about 5% apart.
_DECADE = (*range(100, 200, 5), *range(200, 500, 10), *range(500, 1000, 25))
PERIODS = (*(figure / divisor for divisor in (10_000, 1000, 100) for figure in _DECADE), 10.0)


@dataclass(frozen=True, eq=False)
class Ordinates:
    """A response spectrum at one damping ratio, in SI."""

    damping: float
    periods: Array
    psa: Array

    @property
    def psv(self) -> Array:
        return self.psa * self.periods / (2 * np.pi)

    @property
    def sd(self) -> Array:
        return self.psv * self.periods / (2 * np.pi)


@dataclass(frozen=True, eq=False)
class Description:
    record: Record
    measures: Measures
    spectra: tuple[Ordinates, ...]

    def as_dict(self) -> dict[str, Any]:
        """Return plain values, in SI."""
        keys = ("name", "format", "channel", "checksum", "credit", "samples", "dt", "duration", "notes", "warnings")
        spectra = [
            {"damping": each.damping} | {key: getattr(each, key).tolist() for key in ("periods", "psa", "psv", "sd")}
            for each in self.spectra
        ]
        return {key: getattr(self.record, key) for key in keys} | asdict(self.measures) | {"spectra": spectra}


def describe(record: Record, periods: Sequence[float], ratios: Sequence[float], between_samples: bool) -> Description:
    """Measure a record, and compute its spectrum at each damping ratio."""
    record = replace(record, warnings=record.warnings + check_peak(record.pga, record.name))
    spectra = tuple(
        Ordinates(ratio, np.array(periods), response_spectrum(record, periods, ratio, between_samples=between_samples))
        for ratio in ratios
    )
    return Description(record, measures(record), spectra)
