"""Oblique views of a 3D dam: its mesh and its mode shapes."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from fem.arrays import Array
from fem.mesh.core.topology import boundary_facets
from fem.report.common.camera import Camera, direction
from fem.report.common.display import Units, number
from fem.report.common.figure import (
    CONCRETE_FILL,
    GREY,
    INK,
    ROCK_FILL,
    STRESS_MAP,
    Margins,
    new_figure,
    picture,
    styled,
)
from fem.report.common.page import Picture
from fem.report.common.triangles import draw_lines, edges, quartered
from fem.results.analyses import DamSolution, Modes
from fem.results.body import AXES, Body

_FILLS = {"dam": CONCRETE_FILL, "water": "#9cc8ea", "rock": ROCK_FILL}
_EDGE_COLOUR = "#59636d"
_MODES_DRAWN = 6
_MODES_IN_A_ROW = 3
_SWAY = 0.06  # of a mode as drawn, over the dam's size
_AMBIENT_LIGHT = 0.68  # the brightness of a facet that the lamp does not reach
_LAMP_ON_PAGE = (-0.5, 0.7)  # to the left of the eye, and above it
_TRIAD_ARM = 31.2  # points


@styled
def mesh_picture(result: DamSolution, units: Units) -> Picture:
    """The dam's mesh; and beside it, that of the dam with its water and rock."""
    mesh = result.mesh
    meshed = [name for name in _FILLS if name in mesh.regions]
    regions_by_title = {"The dam": ["dam"]}
    if len(meshed) > 1:
        regions_by_title[f"With its {' and '.join(meshed[1:])}"] = meshed
    margins = Margins(left=0.1, right=0.1, bottom=0.2, top=0.3)
    figure, panels = new_figure(1, len(regions_by_title), height=3.6, margins=margins, gaps=(0.1, 0))
    camera = _camera_downstream(result.body, azimuth=32, elevation=28)
    for axes, title in zip(panels, regions_by_title, strict=True):
        triangles = []
        colours = []
        for name in regions_by_title[title]:
            corners = boundary_facets(mesh.cells_of(name))[:, :3]
            triangles.append(mesh.points[corners])
            colours.append(np.tile(to_rgb(_FILLS[name]), (len(corners), 1)))
        _paint(axes, camera, np.concatenate(triangles), np.concatenate(colours), _EDGE_COLOUR)
        axes.set_title(title)
    _draw_triad(panels[0], camera)

    _, height, width = np.ptp(result.body.points, axis=0)
    caption = (
        f"The mesh of {len(mesh.cells):,} quadratic tetrahedra, seen from downstream. The dam is "
        f"{units.text('length', height)} high and spans {units.text('length', width)}."
    )
    reservoir = result.case.reservoir
    if "water" in meshed and reservoir is not None and reservoir.length is None:
        caption += " Beyond the meshed water, a transmitting boundary stands for the semi-infinite channel."
    return picture("mesh", figure, caption)


@styled
def mode_picture(body: Body, modes: Modes, stem: str) -> Picture:
    """The first modes, coloured by their radial displacement."""
    count = min(_MODES_DRAWN, len(modes.periods))
    rows = math.ceil(count / _MODES_IN_A_ROW)
    margins = Margins(left=0.1, right=0.1, bottom=0.05, top=0.3)
    figure, panels = new_figure(rows, _MODES_IN_A_ROW, height=2.2 * rows, margins=margins, gaps=(0.1, 0.3))
    for axes in panels:
        axes.set_axis_off()
    camera = _camera_downstream(body, azimuth=20, elevation=40)
    triangles = quartered(boundary_facets(body.cells))
    radial_directions = _radial_directions(body)
    outline = edges(body.faces["downstream"], outer=True)
    at_rest = camera.project(body.points[outline])
    sway = _SWAY * np.ptp(body.points, axis=0).max()
    for index, axes in enumerate(panels[:count]):
        shape = modes.displacement[:, :, index]
        shape = shape / (np.linalg.norm(shape, axis=1).max() or 1)
        radial_at_nodes = (shape * radial_directions).sum(axis=1)
        radial = radial_at_nodes[triangles].mean(axis=1)
        colours = colormaps[STRESS_MAP](0.5 + 0.45 * radial)[:, :3]
        deflected = body.points + sway * shape
        _paint(axes, camera, deflected[triangles], colours, edge_colour=None)
        draw_lines(axes, at_rest, GREY, 0.7, linestyle="--")
        period = modes.periods[index]
        axes.set_title(f"Mode {index + 1}: {number(period)} s, {number(1 / period)} Hz")
    caption = (
        "Mode shapes, exaggerated and seen from downstream and above. Colour is the displacement normal to the "
        "upstream face: red downstream, blue upstream. The dashed line is the downstream face at rest."
    )
    return picture(stem, figure, caption)


def _radial_directions(body: Body) -> Array:
    """For each node, the normal at the nearest node of the upstream face, pointing downstream."""
    from scipy.spatial import KDTree  # slow to load, and a section's report has no use for it

    face_nodes = np.unique(body.faces["upstream"])
    normals = np.cross(body.axes["arch"], body.axes["cantilever"])[face_nodes]
    points_upstream = normals[:, 0] * body.downstream < 0
    normals[points_upstream] *= -1
    _, nearest = KDTree(body.points[face_nodes]).query(body.points)
    return np.asarray(normals[nearest])


def _camera_downstream(body: Body, azimuth: float, elevation: float) -> Camera:
    """A view from downstream, moved to one side and raised by these degrees."""
    towards = direction(math.radians(azimuth), math.radians(elevation))
    towards[0] *= body.downstream
    return Camera(towards)


def _paint(axes: Axes, camera: Camera, triangles: Array, colours: Array, edge_colour: str | None) -> None:
    """Shade the outward triangles, (count, 3, 3), that face the camera, and draw them from the back."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + np.finfo(float).tiny
    order = camera.back_to_front(triangles)
    visible = order[normals[order] @ camera.towards > 0]
    lamp = camera.towards + camera.paper @ _LAMP_ON_PAGE
    direct_light = np.maximum(normals[visible] @ lamp / np.linalg.norm(lamp), 0)
    brightness = _AMBIENT_LIGHT + (1 - _AMBIENT_LIGHT) * direct_light
    shaded = colours[visible] * brightness[:, None]
    polygons: Any = camera.project(triangles[visible])  # one array is far quicker than the list that is declared
    collection = PolyCollection(polygons, facecolors=shaded, edgecolors=edge_colour or shaded, linewidths=0.25)
    axes.add_collection(collection, autolim=False)  # which would measure the triangles one by one
    axes.update_datalim(polygons.reshape(-1, 2))
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _draw_triad(axes: Axes, camera: Camera) -> None:
    """The directions of x, y and z, in the lower left corner."""
    for name, arm in zip(AXES, _TRIAD_ARM * camera.paper, strict=True):
        axes.annotate(
            name,
            xy=(0.08, 0.06),
            xycoords="axes fraction",
            xytext=tuple(arm),
            textcoords="offset points",
            ha="center",
            va="center",
            arrowprops={"arrowstyle": "<-", "color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0},
        )
