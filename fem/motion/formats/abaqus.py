"""The *AMPLITUDE lists of an Abaqus input file. They state no unit."""

import re
from functools import partial

import numpy as np

from fem.errors import InputError
from fem.motion.formats.series import Channel, Series, number
from fem.motion.formats.timing import on_equal_steps

_KEYWORD = re.compile(r"\s*\*(?!\*)")
_AMPLITUDE = re.compile(r"\s*\*amplitude\s*(?:,|$)", re.IGNORECASE)


def read_amplitudes(lines: list[str], source: str) -> list[Channel]:
    channels = []
    for place in (place for place, line in enumerate(lines) if _AMPLITUDE.match(line)):
        keyword, start = lines[place], place + 1
        while keyword.rstrip().endswith(",") and start < len(lines) and re.match(r"\s*[A-Za-z]", lines[start]):
            keyword, start = keyword + lines[start], start + 1
        pairs = (part.partition("=") for part in keyword.split(",")[1:])
        options = {key.replace(" ", "").upper(): value.strip().strip('"') for key, _, value in pairs}
        channels.append(Channel(options.get("NAME", ""), partial(_load, lines, start, options, source)))
    return channels


def _load(lines: list[str], start: int, options: dict[str, str], source: str) -> Series:
    definition = options.get("DEFINITION", "TABULAR").upper()
    if definition not in ("TABULAR", "EQUALLY SPACED"):
        raise InputError(f"{source}, line {start}: a {definition} amplitude is no record; give a tabular one")
    if "INPUT" in options:
        raise InputError(f"{source}, line {start}: the figures are in {options['INPUT']}; give that file")
    values, places = [], []
    for place in range(start, len(lines)):
        line = lines[place].strip()
        if _KEYWORD.match(line):
            break
        if line and not line.startswith("**"):
            cells = re.split(r"\s*,\s*|\s+", line.rstrip(", \t"))
            values += [number(cell, source, place + 1) for cell in cells]
            places += [place + 1] * len(cells)

    def option(key: str, default: float) -> float:
        return number(options[key], source, start) if key in options else default

    figures, stretch = np.array(values), option("SCALEX", 1)
    if definition == "EQUALLY SPACED":
        dt = stretch * option("FIXEDINTERVAL", 0) or None
        return Series(option("SCALEY", 1) * figures + option("SHIFTY", 0), None, dt)
    if len(values) % 2:
        raise InputError(f"{source}, line {places[-1]}: {len(values)} figures do not make pairs of time and value")
    amplitudes = option("SCALEY", 1) * figures[1::2] + option("SHIFTY", 0)
    return on_equal_steps(stretch * figures[::2], amplitudes, None, places[::2], source)
