"""The principal-stress contours of a 2D section."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.recovery.principal import principal_stresses
from fem.report.common.colour_scale import add_colour_bar, colour_levels, colour_limit
from fem.report.common.display import Units, seconds
from fem.report.common.figure import FULL, Backdrop, Margins, add_axes, encoded, new_figure, picture, styled
from fem.report.common.page import Picture
from fem.report.common.view import View
from fem.report.dam.quantities import envelopes, leading_envelope
from fem.report.dam.section.features import draw_tailwater_and_silt, draw_within
from fem.results.analyses import DamSolution
from fem.results.governing import SIGN, Sense, edge_stresses
from fem.results.stress_headlines import stress_headlines
from fem.results.suite import SuiteResult

CONTOUR_WIDTH = 6.2  # inches
CONTOUR_MARGINS = Margins(left=0.8, right=1.15, bottom=0.55, top=0.4)

_PANEL_WIDTH = CONTOUR_WIDTH - CONTOUR_MARGINS.left - CONTOUR_MARGINS.right
_TALLEST = 4.4
_PAIR_MARGINS = Margins(left=0.8, right=1.05, bottom=0.5, top=0.3)
_PAIR_GAP = 0.2
_TALLEST_PAIR = 2.7

_EXTREMES = {"tension": "Largest", "compression": "Smallest"}
_ENVELOPES = {
    "history": ("Envelope", "envelope of the time history"),
    "spectrum": ("Spectrum", "envelope from the spectrum"),
    "static": ("Static", "static state"),
}
_INSTANT_LABELS = {
    "upstream_tension": "Upstream peak",
    "downstream_tension": "Downstream peak",
    "displacement": "Displacement peak",
}


@dataclass(frozen=True)
class _State:
    """Principal stresses to draw: those of one instant, or an envelope."""

    stem: str  # in its files' names
    label: str  # on its buttons
    description: str
    stresses: dict[Sense, Array]
    on_zone_edge: dict[Sense, Array | None]
    dynamic: bool  # whether the strength in an earthquake applies


def stress_pictures(result: DamSolution, units: Units, prefix: str = "") -> list[Picture]:
    """Both principal stresses of each state. The earthquake's share one scale; the static state has its own."""
    view = View.of(result.body, units)
    pictures = []
    earthquake = _earthquake_states(result)
    if earthquake:
        pictures += _pictures_on_one_scale(view, result.case, earthquake, "Total stress")
    static = _envelope_state(result, "static")
    pictures += _pictures_on_one_scale(view, result.case, [static], "Static stress")
    return [replace(drawn, name=prefix + drawn.name) for drawn in pictures]


def governing_contour(result: DamSolution, units: Units, name: str = "governing-stress") -> Picture:
    """Both principal stresses side by side, from the analysis that gives the greatest tension. `name` is its stem."""
    tension = stress_headlines(result).get("tension")
    analysis = tension.loading if tension else leading_envelope(result)[0]
    return _side_by_side(result, _envelope_state(result, analysis), units, name)


def suite_contour(result: DamSolution, suite: SuiteResult, units: Units, name: str) -> Picture:
    """Both principal stresses side by side: each point's extremes under any record and polarity of a suite."""
    state = _State(
        stem="suite",
        label="Suite",
        description=f"envelope of the suite's {len(suite.runs)} runs" if len(suite.runs) > 1 else "envelope of the run",
        stresses={"tension": suite.tension, "compression": suite.compression},
        on_zone_edge={"tension": suite.tension_on_zone_edge, "compression": suite.compression_on_zone_edge},
        dynamic=True,
    )
    return _side_by_side(result, state, units, name)


@styled
def _side_by_side(result: DamSolution, state: _State, units: Units, name: str) -> Picture:
    view = View.of(result.body, units)
    levels = colour_levels(units.scale("stress", colour_limit(view.body, state.stresses.values())))

    panel_width = (FULL - _PAIR_MARGINS.left - _PAIR_MARGINS.right - _PAIR_GAP) / 2
    box = view.box_for(panel_width, _TALLEST_PAIR)
    across, up = np.ptp(box, axis=0)
    panel_height = panel_width * up / across
    height = panel_height + _PAIR_MARGINS.bottom + _PAIR_MARGINS.top
    figure, panels = new_figure(1, 2, height=height, margins=_PAIR_MARGINS, gaps=(_PAIR_GAP, 0))
    overstressed = False
    for axes, sense in zip(panels, state.stresses, strict=True):
        view.frame(axes, box)
        draw_tailwater_and_silt(axes, view, result.case)
        axes.label_outer()
        axes.set_title(f"{_EXTREMES[sense]} principal stress ({sense})")
        bands, dashed = _draw_state(axes, view, result.case, state, sense, levels)
        overstressed |= dashed
    bar = add_axes(figure, left=FULL - 0.85, bottom=_PAIR_MARGINS.bottom, width=0.14, height=panel_height)
    add_colour_bar(panels[0], bands, units.label("stress", "Stress"), into=bar)

    caption = f"Principal stresses, {state.description}; tension is positive."
    if overstressed:
        caption += _overstress_key(state)
    if len(result.body.corners):
        caption += " Rings mark stress concentrations; at one on a face, only the gravity method is judged."
    if view.openings:
        caption += " A gallery's walls are judged between its corners."
    return picture(name, figure, caption)


