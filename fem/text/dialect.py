"""How a table separates its cells and writes its decimals."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fem.text.numbers import decimal_mark, split_fields

_FIGURES = re.compile(r"[-+−.,]?\d[\d.,]*(?:[eEdD][-+]?\d+)?")
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_NUMBER = re.compile(r"[-+]?(?:\d*+,)?\d++(?:[eEdD][-+]?\d+)?")
_REMARK = re.compile(r"\s(?:#\s|!|//).*")


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None  # None is white space
    decimal: str | None  # None where the file does not show it

    def split(self, line: str) -> list[str]:
        """Return a line's cells, trimmed and unquoted, without empty ones at its end."""
        if "#" in line or "!" in line or "//" in line:
            line = _REMARK.sub("", line)
        if self.delimiter is None:
            cells = split_fields(line.replace('"', " "))
        elif '"' in line and len(line) < 100_000:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        else:
            cells = line.split(self.delimiter)
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells


def detect_dialect(lines: Sequence[str], min_columns: int) -> Dialect:
    """Find the dialect from lines spread through the file, heeding those that are mostly figures."""
    spread = [*lines[:40], *lines[40 :: len(lines) // 300 + 1]]
    sample = [_REMARK.sub("", line[:2000]) for line in spread if _FIGURES.search(line) and line.lstrip()[:1] != "#"]
    figures = [line for line in sample if not re.search(r"[^\W\d]", _FIGURES.sub("", line))]
    if len(figures) >= min(len(sample) / 2, 10):
        sample = figures
    delimiter = _delimiter(sample, min_columns)
    cells = [cell for line in sample for cell in Dialect(delimiter, None).split(line)]
    decimal = decimal_mark(cells)
    if decimal is None and delimiter in (",", ";"):
        grouped_by_comma = delimiter == "," or not any("," in cell for cell in cells)
        decimal = "." if grouped_by_comma else ","
        if delimiter == "," and any("," in cell for cell in cells):
            decimal = None  # a quoted "1,234" comes from either kind of spreadsheet
    return Dialect(delimiter, decimal)


def _delimiter(sample: list[str], min_columns: int) -> str | None:
    bare = [_QUOTED.sub("0", line) for line in sample]

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in bare) > len(bare) / 2

    if usual(";"):
        return ";"
    if usual(r"\|"):
        return "|"
    if any("," in line for line in bare) and usual(",") and not _commas_are_in_numbers(bare, min_columns):
        return ","
    # Tabs delimit cells, which may then be empty, unless they only line the columns up.
    spaced = any(re.search(r"\d +[-+.]?\d(?!\d\d(?!\d))|\d[-+]\d*\.", line) for line in bare)
    doubled = sum("\t\t" in line.strip() for line in bare) > len(bare) / 10
    return "\t" if usual(r"\S *\t\s*\S") and not spaced and not doubled else None


def _commas_are_in_numbers(lines: list[str], min_columns: int) -> bool:
    """Tell "0,01 0,25" and a single column of "0,25" from cells that commas separate."""
    rows = [split_fields(line) for line in lines]
    if sum(bool(re.search(r"\d\t+[-+−]?\d", line)) for line in lines) > len(lines) / 2:
        return True
    numbers = [row for row in rows if all(_COMMA_NUMBER.fullmatch(cell) for cell in row)]
    if len(numbers) < 0.9 * len(rows):
        return False
    if sum(len(row) > 1 for row in numbers) > len(numbers) / 2:
        return True
    # No whole number is written "-0" or "012".
    return min_columns == 1 and any(re.search(r"-0,|,0\d|^\s*-?,", line) for line in lines)
