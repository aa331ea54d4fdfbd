"""Choosing one column or channel among the several in a file."""

import re
from collections.abc import Mapping

from fem.errors import InputError

_ORIENTATIONS = {
    "down": r"down|dwn",
    "up": r"up|u-?d|vert(?:ical)?|ver|[hbe][nlgh]z",
    "horizontal": r"hor(?:iz(?:ontal)?)?|[ns]-?[ns]|[ew]-?[ew]|[hbe][nlgh][ne12]|(?:chan \d+: )?\d{1,3}(?: deg)?$",
}


def orientation(name: str) -> str | None:
    """Return "up", "down" or "horizontal" if a channel's name shows which it is."""
    words = name.lower().replace("_", " ")
    found = (kind for kind, pattern in _ORIENTATIONS.items() if re.search(rf"\b(?:{pattern})\b", words))
    return None if words.startswith("column ") else next(found, None)


def choose(names: Mapping[int, str], column: int | str | None, direction: str | None, source: str) -> int:
    """Return the number of the channel asked for; unasked, the only one, or the only one that suits `direction`."""
    listing = ", ".join(f'{number} ("{name}")' if name else str(number) for number, name in list(names.items())[:12])
    if column is None:
        matches = list(names) if len(names) == 1 else _suited(names, direction)
        if len(matches) != 1:
            raise InputError(f"{source} holds {len(names)} series; choose one with column: {listing}")
        return matches[0]
    if isinstance(column, int):
        matches = [column] if column in names else []
    else:
        wanted = " ".join(column.casefold().split())
        spellings = {number: " ".join(name.casefold().split()) for number, name in names.items()}
        bare = re.sub(r"\s*[\[(][^\[(]*[\])]$", "", wanted)
        matches = (
            [number for number, name in spellings.items() if name in (wanted, bare)]
            or [number for number in names if str(number) == wanted]
            or [number for number, name in spellings.items() if re.search(rf"\b{re.escape(wanted)}\b", name)]
        )
    if len(matches) != 1:
        problem = "matches several" if matches else "is not one"
        raise InputError(f"{source}: column = {column!r} {problem} of its accelerations, which are: {listing}")
    return matches[0]


def _suited(names: Mapping[int, str], direction: str | None) -> list[int]:
    if named := [number for number, name in names.items() if name.lower() == direction]:
        return named
    if direction == "vertical":
        return [number for number, name in names.items() if orientation(name) in ("up", "down")]
    if direction == "horizontal":
        return [number for number, name in names.items() if orientation(name) not in ("up", "down")]
    return []
