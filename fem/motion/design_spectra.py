"""The spectrum for each direction of a response-spectrum analysis: a record's, a table's or a code's."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.case.motion import Spectrum
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.motion.oscillator import oscillators, response_spectrum
from fem.motion.plausible import check_peak
from fem.motion.record import GroundMotion, Record
from fem.motion.spectrum_table import read_spectrum_table

_CODE_END = 4.0  # s
_RIGID_PERIOD = 0.03  # s; below it a spectrum is close to the ground's own acceleration
_IS1893 = {"rock": (0.40, 1.00), "medium": (0.55, 1.36), "soft": (0.67, 1.67)}  # the plateau's end, and Sa/g × T
_EC8 = {  # S, TB, TC
    1: {
        "A": (1, 0.15, 0.4),
        "B": (1.2, 0.15, 0.5),
        "C": (1.15, 0.2, 0.6),
        "D": (1.35, 0.2, 0.8),
        "E": (1.4, 0.15, 0.5),
    },
    2: {
        "A": (1, 0.05, 0.25),
        "B": (1.35, 0.05, 0.25),
        "C": (1.5, 0.1, 0.25),
        "D": (1.8, 0.1, 0.3),
        "E": (1.6, 0.05, 0.25),
    },
}
_EC8_TD = {1: 2.0, 2: 1.2}


@dataclass(frozen=True, eq=False)
class DesignSpectrum(ABC):
    """Pseudo-acceleration against period and damping."""

    label: str
    scale: float

    def acceleration(self, periods: ArrayLike, damping: ArrayLike = 0.05) -> Array:
        """Return the pseudo-acceleration in m/s²; period zero gives the zero-period acceleration."""
        return np.asarray(self.scale * self._ordinates(*oscillators(periods, damping)))

    def warnings(self, periods: ArrayLike, damping: ArrayLike = 0.05) -> tuple[str, ...]:
        """Say where these periods and damping ratios take the spectrum beyond what its source defines."""
        return self._warnings(*oscillators(periods, damping))

    @abstractmethod
    def _ordinates(self, periods: Array, damping: Array) -> Array: ...

    def _warnings(self, periods: Array, damping: Array) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True, eq=False)
class RecordSpectrum(DesignSpectrum):
    record: Record

    def _ordinates(self, periods: Array, damping: Array) -> Array:
        return response_spectrum(self.record, periods, damping)


@dataclass(frozen=True, eq=False)
class TableSpectrum(DesignSpectrum):
    """Linear between its periods, level before the first, and falling as 1/T after the last."""

    periods: Array
    ordinates: Array
    damping: float | None

    def _ordinates(self, periods: Array, damping: Array) -> Array:
        ordinates = np.interp(periods, self.periods, self.ordinates)
        ordinates = ordinates * self.periods[-1] / np.maximum(periods, self.periods[-1])
        if self.damping is not None:
            # Damping does nothing for a rigid body, so the correction fades below 0.1 s as the codes' does.
            ordinates = ordinates * (1 + (_eta(damping) / _eta(self.damping) - 1) * np.minimum(periods / 0.1, 1))
        return np.asarray(ordinates)

    def _warnings(self, periods: Array, damping: Array) -> tuple[str, ...]:
        first, last = self.periods[[0, -1]]
        found = list(check_peak(self.scale * self.ordinates.max() / 2.5, f"{self.label}, judged by its plateau,"))
        if np.any(periods > last):
            found.append(f"{self.label} ends at {last:g} s; it was extended as 1/T to {periods.max():.3g} s.")
        if first > _RIGID_PERIOD and np.any(periods < first):
            found.append(f"{self.label} starts at {first:g} s; its first value was used down to {periods.min():.3g} s.")
        if self.damping is None and (others := _other_damping(periods, damping, 0.05)):
            found.append(
                f"{self.label} was used as it stands for modes with {others} damping. If it was drawn for 5%, set "
                "spectrum.damping = 0.05 to have it corrected."
            )
        elif self.damping is not None and (others := _other_damping(periods, damping, self.damping)):
            found.append(_corrected(self.label, self.damping, others))
        return tuple(found)


@dataclass(frozen=True, eq=False)
class CodeSpectrum(DesignSpectrum):
    """A rise from 1 to a plateau of 2.5, then `descent`/T, then a fall as 1/T²; `scale` is the value at T = 0."""

    code: str
    plateau: tuple[float, float]
    descent: float
    displacement_corner: float | None  # None: no 1/T² branch, and level after the code's last period

    def _ordinates(self, periods: Array, damping: Array) -> Array:
        start, end = self.plateau
        eta, long = _eta(damping), np.maximum(periods, end)
        if self.displacement_corner is None:
            falling = self.descent / np.minimum(long, _CODE_END)
        else:
            falling = self.descent / long * np.minimum(1, self.displacement_corner / long)
        rising = 1 + np.minimum(periods / start, 1) * (2.5 * eta - 1)
        return np.where(periods <= end, rising, eta * falling)

    def _warnings(self, periods: Array, damping: Array) -> tuple[str, ...]:
        found = list(check_peak(self.scale, self.label))
        if np.any(periods > _CODE_END):
            how = "its value there was held" if self.displacement_corner is None else "its last branch was continued"
            found.append(f"{self.label} is drawn to {_CODE_END:g} s; {how} to {periods.max():.3g} s.")
        if self.code == "is1893" and (others := _other_damping(periods, damping, 0.05)):
            found.append(_corrected(self.label, 0.05, others))
        return tuple(found)


def _eta(damping: Array | float) -> Array:
    """Eurocode 8's damping correction, η = √(10/(5 + ξ%)) ≥ 0.55."""
    return np.asarray(np.maximum(np.sqrt(10 / (5 + 100 * damping)), 0.55))


