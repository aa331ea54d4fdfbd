"""What each joint does, drawn on its own surface: the contraction joints side by side, and the base in three views."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.arrays import Array, Indices
from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.figure import FULL, INK, PEAK, WATER, Margins, add_axes, new_figure, picture, styled
from fem.report.common.page import Picture
from fem.report.common.triangles import draw_lines, edges, triangulated
from fem.report.jointed.openings import short_name
from fem.report.jointed.readings import JointReading, joint_readings, joints_slide, movement_number
from fem.report.jointed.scale import JointScale
from fem.report.nonlinear.readings import is_shaken
from fem.results.body import Body
from fem.results.nonlinear import LEAST_MOVEMENT, Nonlinear

_MARGINS = Margins(left=0.75, right=1.1, bottom=0.25, top=0.5)
_WIDTH = FULL - _MARGINS.left - _MARGINS.right  # inches
_GAP_DOWN = 0.65
_TALLEST_ROW = 3.2
_LOWEST_ROW = 1.3
_MOST_IN_A_ROW = 12
_SPACING = 0.08  # of the dam's height, between two joints
_LEVEL = 0.9  # the y of a unit normal, above which a joint lies flat
_EDGE_ON = 0.05  # a facet is out of a view if its unit normal has less than this along the line of sight


class _Quantity(NamedTuple):
    """What a picture shows of each joint."""

    title: str
    kind: str  # of display unit
    of: Callable[[JointReading], Array]
    blank: str  # what the bare concrete means


_GREATEST = _Quantity("Greatest opening", "displacement", lambda joint: joint.response.openings, "it never opens")
_STATIC = _Quantity("Static opening", "displacement", lambda joint: joint.static_openings, "it is closed")
_SLIP = _Quantity("Greatest slip", "displacement", lambda joint: joint.slips, "it never slides")
_BEARING = _Quantity(
    "Greatest bearing", "stress", lambda joint: joint.bearing, "it never bears, and along its foot, which has no value"
)


def joint_pictures(result: DamResult, nonlinear: Nonlinear, units: Units) -> list[Picture]:
    """Of the contraction joints, a picture for each quantity; none if there are no such joints."""
    joints = [joint for joint in joint_readings(nonlinear) if not joint.is_base]
    quantities = _openings(nonlinear, joints)
    if joints_slide(result):
        quantities.append(_SLIP)
    quantities.append(_BEARING)
    return [_joints_picture(result.body, joints, quantity, units) for quantity in quantities if joints]


def base_pictures(result: DamResult, nonlinear: Nonlinear, units: Units) -> list[Picture]:
    """Of the base, if it lifts."""
    bases = [joint for joint in joint_readings(nonlinear) if joint.is_base]
    return [_base_picture(result.body, bases[0], quantity, units) for quantity in _openings(nonlinear, bases)]


def _openings(nonlinear: Nonlinear, joints: Sequence[JointReading]) -> list[_Quantity]:
    """Those that any of these joints has."""
    quantities = [_GREATEST, _STATIC] if is_shaken(nonlinear) else [_STATIC]
    return [each for each in quantities if any(each.of(joint).max() > LEAST_MOVEMENT for joint in joints)]


@styled
def _joints_picture(body: Body, joints: Sequence[JointReading], quantity: _Quantity, units: Units) -> Picture:
    flats = [units.scale("length", _laid_flat(joint.response.points, body.downstream)) for joint in joints]
    heights = np.concatenate(flats)[:, 1]
    height = float(np.ptp(heights))
    slots = np.array([np.ptp(flat[:, 0]) for flat in flats]) + _SPACING * height
    slots = np.maximum(slots, 0.6 * slots.max())  # room for the words over a small one
    rows, inch = _rows(slots, 1.08 * height)

    row_height = 1.08 * height / inch
    total = len(rows) * (row_height + _GAP_DOWN) - _GAP_DOWN + _MARGINS.bottom + _MARGINS.top
    figure, panels = new_figure(len(rows), height=total, margins=_MARGINS, gaps=(0, _GAP_DOWN))
    scale = JointScale.of([quantity.of(joint) for joint in joints], quantity.kind, units)
    for axes, row in zip(panels, rows, strict=True):
        widths = slots[row] + (_WIDTH * inch - slots[row].sum()) / len(row)
        for index, middle in zip(row, np.cumsum(widths) - widths / 2, strict=True):
            joint = joints[index]
            assert joint.response.facets is not None
            values = quantity.of(joint)
            points = flats[index] + [middle, 0]
            _draw_surface(axes, points, joint.response.facets, values, scale)
            _mark_greatest(axes, points, values)
            text = f"{short_name(joint.name)}\n{_greatest(values, quantity.kind, units)}"
            axes.text(middle, 1.01, text, transform=axes.get_xaxis_transform(), ha="center", va="bottom", size=8.5)
        if body.water_level is not None:
            axes.axhline(units.scale("length", body.water_level), color=WATER, linewidth=0.8, linestyle="--")
        axes.set(xlim=(0, _WIDTH * inch), ylim=(heights.min() - 0.04 * height, heights.max() + 0.04 * height))
        axes.set(xticks=[], ylabel=units.label("length", "Elevation"))
        axes.spines["bottom"].set_visible(False)
        axes.grid(False)
    _add_bar(figure, scale, quantity.title, bottom=_MARGINS.bottom)
    caption = (
        f"{quantity.title} of each contraction joint, on its own surface and to scale, with upstream to the left. Over "
        f"each are its name and its peak, in {units.label(quantity.kind)}. Grey is where {quantity.blank}."
    )
    return picture(f"nonlinear-joints-{_stem(quantity)}", figure, caption, label=quantity.title)


def _laid_flat(points: Array, downstream: int) -> Array:
    """A joint seen square on, about its middle: the distance downstream along it, and the elevation, m.

    One that lies flat, as a mesh file's may, is seen from above, with z up the page from its elevation.
    """
    offsets = points - points.mean(axis=0)
    normal = np.linalg.svd(offsets, full_matrices=False)[2][-1]
    if abs(normal[1]) > _LEVEL:
        along, up = downstream * points[:, 0], points[:, 1].mean() + offsets[:, 2]
    else:
        level = np.array([normal[2], 0, -normal[0]]) / np.hypot(normal[0], normal[2])
        along, up = math.copysign(1, downstream * level[0]) * (points @ level), points[:, 1]
    return np.column_stack([along - (along.min() + along.max()) / 2, up])


def _rows(slots: Array, height: float) -> tuple[list[Indices], float]:
    """The fewest rows in which joints of these widths can be read, and the length that an inch stands for."""
    for count in range(math.ceil(len(slots) / _MOST_IN_A_ROW), len(slots) + 1):
        rows = np.array_split(np.arange(len(slots)), count)
        inch = max(max(slots[row].sum() for row in rows) / _WIDTH, height / _TALLEST_ROW)
        if height / inch >= _LOWEST_ROW:
            break
    return rows, float(inch)


@styled
def _base_picture(body: Body, base: JointReading, quantity: _Quantity, units: Units) -> Picture:
    """In plan; and under that each abutment from the side, since a steep one hardly shows from above."""
    facets = base.response.facets
    assert facets is not None
    points = units.scale("length", base.response.points)
    values = quantity.of(base)
    corners = points[facets[:, :3]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = np.abs(normals) / np.linalg.norm(normals, axis=1, keepdims=True)
    _, y, z = points.T
    valley = z[y <= y.min() + 1e-3 * np.ptp(y)].mean()
    is_right = body.downstream * (z[facets].mean(axis=1) - valley) > 0  # looking downstream
    is_bank = normals[:, 2] > _EDGE_ON
    banks = {"Left abutment": facets[is_bank & ~is_right], "Right abutment": facets[is_bank & is_right]}
    banks = {title: cells for title, cells in banks.items() if len(cells)}

    along, up, across = 1.1 * np.ptp(points, axis=0)
    plan_height = float(np.clip(_WIDTH * along / across, 1.0, 2.6))
    bank_height = float(np.clip(_WIDTH / 2.3 * up / along, 1.0, 2.6))
    below_plan = 0.5 + (bank_height + 0.85 if banks else 0)
    margins = _MARGINS._replace(bottom=below_plan, top=0.35)
    figure, (plan,) = new_figure(height=below_plan + plan_height + margins.top, margins=margins)
    views = [(plan, "In plan", facets[normals[:, 1] > _EDGE_ON], [2, 0])]
    for index, (title, cells) in enumerate(banks.items()):
        left = _MARGINS.left + index * (_WIDTH / 2 + 0.4)
        axes = add_axes(figure, left=left, bottom=0.5, width=_WIDTH / 2 - 0.4, height=bank_height)
        views.append((axes, f"{title}, seen along z", cells, [0, 1]))

    scale = JointScale.of([values], quantity.kind, units)
    for axes, title, cells, (first, second) in views:
        drawn = points[:, [first, second]]
        if len(cells):
            _draw_surface(axes, drawn, cells, values, scale)
        if values.argmax() in cells:
            _mark_greatest(axes, drawn, values)
        margin = 0.05 * np.ptp(drawn, axis=0)
        limits = np.column_stack([drawn.min(axis=0) - margin, drawn.max(axis=0) + margin])
        axes.set(title=title, xlim=limits[0], ylim=limits[1], aspect="equal")
        axes.set(xlabel=units.label("length", "xyz"[first]), ylabel=units.label("length", "xyz"[second]))
        axes.locator_params(nbins=5)
        axes.grid(False)
    plan.xaxis.set_inverted(body.downstream < 0)
    plan.yaxis.set_inverted(body.downstream < 0)
    _add_bar(figure, scale, quantity.title, bottom=0.5)
    caption = (
        f"{quantity.title} of the base: up to {_greatest(values, quantity.kind, units)} {units.label(quantity.kind)}. "
        f"Grey is where {quantity.blank}. The reservoir is at the bottom of the plan. Left and right are as seen "
        "looking downstream."
    )
    return picture(f"nonlinear-base-{_stem(quantity)}", figure, caption, label=quantity.title)


def _draw_surface(axes: Axes, points: Array, facets: Indices, values: Array, scale: JointScale) -> None:
    scale.fill(axes, triangulated(points, facets), values)
    draw_lines(axes, points[edges(facets, outer=True)], INK, 0.7)


def _mark_greatest(axes: Axes, points: Array, values: Array) -> None:
    sizes = np.nan_to_num(values)
    if sizes.max() > LEAST_MOVEMENT:
        axes.plot(*points[sizes.argmax()], "o", markersize=4.5, color=PEAK, mec=INK, mew=0.7, zorder=7)


def _greatest(values: Array, kind: str, units: Units) -> str:
    greatest = float(np.nanmax(values, initial=0.0))
    return movement_number(units, greatest) if kind == "displacement" else units.number(kind, greatest)


def _add_bar(figure: Figure, scale: JointScale, title: str, bottom: float) -> None:
    height = min(figure.get_figheight() - bottom - _MARGINS.top, _TALLEST_ROW)
    bottom = figure.get_figheight() - _MARGINS.top - height
    scale.add_bar(add_axes(figure, left=FULL - _MARGINS.right + 0.2, bottom=bottom, width=0.14, height=height), title)


def _stem(quantity: _Quantity) -> str:
    return quantity.title.lower().replace(" ", "-")
