"""Tables of numbers in text files."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fem.errors import InputError
from fem.limits import MAX_SAMPLES
from fem.text.decode import read_text
from fem.text.dialect import Dialect, detect_dialect
from fem.text.heading import Column, read_heading
from fem.text.numbers import AmbiguousNumberError, parse_number

_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]?|#{3,}|\*{3,}|\?+|-", re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:[#%!]|//|\*+(?:\s|$))")
_FAILED_CELL = re.compile(r"#(?:N/A|NV|[A-Z/0]+!|NAME\?)|[*#]{5,16}(?:$|[\s,;]*[-+.\d]+(?![\d.]*\s*[^\W\deE]))")
# A number, perhaps with one slip in it or a unit after it.
_NUMERIC = re.compile(r"[-+−–(']?[.,]?\d[-+−\d.,'\seEdD]*(?:[^\s\d][\d.]*|[cm]m|ft|sec|gal)?")
_SUMMARY = re.compile(r"\W*(?:totals?|summe?|max|maximum|min|minimum|mean|average|peak|count)\b", re.IGNORECASE)
_SETTING = re.compile(r"\W*(?:dt|npts|n|time.?step|step|damping|scale|pga|sampl\w+|units?)\b", re.IGNORECASE)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as East Asian keyboards type


@dataclass(frozen=True)
class Table:
    """Rows of numbers. A cell that is not a number is NaN, and is refused only when it is asked for."""

    source: str
    preamble: tuple[str, ...]  # every line above the first row
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[float]]  # a row ends at its last filled cell
    lines: Sequence[int]  # the line of the file that holds each row, from 1
    faults: Mapping[tuple[int, int], str]  # by row and column: why a cell is not a number
    notes: tuple[str, ...]  # what was passed over below the data

    def column(self, index: int, length: int | None = None) -> list[float]:
        """Return a column, or its first `length` cells, refusing any that is empty or not a number."""
        values = [row[index] if index < len(row) else math.nan for row in self.rows[:length]]
        for row, value in enumerate(values):
            if value != value or len(self.rows[row]) > len(self.columns):
                raise self._refusal(row, index)
        return values

    def values(self) -> list[float]:
        """Return every cell, row by row; only the last row may be short."""
        for row, cells in enumerate(self.rows):
            if len(cells) > len(self.columns) or (len(cells) < len(self.columns) and row < len(self.rows) - 1):
                raise self._refusal(row, len(cells))
        if self.faults:
            raise self._refusal(*min(self.faults))
        return [value for row in self.rows for value in row]

    def numeric_columns(self) -> list[int]:
        """Return the columns that hold numbers, as against labels, remarks or nothing."""
        start = self.rows[:200]
        return [i for i in range(len(self.columns)) if any(i < len(row) and row[i] == row[i] for row in start)]

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.source}, line {self.lines[row]}: {problem}")

    def _refusal(self, row: int, index: int) -> InputError:
        count, width = len(self.rows[row]), len(self.columns)
        if count > width:
            return self.error(row, f"{count} cells, where the other rows have {width}; check the commas and spaces")
        return self.error(row, f"column {index + 1} {self.faults.get((row, index), 'is empty; it needs a number')}")


def read_table(path: str | Path, min_columns: int = 1) -> Table:
    """Read the table in a file. With `min_columns` above 1, "70,0" is two cells and never a decimal."""
    return parse_table(read_text(path), str(path), min_columns)


def parse_table(text: str, source: str, min_columns: int = 1) -> Table:
    """Read the table in the text of the file called `source`."""
    if (count := text.count("\n")) > 2 * MAX_SAMPLES + 1000:
        raise InputError(f"{source} has {count:,} lines; the limit is {MAX_SAMPLES:,} rows")
    lines = (text if text.isascii() else text.translate(_FULL_WIDTH)).split("\n")
    filled = [number for number, line in enumerate(lines) if line.strip(' \t,;"\u00a0\f') or line == '""']
    content = [number for number in filled if not _is_comment(lines[number])]
    dialect = detect_dialect([lines[number] for number in content], min_columns)
    lead, width = _shape([dialect.split(lines[number]) for number in content[:: len(content) // 300 + 1]])
    span = _data_span([lines[number] for number in content], dialect, lead, width)
    if span is None:
        raise InputError(f"{source} holds no rows of numbers" if filled else f"{source} is empty")
    body = content[span]
    preamble = tuple(lines[: body[0]])
    repeated = {line for line in preamble if line.strip()}
    if again := next((number for number in body if lines[number] in repeated), None):
        raise InputError(f"{source}, line {again + 1}: the heading comes again; keep one table in a file")
    rows, faults = _read_rows([lines[number] for number in body], dialect)
    columns = _columns(preamble, dialect, width, max(map(len, rows)))
    notes = tuple(
        f'Line {number + 1}, below the data, was passed over: "{lines[number].strip()[:60]}".'
        for number in content[span.stop :][:3]
    )
    return Table(source, preamble, columns, rows, [number + 1 for number in body], faults, notes)


def _data_span(lines: list[str], dialect: Dialect, lead: int, width: int) -> slice | None:
    """Find the rows between the titles and any footer. A damaged first or last row is kept, to be refused."""

    def is_row(place: int) -> bool:
        return _is_row(dialect.split(lines[place]), lead, width) and not _SUMMARY.match(lines[place])

    def is_damaged(place: int) -> bool:
        if not 0 <= place < len(lines) or _SUMMARY.match(lines[place]) or _SETTING.match(lines[place]):
            return False
        cells = dialect.split(lines[place])
        if width == 1:
            return len(cells) <= 2 and bool(re.fullmatch(r"\D{1,10}\d{0,20}[.,]?\d{1,20}", lines[place].strip()))
        return len(cells) == width and any(map(_is_numeric, cells[lead:]))

    first = next((place for place in range(len(lines)) if is_row(place)), None)
    if first is None:
        return None
    # A title that is only a year or a date is no row, if a heading follows it.
    for place in range(first + 1, min(first + 6, len(lines) - 1)):
        cells = dialect.split(lines[place - 1])
        if width > 1 and len(cells) >= width and all(map(_is_numeric, cells[lead:width])):
            break
        heading = () if is_row(place) else read_heading(lines[place : place + 1], dialect, width)
        if heading and all(map(str, heading)) and (width > 1 or heading[0].unit):
            first = next((later for later in range(place, len(lines)) if is_row(later)), first)
            break
    last = next(place for place in reversed(range(len(lines))) if is_row(place))
    if is_damaged(first - 1):
        above = read_heading(lines[: first - 1], dialect, width)
        own_units = any(column.unit for column in read_heading(lines[:first], dialect, width))
        headed = above[0].unit if width == 1 else all(str(each) and not _is_numeric(each.name) for each in above)
        first -= bool(headed) and not own_units
    return slice(first, last + 1 + is_damaged(last + 1))


def _is_comment(line: str) -> bool:
    """A spreadsheet's "#N/A" and Fortran's overflow of asterisks are cells, though they start like comments."""
    return bool(_COMMENT.match(line)) and not _FAILED_CELL.match(line.lstrip())


def _is_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMERIC.fullmatch(cell) or _MISSING.fullmatch(cell))


def _shape(sample: list[list[str]]) -> tuple[int, int]:
    """Return the usual place of a row's first number, which labels may precede, and its usual count of cells."""
    shapes = [(next((i for i, cell in enumerate(row) if _is_numeric(cell)), None), len(row)) for row in sample]
    leads = Counter(lead for lead, _ in shapes if lead is not None)
    if not leads:
        return 0, 1
    lead = 0 if leads[0] >= max(2, max(leads.values()) / 4) else leads.most_common(1)[0][0]
    widths = Counter(width for place, width in shapes if place == lead)
    return lead, max(widths, key=lambda width: (widths[width], width))