def _other_damping(periods: Array, damping: Array, drawn_for: float) -> str:
    """Describe the modes' damping if it differs from what the spectrum was drawn for."""
    ratios = damping[periods > 0]
    if np.all(np.abs(ratios - drawn_for) < 0.002):
        return ""
    return " to ".join(dict.fromkeys(f"{ratio:.1%}" for ratio in (ratios.min(), ratios.max())))


def _corrected(label: str, drawn_for: float, others: str) -> str:
    return f"{label} is drawn for {drawn_for:.1%} damping; it was corrected to {others} by Eurocode 8's factor η."


def spectra(spectrum: Spectrum, motion: GroundMotion | None) -> dict[str, DesignSpectrum]:
    """Return the spectrum of each direction that is shaken."""
    if spectrum.source == "record":
        return _of_records(spectrum, motion)
    horizontal = {"table": _table, "is1893": _is1893, "ec8": _ec8}[spectrum.source](spectrum)
    horizontal.warnings([], [])  # an impossible level is refused before any solving
    ratio = spectrum.vertical_ratio
    vertical = replace(horizontal, label=f"{horizontal.label} × {ratio:.3g}", scale=ratio * horizontal.scale)
    return {key: vertical if key == "vertical" else horizontal for key in spectrum.directions or ("horizontal",)}


def _of_records(spectrum: Spectrum, motion: GroundMotion | None) -> dict[str, DesignSpectrum]:
    if motion is None:
        raise InputError('spectrum.source = "record" needs a [motion] table; or choose "table", "is1893" or "ec8"')
    found: dict[str, DesignSpectrum] = {}
    for direction in spectrum.directions or motion.records:
        if direction not in motion.records:
            raise InputError(f'spectrum.directions includes "{direction}", for which [motion] has no record')
        record = motion.records[direction]
        found[direction] = RecordSpectrum(f"Spectrum of {record.name}", spectrum.scale, record)
    return found


def _table(spectrum: Spectrum) -> DesignSpectrum:
    assert spectrum.file is not None
    try:
        periods, ordinates = read_spectrum_table(spectrum.file, spectrum.units, spectrum.column)
    except InputError as error:
        raise InputError(f"spectrum.file: {error}") from None
    return TableSpectrum(f"Spectrum in {spectrum.file.name}", spectrum.scale, periods, ordinates, spectrum.damping)


def _is1893(spectrum: Spectrum) -> DesignSpectrum:
    assert spectrum.zone_factor is not None and spectrum.soil is not None
    end, descent = _IS1893[spectrum.soil]
    level = spectrum.zone_factor / 2 * spectrum.importance / spectrum.reduction * GRAVITY
    label = f"IS 1893:2016 spectrum ({spectrum.soil}, Z = {spectrum.zone_factor:g})"
    return CodeSpectrum(label, spectrum.scale * level, "is1893", (0.1, end), descent, None)


def _ec8(spectrum: Spectrum) -> DesignSpectrum:
    assert spectrum.pga is not None and spectrum.ground is not None
    soil, start, end = _EC8[spectrum.type][spectrum.ground]
    design = spectrum.importance * spectrum.pga
    label = f"Eurocode 8 spectrum (type {spectrum.type}, ground {spectrum.ground}, ag = {design / GRAVITY:.3g} g)"
    return CodeSpectrum(label, spectrum.scale * design * soil, "ec8", (start, end), 2.5 * end, _EC8_TD[spectrum.type])
