"""Pictures of fields in a basin: the flow net, the pressure on the walls, and the sloshing modes."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem.arrays import Array, Indices
from fem.mesh.core.mesh import Mesh
from fem.mesh.core.topology import boundary_facets, facet_normals, is_among
from fem.report.basin.quantities import is_semi_infinite
from fem.report.common.camera import Camera, direction
from fem.report.common.display import Units, number, shortest
from fem.report.common.figure import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PRESSURE_MAP,
    WATER,
    WATER_FILL,
    Margins,
    new_figure,
    picture,
    styled,
)
from fem.report.common.page import Picture
from fem.report.common.triangles import QUARTERS, edges, paint, triangulated
from fem.results.basin import BasinResult, Pressure, Sloshing

_DEPTHS_SHOWN = 6  # of a long channel, upstream of its face
_FLOW_NET_INTERVALS = 24  # at most, over the range of the pressure or of the stream function
_FLOW_NET_LINES = 40  # each side of zero: more than the intervals, so that they cover either range
_FLATTEST = 12  # width over height of the view, past which heights are stretched
_VIEW_ASIDE = 0.6  # radians from the direction of shaking
_VIEW_ABOVE = 0.45  # radians
_PERIMETER = [0, 3, 1, 4, 2, 5]  # of a six-node triangle
_MESH_LINE = (0.1, 0.15, 0.2, 0.3)  # red, green, blue, opacity
_MODES_IN_SECTION = 4
_MODES_IN_PLAN = 6
_PLANS_IN_A_ROW = 3


@styled
def flow_net_picture(result: BasinResult, pressure: Pressure, stream_function: Array, units: Units) -> Picture:
    """2D: the lines of equal impulsive pressure, and the streamlines that cross them."""
    field = pressure.impulsive.field
    points = units.scale("length", result.mesh.points)
    figure, axes = _section_figure(result, points, units)
    triangles = triangulated(points, result.mesh.cells)
    paint(axes, triangles, WATER_FILL)

    # One interval for both families makes the net's cells square.
    widest_range = max(np.ptp(field), np.ptp(stream_function))
    ticks = MaxNLocator(_FLOW_NET_INTERVALS, steps=[1, 2, 2.5, 5]).tick_values(0, widest_range)
    interval = ticks[1] - ticks[0]
    levels = interval * np.arange(-_FLOW_NET_LINES, _FLOW_NET_LINES + 1)
    isobars = axes.tricontour(triangles, field, levels=levels[levels != 0], colors=BLUE, linewidths=0.9)
    axes.clabel(isobars, list(isobars.levels)[::2], fmt=shortest, fontsize=7.5)
    axes.tricontour(triangles, stream_function, levels=levels[levels > 0], colors=ORANGE, linewidths=0.7)
    _draw_boundaries(axes, result, points)
    caption = (
        f"Flow net of the impulsive pressure. Blue lines join points of equal p/(ρah), {interval:g} apart; the water "
        "accelerates along the orange ones."
    )
    return picture("flow-net", figure, caption)


def _section_figure(result: BasinResult, points: Array, units: Units) -> tuple[Figure, Axes]:
    """Axes of true proportions around the water, or around the near part of a long channel."""
    left, bottom = points.min(axis=0)
    right, top = points.max(axis=0)
    farthest_shown = result.wall_line[:, 0].min() - _DEPTHS_SHOWN * result.depth
    left = max(left, units.scale("length", farthest_shown))
    across = right - left
    up = top - bottom
    panel_height = float(np.clip(8 * up / across, 1.4, 4.4))
    figure, (axes,) = new_figure(height=panel_height + 0.8)
    margin = 0.03 * up
    least_width = 0.4 * up  # room for the ticks under a narrow tank
    side_margin = max(margin, (least_width - across) / 2)
    axes.set(xlim=(left - side_margin, right + side_margin), ylim=(bottom - margin, top + margin))
    axes.set(xlabel=units.label("length", "x"), ylabel=units.label("length", "y"))
    axes.grid(False)
    axes.set_aspect("equal")
    axes.apply_aspect()  # the gaps for the contours' labels are measured on the page
    return figure, axes


def _draw_boundaries(axes: Axes, result: BasinResult, points: Array) -> None:
    """Walls are heavy, a free surface is blue, and a transmitting boundary is faint."""
    for name, facets in result.mesh.boundaries.items():
        lines = list(points[facets[:, [0, 2, 1]]])  # end, middle, end
        if name == "far_end" and is_semi_infinite(result):
            boundary = LineCollection(lines, colors=GREY, linewidths=0.8)
        elif name == "surface" and result.freeboard != 0:
            boundary = LineCollection(lines, colors=WATER, linewidths=1.5)
        else:
            boundary = LineCollection(lines, colors=INK, linewidths=2.0)
        axes.add_collection(boundary)


@styled
def wall_picture(result: BasinResult, pressure: Pressure) -> Picture:
    """3D: the walls and the floor from inside, looking at the wall line."""
    mesh = result.mesh
    spans = np.ptp(mesh.points, axis=0)
    stretch = max(1, int(spans.max() / spans[1] / _FLATTEST + 0.5))
    scales = np.array([1, stretch, 1])
    points = mesh.points * scales
    camera = _camera_facing_wall(pressure.acceleration)
    on_page = camera.project(points)

    margins = Margins(left=0.2, right=0.2, bottom=0.15, top=0.15)
    figure, (axes,) = new_figure(height=4.2, margins=margins)
    walls = _coloured_facets(on_page, _far_walls(result, points, camera), pressure.impulsive.field)
    axes.add_collection(walls)
    waterline = edges(mesh.facets("surface"), outer=True)
    axes.add_collection(LineCollection(list(on_page[waterline]), colors=WATER, linewidths=1.2))
    wall_line = camera.project(result.wall_line * scales)
    axes.plot(*wall_line.T, color=INK, linewidth=2)
    _draw_triad(axes, on_page, camera)
    axes.set_aspect("equal")
    axes.set_axis_off()
    figure.colorbar(walls, ax=axes, label="Impulsive pressure, p/(ρah)", shrink=0.8)
    caption = (
        "Impulsive pressure on the walls and the floor, with the near side cut away. The black line is the wall line, "
        "and the blue one the edge of the surface."
    )
    if result.freeboard == 0:
        caption += " The roof is not drawn."
    if stretch > 1:
        caption += f" Heights are stretched {stretch} times."
    return picture("wall-pressure", figure, caption)


def _camera_facing_wall(acceleration: Array) -> Camera:
    """The wall line accelerates into the water, so the eye stands on the side to which the acceleration points."""
    x, _, z = acceleration
    azimuth = math.atan2(z, x) if x or z else math.pi
    return Camera(direction(azimuth + _VIEW_ASIDE, _VIEW_ABOVE))


def _far_walls(result: BasinResult, points: Array, camera: Camera) -> Indices:
    """The facets of walls and floor whose wet side faces the camera, from the back to the front."""
    mesh = result.mesh
    open_boundaries = ["surface", "far_end"] if is_semi_infinite(result) else ["surface"]
    facets = boundary_facets(mesh.cells)
    is_open = is_among(facets, mesh.facets(*open_boundaries))
    wet_side_seen = facet_normals(points, facets) @ camera.towards < 0
    walls = facets[wet_side_seen & ~is_open]
    return np.asarray(walls[camera.back_to_front(points[walls])])


def _coloured_facets(on_page: Array, facets: Indices, field: Array) -> PolyCollection:
    """Each facet is its four quarters and then its own edges, so that a near wall hides the mesh behind it."""
    polygons = []
    for facet in facets:
        polygons += [on_page[facet[nodes]] for nodes in (*QUARTERS, _PERIMETER)]
    limit = np.abs(field).max()
    collection = PolyCollection(polygons, cmap=PRESSURE_MAP, clim=(-limit, limit))
    quarter_values = field[facets[:, QUARTERS]].mean(axis=2)
    quarter_colours = collection.to_rgba(quarter_values)  # (facets, 4, 4)
    mesh_line = np.broadcast_to(_MESH_LINE, (len(facets), 1, 4))
    transparent = np.zeros_like(mesh_line)
    fills = np.concatenate([quarter_colours, transparent], axis=1)
    outlines = np.concatenate([quarter_colours, mesh_line], axis=1)
    collection.update({"facecolor": fills.reshape(-1, 4), "edgecolor": outlines.reshape(-1, 4), "linewidth": 0.4})
    return collection


def _draw_triad(axes: Axes, on_page: Array, camera: Camera) -> None:
    """The directions of x, y and z, to the lower left of the basin."""
    length = 0.08 * np.ptp(on_page, axis=0).max()
    origin = on_page.min(axis=0) - [1.5 * length, 0]
    for name, arm in zip("xyz", length * camera.paper, strict=True):
        axes.plot(*np.column_stack([origin, origin + arm]), color=GREY)
        across, up = origin + 1.25 * arm
        axes.text(across, up, name, ha="center", va="center")


@styled
def sloshing_picture(result: BasinResult, sloshing: Sloshing, units: Units) -> Picture:
    """The surface in the longest sloshing modes."""
    titles = [f"Mode {index}, {number(period, 4)} s" for index, period in enumerate(sloshing.periods, 1)]
    if result.mesh.dimension == 2:
        figure = _sloshing_in_section(result.mesh, sloshing.shapes, titles[:_MODES_IN_SECTION], units)
        caption = "The surface in the longest sloshing modes."
    else:
        figure = _sloshing_in_plan(result.mesh, sloshing.shapes, titles[:_MODES_IN_PLAN], units)
        caption = "The longest sloshing modes in plan: orange rises as purple falls."
    return picture("sloshing-modes", figure, caption)


def _sloshing_in_section(mesh: Mesh, shapes: Array, titles: list[str], units: Units) -> Figure:
    x = units.scale("length", mesh.points[:, 0])
    nodes = np.unique(mesh.facets("surface"))
    nodes = nodes[x[nodes].argsort()]
    figure, (axes,) = new_figure(height=2.8, margins=Margins(left=0.75, right=1.9, bottom=0.5, top=0.2))
    for index, title in enumerate(titles):
        axes.plot(x[nodes], shapes[nodes, index], label=title)
    axes.set(xlabel=units.label("length", "x"), ylabel="Rise of the surface")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def _sloshing_in_plan(mesh: Mesh, shapes: Array, titles: list[str], units: Units) -> Figure:
    plan = units.scale("length", mesh.points[:, [0, 2]])
    surface = mesh.facets("surface")
    triangles = triangulated(plan, surface)
    waterline = list(plan[edges(surface, outer=True)])
    count = len(titles)
    columns = min(_PLANS_IN_A_ROW, count)
    rows = math.ceil(count / columns)
    length, width = np.ptp(plan, axis=0)
    panel_height = float(np.clip(2.2 * width / length, 0.5, 2.0))
    figure, panels = new_figure(rows, columns, height=rows * (panel_height + 0.7) + 0.1, gaps=(0.6, 0.7))
    for index, axes in enumerate(panels[:count]):
        axes.tricontourf(triangles, shapes[:, index], np.linspace(-1.05, 1.05, 22), cmap=PRESSURE_MAP)
        axes.add_collection(LineCollection(waterline, colors=INK, linewidths=0.8))
        axes.set(title=titles[index], aspect="equal")
        axes.grid(False)
        axes.locator_params(nbins=4)  # more would run into each other
        if index >= count - columns:  # nothing is under it
            axes.set_xlabel(units.label("length", "x"))
        if index % columns == 0:
            axes.set_ylabel(units.label("length", "z"))
    for axes in panels[count:]:
        axes.remove()
    return figure
