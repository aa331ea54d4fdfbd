"""The names and units above a table's columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fem.text.dialect import Dialect

_COMMENT_MARKS = "#%!*/"

_BRACKETED = re.compile(r"(.*?)\s*[\[({]\s*(?:in\s+)?([^\[\](){}]*?)\s*[\])}]\s*(.*)")
_UNIT = (
    r"(?:[cm]?m|ft|in|inch)\s*/\s*s(?:ec)?(?:\^?2|²|\*\*2|/s(?:ec)?)?|(?:[cm]?m|ft|in)[_p]?s2|[cm]?m_s"
    r"|m?g|gals?|m?s|m?secs?|seconds|hz|[cmk]?m|ft|feet|in|inches|metres|meters"
)
_PROSE = re.compile(r"\b(?:the|of|at|are|is|with|for|from|and)\b|\w[:=] ", re.IGNORECASE)
_SUFFIXED = re.compile(rf"(.+?)(?:\s+in\s+|\s*[,:/_]\s*|\s+)({_UNIT})", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column's heading; either part may be empty."""

    name: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} [{self.unit}]".strip() if self.unit else self.name


def read_heading(preamble: Sequence[str], dialect: Dialect, width: int) -> tuple[Column, ...]:
    """Return the columns named by the last lines above the data: names, or names with a row of units below."""
    wordy = [line[:5000] for line in preamble if re.search(r"\w", line)]
    # A comment may stand between the heading and the data.
    while len(wordy) > 1 and _cells(wordy[-1], dialect, width) is None and wordy[-1].lstrip()[0] in _COMMENT_MARKS:
        wordy.pop()
    last = _cells(wordy[-1], dialect, width) if wordy else None
    if last is None:
        return (Column(),) * width
    units = [cell.strip("[](){} ") for cell in last]
    bare = [not cell or cell[0] in "[({-" or bool(re.fullmatch(_UNIT, cell, re.IGNORECASE)) for cell in last]
    if not all(bare):
        return tuple(_column(cell) for cell in last)
    names = (_cells(wordy[-2], dialect, width) if len(wordy) > 1 else None) or [""] * width
    return tuple(Column(name, _spelled_out(unit.strip("-"))) for name, unit in zip(names, units, strict=True))


def _cells(line: str, dialect: Dialect, width: int) -> list[str] | None:
    if dialect.delimiter != "\t" or line.lstrip()[0] in _COMMENT_MARKS:
        line = line.lstrip().lstrip(_COMMENT_MARKS).lstrip(" ")
    readings = [dialect.split(line)] if dialect.delimiter else []
    if dialect.delimiter in (None, "\t"):
        plain = line.replace('"', " ").strip()
        if width > 1 and _PROSE.search(plain) and not re.search(r"\t|\s\s", plain):
            return None
        readings += [
            [plain],
            re.split(r"\s*\t\s*|\s{2,}", plain),
            re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?|[\[(][^\])]*[\])]", plain),
            [cell.strip() for cell in re.split("[,;]", plain)],
        ]
    return next((cells for cells in readings if len(cells) == width), None)


def _column(cell: str) -> Column:
    cell = cell[:200]
    if match := _BRACKETED.fullmatch(cell):
        if not match[3]:
            return Column(match[1], _spelled_out(match[2]))
        # "a (NS) [g]" ends with its unit; in "a [g] x 1000" what follows belongs to it.
        if last := re.fullmatch(r"[\[({]([^\[\](){}]*)[\])}]", match[3]):
            unit, label = (match[2], last[1]) if re.fullmatch(_UNIT, match[2], re.IGNORECASE) else (last[1], match[2])
            return Column(f"{match[1]} ({label})", _spelled_out(unit))
        if re.match(r"[x×*/·]\s*[\d.]", match[3]):
            return Column(match[1], f"{match[2]} {match[3]}")
        return Column(f"{match[1]} {match[3]}", _spelled_out(match[2]))
    if re.fullmatch(_UNIT, cell, re.IGNORECASE):
        return Column(cell, _spelled_out(cell))
    match = _SUFFIXED.fullmatch(cell)
    return Column(match[1], _spelled_out(match[2])) if match else Column(cell)


def _spelled_out(unit: str) -> str:
    """Restore the stroke that names such as "acc_cm_s2" leave out."""
    return re.sub(r"^([cm]?m|ft|in)(?:[_p]?(?=s2$)|_(?=s$))", r"\1/", unit)
