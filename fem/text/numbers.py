"""Numbers as people, spreadsheets and Fortran programs write them."""

import math
import re
from collections.abc import Iterable

_SPELLING = str.maketrans("−–‐‑﹣－dD\u00a0\u202f\u2009’", "------ee   '")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ ']\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ ']\d{3})+)(?:,\d*)?"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# A sign straight after a digit starts a new number, if that has a decimal mark: "1.5-03" might be an exponent.
_TOUCHING = re.compile(r"(?<=[\d.])(?=[-+]\d*[.,]\d)")


class AmbiguousNumberError(ValueError):
    """A mark that could be decimal or could group thousands."""


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """Return the finite number that `text` spells, or None.

    `decimal` is the decimal mark of the file, if known. Without it a point is decimal and "1,234" is ambiguous.
    """
    text = text.strip().translate(_SPELLING)
    if len(text) > 400:
        return None
    if _EITHER.fullmatch(text) and (decimal, text[-4]) in ((None, ","), (",", ".")):
        whole, fraction = text[:-4], text[-3:]
        raise AmbiguousNumberError(
            f'"{text}" is ambiguous: write {whole}{fraction} for thousands, or {whole}{decimal or "."}{fraction} '
            "for a decimal"
        )
    for mark in (decimal,) if decimal else ".,":
        digits = re.sub(rf"[^-+\d{mark}]", "", text) if _GROUPED[mark].fullmatch(text) else text
        digits = digits.replace(mark, ".")
        if _PLAIN.fullmatch(digits):
            return float(digits) if math.isfinite(float(digits)) else None
    return None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that most of the telling cells use, or None if none tells."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        text = cell.strip().translate(_SPELLING)
        if not _EITHER.fullmatch(text):
            for mark in votes:
                votes[mark] += text.count(mark) == 1 and parse_number(text, mark) is not None
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def split_fields(line: str) -> list[str]:
    """Split at white space, and between numbers that touch, as in ".1E-02-.2E-02"."""
    return _TOUCHING.sub(" ", line.replace("−", "-")).split()
