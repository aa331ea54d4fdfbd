"""An axis drawn by moving one tick along it, as a stencil.

Matplotlib makes three lines and two texts for every tick, in view or not, and lays them all out three times. That is a
third of the time of a usual figure. The stencil gives the same picture.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

_ROUNDING = 1e-10  # of an axis's length: a tick so far past its end is drawn


@contextmanager
def stencilled_ticks(figure: Figure) -> Iterator[None]:
    """Inside the block, a stencil stands in for each axis whose ticks are all alike."""
    stencils = []
    for axes in _with_insets(figure.axes):
        for axis in (axes.xaxis, axes.yaxis):
            if axes.axison and axis.get_visible() and _has_plain_ticks(axis):
                stencils.append((axis, axes.add_artist(_Stencil(axis))))
                axis.set_visible(False)
    try:
        yield
    finally:
        for axis, stencil in stencils:
            stencil.remove()
            axis.set_visible(True)


def _with_insets(panels: list[Any]) -> Iterator[Axes]:
    for axes in panels:
        yield axes
        yield from _with_insets(axes.child_axes)


def _has_plain_ticks(axis: Axis) -> bool:
    """Matplotlib holds just one tick until the others are asked for, so none can have a style of its own."""
    return len(axis.majorTicks) == 1 and isinstance(axis.get_minor_locator(), NullLocator)


class _Stencil(Artist):
    """Draws an axis's ticks, grid and label."""

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis: Any = axis
        self.set_zorder(axis.get_zorder())

    def draw(self, renderer: Any) -> None:
        axis = self._axis
        places = np.asarray(axis.get_majorticklocs())
        texts = axis.get_major_formatter().format_ticks(places)
        in_view = np.flatnonzero(self._are_in_view(places))
        if not len(in_view) or axis.get_major_formatter().get_offset():  # such as a power of ten at its end
            axis.set_visible(True)
            axis.draw(renderer)
            axis.set_visible(False)
            return

        tick = axis.majorTicks[0]
        numbers = [label for label in (tick.label1, tick.label2) if label.get_visible()]
        taken = []
        for index in in_view:
            tick.update_position(places[index])
            for number in numbers:
                number.set_text(texts[index])
            tick.draw(renderer)
            if axis.get_label_text():
                taken += [number.get_window_extent(renderer) for number in numbers]
        if axis.get_label_text():
            self._place_label(taken, renderer)
            axis.label.draw(renderer)

    def _are_in_view(self, places: Any) -> Any:
        scale = self._axis.get_transform()
        low, high = np.sort(scale.transform(self._axis.get_view_interval()))
        scaled = scale.transform(places)
        slack = _ROUNDING * (high - low)
        return (scaled >= low - slack) & (scaled <= high + slack)

    def _place_label(self, taken: list[Bbox], renderer: Any) -> None:
        """Beyond the ticks' marks and the boxes that their numbers have `taken`."""
        axis = self._axis
        tick = axis.majorTicks[0]
        is_first_side = axis.get_label_position() in ("bottom", "left")
        mark = tick.tick1line if is_first_side else tick.tick2line
        mark_length = renderer.points_to_pixels(tick.get_tick_padding()) if mark.get_visible() else 0
        whole = Bbox.union([axis.axes.bbox.padded(mark_length), *taken]).padded(
            renderer.points_to_pixels(axis.labelpad)
        )
        x, y = whole.min if is_first_side else whole.max
        if isinstance(axis, XAxis):
            axis.label.set_y(y)
        else:
            axis.label.set_x(x)
