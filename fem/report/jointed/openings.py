"""The opening of the joints and the base where they meet the unrolled faces of a 3D dam."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.spatial import KDTree

from fem.arrays import Array, Indices
from fem.pipeline.dam.result import DamResult
from fem.report.common.colour_scale import colour_limit
from fem.report.common.display import Units
from fem.report.common.figure import CONCRETE_FILL, INK, Margins, new_figure, picture, styled
from fem.report.common.page import Picture
from fem.report.common.triangles import draw_lines, edges, paint
from fem.report.common.view import View
from fem.report.dam.solid.faces import bar_beside, draw_panels, face_layout, face_views
from fem.report.jointed.readings import JointReading, free_words, joint_readings, stress_pairs, stress_peak
from fem.report.jointed.scale import JointScale
from fem.report.jointed.stresses import stress_panel
from fem.report.nonlinear.readings import is_shaken
from fem.results.joint_headlines import with_mechanism
from fem.results.nonlinear import LEAST_MOVEMENT, Nonlinear

_SAME_POINT = 1e-6  # of the dam's size
_PIECES = 6  # of each half of an element's edge, so that colour and width change smoothly
_THINNEST = 1.4  # points
_THICKEST = 7.5
_MOST_NAMES = 14  # along one face
_LONGEST_NAME = 6  # characters


@dataclass(frozen=True)
class Trace:
    """The line along which one joint meets one face, as straight segments."""

    ends: Array  # (segments, 2 ends, 2), as drawn
    rows: Indices  # (segments, 2 ends), among the joint's points


def traces_on(view: View, joints: Sequence[JointReading]) -> list[Trace]:
    """One for each joint. A joint's points are its own, so they are matched with the face's by position."""
    body = view.body
    tree = KDTree(body.points[view.nodes])
    tolerance = _SAME_POINT * np.ptp(body.points, axis=0).max()
    traces = []
    for joint in joints:
        assert joint.response.facets is not None
        distances, nearest = tree.query(joint.response.points)
        outline = edges(joint.response.facets, outer=True)
        on_face = outline[(distances[outline] <= tolerance).all(axis=1)]
        rows = on_face[:, [0, 1, 1, 2]].reshape(-1, 2)
        traces.append(Trace(view.points[view.nodes[nearest[rows]]], rows))
    return traces


def draw_openings(axes: Axes, traces: Sequence[Trace], openings: Sequence[Array], scale: JointScale) -> None:
    """Each joint as a hairline, which swells and takes colour with its opening, m."""
    ends = np.concatenate([trace.ends for trace in traces])
    at_ends = np.concatenate([values[trace.rows] for trace, values in zip(traces, openings, strict=True)])
    draw_lines(axes, ends, INK, 0.5)

    fractions = np.linspace(0, 1, _PIECES + 1)
    stations = ends[:, :1] + fractions[:, None] * np.diff(ends, axis=1)
    pieces = np.stack([stations[:, :-1], stations[:, 1:]], axis=2).reshape(-1, 2, 2)
    at_stations = at_ends[:, :1] + fractions * np.diff(at_ends, axis=1)
    values = np.maximum(at_stations[:, :-1], at_stations[:, 1:]).ravel()
    order = [index for index in values.argsort() if values[index] > LEAST_MOVEMENT]  # the widest on top
    of_widest = scale.units.scale("displacement", values[order]) / scale.levels[-1]
    widths = _THINNEST + (_THICKEST - _THINNEST) * of_widest
    lines = LineCollection(list(pieces[order]), colors=scale.rgba(values[order]), linewidths=widths, capstyle="round")
    lines.set_zorder(4)
    axes.add_collection(lines, autolim=False)


def draw_face(axes: Axes, view: View, nonlinear: Nonlinear, scale: JointScale, box: Array | None = None) -> float:
    """One face with the greatest opening along each joint. Returns the widest that shows on it, m."""
    joints = joint_readings(nonlinear)
    traces = traces_on(view, joints)
    openings = [joint.response.openings for joint in joints]
    view.frame(axes, box)
    axes.set_xlabel(view.units.label("length", "Arc length"))
    paint(axes, view.triangles, CONCRETE_FILL)
    draw_lines(axes, view.points[view.outline], INK, 0.8)
    draw_openings(axes, traces, openings, scale)
    _name_joints(axes, joints, traces)
    return max(float(values[trace.rows].max(initial=0)) for trace, values in zip(traces, openings, strict=True))


def _name_joints(axes: Axes, joints: Sequence[JointReading], traces: Sequence[Trace]) -> None:
    """Over the top of each; of many, every second or third."""
    named = [(joint, trace) for joint, trace in zip(joints, traces, strict=True) if not joint.is_base]
    for joint, trace in named[:: 1 + len(named) // (_MOST_NAMES + 1)]:
        points = trace.ends.reshape(-1, 2)
        if len(points):
            top = tuple(points[points[:, 1].argmax()])
            name = short_name(joint.name)
            axes.annotate(name, top, xytext=(0, 4.5), textcoords="offset points", ha="center", size=8)


def short_name(name: str) -> str:
    """A joint's name for a figure. Its end is kept, since that is where names differ."""
    return name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"


