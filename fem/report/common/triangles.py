"""Six-node triangles for Matplotlib, which knows only three-node ones. Nodes 0–2 are the corners, 3–5 the mid-sides."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from matplotlib.tri import Triangulation

from fem.arrays import Array, Indices

QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_EDGES = [[0, 3, 1], [1, 4, 2], [2, 5, 0]]  # end, middle, end


def quartered(cells: Indices) -> Indices:
    """Each six-node triangle as four three-node ones."""
    return cells[:, QUARTERS].reshape(-1, 3)


def triangulated(points: Array, cells: Indices) -> Triangulation:
    """The mesh as Matplotlib contours it."""
    return Triangulation(points[:, 0], points[:, 1], quartered(cells))


def edges(cells: Indices, outer: bool = False) -> Indices:
    """The edges, each once, as end, middle, end; or only those on the boundary."""
    all_edges = cells[:, _EDGES].reshape(-1, 3)
    middle_nodes = all_edges[:, 1]
    _, first_rows, uses = np.unique(middle_nodes, return_index=True, return_counts=True)
    if outer:
        first_rows = first_rows[uses == 1]
    return all_edges[first_rows]


def draw_lines(axes: Axes, lines: Array, colour: str, width: float, **style: Any) -> Artist:
    """Many polylines, (lines, points, 2), as one path: far quicker to draw than a collection."""
    with_breaks = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    x, y = with_breaks.reshape(-1, 2).T
    style = {"solid_capstyle": "butt", "snap": False, **style}  # overlapping ends would show as beads
    (path,) = axes.plot(x, y, color=colour, linewidth=width, scalex=False, scaley=False, **style)
    return path


def paint(axes: Axes, triangles: Triangulation, colour: str) -> None:
    """Fill the mesh with one colour, without seams between its triangles."""
    axes.tricontourf(triangles, np.zeros(len(triangles.x)), levels=[-1, 1], colors=[colour])


def paint_within(axes: Axes, outline: Array, colour: str) -> None:
    """The same, far sooner, from outer `edges` that all run one way round: (edges, 3, 2).

    The path is a fan of sectors from one point. Where they reach outside the mesh they turn both ways, and cancel.
    """
    hub = np.broadcast_to(outline[:1, :1], (len(outline), 1, 2))
    fan = Path.make_compound_path_from_polys(np.concatenate([hub, outline], axis=1))
    axes.add_artist(PathPatch(fan, facecolor=colour, linewidth=0, antialiased=False))


def draw_arrow(axes: Axes, tail: Array, head: Array, colour: str, width: float = 1.4) -> None:
    """An arrow whose tip is exactly at `head`."""
    style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 6 + 3 * width, "shrinkA": 0, "shrinkB": 0}
    axes.add_artist(FancyArrowPatch(tuple(tail), tuple(head), color=colour, linewidth=width, zorder=5, **style))
