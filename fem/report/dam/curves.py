"""What varies with time or frequency: the record, its spectrum, histories and the frequency response."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from fem.arrays import Array
from fem.constants import GRAVITY
from fem.motion import GroundMotion, response_spectrum
from fem.recovery.principal import principal_stresses
from fem.report.common.display import Units, number, seconds
from fem.report.common.figure import (
    COLOURS,
    GREY,
    INK,
    LIMIT_LINE,
    PEAK,
    Margins,
    new_figure,
    picture,
    shared_legend,
    styled,
)
from fem.report.common.page import Picture
from fem.report.dam.quantities import above_noise, kind_of
from fem.results.analyses import DamSolution, FrequencyResponse, History, Modal, SpectrumResponse
from fem.results.body import AXES, FACES
from fem.results.folder import safe_names
from fem.results.places import is_on_corner, place_of_node

PROBES_DRAWN = 6

_MARGINS = Margins(left=0.8, right=0.25, bottom=0.55, top=0.35)
_PERIODS_MARKED = 4
_SHORTEST_PERIOD = 0.02  # s
_LONGEST_PERIOD = 4.0  # s, unless the dam's own come near it
_LEAST_STRESS_DRAWN = 0.05  # over the largest in the dam


@dataclass(frozen=True)
class _Trace:
    """One quantity against time."""

    title: str
    kind: str
    time: Array
    values: Array  # SI
    signed: bool = False  # whether the peak is the greatest value, not the greatest size
    strength: float | None = None


@styled
def record_picture(motion: GroundMotion, units: Units) -> Picture:
    """Each component of the ground's acceleration, on one scale."""
    traces = []
    for direction, record in motion.records.items():
        title = f"{direction.capitalize()} ground acceleration"
        traces.append(_Trace(title=title, kind="acceleration", time=record.times, values=record.acceleration))
    return picture("record", _trace_figure(traces, units, sharey=True), "The ground motion as applied.")


@styled
def analysis_spectrum_picture(spectrum: SpectrumResponse, units: Units) -> Picture:
    """The spectra that the spectrum analysis used, with a dot for each mode."""
    figure, axes = _spectrum_figure(spectrum.curve_periods, spectrum.curves, units)
    for colour, direction in zip(COLOURS, spectrum.curves, strict=False):
        if direction in spectrum.accelerations:
            dots = units.scale("acceleration", spectrum.accelerations[direction])
            axes.plot(spectrum.periods, dots, "o", color=colour, markersize=5.5, markeredgecolor="white", mew=0.5)
    names = "; ".join(dict.fromkeys(spectrum.labels.values()))
    caption = f"{names}. Drawn at {spectrum.damping[0]:.1%} damping; each dot is a mode, at its own damping."
    axes.set_ylim(bottom=0)
    return picture("spectrum", figure, caption)


@styled
def record_spectrum_picture(motion: GroundMotion, modal: Modal | None, units: Units) -> Picture:
    """The record's response spectra, and where the dam's first periods fall on them."""
    dam_periods = modal.periods[:_PERIODS_MARKED] if modal else np.zeros(0)
    longest = max(_LONGEST_PERIOD, 2 * dam_periods.max(initial=0))
    periods = np.geomspace(_SHORTEST_PERIOD, longest, 100)
    curves = {direction: response_spectrum(record, periods) for direction, record in motion.records.items()}
    figure, axes = _spectrum_figure(periods, curves, units)
    for period in dam_periods:
        axes.axvline(period, color=GREY, linewidth=0.8, linestyle="--")
    caption = "Spectra of the record at 5% damping."
    if len(dam_periods):
        caption += " Upright lines are the first periods."
    axes.set_ylim(bottom=0)
    return picture("spectrum", figure, caption)


def _spectrum_figure(periods: Array, curves: Mapping[str, Array], units: Units) -> tuple[Figure, Axes]:
    figure, (axes,) = new_figure(height=3.0, margins=_MARGINS)
    drawn = periods > 0  # a logarithmic axis has no zero
    for colour, direction in zip(COLOURS, curves, strict=False):
        accelerations = units.scale("acceleration", curves[direction][drawn])
        axes.plot(periods[drawn], accelerations, color=colour, label=direction.capitalize())
    axes.set(xscale="log", xlabel="Period (s)", ylabel=units.label("acceleration", "Pseudo-acceleration"))
    axes.set_xlim(periods[drawn].min(), periods.max())
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_locator(NullLocator())
    shared_legend(figure, axes)
    return figure, axes


@styled
def history_pictures(result: DamSolution, history: History, units: Units) -> list[Picture]:
    """One picture for each of the first probes, then the stresses where they peak."""
    pictures = []
    stems = safe_names(history.probes)
    for name in list(stems)[:PROBES_DRAWN]:
        traces = _probe_traces(history, name, is_on_corner(result.body, name))
        if traces:
            caption = f"Dynamic part of the response at {name}, {units.place(result.body.probes[name])}."
            pictures.append(picture(f"history-at-{stems[name]}", _trace_figure(traces, units), caption, label=name))
    traces = _peak_stress_traces(result, history, units)
    if traces:
        caption = "Largest principal stress, static plus dynamic, where it peaks on each face away from corners."
        if any(trace.strength for trace in traces):
            caption += " The dotted line is the tensile strength."
        pictures.append(picture("history-stress", _trace_figure(traces, units), caption, label="Peak stresses"))
    return pictures


