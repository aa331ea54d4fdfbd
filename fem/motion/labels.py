"""What the words above a table of accelerations say: its unit, its time step, its length, or another quantity."""

import re
from collections.abc import Sequence

from fem.errors import InputError
from fem.text import Table
from fem.text.heading import Column
from fem.text.numbers import parse_number
from fem.units import converts, factor

_NUMBER = r"((?:\d{1,20}+(?:[.,]\d++)?|[.,]\d++)(?:[ed][-+]?\d+)?)"
_LENGTH = r"(?:[cm]?m|ft|in|inch(?:es)?)"
_ACCELERATION = rf"{_LENGTH} ?/ ?s(?:ec)?(?:\^?2|²|\*\*2| ?/ ?s(?:ec)?)|{_LENGTH}[ .·]s\^?-2|gals?|%\s?g|m?g(?:'s)?"
# A unit counts only where it is declared: the "g" of "peak 0.32 g" says nothing of the figures below.
_DECLARED = re.compile(
    rf"(?:\bunits?\b\W*(?:(?:of|are|is|in)\b\W*)*|\bin\s+|[\[(]\s*|\bacc\w*\s*[,:=]\s*)({_ACCELERATION})(?![\w^-])"
    r"(\s*[\])]?\s*[x×*/]\s*[\d.]+)?",
    re.IGNORECASE,
)
_MULTIPLIER = re.compile(
    r"\b(?:multipl|divid)\w+\b.{0,30}\bby\b|[x×*]\s?10(?:\^|\*\*|0)|\bscale factor\W+(?!1(\.0*)?\b(?!\.))\d", re.I
)
_PEAK = re.compile(r"\b(?:pg[avd]|peak|max(?:imum)?)\b[^,;]*", re.IGNORECASE)
_STEP = re.compile(
    r"(?:\b(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|step|(?:sampling[ _])?interval|spacing)|Δt)"
    rf"(?:[ _]*[\[(]?(m?s)(?:ec)?\b[\])]?)?[\s:=,;\"]*(?:of\s+|is\s+)?{_NUMBER}(?:\s*/\s*(\d{{1,9}}))?\s*([a-z]*)",
    re.IGNORECASE,
)
_RATE = re.compile(
    rf"\bsampl\w+[ _](?:rate|freq\w*|at)(?:[ _]*[\[(]?hz[\])]?)?[\s:=,;\"]*{_NUMBER}(?![\d.,]*\s*khz)"
    rf"|{_NUMBER}\s*(?:sps\b|samples\s*(?:per|/)\s*s)",
    re.IGNORECASE,
)
_COUNT = re.compile(
    r"\b(?:npts|ndata|(?:number|no\.?) of (?:data )?(?:points|samples|values))[\s:=,;\"]*(\d{1,12})\b(?![.,]\d)"
    r"|(?<![\d.,])\b(\d{2,12}) (?:data )?(?:points|samples)\b(?!\s*(?:per|/|across|a |in a|each))",
    re.IGNORECASE,
)
_NOT_ACCELERATION = {
    "velocity": re.compile(r"\b(?:vel|veloc\w*|ps?v|sv|vitesse|geschwindigkeit)\b", re.IGNORECASE),
    "displacement": re.compile(r"\b(?:dis|disp|displ\w*|sd|déplacement|desplazamiento|verschiebung)\b", re.IGNORECASE),
}


def other_quantity(column: Column) -> str | None:
    """Return "velocity" or "displacement" if a column's heading says that it holds one."""
    for quantity, unit in (("velocity", "m/s"), ("displacement", "m")):
        if converts(column.unit, unit):
            return quantity
    return None if converts(column.unit, "m/s^2") else quantity_named(column.name)


def quantity_named(text: str) -> str | None:
    """Return "velocity" or "displacement" if a title speaks of one and not of acceleration."""
    text = re.sub(r"(?i)wave velocity", "", _PEAK.sub("", text[:2000].replace("_", " ")))
    if re.search(r"(?i)\bacc", text):
        return None
    if re.search(rf"(?i)(?:\bunits?\b\W*(?:of\s+)?|\bin\s+|[\[(]){_LENGTH}/s(?:ec)?(?![\w^/*²])", text):
        return "velocity"
    return next((quantity for quantity, words in _NOT_ACCELERATION.items() if words.search(text)), None)


def column_unit(table: Table, index: int) -> str | None:
    """Return the unit that a column's heading gives it, or else the one that the lines above declare."""
    heading = table.columns[index]
    if _MULTIPLIER.search(heading.name):
        return str(heading)
    if converts(heading.unit, "m/s^2") or re.search(r"(?i)\bg\b|gal|/s", heading.unit):
        return heading.unit
    others = [column for column in table.columns if column is not heading and converts(column.unit, "m/s^2")]
    return None if others else stated_unit(table.preamble)


def stated_unit(lines: Sequence[str]) -> str | None:
    """Return the one unit of acceleration that these lines declare."""
    text = [_PEAK.sub("", line[:2000]) for line in lines]
    units = {"".join(match).lower() for line in text for match in _DECLARED.findall(line)}
    sizes = {round(factor(unit, "m/s^2"), 9) if converts(unit, "m/s^2") else unit for unit in units}
    if units and (multiplier := next((line for line in text if _MULTIPLIER.search(line)), None)):
        return multiplier.strip()[:80]
    return None if not units else min(units) if len(sizes) == 1 else " or ".join(sorted(units))


def stated_step(lines: Sequence[str]) -> float | None:
    """Return the one time step that these lines declare, as a step or as a sampling rate."""
    steps = set()
    for line in lines:
        for before, number, divisor, after in _STEP.findall(line[:2000]):
            unit = (after if converts(after, "s") else before) or "s"
            step = (
                (parse_number(number, "," if "," in number else ".") or 0)
                * factor(unit, "s")
                / (int(divisor or 1) or 1)
            )
            if step < 1 and after.lower() not in ("hz", "us"):  # "step 3" is a stage of some procedure
                steps.add(step)
        for spellings in _RATE.findall(line[:2000]):
            steps.add(1 / (parse_number("".join(spellings), ".") or float("inf")))
    steps = {round(step, 15) for step in steps if step > 0}
    return steps.pop() if len(steps) == 1 else None


def stated_count(lines: Sequence[str]) -> tuple[int, int] | None:
    """Return the number of samples that these lines promise, and the line that does."""
    for number, line in enumerate(lines, 1):
        if match := _COUNT.search(line[:2000]):
            return int(match[1] or match[2]), number
    return None


def acceleration_factor(stated: str | None, given: str | None, source: str) -> float:
    """Return m/s² per unit of a file, from the unit that it states or the one given, which must agree."""
    own = factor(stated, "m/s^2") if stated and converts(stated, "m/s^2") else None
    if given is None:
        if own is None:
            problem = f'gives its unit as "{stated}", which is unclear' if stated else "does not state its unit"
            raise InputError(f'{source} {problem}; give units (--units), such as "g", "m/s^2" or "cm/s^2"')
        return own
    size = factor(given, "m/s^2")
    if own is not None and abs(size / own - 1) > 1e-9:
        raise InputError(
            f'{source} states its unit as "{stated}", but units = "{given}" was given; leave units out, or correct '
            "the file if it is wrong"
        )
    return size
