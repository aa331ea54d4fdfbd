"""What every format yields: figures in the file's own unit, with what the file says about them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.errors import InputError
from fem.limits import MAX_SAMPLES
from fem.text.numbers import parse_number, split_fields


@dataclass(frozen=True, eq=False)
class Series:
    values: Array
    unit: str | None
    dt: float | None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Channel:
    """A series that is read only when chosen, so that a fault in one does not bar the others."""

    name: str
    load: Callable[[], Series]


def not_acceleration(source: str, line: int, quantity: str) -> InputError:
    return InputError(f"{source}, line {line}: the file holds {quantity.lower()}; give the file of acceleration")


def number(text: str, source: str, line: int) -> float:
    """Read one figure of a program's output, where a comma can only be decimal."""
    try:
        value: float | None = float(text)
    except ValueError:
        value = parse_number(text, "," if "," in text and "." not in text else ".")
    if value is None or not math.isfinite(value) or "_" in text:
        raise InputError(f'{source}, line {line}: "{text.strip()[:40]}" is not a finite number')
    return value


def read_rows(lines: Sequence[str], start: int, end: int, source: str, width: int | None = None) -> list[list[float]]:
    """Read the figures on `lines[start:end]`. Fields that fill their `width` run together, and are cut by it."""
    rows = []
    for place in range(start, min(end, len(lines))):
        line = lines[place].rstrip()
        fields = split_fields(line)
        if width and any(len(field) > width for field in fields) and len(line) % width == 0:
            fields = [line[first : first + width] for first in range(0, len(line), width)]
        rows.append([number(field, source, place + 1) for field in fields])
    return rows


def read_values(lines: Sequence[str], start: int, end: int, source: str, count: int, width: int | None = None) -> Array:
    """Read the `count` samples that a header promises on `lines[start:end]`."""
    if count > MAX_SAMPLES:
        raise InputError(f"{source} declares {count:,} samples; the limit is {MAX_SAMPLES:,}")
    end = min(end, len(lines))
    while end > start and not _is_data(lines[end - 1]):
        end -= 1
    values = np.array([value for row in read_rows(lines, start, end, source, width) for value in row])
    if len(values) < count:
        raise InputError(
            f"{source}, line {end}: the data end after {len(values):,} values, but the header promises {count:,}; "
            "the file is cut short or has lost values"
        )
    if len(values) > count + 10 or values[count:].any():  # some programs fill the last row with zeros
        raise InputError(f"{source}, line {end}: {len(values):,} values, but the header declares only {count:,}")
    return values[:count]


def _is_data(line: str) -> bool:
    """Blank lines and words, such as "End of data", may follow the last value."""
    start = line.strip().lower()
    return bool(start) and (start[0] in "0123456789-+.,−" or start.startswith(("nan", "inf")))
