"""A study's fragility curves: their figures, the counts behind them, and their parameters."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fem.report.common.display import MISSING
from fem.report.common.figure import COLOURS, picture, styled
from fem.report.common.page import Block, Bullets, Paragraph, Picture, Table, choice
from fem.report.study.display import Display
from fem.report.study.panels import panel_grid, plotted, shortened, wrapped, x_label

# What `fem.study.fragility.fragility` returns, and an item of its "points".
Fragility: TypeAlias = Mapping[str, Any]
Point: TypeAlias = Mapping[str, Any]

_LEGEND_LABEL_WIDTH = 16  # characters
_TITLE_WIDTH = 30
_CURVE_POINTS = 120
_WIDEST_CURVE = 1000  # the ratio of its greatest intensity to its least


def fragility_blocks(display: Display) -> list[Block]:
    """The section's contents; none if the study has no limit, or no run of known intensity."""
    fragilities = list(display.summary["fragility"].values())
    if not fragilities or not all(fragility["points"] for fragility in fragilities):
        return []
    pictures = [_fragility_picture(display, None, "study-probability")]
    for number, key in enumerate(fragilities[0]["by"], 1):
        pictures.append(_fragility_picture(display, key, f"study-probability-{number}"))

    blocks: list[Block] = []
    figures = choice(pictures)
    if figures:
        blocks.append(figures)
    blocks.append(_counts_table(display))
    return blocks + _fit_blocks(display)


def _fit_blocks(display: Display) -> list[Block]:
    """A table of the curves that are fitted, and the reason for each that is not."""
    intensity = display.summary["intensity"]
    fitted = []
    unfitted = []
    for name, overall in display.summary["fragility"].items():
        limit = display.limit_text(name)
        for runs, fragility in dict(_groups_of_runs(display, overall)).items():
            fit = fragility["fit"]
            if fit:
                median = display.number(intensity, fit["median"])
                fitted.append((limit, runs, median, f"{fit['dispersion']:.2f}"))
            else:
                unfitted.append(f"{limit}, {runs}: {fragility['no_fit']}.")

    blocks: list[Block] = []
    if fitted:
        headers = ("Limit", "Runs", f"Median ({display.unit(intensity)})", "Dispersion")
        blocks.append(Table("Lognormal fragility curves, by maximum likelihood", headers, fitted))
    if unfitted:
        blocks += [Paragraph("No curve is fitted to these:"), Bullets(unfitted)]
    return blocks


def _groups_of_runs(display: Display, overall: Fragility) -> Iterator[tuple[str, Fragility]]:
    yield "all runs", overall
    for key, groups in overall["by"].items():
        for group in groups:
            yield f"{key} = {display.input_text(key, group['value'])}", group


def _counts_table(display: Display) -> Table:
    """A row for each band of intensity, and a column for each limit."""
    fragilities = display.summary["fragility"]
    bands: defaultdict[tuple[float, float], dict[str, Point]] = defaultdict(dict)
    for name, fragility in fragilities.items():
        for point in fragility["points"]:
            bands[point["from"], point["to"]][name] = point

    rows = []
    for (low, high), points in sorted(bands.items()):
        counts = [_count_cell(points.get(name)) for name in fragilities]
        failed = max(point["failed"] for point in points.values())
        rows.append([_band_cell(display, low, high), *counts, f"{failed:,}"])
    of_unknown_intensity = max(fragility["unplaced"] for fragility in fragilities.values())
    if of_unknown_intensity:
        no_counts = [MISSING for _ in fragilities]
        rows.append(["unknown", *no_counts, f"{of_unknown_intensity:,}"])

    limits = [display.limit_text(name) for name in fragilities]
    headers = (display.label(display.summary["intensity"]), *limits, "Runs not solved")
    return Table("Solved runs that exceed each limit", headers, rows)


def _band_cell(display: Display, low: float, high: float) -> str:
    intensity = display.summary["intensity"]
    start = display.number(intensity, low)
    end = display.number(intensity, high)
    return start if start == end else f"{start} to {end}"


def _count_cell(point: Point | None) -> str:
    return MISSING if point is None else f"{point['exceeding']:,} of {point['solved']:,}"