def _probe_traces(history: History, name: str, is_singular: bool) -> list[_Trace]:
    """What is worth drawing at a probe: not the stress at the crest, nor the motion of a fixed base."""
    probe = history.probes[name]
    sizes = {quantity: float(np.abs(values).max()) for quantity, values in probe.items()}
    main_axis = max(AXES, key=lambda axis: sizes.get(f"u{axis}", 0))
    titles = {
        f"u{main_axis}": f"Displacement u{main_axis}",
        f"a{main_axis}": f"Absolute acceleration a{main_axis}",
    }
    if sizes["syy"] > _LEAST_STRESS_DRAWN * np.abs(history.envelope.tension).max():
        titles["syy"] = "Vertical stress syy, mesh-dependent" if is_singular else "Vertical stress syy"
    titles["pressure"] = "Water pressure"
    return [
        _Trace(title=titles[quantity], kind=kind_of(quantity), time=history.time, values=probe[quantity])
        for quantity in above_noise(probe, titles)
    ]


def _peak_stress_traces(result: DamSolution, history: History, units: Units) -> list[_Trace]:
    """The largest total principal stress at the point where it peaks on each face."""
    traces = []
    for face in FACES:
        peak = history.envelope.peaks.get(f"{face}_tension")
        if peak is None:
            continue
        dynamic = history.amplitudes @ peak.read(history.shapes.stress).T
        largest, _ = principal_stresses(peak.read(result.static.fields.stress) + dynamic)
        title = f"Tension, {place_of_node(result.body, peak.node, peak.at).words(units.system)}"
        if peak.singular:
            title += ", mesh-dependent"
        traces.append(
            _Trace(title=title, kind="stress", time=history.time, values=largest, signed=True, strength=peak.strength)
        )
    return traces


def _trace_figure(traces: list[_Trace], units: Units, sharey: bool = False) -> Figure:
    """The traces one above another, on one axis of time."""
    figure, panels = new_figure(
        len(traces),
        height=0.45 + 1.5 * len(traces),
        margins=Margins(left=0.8, right=0.25, bottom=0.5, top=0.3),
        gaps=(0, 0.35),
        sharex=True,
        sharey=sharey,
    )
    for axes, trace in zip(panels, traces, strict=True):
        _draw_trace(axes, trace, units)
    panels[-1].set_xlabel("Time (s)")
    return figure


def _draw_trace(axes: Axes, trace: _Trace, units: Units) -> None:
    values = units.scale(trace.kind, trace.values)
    unit = units.label(trace.kind)
    peak = values.argmax() if trace.signed else np.abs(values).argmax()
    axes.plot(trace.time, values, linewidth=0.8)
    axes.plot(trace.time[peak], values[peak], "o", markersize=4.5, color=PEAK, markeredgecolor=INK)
    if trace.strength:
        axes.axhline(units.scale(trace.kind, trace.strength), **LIMIT_LINE)
    axes.set_title(trace.title, loc="left")
    axes.set_title(f"peak {number(values[peak])} {unit} at {seconds(trace.time[peak])} s", loc="right", size=9)
    axes.set_ylabel(unit)
    axes.locator_params(axis="y", nbins=4)
    axes.margins(x=0, y=0.08)


@styled
def frequency_pictures(response: FrequencyResponse, units: Units) -> list[Picture]:
    """The amplitude of displacement and pressure at each of the first probes."""
    pictures = []
    stems = safe_names(name for probes in response.probes.values() for name in probes)
    for name in list(stems)[:PROBES_DRAWN]:
        figure = _frequency_figure(response, name, units)
        if figure is not None:
            caption = f"Steady response at {name} to harmonic shaking. The phases are in frequency.csv."
            pictures.append(picture(f"frequency-at-{stems[name]}", figure, caption, label=name))
    return pictures


def _frequency_figure(response: FrequencyResponse, name: str, units: Units) -> Figure | None:
    """A panel for each quantity and a curve for each direction of shaking; None for a probe that is fixed and dry."""
    by_direction = {direction: probes[name] for direction, probes in response.probes.items()}
    quantities: list[str] = []
    for probe in by_direction.values():
        quantities += [quantity for quantity in above_noise(probe, ("ux", "pressure")) if quantity not in quantities]
    if not quantities:
        return None
    figure, panels = new_figure(1, len(quantities), height=3.2, margins=_MARGINS, gaps=(0.9, 0))
    for axes, quantity in zip(panels, quantities, strict=True):
        kind = kind_of(quantity)
        for direction, probe in by_direction.items():
            amplitude = units.scale(kind, GRAVITY * np.abs(probe[quantity]))
            axes.plot(response.frequencies, amplitude, label=f"{direction.capitalize()} shaking")
        axes.set(xlabel="Frequency (Hz)", ylabel=f"Amplitude of {quantity} ({units.label(kind)} per g)")
        axes.set(xlim=(0, response.frequencies[-1]), ylim=(0, None))
    shared_legend(figure, panels[0])
    return figure
