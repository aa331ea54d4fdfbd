"""How a study's results depend on its inputs, at one level: rank regressions, scatter plots and records' medians."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from fem.arrays import Array
from fem.report.common.figure import COLOURS, GREY, INK, new_figure, picture, styled
from fem.report.common.page import Block, Paragraph, Picture, Table, choice
from fem.report.study.display import Display, Level, Row
from fem.report.study.panels import mark_limit, panel_grid, plotted, shortened, wrapped, x_label, y_label

Coefficients: TypeAlias = Mapping[str, float | None]  # of one result, by input

_MOST_RANKED_RESULTS = 5
_MOST_RANKED_INPUTS = 20
_MOST_RESULTS_BY_RECORD = 6
_MOST_DOTS = 2000
_MOST_PANELS = 12
_MOST_TICK_LABELS = 8
_TITLES_WIDTH = 76  # characters, across all the panels of the rank regressions
_NARROW_TITLES = {  # these fit those panels only if broken here
    "sliding_factor": "Factor of safety\nagainst sliding",
    "opening": "Opening of a\ncrack or joint",
    "post_earthquake_sliding_factor": "Sliding factor\nafterwards",
}


def sensitivity_blocks(display: Display, drawn: Sequence[str], level: Level, rows: Sequence[Row]) -> list[Block]:
    """The section's contents, for the `drawn` results. `rows` are the level's solved runs."""
    varied = [key for key in display.names("grid", "record", "random") if len({row[key] for row in rows}) > 1]
    if not varied:
        return []
    at_level = f", at {display.level_text(level)}" if len(display.summary["levels"]) > 1 else ""

    blocks: list[Block] = []
    ranked = _ranked_results(drawn, level)
    has_numeric_input = any(key in level["sensitivity"]["tension"] for key in varied)
    if ranked:
        blocks.append(_influence_picture(display, ranked, at_level))
    elif has_numeric_input:
        blocks.append(Paragraph("The inputs are not ranked: the runs are too few, or too alike, to tell them apart."))

    pictures = []
    for number, name in enumerate(drawn, 1):
        pictures.append(_scatter_picture(display, name, varied[:_MOST_PANELS], rows, at_level, number))
    figures = choice(pictures)
    if figures:
        blocks.append(figures)
    if "record" in varied:
        blocks.append(_records_table(display, drawn, rows, at_level))
    return blocks


def _ranked_results(drawn: Sequence[str], level: Level) -> dict[str, Coefficients]:
    """The coefficients of the first few results that have any. Compression gives its panel to those with limits."""
    ranked: dict[str, Coefficients] = {}
    for name in drawn:
        coefficients = level["sensitivity"][name]
        has_any = any(value is not None for value in coefficients.values())
        if has_any and name != "compression" and len(ranked) < _MOST_RANKED_RESULTS:
            ranked[name] = coefficients
    return ranked


def _records_table(display: Display, drawn: Sequence[str], rows: Sequence[Row], at_level: str) -> Table:
    names = [name for name in ("pga", "scale", *drawn[:_MOST_RESULTS_BY_RECORD]) if name in display.columns]
    rows_by_record = defaultdict(list)
    for row in rows:
        rows_by_record[row["record"]].append(row)

    table = []
    for number, (record, record_rows) in enumerate(rows_by_record.items(), 1):
        medians = [display.number(name, _median(record_rows, name)) for name in names]
        table.append([f"#{number} {record}", *medians])
    labels = [display.label(name) for name in names]
    return Table(f"Medians of each record{at_level}", ("Record", *labels), table)


def _median(rows: Sequence[Row], name: str) -> float | None:
    values = [row[name] for row in rows if row[name] is not None]
    return median(values) if values else None


@styled
def _influence_picture(display: Display, ranked: Mapping[str, Coefficients], at_level: str) -> Picture:
    """A panel of bars for each result, with the most influential inputs on top."""

    def greatest_influence(key: str) -> float:
        return max(abs(coefficients[key] or 0) for coefficients in ranked.values())

    inputs = next(iter(ranked.values()))
    keys = sorted(inputs, key=greatest_influence, reverse=True)[:_MOST_RANKED_INPUTS]
    figure, panels = new_figure(
        1,
        len(ranked),
        height=1.15 + 0.3 * len(keys),
        margins=(2.2, 0.2, 0.5, 0.5),
        gaps=(0.3, 0),
        sharey=True,
    )
    for axes, (name, coefficients) in zip(panels, ranked.items(), strict=True):
        _draw_coefficients(axes, [coefficients[key] for key in keys])
        axes.set_title(_influence_title(display, name, _TITLES_WIDTH // len(ranked)))
    panels[0].set_yticks(range(len(keys)), [shortened(key, 30) for key in keys])

    caption = (
        f"The influence of each numeric input{at_level}, as its standardised rank regression coefficient: ±1 if the "
        "result rises or falls with that input alone. It misses an effect that rises and then falls."
    )
    samples = display.summary["study"]["samples"]
    if samples:
        caption += f" Those of random keys rest on {samples:,} samples, so a small one may be chance."
    return picture("study-influence", figure, caption)


def _influence_title(display: Display, name: str, width: int) -> str:
    return _NARROW_TITLES.get(name) or wrapped(display.columns[name]["title"], width)


def _draw_coefficients(axes: Axes, coefficients: Sequence[float | None]) -> None:
    """A bar for each, with its value on the other side of the axis."""
    lengths = [coefficient or 0.0 for coefficient in coefficients]
    colours = [COLOURS[1] if length > 0 else COLOURS[0] for length in lengths]
    axes.barh(range(len(lengths)), lengths, height=0.6, color=colours)
    for position, coefficient in enumerate(coefficients):
        text = _coefficient_text(coefficient)
        if lengths[position] > 0:
            axes.text(-0.06, position, text, ha="right", va="center")
        else:
            axes.text(0.06, position, text, ha="left", va="center")
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(xlim=(-1.1, 1.1), xticks=[-1, 0, 1], xlabel="Influence", ylim=(len(lengths) - 0.4, -0.6))
    axes.grid(False, axis="y")


def _coefficient_text(coefficient: float | None) -> str:
    if coefficient is None:
        return "–"
    rounded = round(coefficient, 2) + 0.0  # adding zero turns −0 into 0
    return f"{rounded:.2f}".replace("-", "−")


@styled
def _scatter_picture(
    display: Display, name: str, keys: Sequence[str], rows: Sequence[Row], at_level: str, number: int
) -> Picture:
    """One result against each input."""
    rows = [row for row in rows if row[name] is not None]
    results = [row[name] for row in rows]
    heights = plotted(display, name, results)
    dots = np.arange(len(rows))
    if len(rows) > _MOST_DOTS:  # at random, since the rows repeat with the period of the grid
        dots = np.random.default_rng(0).choice(dots, _MOST_DOTS, replace=False)

    text_keys = [key for key in keys if any(isinstance(row[key], str) for row in rows)]
    figure, panels = panel_grid(len(keys), below=0.45 if text_keys else 0.0)
    for axes, key in zip(panels, keys, strict=True):
        inputs = [row[key] for row in rows]
        is_text = key in text_keys
        positions = _place_categories(axes, inputs) if is_text else plotted(display, key, inputs)
        axes.plot(positions[dots], heights[dots], "o", markersize=3, alpha=0.45, markeredgewidth=0)
        _mark_unbounded(axes, positions[np.isnan(heights)])
        if is_text or display.columns[key]["role"] != "random":
            distinct, medians = _medians_by_position(positions, results)
            style = "_" if is_text else "_-"
            axes.plot(distinct, plotted(display, name, medians), style, color=INK, markersize=12, linewidth=1)
        if not is_text:
            axes.locator_params(axis="x", nbins=4)  # more labels would run together
        mark_limit(axes, display, name)
        axes.set(xlabel=x_label(display, key), ylabel=y_label(display, name))

    title = display.columns[name]["title"]
    caption = f"{title} against each input{at_level}: a dot for each run, medians in black, and any limit dashed."
    unbounded = int(np.isnan(heights).sum())
    if unbounded:
        caption += f" Triangles on the top edge stand for {unbounded:,} runs without bound."
    if len(rows) > _MOST_DOTS:
        caption += f" {_MOST_DOTS:,} of the {len(rows):,} dots are drawn."
    return picture(f"study-sensitivity-{number}", figure, caption, title)


def _mark_unbounded(axes: Axes, positions: Array) -> None:
    """Put a triangle on the top edge at each position."""
    if positions.size:
        top_edge = np.ones(len(positions))
        axes.plot(positions, top_edge, "^", color=COLOURS[1], transform=axes.get_xaxis_transform(), clip_on=False)


def _medians_by_position(positions: Array, results: Sequence[float]) -> tuple[list[float], list[float]]:
    """The distinct positions in order, and the median of the results at each."""
    results_at = defaultdict(list)
    for position, result in zip(positions, results, strict=True):
        results_at[position].append(result)
    distinct = sorted(results_at)
    return distinct, [median(results_at[position]) for position in distinct]


def _place_categories(axes: Axes, inputs: Sequence[Any]) -> Array:
    """Label the x axis with the distinct inputs, or number them if they are many; return each input's position."""
    categories = list(dict.fromkeys(inputs))
    count = len(categories)
    axes.set_xlim(-0.6, count - 0.4)
    if count <= _MOST_TICK_LABELS:
        labels = [shortened(str(category), 15) for category in categories]
        axes.set_xticks(range(count), labels, rotation=30, ha="right", rotation_mode="anchor", fontsize=8)
    else:
        ticks = range(0, count, math.ceil(count / _MOST_TICK_LABELS))
        axes.set_xticks(ticks, [f"#{tick + 1}" for tick in ticks])
    position_of = {category: position for position, category in enumerate(categories)}
    return np.array([position_of[value] for value in inputs], dtype=float)