def opening_scale(results: Sequence[Nonlinear], units: Units) -> JointScale:
    """One that spans the openings of all these results."""
    return JointScale.of([joint.openings for each in results for joint in each.joints.values()], "displacement", units)


@styled
def opening_picture(result: DamResult, units: Units) -> Picture:
    """The one picture of the analysis: the joints' openings on both faces, over the tension that is left."""
    assert result.nonlinear is not None
    nonlinear = with_mechanism(result.nonlinear)
    views = face_views(result.body, units)
    loads, pair = next(iter(stress_pairs(result).items()), ("", None))
    panels = [
        stress_panel(
            f"{face.capitalize()} face: largest principal stress", view, pair.nonlinear, "principal", "tension"
        )
        for face, view in views.items()
        if pair and not nonlinear.failure
    ]
    figure, grid, box = face_layout([*views.values(), *(panel.view for panel in panels)], columns=len(views))
    scale = opening_scale([nonlinear], units)
    for axes, (face, view) in zip(grid, views.items(), strict=False):
        widest = draw_face(axes, view, nonlinear, scale, box)
        title = f"{face.capitalize()} face"
        if widest <= LEAST_MOVEMENT:
            title += ": nothing opens"
        elif nonlinear.stands_at_rest:
            title += f": opens up to {units.text('displacement', widest)}"
        axes.set_title(title, pad=17)
        axes.label_outer()
    if _has_sizes(nonlinear):
        scale.add_bar(bar_beside(grid[: len(views)]), "Greatest opening")

    caption = _openings_caption(result, nonlinear)
    if pair and panels:
        judged = stress_peak(result, pair.nonlinear, "principal", "tension").stress
        limit = max(colour_limit(result.body, [pair.nonlinear.tension]), judged)
        below = grid[len(views) :]
        label = "Static stress" if loads == "static" else "Total stress"
        overstressed = draw_panels(below, panels, box, limit=limit, kind="stress", label=label)
        caption += f" Below is the tension with the {free_words(result)}."
        if overstressed:
            caption += " The dashed black line bounds the concrete that exceeds its tensile strength."
    if result.suite:
        caption += f" The record is {result.suite.governing.label}; another may give more."
    return picture("nonlinear-joints", figure, caption)


def _has_sizes(nonlinear: Nonlinear) -> bool:
    """Whether there are openings to measure. Those of a dam that cannot stand are drawn at an arbitrary size."""
    return nonlinear.stands_at_rest and any(joint.has_opened for joint in joint_readings(nonlinear))


def _openings_caption(result: DamResult, nonlinear: Nonlinear) -> str:
    subjects = ["each contraction joint"] if result.case.dam.has_joints else []
    if any(joint.is_base for joint in joint_readings(nonlinear)):
        subjects.append("the base")
    moment = "the greatest at any time" if is_shaken(nonlinear) else "under the static loads"
    if nonlinear.failure:
        moment = "the greatest up to the failure" if is_shaken(nonlinear) else "as a block begins to topple"
    return f"The opening of {' and of '.join(subjects)} on the unrolled faces, {moment}."


@styled
def plot_openings(result: DamResult, ax: Axes | None) -> Axes:
    """For `fem.plot_cracks`: the face that opens wider, in these axes or in a new figure."""
    assert result.nonlinear is not None
    nonlinear = with_mechanism(result.nonlinear)
    units = Units(result.case.report.units)
    joints = joint_readings(nonlinear)

    def widest_on(view: View) -> float:
        pairs = zip(joints, traces_on(view, joints), strict=True)
        return max(float(joint.response.openings[trace.rows].max(initial=0)) for joint, trace in pairs)

    face, view = max(face_views(result.body, units).items(), key=lambda item: widest_on(item[1]))
    if ax is None:
        _, (ax,) = new_figure(height=4.2, margins=Margins(left=0.8, right=1.2, bottom=0.55, top=0.5))
    scale = opening_scale([nonlinear], units)
    draw_face(ax, view, nonlinear, scale)
    ax.set_title(f"{face.capitalize()} face, unrolled", pad=14)
    if _has_sizes(nonlinear):
        scale.add_bar(ax.inset_axes((1.03, 0, 0.02, 1)), "Greatest opening")
    return ax
