"""The range, the levels and the bar of a contour plot's colours."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, MaxNLocator

from fem.arrays import Array
from fem.report.common.display import shortest
from fem.results.body import Body
from fem.results.governing import clear_nodes

_ROUND_STEPS = [1, 2, 5, 10]
_BANDS_EACH_SIDE = 16  # of zero, at most
_MOST_TICK_INTERVALS = 8
_BULK_FRACTION = 0.995  # of the dam's volume
_MOST_OVER_BULK = 2  # the scale reaches at most this multiple of the value that the bulk stays under


def colour_limit(body: Body, fields: Iterable[Array]) -> float:
    """The largest size away from singular corners; a spike on a speck of the dam does not wash out a scale either."""
    nodes = clear_nodes(body)
    volumes = np.abs(body.volume[nodes])
    limit = 0.0
    for values in fields:
        sizes = np.abs(values[nodes])
        largest = float(sizes.max())
        bulk = float(np.quantile(sizes, _BULK_FRACTION, weights=volumes, method="inverted_cdf"))
        if bulk:
            largest = min(largest, _MOST_OVER_BULK * bulk)
        limit = max(limit, largest)
    return limit


def colour_levels(limit: float) -> Array:
    """Round levels, centred on zero, that reach the limit."""
    locator = MaxNLocator(_BANDS_EACH_SIDE, steps=_ROUND_STEPS)
    from_zero = np.asarray(locator.tick_values(0, limit or 1))
    negative = -from_zero[:0:-1]
    return np.concatenate([negative, from_zero])


def round_ticks(levels: Array) -> Array:
    """A few round values within the range of the levels."""
    locator = MaxNLocator(_MOST_TICK_INTERVALS, steps=_ROUND_STEPS)
    ticks = np.asarray(locator.tick_values(levels[0], levels[-1]))
    tolerance = 1e-4 * (levels[-1] - levels[0])
    within = (ticks >= levels[0] - tolerance) & (ticks <= levels[-1] + tolerance)
    return np.asarray(ticks[within])


def add_colour_bar(axes: Axes, bands: Any, label: str, into: Axes | None = None, ticks: Array | None = None) -> None:
    """The colour bar of filled contours, beside the axes unless it has a place of its own."""
    if into is None:
        into = axes.inset_axes((1.05, 0, 0.045, 1))
    if ticks is None:
        ticks = round_ticks(bands.levels)
    into.grid(False)
    locator = FixedLocator(list(ticks))
    axes.figure.colorbar(bands, cax=into, label=label, ticks=locator, format=lambda value, _: shortest(value))
