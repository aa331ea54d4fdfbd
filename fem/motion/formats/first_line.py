"""A bare number above a record's samples: their count or their time step, which must not be read as one of them."""

from dataclasses import replace

import numpy as np

from fem.arrays import Array
from fem.text.table import Table

_USUAL_STEPS = (0.001, 0.002, 0.0025, 0.004, 0.005, 0.008, 0.01, 0.02, 0.025, 0.04, 0.05)  # s


def without_count_rows(table: Table) -> Table:
    """Pass over a start such as "1560 0.02", on one line or two, which counts the samples that follow."""
    for skip in (1, 2):
        start, rest = [value for row in table.rows[:skip] for value in row], table.rows[skip:]
        counts = [value for value in start if value in (len(rest), sum(map(len, rest)))] if len(start) <= 3 else []
        if len(rest) < 10 or not counts:
            continue
        if len(table.rows[0]) == len(rest[0]) and any(abs(value) >= counts[0] / 3 for row in rest[:3] for value in row):
            continue  # the count could be a sample like its neighbours
        return replace(
            table,
            rows=rest,
            lines=table.lines[skip:],
            faults={(row - skip, index): fault for (row, index), fault in table.faults.items() if row >= skip},
            notes=(f"The data start on line {table.lines[skip]}, after a count of the samples.", *table.notes),
        )
    return table


def check_first_line(table: Table, text: str) -> None:
    """Refuse a lone first value that is evidently unlike the samples after it, unless a plus sign vouches for it."""
    if len(table.rows) <= 10 or len(table.rows[0]) != 1:
        return
    first, rest = table.rows[0][0], np.array([value for row in table.rows[1:] for value in row if abs(value) < 1e100])
    if len(rest) < 10 or not rest.any():
        return
    if first in _USUAL_STEPS and _unlike(first, rest):
        kind, remedy = "time step", f'write "dt = {first:g}" there'
    elif first >= 10 and first % 1 == 0 and first > 3 * np.abs(rest).max():
        kind, remedy = f"count of samples, though {len(rest):,} follow", 'put "#" before it'
    else:
        return
    if not any(line.lstrip(' \t"').startswith("+") for line in text.splitlines()[table.lines[0] - 1 : table.lines[0]]):
        raise table.error(
            0, f"{first:g} looks like a {kind}. If it is no sample, {remedy}; if it is one, write +{first:g}"
        )


def _unlike(first: float, rest: Array) -> bool:
    """It does not continue the curve, and either dwarfs its neighbours or is rounder than nearly every sample."""
    if abs(first - (2 * rest[0] - rest[1])) < 0.1 * first:
        return False
    thousandths = 1000 * rest[rest != 0]
    return bool(first > 3 * np.abs(rest[:5]).max() or np.mean(np.abs(thousandths - thousandths.round()) < 1e-6) < 0.2)
