"""The cracked dam as it moves, and the stresses that it carries."""

from dataclasses import replace
from typing import cast

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from fem.arrays import Array
from fem.report.common.colour_scale import colour_levels, round_ticks
from fem.report.common.display import Units, shortest
from fem.report.common.figure import (
    CONCRETE_FILL,
    FULL,
    GREY,
    INK,
    PEAK,
    RED,
    STRESS_MAP,
    Margins,
    add_axes,
    new_figure,
    picture,
    styled,
)
from fem.report.common.page import Picture
from fem.report.common.triangles import draw_lines, paint
from fem.report.common.view import View, bounding_box
from fem.report.dam.section.features import draw_tailwater_and_silt
from fem.report.nonlinear.parted import Parted
from fem.report.nonlinear.readings import CrackSegments, is_shaken
from fem.report.nonlinear.words import instant, rough_text
from fem.results.analyses import DamSolution
from fem.results.nonlinear import LEAST_MOVEMENT, Nonlinear

_WIDTH = 5.2  # inches
_TALLEST = 4.0
_MARGINS = Margins(left=0.75, right=0.15, bottom=0.5, top=0.4)
_BAR_ROOM = 0.95
_PAIR_MARGINS = Margins(left=0.8, right=1.05, bottom=0.5, top=0.3)
_PAIR_GAP = 0.2
_LARGEST_SWAY = 0.06  # as drawn, over the dam's size
_UNFALLEN = 0.98  # of the nodes; the rest may be those of a fragment that falls
_FURTHEST = 0.4  # that the frame follows anything, over the dam's size
_ROOM = 0.03  # round what moves, over the dam's size
_SLIP_OVER_OPENING = 10  # beyond which the opening would not be seen beside the slip
_BULK = 0.995  # of the triangles; the colour scale reaches at most twice the stress that they stay under


def magnification(nonlinear: Nonlinear, displacement: Array) -> float:
    """The factor at which to draw these displacements, to one significant digit and never below 1."""
    sizes = np.abs(displacement).max(axis=-1).reshape(-1, len(nonlinear.points)).max(axis=0)
    largest = float(sizes.max() if nonlinear.failure else np.quantile(sizes, _UNFALLEN))
    if not largest:
        return 1.0
    exact = _LARGEST_SWAY * np.ptp(nonlinear.points, axis=0).max() / largest
    return max(float(f"{exact:.1g}"), 1.0)


def magnification_words(factor: float) -> str:
    """A sentence for a caption."""
    return "Displacement is to scale." if factor == 1 else f"Displacement is magnified {factor:,.0f} times."


def frame_openings(nonlinear: Nonlinear) -> Array:
    """The widest opening of any crack or joint in each frame, m."""
    frames = nonlinear.frames
    widest = frames.openings.max(axis=1, initial=0)
    for joint in nonlinear.joints.values():
        widest = np.maximum(widest, np.interp(frames.time, nonlinear.time, joint.opening_history))
    return np.asarray(widest)


def moving_figure(result: DamSolution, view: View, reach: Array, bar: bool = False, strip: float = 0.0) -> Axes:
    """A framed panel with the water and the dam's outline at rest, large enough for these points in display units.

    `bar` leaves room for a colour bar, and `strip` so many inches underneath.
    """
    lower, upper = bounding_box(view.points)
    reach = np.clip(reach, lower - _FURTHEST * view.size, upper + _FURTHEST * view.size)
    box = bounding_box(np.vstack([view.close_box, reach - _ROOM * view.size, reach + _ROOM * view.size]))
    panel_width = _WIDTH - _MARGINS.left - _MARGINS.right
    across, up = box[1] - box[0]
    inch = max(across / panel_width, up / _TALLEST)
    box[:, 0] += np.array([-0.5, 0.5]) * (inch * panel_width - across)
    margins = _MARGINS._replace(right=_MARGINS.right + bar * _BAR_ROOM, bottom=_MARGINS.bottom + strip)
    width = panel_width + margins.left + margins.right
    _, (axes,) = new_figure(width=width, height=up / inch + margins.bottom + margins.top, margins=margins)
    view.frame(axes, box)
    axes.set_ylabel(view.units.label("length", "Elevation"))
    draw_tailwater_and_silt(axes, view, result.case)
    draw_lines(axes, view.points[view.outline], GREY, 0.6, zorder=0.95)
    return axes


@styled
def deformed_picture(result: DamSolution, nonlinear: Nonlinear, parted: Parted, units: Units) -> Picture:
    """At the failure, or else at the widest opening among the frames."""
    frames = nonlinear.frames
    index, moment = _telling_frame(nonlinear)
    factor = magnification(nonlinear, frames.displacement[index])
    points = units.scale("length", parted.displaced(factor * frames.displacement[index]))
    axes = moving_figure(result, View.of(result.body, units), bounding_box(points))
    paint(axes, Triangulation(points[:, 0], points[:, 1], parted.triangles), CONCRETE_FILL)
    draw_lines(axes, points[parted.outline], INK, 0.8)
    time = np.inf if index == len(frames.time) - 1 else frames.time[index]
    draw_lines(axes, points[parted.lips_at(time)], RED, 1.0, solid_capstyle="round")
    axes.set_title(f"{instant(frames.time[index])} s" if is_shaken(nonlinear) else "Static loads")
    caption = f"The deformed shape {moment}. {magnification_words(factor)} The thin line is the unloaded dam."
    if nonlinear.cracks:
        caption += " Cracks are red."
    drawn = picture("nonlinear-deformed", cast(Figure, axes.figure), caption)
    return replace(drawn, half=True)


