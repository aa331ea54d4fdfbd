"""The dam on paper: a 2D section, or one face of a 3D dam seen along the stream."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.tri import Triangulation

from fem.arrays import Array, Indices
from fem.physics.solid.hollows import connected, in_dry_hollow
from fem.report.common.display import Units, number
from fem.report.common.figure import INK, PEAK, STRESS_MAP, WATER, WATER_FILL
from fem.report.common.labels import Labels
from fem.report.common.triangles import draw_lines, edges, triangulated
from fem.results.body import Body
from fem.results.governing import clear_nodes

Face = Literal["upstream", "downstream"]

# Fractions of the dam's size.
_MARGIN = 0.04
_WATER_STRIP = 0.12
_ROOM_ABOVE = 0.08
_ROOM_UPSTREAM = 0.2  # of the frame's height
_HAIR = 1e-7

_LONG_COORDINATE = 1e4  # survey coordinates this large leave room for few ticks
_LABEL_WIDTH = 1.25  # inches
_EDGE = 0.2
_LABEL_HEIGHT = 0.35
_RING = 11.0  # points across
_SMALL_OPENING = 4 * _RING
_WIDENING = 0.15  # of the frame's height, at each try to make room for a label
_MOST_WIDENINGS = 12


def bounding_box(points: Array) -> Array:
    """The lower and the upper corner, as two rows."""
    return np.array([points.min(axis=0), points.max(axis=0)])


def dominant_sign(values: Array) -> int:
    """The sign of the value that is largest in size."""
    return 1 if values.max() >= -values.min() else -1


class Mark(NamedTuple):
    """A peak to mark on a view."""

    value: float
    point: Array
    node: int  # the nearest
    singular: bool


@dataclass(frozen=True)
class View:
    """The dam's nodes and triangles as they are drawn, in display units."""

    body: Body
    units: Units
    points: Array  # (nodes, 2)
    cells: Indices
    nodes: Indices  # those in view
    triangles: Triangulation
    outline: Indices

    @classmethod
    def of(cls, body: Body, units: Units, face: Face = "downstream") -> "View":
        """A 2D section whole; of a 3D dam, one face projected on the z–y plane."""
        if body.dimension == 2:
            return cls.of_cells(body, units, body.points, body.cells)
        return cls.of_cells(body, units, body.points[:, [2, 1]], body.faces[face])

    @classmethod
    def of_cells(cls, body: Body, units: Units, positions: Array, cells: Indices) -> "View":
        """These six-node triangles, with the body's nodes at `positions`: (nodes, 2), in m."""
        points = units.scale("length", positions)
        return cls(
            body=body,
            units=units,
            points=points,
            cells=cells,
            nodes=np.unique(cells),
            triangles=triangulated(points, cells),
            outline=edges(cells, outer=True),
        )

    @property
    def size(self) -> float:
        """The greater of the width and the height."""
        return float(np.ptp(self.points[self.nodes], axis=0).max())

    @property
    def close_box(self) -> Array:
        """The lower and the upper corner of a frame with a margin and a strip of the water."""
        box = bounding_box(self.points[self.nodes])
        if self.body.dimension == 2 and self.body.water_level is not None:
            box[self._upstream_corner, 0] -= _WATER_STRIP * self.size * self.body.downstream
            box[1, 1] = max(box[1, 1], self.units.scale("length", self.body.water_level))
        box[0] -= _MARGIN * self.size
        box[1] += _MARGIN * self.size
        return box

    @property
    def box(self) -> Array:
        """The usual frame: round a section, it has room for labels upstream and above."""
        box = self.close_box
        if self.body.dimension == 2:
            box[self._upstream_corner, 0] -= _ROOM_UPSTREAM * np.ptp(box[:, 1]) * self.body.downstream
            box[1, 1] += _ROOM_ABOVE * self.size
        return box

    def box_for(self, width: float, greatest_height: float, least_height: float = 1.6) -> Array:
        """A frame that fills a panel of this width, in inches, with room for labels above a section and beside it."""
        box = self.close_box
        box[:, 0] = bounding_box(self.points[self.nodes])[:, 0]
        across, up = box[1] - box[0]
        inch = max(across / (width - _LABEL_WIDTH - _EDGE), up / (greatest_height - _LABEL_HEIGHT))
        spare = width * inch - across
        upstream = max(_LABEL_WIDTH * inch, spare / 2)
        box[self._upstream_corner, 0] -= upstream * self.body.downstream
        box[1 - self._upstream_corner, 0] += (spare - upstream) * self.body.downstream
        box[1, 1] += max(_LABEL_HEIGHT * inch, least_height * inch - up)
        return box

    @property
    def _upstream_corner(self) -> int:
        """The row of a box that is on the reservoir's side."""
        return 0 if self.body.downstream > 0 else 1

    @cached_property
    def openings(self) -> list[Indices]:
        """The nodes round each gallery or other opening of a section."""
        if self.body.dimension != 2:
            return []
        # Zones share no nodes, so a place stands for all the nodes at it, and an edge between zones comes twice.
        _, places = np.unique(self.points[self.outline] @ [1, 1j], return_inverse=True)
        places = places.reshape(-1, 3)
        is_free = np.bincount(places[:, 1])[places[:, 1]] == 1
        loops = connected(places[is_free][:, [0, 2]], places.max() + 1)[places[is_free, 0]]
        free_edges = self.outline[is_free]
        outer = loops[np.isin(free_edges[:, 1], self.body.faces["base"])]
        return [np.unique(free_edges[loops == loop]) for loop in np.setdiff1d(loops, outer)]

    def shore(self, face: Face, level: float) -> Array:
        """Points up a section's face, as far as water or silt that stands at the y `level`, in m, lies against it.

        Water over the crest reaches to the crest's far edge. There are no points if the face is above the level.
        """
        segments = self.body.points[self.body.faces[face][:, :2]]
        segments = segments[~in_dry_hollow(segments, level)]
        lower, upper = np.sort(segments[..., 1], axis=1).T
        if len(segments) == 0 or level <= lower.min():
            return np.zeros((0, 2))
        hair = _HAIR * np.ptp(self.body.points[:, 1])
        heights = np.concatenate([lower + hair, upper - hair, [level - hair]])
        heights = np.unique(heights[heights < level])[:, None]
        fractions = (heights - segments[:, 0, 1]) / np.where(upper > lower, np.diff(segments[..., 1])[:, 0], np.inf)
        x = segments[:, 0, 0] + fractions * np.diff(segments[..., 0])[:, 0]
        inward = self.body.downstream if face == "upstream" else -self.body.downstream
        innermost = np.where((heights > lower) & (heights < upper), inward * x, -np.inf).max(axis=1)
        shore = np.column_stack([inward * innermost, heights])[np.isfinite(innermost)]
        x, y = self.body.points.T
        if level > y.max():
            far_edge = inward * (inward * x[y > y.max() - hair]).max()
            shore = np.vstack([shore, [far_edge, y.max()], [far_edge, level]])
        return np.asarray(self.units.scale("length", shore))

    def far_x(self, axes: Axes, face: Face) -> float:
        """The edge of a framed section's panel that a face looks towards."""
        corner = self._upstream_corner if face == "upstream" else 1 - self._upstream_corner
        return float(axes.get_xlim()[corner])

    def flood(self, axes: Axes, face: Face, level: float, line: str, fill: str | None, zorder: float = 0.5) -> Array:
        """Draw water or silt against a face, up to the y `level` in m. Returns its surface: (1 or 0, 2 ends, 2)."""
        shore = self.shore(face, level)
        if len(shore) == 0:
            return np.zeros((0, 2, 2))
        far_x = self.far_x(axes, face)
        if fill is not None:
            region = np.vstack([[far_x, shore[0, 1]], shore, [far_x, shore[-1, 1]]])
            axes.fill(*region.T, color=fill, linewidth=0, zorder=zorder)
        surface = np.array([[[far_x, shore[-1, 1]], shore[-1]]])
        draw_lines(axes, surface, line, 1.2, zorder=0.9)
        return surface

    def frame(self, axes: Axes, box: Array | None = None, water: bool = True) -> None:
        """True proportions, labelled axes and the waterline; with `water`, a section's reservoir is tinted."""
        if box is None:
            box = self.box
        across = "x" if self.body.dimension == 2 else "z"
        axes.set(xlim=box[:, 0], ylim=box[:, 1], aspect="equal")
        axes.set_xlabel(self.units.label("length", across))
        axes.set_ylabel(self.units.label("length", "y"))
        axes.grid(False)
        axes.locator_params(nbins=5)
        if np.abs(box[:, 0]).max() >= _LONG_COORDINATE:
            axes.locator_params(axis="x", nbins=2)
        level = self.body.water_level
        if level is not None and self.body.dimension == 2:
            self.flood(axes, "upstream", level, WATER, WATER_FILL if water else None)
        elif level is not None and len(self.body.wet_nodes):
            axes.axhline(self.units.scale("length", level), color=WATER, linewidth=1, linestyle="--")

    def fill(
        self,
        axes: Axes,
        values: Array,
        levels: Array,
        displacement: Array | None = None,
        cmap: str | Colormap = STRESS_MAP,
    ) -> tuple[Any, Artist]:
        """Draw the filled contours and the outline, and return both. Everything is in display units."""
        points = self.points
        triangles = self.triangles
        if displacement is not None:
            points = points + displacement
            triangles = triangulated(points, self.cells)
        bands = axes.tricontourf(triangles, values, levels=levels, cmap=cmap, extend="both")
        outline = draw_lines(axes, points[self.outline], INK, 0.8)
        return bands, outline

    def outline_overstress(self, axes: Axes, stress: Array, strength: Array, width: float) -> bool:
        """Dash the line on which this stress, in Pa, equals each node's strength. Returns whether there is one."""
        ratios = np.nan_to_num(stress / strength)
        in_view = ratios[self.nodes]
        if not in_view.min() < 1 < in_view.max():
            return False
        axes.tricontour(self.triangles, ratios, levels=[1], colors=INK, linewidths=width, linestyles="--")
        return True

    def mark_corners(self, axes: Axes) -> None:
        """Ring a section's singular corners. Those of a small opening share one ring, which leaves it in sight."""
        if self.body.dimension != 2:
            return
        axes.apply_aspect()
        points_per_length = axes.bbox.width * 72 / axes.figure.dpi / np.ptp(axes.get_xlim())
        corners = self.units.scale("length", self.body.corners).reshape(-1, 2)
        ring: dict[str, Any] = {"markerfacecolor": "none", "color": INK, "markeredgewidth": 0.7, "zorder": 4}
        for opening in self.openings:
            lower, upper = bounding_box(self.points[opening])
            diagonal = np.linalg.norm(upper - lower)
            own = np.linalg.norm(corners - (lower + upper) / 2, axis=1) < 0.51 * diagonal
            if own.any() and diagonal * points_per_length < _SMALL_OPENING:
                axes.plot(*(lower + upper) / 2, "o", markersize=diagonal * points_per_length + _RING / 2, **ring)
                corners = corners[~own]
        axes.plot(*corners.T, "o", markersize=_RING, **ring)

    def peak_marks(self, values: Array, sign: int, on_edge: Array | None = None) -> list[Mark]:
        """The greatest value in view, or with a negative sign the least.

        If it is on a singular corner, the peak clear of corners follows it. `on_edge` holds the values at the points
        of the body's `zone_edge`, which count as clear.
        """
        nodes = self.nodes
        points = self.points[nodes]
        shown = values[nodes]
        is_clear = np.isin(nodes, clear_nodes(self.body))
        is_singular = self.body.singular[nodes]
        edge = self.body.zone_edge
        if edge is not None and on_edge is not None:
            rows = np.flatnonzero(np.isin(edge.nodes[:, 1], nodes))
            nodes = np.append(nodes, edge.nearest[rows])
            points = np.vstack([points, edge.interpolate(self.points)[rows]])
            shown = np.append(shown, on_edge[rows])
            is_clear = np.append(is_clear, np.ones(len(rows), dtype=bool))
            is_singular = np.append(is_singular, np.zeros(len(rows), dtype=bool))

        peaks = [(sign * shown).argmax()]
        if is_clear.any() and not is_clear[peaks[0]]:
            peaks.append(np.where(is_clear, sign * shown, -np.inf).argmax())
        return [Mark(float(shown[row]), points[row], int(nodes[row]), bool(is_singular[row])) for row in peaks]

    def labels(self, axes: Axes) -> Labels:
        """For labelling a framed panel, clear of the dam and the waterline."""
        labels = Labels(axes, self.points[self.outline[:, [0, 2]]])
        if self.body.water_level is not None and self.body.dimension == 2:
            shore = self.shore("upstream", self.body.water_level)
            if len(shore):
                labels.avoid(np.array([[shore[-1], [self.far_x(axes, "upstream"), shore[-1, 1]]]]))
        return labels

    def mark_peak(
        self, axes: Axes, values: Array, sign: int, unit: str, may_widen: bool = True, on_edge: Array | None = None
    ) -> None:
        """Mark the `peak_marks`, and write their values outside the dam. A frame too tight for that is widened."""
        marks = self.peak_marks(values, sign, on_edge)
        before = set(axes.get_children())
        # A level leader would lie unseen along the base, and its label would seem to be the heel's.
        on_base = [not mark.singular and np.isclose(mark.point[1], self.points[:, 1].min()) for mark in marks]
        for _ in range(_MOST_WIDENINGS):
            labels = self.labels(axes)
            placed = [
                labels.add(_peak_text(mark, unit), mark.point, above=bool(above))
                for mark, above in zip(marks, on_base, strict=True)
            ]
            if all(placed) or not may_widen:
                break
            for artist in set(axes.get_children()) - before:
                artist.remove()
            bottom, top = axes.get_ylim()
            axes.set_ylim(bottom, top + _WIDENING * (top - bottom))
        for mark in marks:
            on_opening = any(mark.node in opening for opening in self.openings)
            size = 2.8 if on_opening else 4.5
            axes.plot(*mark.point, "o", markersize=size, color=PEAK, mec=INK, mew=size / 5, zorder=7)


def _peak_text(mark: Mark, unit: str) -> str:
    text = f"{number(mark.value)} {unit}".strip()
    return f"{text}\nmesh-dependent" if mark.singular else text