@styled
def _fragility_picture(display: Display, key: str | None, file_name: str) -> Picture:
    """A panel for each limit: of all runs together, or of those with each value of one key of the grid."""
    fragilities = display.summary["fragility"]
    titles = [wrapped(display.limit_text(name), _TITLE_WIDTH) for name in fragilities]
    top = 0.8 if key else 0.65
    if any("\n" in title for title in titles):
        top += 0.15
    figure, panels = panel_grid(len(fragilities), top=top)

    for axes, overall, title in zip(panels, fragilities.values(), titles, strict=True):
        if key is None:
            _draw_fragility(axes, display, overall, COLOURS[0], "Fraction of the solved runs", explained=True)
        else:
            for colour, group in zip(COLOURS, overall["by"][key], strict=False):
                label = shortened(display.input_text(key, group["value"]), _LEGEND_LABEL_WIDTH)
                _draw_fragility(axes, display, group, colour, label, explained=False)
        _set_axes(axes, display, overall)
        axes.set_title(title)
    _add_legend(figure, panels, key)
    return picture(file_name, figure, _caption(display, key), f"By {key}" if key else "All runs")


def _draw_fragility(
    axes: Axes, display: Display, fragility: Fragility, colour: str, label: str, explained: bool
) -> None:
    """The counts and the curve of one group of runs. If `explained`, each kind of mark has an entry in the legend."""
    points = fragility["points"]
    if not points:
        return
    intensity = display.summary["intensity"]
    middles = plotted(display, intensity, _field(points, "intensity"))
    starts = plotted(display, intensity, _field(points, "from"))
    ends = plotted(display, intensity, _field(points, "to"))
    probabilities = np.array(_field(points, "probability"), dtype=float)  # None becomes NaN
    axes.plot(middles, probabilities, "o", color=colour, markersize=4.5, label=label, zorder=3)
    axes.hlines(probabilities, starts, ends, color=colour, linewidth=0.8, alpha=0.6)

    failed = np.array(_field(points, "failed"))
    if failed.any():
        exceeding = np.array(_field(points, "exceeding"))
        runs = np.array(_field(points, "solved")) + failed
        if_none_exceed = exceeding / runs
        if_all_exceed = (exceeding + failed) / runs
        in_doubt = failed > 0
        axes.vlines(
            middles[in_doubt],
            if_none_exceed[in_doubt],
            if_all_exceed[in_doubt],
            color=colour,
            linewidth=3,
            alpha=0.3,
            label="With failed runs" if explained else "",
        )

    fit = fragility["fit"]
    if fit:
        least = max(starts[0], ends[-1] / _WIDEST_CURVE)
        intensities = np.geomspace(least, ends[-1], _CURVE_POINTS)
        median = display.scale(intensity, fit["median"])
        log_capacity = NormalDist(math.log(median), fit["dispersion"])
        curve = [log_capacity.cdf(math.log(value)) for value in intensities]
        axes.plot(intensities, curve, color=colour, label="Lognormal fit" if explained else "")


def _field(points: Sequence[Point], name: str) -> list[Any]:
    return [point[name] for point in points]


def _set_axes(axes: Axes, display: Display, overall: Fragility) -> None:
    intensity = display.summary["intensity"]
    greatest = display.scale(intensity, max(_field(overall["points"], "to")))
    axes.set(xlabel=x_label(display, intensity), ylabel="Probability", ylim=(-0.04, 1.04))
    axes.set_xlim(0, 1.06 * greatest or 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _add_legend(figure: Figure, panels: Sequence[Axes], title: str | None) -> None:
    """One legend over the figure, with each label that any panel has."""
    handle_by_label: dict[str, Any] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        handle_by_label.update(zip(labels, handles, strict=True))
    figure.legend(
        handle_by_label.values(),
        handle_by_label.keys(),
        loc="upper center",
        ncols=8,
        borderaxespad=0.2,
        columnspacing=1,
        title=title,
    )


def _caption(display: Display, key: str | None) -> str:
    runs = f"for each value of {key}" if key else "over all runs"
    caption = (
        f"The probability of exceeding each limit, {runs}. Dots are counted, and a fragility curve is drawn only where "
        "the counts support one."
    )
    points = [point for fragility in display.summary["fragility"].values() for point in fragility["points"]]
    if any(point["failed"] for point in points):
        caption += " A vertical bar spans what the fraction could be with the failed runs."
    if any(point["from"] < point["to"] for point in points):
        caption += " A horizontal bar spans the intensities that are counted together."
    return caption