@styled
def envelope_picture(result: DamSolution, nonlinear: Nonlinear, units: Units) -> Picture:
    """Each triangle's greatest tension and greatest compression, side by side."""
    view = View.of(result.body, units)
    colours = stress_colours(units, np.concatenate([nonlinear.tension, nonlinear.compression]))
    panel_width = (FULL - _PAIR_MARGINS.left - _PAIR_MARGINS.right - _PAIR_GAP) / 2
    box = view.box_for(panel_width, 3.0)
    across, up = np.ptp(box, axis=0)
    panel_height = panel_width * up / across
    height = panel_height + _PAIR_MARGINS.bottom + _PAIR_MARGINS.top
    figure, panels = new_figure(1, 2, height=height, margins=_PAIR_MARGINS, gaps=(_PAIR_GAP, 0))

    points = units.scale("length", nonlinear.points)
    triangles = Triangulation(points[:, 0], points[:, 1], nonlinear.triangles)
    cracks = units.scale("length", CrackSegments.of(nonlinear.cracks).ends)
    fields = {"Largest principal stress (tension)": (1, nonlinear.tension)}
    fields["Smallest principal stress (compression)"] = (-1, nonlinear.compression)
    for axes, (title, (sign, stress)) in zip(panels, fields.items(), strict=True):
        view.frame(axes, box)
        draw_tailwater_and_silt(axes, view, result.case)
        axes.label_outer()
        axes.set_title(title)
        shown = units.scale("stress", stress)
        axes.tripcolor(triangles, facecolors=shown, cmap=colours.cmap, norm=cast(BoundaryNorm, colours.norm))
        draw_lines(axes, view.points[view.outline], INK, 0.8)
        draw_lines(axes, cracks, INK, 0.9)
        peak = int((sign * stress).argmax())
        centre = points[nonlinear.triangles[peak]].mean(axis=0)
        view.labels(axes).add(rough_text(units, "stress", stress[peak]), centre)
        axes.plot(*centre, "o", markersize=4.5, color=PEAK, mec=INK, mew=0.9, zorder=7)
    bar = add_axes(figure, left=FULL - 0.85, bottom=_PAIR_MARGINS.bottom, width=0.14, height=panel_height)
    add_stress_bar(bar, colours, units.label("stress", "Stress"))

    extremes = "each triangle's own extreme, whenever it came" if is_shaken(nonlinear) else "under the static loads"
    caption = (
        f"Effective principal stresses in the nonlinear analysis, {extremes}; tension is positive. A peak at a "
        "corner, beside a crack, or where a block bears on its edge depends on the size of the triangles, and "
        "can pass the findings."
    )
    return picture("nonlinear-stress", figure, caption)


def stress_colours(units: Units, stresses: Array) -> ScalarMappable:
    """Bands centred on zero, for these stresses in Pa. A spike in a few triangles does not wash them out."""
    sizes = np.abs(stresses)
    levels = colour_levels(units.scale("stress", float(min(sizes.max(), 2 * np.quantile(sizes, _BULK)))))
    return ScalarMappable(BoundaryNorm(levels, 256, extend="both"), colormaps[STRESS_MAP])


def add_stress_bar(into: Axes, colours: ScalarMappable, title: str) -> None:
    """The colour bar of `stress_colours`."""
    into.grid(False)
    ticks = round_ticks(stress_levels(colours))
    bar = into.figure.colorbar(colours, cax=into, label=title, ticks=ticks, format=lambda tick, _: shortest(tick))
    bar.minorticks_off()


def stress_levels(colours: ScalarMappable) -> Array:
    """The bounds of the bands of `stress_colours`, in the displayed unit."""
    assert isinstance(colours.norm, BoundaryNorm)
    return np.asarray(colours.norm.boundaries)


def _telling_frame(nonlinear: Nonlinear) -> tuple[int, str]:
    """The frame to draw, and words for its moment."""
    frames = nonlinear.frames
    last = len(frames.time) - 1
    if nonlinear.failure is not None:
        return last, "when the analysis stopped"
    if not is_shaken(nonlinear):
        return last, "under the static loads"
    openings = frame_openings(nonlinear)
    slip = max((abs(joint.slip) for joint in nonlinear.joints.values()), default=0.0)
    if slip > max(_SLIP_OVER_OPENING * openings.max(), LEAST_MOVEMENT):
        return last, "at the end, with its slip"
    if openings.max() > LEAST_MOVEMENT:
        return int(openings.argmax()), "at the widest opening"
    return int(np.abs(frames.displacement).max(axis=(1, 2)).argmax()), "in the saved frame with the greatest sway"