def _envelope_state(result: DamSolution, analysis: str) -> _State:
    envelope = envelopes(result)[analysis]
    label, description = _ENVELOPES[analysis]
    return _State(
        stem=label.lower(),
        label=label,
        description=description,
        stresses={"tension": envelope.tension, "compression": envelope.compression},
        on_zone_edge={sense: edge_stresses(envelope, sense) for sense in SIGN},
        dynamic=analysis != "static",
    )


def _earthquake_states(result: DamSolution) -> list[_State]:
    states = []
    history = result.history
    if history:
        states.append(_envelope_state(result, "history"))
        for name, time in history.instants.items():
            stress = result.static.fields.stress + history.at(time).stress
            largest, smallest = principal_stresses(stress)
            edge = result.body.zone_edge
            on_edge = (None, None) if edge is None else principal_stresses(edge.interpolate(stress))
            label = _INSTANT_LABELS.get(name, name)
            instant = _State(
                stem=name.removesuffix("_tension") + "-peak",
                label=label,
                description=f"at {seconds(time)} s, the {label.lower()}",
                stresses={"tension": largest, "compression": smallest},
                on_zone_edge={"tension": on_edge[0], "compression": on_edge[1]},
                dynamic=True,
            )
            states.append(instant)
    if result.spectrum:
        states.append(_envelope_state(result, "spectrum"))
    return states


def contour_height(box: Array) -> float:
    """The height in inches of a figure that suits a frame's proportions."""
    across, up = np.ptp(box, axis=0)
    panel_height = float(np.clip(_PANEL_WIDTH * up / across, 2.2, _TALLEST))
    return panel_height + CONTOUR_MARGINS.bottom + CONTOUR_MARGINS.top


def add_bar_alone(view: View, axes: Axes, levels: Array, label: str) -> None:
    """The colour bar for contours that are yet to be drawn. Matplotlib makes one only from contours that exist."""
    bands, outline = view.fill(axes, np.zeros(len(view.points)), levels)
    add_colour_bar(axes, bands, label)
    bands.remove()
    outline.remove()


@styled
def _pictures_on_one_scale(view: View, case: DamCase, states: list[_State], quantity: str) -> list[Picture]:
    units = view.units
    fields = [stress for state in states for stress in state.stresses.values()]
    levels = colour_levels(units.scale("stress", colour_limit(view.body, fields)))
    box = view.box_for(_PANEL_WIDTH, _TALLEST, least_height=2.2)
    figure, (axes,) = new_figure(width=CONTOUR_WIDTH, height=contour_height(box), margins=CONTOUR_MARGINS)
    view.frame(axes, box)
    draw_tailwater_and_silt(axes, view, case)
    add_bar_alone(view, axes, levels, units.label("stress", f"{quantity}, tension positive"))
    backdrop = Backdrop(figure, axes)
    pictures = []
    for state in states:
        for sense in state.stresses:
            title = f"{_EXTREMES[sense]} principal stress, {state.description}"
            _, overstressed = _draw_state(axes, view, case, state, sense, levels)
            caption = f"{title}.{_overstress_key(state)}" if overstressed else f"{title}."
            backdrop.add_title(title, size=9.5)
            drawn = Picture(
                name=f"stress-{state.stem}-{sense}",
                caption=caption,
                data=encoded(backdrop.snapshot()),
                label=f"{state.label}: {sense}",
                half=True,
            )
            pictures.append(drawn)
    return pictures


def _draw_state(axes: Axes, view: View, case: DamCase, state: _State, sense: Sense, levels: Array) -> tuple[Any, bool]:
    """Draw one principal stress in a framed panel. Returns its bands, and whether the strength is exceeded."""
    stress = state.stresses[sense]
    displayed = view.units.scale("stress", stress)
    bands, _ = view.fill(axes, displayed, levels)
    strength = view.body.tensile_strength(state.dynamic)
    overstressed = sense == "tension" and view.outline_overstress(axes, stress, strength, width=0.9)
    draw_within(axes, view, case, light=True)
    view.mark_corners(axes)
    on_edge = state.on_zone_edge[sense]
    if on_edge is not None:
        on_edge = view.units.scale("stress", on_edge)
    view.mark_peak(axes, displayed, SIGN[sense], view.units.label("stress"), may_widen=False, on_edge=on_edge)
    return bands, overstressed


def _overstress_key(state: _State) -> str:
    strength = "tensile strength in an earthquake" if state.dynamic else "tensile strength"
    return f" The black dashed line bounds the concrete that exceeds its {strength}."