def _is_row(cells: list[str], lead: int, width: int) -> bool:
    """Tell data, even damaged, from a title such as "1940 El Centro"."""
    filled = [cell for cell in cells[lead:] if cell]
    if not filled or not any(char.isalnum() for cell in filled for char in cell):
        return False
    if all(map(_is_numeric, filled)):
        return lead == 0 or len(cells) >= width
    if len(cells) < width or not _is_numeric(cells[lead]):
        return False
    return len(cells) == width == 2 or sum(map(_is_numeric, cells[lead:width])) >= 2 or width == 1 == len(cells)


def _read_rows(lines: list[str], dialect: Dialect) -> tuple[list[list[float]], dict[tuple[int, int], str]]:
    rows, mark = [], dialect.decimal or "."
    faults: dict[tuple[int, int], str] = {}
    for row, line in enumerate(lines):
        cells = dialect.split(line)
        try:
            values = [float(cell.replace(mark, ".")) for cell in cells]
            plain = math.isfinite(sum(values)) and "_" not in line and (mark == "." or "." not in line)
        except ValueError:
            plain = False
        if not plain:
            read = [_read_cell(cell, dialect.decimal) for cell in cells]
            values = [math.nan if isinstance(value, str) else value for value in read]
            faults |= {(row, index): value for index, value in enumerate(read) if isinstance(value, str)}
        rows.append(values)
    return rows, faults


def _read_cell(cell: str, decimal: str | None) -> float | str:
    """Return a cell's number, or why it has none."""
    if not cell:
        return "is empty; it needs a number"
    try:
        number = parse_number(cell, decimal)
    except AmbiguousNumberError as error:
        return f"cannot be read: {error}"
    return f'holds "{cell[:40]}", which is not a finite number' if number is None else number


def _columns(preamble: tuple[str, ...], dialect: Dialect, usual: int, widest: int) -> tuple[Column, ...]:
    """Name the columns. A heading may name more of them than most rows fill, such as one for remarks."""
    for width in range(min(widest, usual + 8) + bool(dialect.delimiter), usual, -1):
        columns = read_heading(preamble, dialect, width)
        if dialect.delimiter and all(map(str, columns[usual:])):
            return columns
    return read_heading(preamble, dialect, usual)
