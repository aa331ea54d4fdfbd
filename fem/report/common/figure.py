"""The house style of figures, and their way onto the page."""

import struct
import zlib
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, NullFormatter
from PIL import Image

from fem.report.common.canvas import Canvas
from fem.report.common.lettering import HOUSE_FONT, explained_keys, letter_figure
from fem.report.common.page import Picture
from fem.report.common.ticks import stencilled_ticks

P = ParamSpec("P")
T = TypeVar("T")

# Widths of figures, in inches.
FULL = 9.0
HALF = 4.5

INK = "#1c2630"
GREY = "#8a949e"
BLUE = "#1f5f8b"
ORANGE = "#d1602b"
GREEN = "#2c8a5b"
RED = "#b3261e"  # of a limit, such as a strength
PEAK = "#ffd21f"
WATER = "#2b7bba"
WATER_FILL = "#dcecf7"
CONCRETE_FILL = "#d9d6cf"
ROCK_FILL = "#e3d5bd"
SILT = "#7a5c28"
SILT_FILL = "#ddd0b0"
ZONE_FILLS = ("#b9b4a8", "#c9d6bd", "#e2c4c0", "#cdc5dc")
COLOURS = (BLUE, ORANGE, GREEN, "#8e4b9e", "#c79a12", "#3aa6b9", RED, "#56626e")  # of successive curves
STRESS_MAP = "RdBu_r"  # tension red, compression blue
PRESSURE_MAP = "PuOr_r"
LIMIT_LINE: dict[str, Any] = {"color": RED, "linestyle": ":"}

_PNG_RGB = 2  # the format's number for that kind of pixel

_STYLE: Any = {
    "figure.dpi": 120,
    "figure.facecolor": "white",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.family": HOUSE_FONT,
    "font.size": 9,
    "text.color": INK,
    "text.hinting": "no_hinting",  # letters are then spaced evenly, and drawn in half the time
    "text.parse_math": False,  # a `$` in a user's name is a dollar
    "text.usetex": False,
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,  # a fixed height spares a costly search for free space
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.limits": (-5, 8),
    "grid.color": "#e6eaee",
    "lines.linewidth": 1.3,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
}


class Margins(NamedTuple):
    """The space around a figure's panels, in inches."""

    left: float
    right: float
    bottom: float
    top: float


def styled(draw: Callable[P, T]) -> Callable[P, T]:
    """Run a function that draws in the house style, leaving the caller's own Matplotlib settings as they were."""

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        with matplotlib.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return in_style


@styled
def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    width: float = FULL,
    height: float = 3.2,
    margins: tuple[float, float, float, float] = (0.75, 0.2, 0.5, 0.3),
    gaps: tuple[float, float] = (0.8, 0.7),
    **options: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. Sizes are inches: margins left, right, bottom, top; gaps across, down.

    Fixed margins draw in half the time of an automatic layout. `options` go to `Figure.subplots`.
    """
    left, right, bottom, top = margins
    gap_across, gap_down = gaps
    panel_width = (width - left - right - gap_across * (columns - 1)) / columns
    panel_height = (height - bottom - top - gap_down * (rows - 1)) / rows
    grid = {
        "left": left / width,
        "right": 1 - right / width,
        "bottom": bottom / height,
        "top": 1 - top / height,
        "wspace": gap_across / panel_width,
        "hspace": gap_down / panel_height,
    }
    figure = Figure(figsize=(width, height))
    Canvas(figure)
    panels = figure.subplots(rows, columns, squeeze=False, gridspec_kw=grid, **options)
    return figure, list(panels.flat)


def elevation_figure(count: int, label: str, sharex: bool = False) -> tuple[Figure, list[Axes]]:
    """A row of panels with one vertical axis, for what varies over a dam's height."""
    margins = Margins(left=0.8, right=0.25, bottom=0.55, top=0.4)
    figure, panels = new_figure(1, count, height=3.7, margins=margins, gaps=(0.35, 0), sharex=sharex, sharey=True)
    panels[0].set_ylabel(label)
    for axes in panels:
        axes.locator_params(nbins=5)
    return figure, panels


def add_axes(figure: Figure, *, left: float, bottom: float, width: float, height: float) -> Axes:
    """Axes at a place given in inches from the figure's lower left corner."""
    full_width, full_height = figure.get_size_inches()
    return figure.add_axes((left / full_width, bottom / full_height, width / full_width, height / full_height))


def shared_legend(figure: Figure, axes: Axes) -> None:
    """One row of keys above all the panels, from the labelled lines of one."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="upper center", ncols=6, borderaxespad=0.2)


@styled
def rendered(figure: Figure) -> Image.Image:
    """The figure's pixels."""
    for axes in figure.axes:
        _plain_logarithmic_labels(axes)
    canvas: Any = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else Canvas(figure)
    letter_figure(figure)
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)  # or its ticks may be laid out twice more, to place a label of no text
    with stencilled_ticks(figure):
        canvas.draw()
    return _pixels(canvas)


def _plain_logarithmic_labels(axes: Axes) -> None:
    """The stock labels of a logarithmic axis are mathtext, which the house style turns off."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() in ("log", "symlog"):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())


class Backdrop:
    """A figure drawn once, for many pictures that differ only in what is then added to one of its axes."""

    def __init__(self, figure: Figure, axes: Axes) -> None:
        rendered(figure)
        self._axes = axes
        self._fixed = set(axes.get_children())
        self._canvas = cast(Any, figure.canvas)
        self._pixels = self._canvas.copy_from_bbox(figure.bbox)

    def add_title(self, text: str, **style: Any) -> None:
        """Head the next snapshot. The axes' own title is part of the backdrop, and cannot change."""
        figure = self._canvas.figure
        y = 1 - 0.2 / figure.get_figheight()
        self._axes.text(0.5, y, text, transform=figure.transFigure, ha="center", va="center", **style)

    def snapshot(self) -> Image.Image:
        """The figure with what has been added since the last snapshot, which is then removed."""
        self._canvas.restore_region(self._pixels)
        added = [artist for artist in self._axes.get_children() if artist not in self._fixed]
        for artist in sorted(added, key=lambda artist: artist.zorder):
            self._axes.draw_artist(artist)
            artist.remove()
        return _pixels(self._canvas)


def encoded(image: Image.Image) -> bytes:
    """An RGB image as a PNG file.

    Pillow tries every filter on every row. Flat colours pack tighter with none, in a third of the time.
    """
    width, height = image.size
    rows = np.zeros((height, 1 + 3 * width), dtype=np.uint8)  # each starts with the number of its filter
    rows[:, 1:] = np.asarray(image).reshape(height, -1)
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 8, _PNG_RGB, 0, 0, 0),
        b"IDAT": zlib.compress(rows.data, level=3),
        b"IEND": b"",
    }
    file = b"\x89PNG\r\n\x1a\n"
    for kind, data in chunks.items():
        file += struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
    return file


def picture(name: str, figure: Figure, caption: str, label: str = "") -> Picture:
    """Draw a finished figure for the page. `name` is its file's stem; `label` its button in a Switch."""
    data = encoded(rendered(figure))
    caption += explained_keys(figure)
    return Picture(name=name, caption=caption, data=data, label=label, half=figure.get_figwidth() <= HALF)


def _pixels(canvas: Any) -> Image.Image:
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    return image.convert("RGB")
