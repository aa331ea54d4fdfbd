"""How much of a peak may be missed between the instants of a history, or above its band of frequencies.

A peak lies at most half a step h from an instant, so it is missed by at most |f″|·h²/8: an eighth of the second
difference there.
"""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Array
from fem.results.analyses import DamSolution, History
from fem.results.body import Body
from fem.results.headline import Headline
from fem.results.places import nearest_node

_PARABOLA_SAFETY = 1.5
_TOP_OF_BAND = 0.9  # of the Nyquist frequency
_BEYOND_BAND = 0.35  # of the peak of what lies above that
_LEAST_OF_BOUND = 0.25  # a peak is no exact parabola, so this much of the bound always counts


def missed_peak(series: Array) -> float:
    """By how much a series may pass its greatest sample, from the parabola through each of its crests."""
    before, middle, after = series[:-2], series[1:-1], series[2:]
    bend = 2 * middle - before - after
    is_crest = (middle >= before) & (middle >= after) & (bend > 0)
    bend = bend[is_crest]
    rise = (after - before)[is_crest] ** 2 / (8 * bend)
    tops = middle[is_crest] + _PARABOLA_SAFETY * rise + _LEAST_OF_BOUND * bend / 8
    greatest = series.max()
    return float(tops.max(initial=greatest) - greatest)


def beyond_band(result: DamSolution, series: Array) -> float:
    """What a history by FFT may lack, since its band fades out above the record's Nyquist frequency.

    It is judged by how much the series holds at the top of the band.
    """
    case = result.case
    has_waves = case.reservoir is not None and case.reservoir.meshed and case.reservoir.model == "compressible"
    if not (has_waves or case.foundation.model == "radiating" or case.damping.hysteretic):
        return 0.0
    assert result.history is not None and result.motion is not None
    periodic = series - np.linspace(series[0], series[-1], len(series))
    frequencies = np.fft.rfftfreq(len(series), result.history.time[1])
    at_top = np.fft.rfft(periodic) * (frequencies > _TOP_OF_BAND / (2 * result.motion.dt))
    return float(_BEYOND_BAND * np.abs(np.fft.irfft(at_top, len(series))).max())


def missed_stress(history: History | None, body: Body, point: Sequence[float], time: float | None) -> float:
    """The bound for a principal stress that peaks at this point and time, Pa."""
    if history is None or time is None:
        return 0.0
    stress = history.shapes.stress[nearest_node(body, point)]
    return float(np.linalg.norm(stress @ _bound_on_amplitudes(history, time)))


def missed_fraction_of_forces(history: History | None, body: Body, level: float, time: float | None) -> float:
    """The bound for the resultant on the cut at this level, over the greatest dynamic shear there."""
    if history is None or time is None or body.sections is None:
        return 0.0
    cut = np.abs(body.sections.levels - level).argmin()
    normal_and_shear = history.shapes.section_forces[cut, :2]
    missed = np.abs(normal_and_shear @ _bound_on_amplitudes(history, time)).sum()
    greatest = np.abs(history.amplitudes @ normal_and_shear[1]).max()
    return float(missed / greatest) if greatest else 0.0


def missed_fraction(history: History, body: Body, name: str, headline: Headline) -> float:
    """The bound for a headline, as a fraction of it. Of a suite, the governing record stands for the others."""
    point = headline.place.point
    if headline.place.cut is not None:
        time = history.instants["displacement"] if headline.record or headline.time is None else headline.time
        return missed_fraction_of_forces(history, body, point[1], time)
    node = nearest_node(body, point)
    shapes = history.shapes.displacement[node, :1] if name == "displacement" else history.shapes.stress[node]
    sizes = np.linalg.norm(history.amplitudes @ shapes.T, axis=1)
    if not sizes.any():
        return 0.0
    time = history.time[sizes.argmax()] if headline.record or headline.time is None else headline.time
    return float(np.linalg.norm(shapes @ _bound_on_amplitudes(history, time)) / sizes.max())


def _bound_on_amplitudes(history: History, time: float) -> Array:
    """An eighth of the second difference of the shapes' amplitudes."""
    step = int(np.clip(np.abs(history.time - time).argmin(), 1, len(history.time) - 2))
    before, middle, after = history.amplitudes[step - 1 : step + 2]
    return np.asarray((before - 2 * middle + after) / 8)
