"""Outlines read from a table of coordinates."""

import re
from pathlib import Path

from fem.errors import InputError
from fem.limits import MAX_OUTLINE_POINTS
from fem.text.numbers import parse_number
from fem.text.table import Table, read_table

_ACROSS = re.compile(r"x|x[\W_].*|.*[\W_]x|xcoord.*|(offset|distance|station|chainage|horizontal|abscissa).*")
_UP = re.compile(r"[yz]|[yz][\W_].*|.*[\W_][yz]|[yz]coord.*|(elev|level|height|vertical|ordinate).*|el\.?|r\.?l\.?")
_STATED_UNIT = re.compile(
    r"(?:\bunits?\b\W*(?:are |in )*|\bin |[\[(])(mm|cm|m|ft|feet|inches|(?:milli|centi)?met(?:re|er)s)\b(?!/)",
    re.IGNORECASE,
)


def read_points(path: str | Path, unit: str | None = None) -> list[tuple[float, float]]:
    """Return the points (x, y) in a file, in metres.

    The unit is the file's own or `unit`, which must agree. With neither it is the metre.
    """
    table = read_table(path, min_columns=2)
    if len(table.rows) > MAX_OUTLINE_POINTS:
        raise InputError(f"{path} has {len(table.rows):,} points; the limit is {MAX_OUTLINE_POINTS:,}")
    axes = _axes(table)
    if any(parse_number(column.name, ".") is not None for column in table.columns):
        raise InputError(f"{path}, line {len(table.preamble)}: neither a heading nor a point; check each of its cells")
    stated = [table.columns[axis].unit for axis in axes]
    x, y = (
        [value * size for value in table.column(axis)]
        for axis, own in zip(axes, stated, strict=True)
        for size in [_metres(table, own or max(stated) or _unit_in_title(table), unit)]
    )
    return list(zip(x, y, strict=True))


def _axes(table: Table) -> tuple[int, int]:
    numeric = table.numeric_columns()
    names = {index: table.columns[index].name.lower() for index in numeric}
    across = [index for index in numeric if _ACROSS.fullmatch(names[index])]
    up = [index for index in numeric if _UP.fullmatch(names[index]) and index not in across]
    if len(up) > 1:  # a drawing's export has x, y and z, one of them constant
        up = [index for index in up if len(set(table.column(index))) > 1]
    if len(across) == len(up) == 1:
        return across[0], up[0]
    if len(numeric) == 3:
        counts = table.column(numeric[0])
        if counts[0] in (0, 1) and counts == [counts[0] + i for i in range(len(counts))]:
            numeric = numeric[1:]
        elif len(set(table.column(numeric[2]))) == 1:
            numeric = numeric[:2]
    if len(numeric) != 2:
        if len(table.columns) == 2:
            table.values()  # names the first cell that is not a number
        raise table.error(0, f'{len(numeric)} column(s) of numbers; give two, or head the coordinates "x" and "y"')
    if any("depth" in names[index] for index in numeric):
        raise InputError(f"{table.source}: a column holds depths; give elevations, which increase upwards")
    first, second = numeric
    return (second, first) if first in up or second in across else (first, second)


def _unit_in_title(table: Table) -> str:
    units = {unit.lower() for line in table.preamble for unit in _STATED_UNIT.findall(line)}
    if len(units) > 1:
        raise InputError(f'{table.source} mentions {" and ".join(sorted(units))}; head its columns like "x [m]"')
    return "".join(units)


def _metres(table: Table, stated: str, given: str | None) -> float:
    from fem.units import factor  # which itself reads numbers through this package

    try:
        sizes = [factor(unit, "m") for unit in (stated, given) if unit] or [1.0]
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    if abs(sizes[0] / sizes[-1] - 1) > 1e-9:
        raise InputError(f'{table.source} gives its coordinates in "{stated}", but the case says "{given}"')
    return sizes[0]
