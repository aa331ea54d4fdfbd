"""Plain text and CSV: one column, time and several columns, pairs of time and value, or several values a row."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from fem.arrays import Array
from fem.errors import InputError
from fem.motion import labels
from fem.motion.formats.first_line import check_first_line, without_count_rows
from fem.motion.formats.series import Channel, Series, not_acceleration
from fem.motion.formats.timing import on_equal_steps
from fem.text.heading import Column
from fem.text.table import Table, parse_table
from fem.units import converts, factor

_TIME = re.compile(r"t|(?:.*[\W_])?(?:time|zeit|temps|tiempo|tempo|zaman|время|時間|时间)(?:[\W_].*)?", re.IGNORECASE)
_WIDEST_ROW = 20  # of any format that wraps one record over many lines
_SPECTRAL = re.compile(r"(?:period|freq)\w*", re.IGNORECASE)


def read_columns(text: str, source: str, column: int | str | None) -> dict[int, Channel]:
    """Return a table's accelerations by column number."""
    table = without_count_rows(parse_table(text, source))
    check_first_line(table, text)
    wide = len(table.columns) > max(_WIDEST_ROW, len(table.rows))
    if column != "all" and _holds_pairs(table):
        return {1: Channel("", partial(_by_pairs, table))}
    if column == "all" or (wide and len(table.rows) == 1):
        return {1: Channel("", partial(_by_rows, table))}
    if wide:
        raise table.error(
            0,
            f"{len(table.rows)} rows of {len(table.columns):,} values look like series laid along rows; save them as "
            'columns, or read all the rows as one record with column = "all"',
        )
    if any(_SPECTRAL.fullmatch(heading.name) for heading in table.columns[:1]):
        raise not_acceleration(source, len(table.preamble), "a spectrum")
    numeric = table.numeric_columns()
    for index, heading in enumerate(table.columns):
        if index not in numeric and (not numeric or (heading.unit and _is_time(heading))):
            table.column(index)  # names the first cell that is not a number
    counter = [index for index in numeric[:1] if len(numeric) > 1 and _counts_rows(table, index)]
    numeric = numeric[len(counter) :]
    time = _time_column(table, numeric)
    series = [index for index in numeric if index != time and not _is_time(table.columns[index])]
    if time is None and len(series) > 1 and not counter and column is None and _runs_along_rows(table):
        return {1: Channel("", partial(_by_rows, table))}
    if not series:
        raise table.error(0, "there are times but no accelerations beside them")
    accelerations = [index for index in series if not labels.other_quantity(table.columns[index])]
    if not accelerations:
        quantity = labels.other_quantity(table.columns[series[0]]) or ""
        raise not_acceleration(source, len(table.preamble), quantity)
    return {
        index + 1: Channel(
            table.columns[index].name[:60] or (f"column {index + 1}" if len(series) > 1 else ""),
            partial(_by_column, table, index, time, len(series) > 1),
        )
        for index in accelerations
    }


def _figures(table: Table, index: int) -> Array:
    """Return the numbers of a column, passing over its faults: enough to judge what kind of column it is."""
    values = np.array([row[index] for row in table.rows if index < len(row)])
    return np.asarray(values[np.abs(values) < 1e100])


