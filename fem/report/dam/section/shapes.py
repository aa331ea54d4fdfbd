"""The mesh and the mode shapes of a 2D section."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fem.arrays import Array, Indices
from fem.mesh.core.mesh import ZONE, Mesh
from fem.report.common.colour_scale import add_colour_bar
from fem.report.common.display import Units, number
from fem.report.common.figure import (
    CONCRETE_FILL,
    FULL,
    GREY,
    INK,
    ORANGE,
    PRESSURE_MAP,
    ROCK_FILL,
    WATER_FILL,
    ZONE_FILLS,
    Margins,
    add_axes,
    new_figure,
    picture,
    styled,
)
from fem.report.common.page import Picture
from fem.report.common.triangles import draw_lines, edges, paint, paint_within, triangulated
from fem.report.common.view import View, bounding_box
from fem.results.analyses import DamSolution, Modes

_REGIONS = {
    "dam": ("Dam", CONCRETE_FILL),
    "water": ("Water", WATER_FILL),
    "rock": ("Rock", ROCK_FILL),
    "far_rock": ("Rock that only waves see", "#f1e9da"),
}
_EDGE_COLOUR = "#6d7883"
_MODES_DRAWN = 4
_PROBES_NAMED = 12
_REGIONS_NAMED = 8
_LONGEST_NAME = 30
_LONG_COORDINATE = 1000  # in narrow panels, survey coordinates this large would run together

# Multiples of the dam's size.
_WIDEST_CLOSE_VIEW = 4  # a wider one dwarfs the dam
_SWAY = 0.08  # of a mode, as drawn


class _Region(NamedTuple):
    title: str
    colour: str
    cells: Indices


def mesh_pictures(result: DamSolution, units: Units) -> list[Picture]:
    """The mesh; and first its part near the dam, where the whole would dwarf the dam."""
    view = View.of(result.body, units)
    points = units.scale("length", result.mesh.points)
    whole = bounding_box(np.vstack([points, view.box]))
    if _is_close(view, whole):
        return [_mesh_picture(result, view, whole, "mesh", "")]
    surroundings = view.size * np.array([[-0.6, -0.4], [0.4, 0]])
    near = np.clip(view.close_box + surroundings, whole[0], whole[1])
    return [
        _mesh_picture(result, view, near, "mesh", "Near the dam"),
        _mesh_picture(result, view, whole, "mesh-whole", "Whole mesh"),
    ]


def _is_close(view: View, box: Array) -> bool:
    """Whether a picture of this box shows the dam large enough to see its details."""
    return bool(np.ptp(box, axis=0).max() < _WIDEST_CLOSE_VIEW * view.size)


def _regions(mesh: Mesh) -> list[_Region]:
    """In the order of painting: the zones lie over the dam."""
    regions = []
    for name, (title, colour) in _REGIONS.items():
        if name in mesh.regions:
            regions.append(_Region(title=title, colour=colour, cells=mesh.cells_of(name)))
    zones = [name for name in mesh.regions if name.startswith(ZONE)]
    for name, colour in zip(zones, cycle(ZONE_FILLS)):
        regions.append(_Region(title=f"Zone {name.removeprefix(ZONE)}", colour=colour, cells=mesh.cells_of(name)))
    return regions


@styled
def _mesh_picture(result: DamSolution, view: View, box: Array, stem: str, label: str) -> Picture:
    mesh = result.mesh
    points = view.units.scale("length", mesh.points)
    water_is_meshed = "water" in mesh.regions
    across, up = np.ptp(box, axis=0)
    margins = Margins(left=0.8, right=0.2, bottom=0.55, top=0.45)
    panel_width = FULL - margins.left - margins.right
    panel_height = min(panel_width * up / across, 4.6)
    figure, (axes,) = new_figure(height=panel_height + margins.bottom + margins.top, margins=margins)
    view.frame(axes, box, water=not water_is_meshed)
    keys = []
    for region in _regions(mesh):
        paint(axes, triangulated(points, region.cells), region.colour)
        keys.append(Patch(facecolor=region.colour, edgecolor=GREY, label=region.title[:_LONGEST_NAME]))
    draw_lines(axes, points[edges(mesh.cells)], _EDGE_COLOUR, 0.3)
    draw_lines(axes, view.points[view.outline], INK, 0.8)
    figure.legend(handles=keys[:_REGIONS_NAMED], loc="upper center", ncols=_REGIONS_NAMED)

    caption = f"The mesh has {len(mesh.cells):,} six-node triangles."
    reservoir = result.case.reservoir
    if water_is_meshed and reservoir and reservoir.length is None:
        caption += " Beyond it, a transmitting boundary stands for the semi-infinite reservoir."
    if _is_close(view, box):
        view.mark_corners(axes)
        _mark_probes(axes, view)
        caption += " Squares are probes."
        if len(result.body.corners):
            caption += " Circles are stress concentrations."
    return picture(stem, figure, caption, label)


def _mark_probes(axes: Axes, view: View) -> None:
    labels = view.labels(axes)
    for name, point in view.body.probes.items():
        x, y = view.units.scale("length", point)
        axes.plot(x, y, "s", markersize=4.5, color=ORANGE, markeredgecolor="white", markeredgewidth=0.5, zorder=7)
        if len(view.body.probes) <= _PROBES_NAMED:
            labels.add(name[:_LONGEST_NAME], np.array([x, y]), size=8)


@styled
def mode_picture(result: DamSolution, modes: Modes, units: Units, stem: str) -> Picture:
    """The first modes, with the pressure in the water where it is meshed."""
    mesh = result.mesh
    view = View.of(result.body, units)
    box = view.close_box + _SWAY * view.size * np.array([[-1, 0], [1, 1]])
    pressures = modes.water_pressure if "water" in mesh.regions else None
    if pressures is not None:
        points = units.scale("length", mesh.points)
        water_cells = mesh.cells_of("water")
        water = triangulated(points, water_cells)
        reach = _WIDEST_CLOSE_VIEW * view.size
        water_in_reach = np.clip(points[water_cells.ravel()], box[0] - reach, box[1] + reach)
        box = bounding_box(np.vstack([box, water_in_reach]))

    count = min(len(modes.periods), _MODES_DRAWN)
    figure, panels = _mode_panels(view, box, count, with_water=pressures is not None)
    for index, axes in enumerate(panels):
        if pressures is not None:
            peak = np.abs(pressures[:, index]).max() or 1
            levels = np.linspace(-1, 1, 21)
            bands = axes.tricontourf(water, pressures[:, index] / peak, levels=levels, cmap=PRESSURE_MAP, zorder=0.6)
        _draw_deflected(axes, view, modes.displacement[..., index])
        axes.set_title(f"Mode {index + 1}: {number(modes.periods[index])} s")

    caption = "Mode shapes, exaggerated, over the dam at rest."
    if pressures is not None:
        bar = add_axes(figure, left=FULL - 0.85, bottom=0.55, width=0.14, height=figure.get_figheight() - 0.9)
        add_colour_bar(panels[0], bands, "Pressure / its peak", into=bar)
        caption += " Colours show the pressure in the water."
    return picture(stem, figure, caption)


def _mode_panels(view: View, box: Array, count: int, with_water: bool) -> tuple[Figure, list[Axes]]:
    """A framed panel for each mode: two to a row if they are wide. Meshed water needs room for a colour bar."""
    across, up = np.ptp(box, axis=0)
    columns = min(count, 2 if across > 1.4 * up else 4)
    rows = math.ceil(count / columns)
    margins = Margins(left=0.8, right=1.0 if with_water else 0.2, bottom=0.55, top=0.35)
    panel_width = (FULL - margins.left - margins.right) / columns
    panel_height = min(panel_width * up / across, 3.0)
    height = rows * (panel_height + margins.top) + margins.bottom
    figure, panels = new_figure(rows, columns, height=height, margins=margins, gaps=(0.15, margins.top))
    for axes in panels[:count]:
        view.frame(axes, box, water=not with_water)
        if columns > 2 and np.abs(box[:, 0]).max() >= _LONG_COORDINATE:
            axes.locator_params(axis="x", nbins=2)
        axes.label_outer(remove_inner_ticks=True)
    for axes in panels[count:]:
        axes.remove()
    return figure, panels[:count]


def _draw_deflected(axes: Axes, view: View, shape: Array) -> None:
    """A mode whose largest displacement is 1, over the outline at rest."""
    deflected = view.points + _SWAY * view.size * shape
    paint_within(axes, deflected[view.outline], CONCRETE_FILL)
    draw_lines(axes, view.points[view.outline], GREY, 0.6)
    draw_lines(axes, deflected[view.outline], INK, 1.0)