def _rises(values: Array) -> bool:
    """Times rise, or fall if reversed, but for a few faults that will be refused by line; no accelerogram does."""
    steps = np.diff(values)
    forward, back = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if len(steps) < 20:
        return bool(forward > 0 and back <= len(steps) // 4 and values[0] >= 0)
    return bool(max(forward, back) > len(steps) / 12 and min(forward, back) <= 0.05 * max(forward, back))


def _is_time(heading: Column) -> bool:
    if heading.unit:
        return converts(heading.unit, "s") or (bool(_TIME.fullmatch(heading.name)) and heading.name.count(" ") == 0)
    return bool(_TIME.fullmatch(heading.name)) and not re.search(r"(?i)acc|history|series", heading.name)


def _counts_rows(table: Table, index: int) -> bool:
    values = _figures(table, index)
    return not _is_time(table.columns[index]) and len(values) > 1 and bool(np.all(np.diff(values) == 1))


def _time_column(table: Table, numeric: list[int]) -> int | None:
    headed = [index for index in numeric if _is_time(table.columns[index])]
    if len(numeric) == 1:
        values = _figures(table, numeric[0])
        return numeric[0] if len(values) > 20 and np.all(np.diff(values) > 0) and headed else None
    if headed:
        for other in headed[1:]:
            if not np.array_equal(_figures(table, other), _figures(table, headed[0])[: len(_figures(table, other))]):
                raise table.error(0, f"columns {headed[0] + 1} and {other + 1} hold different times; split the file")
        return headed[0]
    unlabelled = [index for index in (numeric[0], numeric[-1]) if not converts(table.columns[index].unit, "m/s^2")]
    return next((index for index in unlabelled if _rises(_figures(table, index))), None)


def _holds_pairs(table: Table) -> bool:
    width = len(table.columns)
    if width < 4 or width % 2:
        return False
    times = np.array([value for row in table.rows for value in row[::2] if abs(value) < 1e100])
    return (
        len(times) > 3
        and bool(np.mean(np.diff(times) > 0) > 0.9)
        and (len(table.rows) == 1 or _rises(_figures(table, 2)))
    )


def _runs_along_rows(table: Table) -> bool:
    """Tell one record of several values a row from several side by side, and refuse a block that could be either."""
    width = len(table.columns)
    if any(converts(heading.unit, "m/s^2") or labels.other_quantity(heading) for heading in table.columns[:-1]):
        return False
    named = all(heading.name for heading in table.columns)
    if named and width < 5:
        return False
    values = np.clip(table.values(), -1e100, 1e100)
    promised = labels.stated_count(table.preamble)
    if len(table.rows) == 1 or (promised and abs(promised[0] - len(values)) < abs(promised[0] - len(table.rows))):
        return True
    # A record changes less from one sample to the next than over a whole row; components side by side do not.
    along, down = np.abs(np.diff(values)), np.abs(values[width:] - values[:-width]).mean()
    if max(along.mean(), along[width - 1 :: width].mean()) < 0.9 * down:
        return True
    if named and along.mean() > 1.2 * down:
        return False
    if width >= 4 and not named and (along.mean() < 1.2 * down or len(table.rows[-1]) < width):
        return True
    raise table.error(
        0,
        f"{width} values a row, with no times, could be {width} records or one. Choose one with column (--column), "
        'or read row by row with column = "all"',
    )


def _by_rows(table: Table) -> Series:
    series = Series(np.array(table.values()), _unit(table, None), labels.stated_step(table.preamble))
    note = f"Read row by row, {len(table.columns)} values a row."
    return _checked(replace(series, notes=(note,)), table, len(series.values))


def _by_pairs(table: Table) -> Series:
    values = np.array(table.values())
    if len(values) % 2:
        raise table.error(-1, "the last time has no value beside it")
    lines = [line for line, row in zip(table.lines, table.rows, strict=True) for _ in row[::2]]
    times = values[::2] * _seconds(table, 0)
    return _checked(on_equal_steps(times, values[1::2], _unit(table, 1), lines, table.source), table, len(times))


def _by_column(table: Table, index: int, time: int | None, one_of_several: bool) -> Series:
    length = len(table.rows)
    while one_of_several and length and _is_empty(table, length - 1, index):
        length -= 1
    if length == len(table.rows) - 1:  # one empty cell is a fault; a run of them to the end is a shorter component
        length += 1
    values, unit = np.array(table.column(index, length)), _unit(table, index)
    if time is None:
        series = Series(values, unit, labels.stated_step(table.preamble))
        if gap := _lone_gap(table):
            warning = f"{table.source}: line {gap} holds no value; if a sample is lost there, the rest come early."
            series = replace(series, warnings=(warning,))
    else:
        times = np.array(table.column(time, length)) * _seconds(table, time)
        series = on_equal_steps(times, values, unit, table.lines, table.source)
    if length < len(table.rows):
        warning = f"{table.source}: column {index + 1} ends on line {table.lines[length - 1]}, before the others."
        series = replace(series, warnings=(*series.warnings, warning))
    return _checked(series, table, len(table.rows))


def _is_empty(table: Table, row: int, index: int) -> bool:
    return index >= len(table.rows[row]) or table.faults.get((row, index), "").startswith("is empty")


def _lone_gap(table: Table) -> int | None:
    """In a single column, a spreadsheet saves an empty cell as a blank line."""
    gaps = np.flatnonzero(np.diff(table.lines) > 1)
    return table.lines[gaps[0]] + 1 if len(table.columns) == 1 and 0 < len(gaps) < len(table.rows) / 2 else None


def _seconds(table: Table, index: int) -> float:
    unit = table.columns[index].unit
    if not unit and re.search(r"(?i)\bt(?:ime)?\s*(?:in\s+|[\[(])(?:ms|msec|millisec\w*)\b", " ".join(table.preamble)):
        unit = "ms"
    try:
        return factor(unit or "s", "s")
    except InputError as error:
        raise InputError(f"{table.source}, column {index + 1}: {error}") from None


def _unit(table: Table, index: int | None) -> str | None:
    """Return the unit that the file states; where it states none, its titles must not speak of another quantity."""
    unit = labels.stated_unit(table.preamble) if index is None else labels.column_unit(table, index)
    if unit is None and not re.search(r"(?i)\bacc", " ".join(table.preamble)):
        for line, title in enumerate(table.preamble, 1):
            quantity = labels.quantity_named(title)
            if quantity and not (index is not None and any(map(labels.other_quantity, table.columns))):
                raise not_acceleration(table.source, line, quantity)
    return unit


def _checked(series: Series, table: Table, count: int) -> Series:
    """Hold the series to the length that its titles promise."""
    notes, warnings = series.notes + table.notes, series.warnings
    if len(series.values) > 10 and 0 < np.abs(series.values[2:]).max() < np.abs(series.values[:2]).max() / 3:
        warnings += (
            f"{table.source}, line {table.lines[0]}: the record starts at {np.abs(series.values[:2]).max():g}, over 3 "
            'times any later value. If that is part of a title, put "#" before it.',
        )
    if promised := labels.stated_count(table.preamble):
        expected, line = promised
        finding = f"the data end after {count:,} values, but line {line} promises {expected:,}"
        if count < expected:
            raise table.error(-1, f"{finding}; the file is cut short or has lost values")
        if count > expected + max(1, len(table.columns)):
            warnings += (f"{table.source}: {finding}; all were used.",)
        elif count > expected:
            notes += (f"The header counts {expected:,} values; all {count:,} in the file were used.",)
    return replace(series, notes=notes, warnings=warnings)
