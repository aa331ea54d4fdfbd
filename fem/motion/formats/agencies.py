"""The formats of the strong-motion agencies. Each reader returns no channels for a file that is not its own."""

import re
from dataclasses import replace
from functools import partial

from fem.errors import InputError
from fem.motion.formats.series import Channel, Series, not_acceleration, number, read_rows, read_values
from fem.motion.labels import quantity_named, stated_unit

_FIGURE = r"((?:\d{1,20}+\.?\d{0,20}+|\.\d++)(?:e[-+]?\d{1,2})?)"
_RAW = "{} is an uncorrected record; use the agency's corrected one, or set baseline and high_pass."


def _find(lines: list[str], pattern: str, start: int = 0, end: int | None = None) -> list[tuple[int, re.Match[str]]]:
    """Return the place and the match of each line that matches `pattern` from its first word."""
    search = re.compile(rf"\s*(?:{pattern})", re.IGNORECASE).match
    return [(place, match) for place, line in enumerate(lines[start:end], start) if (match := search(line[:300]))]


def _need(lines: list[str], pattern: str, start: int, end: int, source: str, what: str) -> tuple[int, re.Match[str]]:
    if found := _find(lines, pattern, start, end):
        return found[0]
    raise InputError(f"{source}: the header from line {start + 1} lacks {what}; the file is damaged or cut short")


def read_peer(lines: list[str], source: str) -> list[Channel]:
    """PEER's AT2, with "NPTS= 4000, DT= .01 SEC" or the older "4000 .01 NPTS, DT"."""
    step = r"(\d*[.,]?\d+(?:[ed][-+]?\d+)?)"
    found = _find(
        lines, rf"NPTS\s*=\s*(\d+)[\s,]+DT\s*=\s*{step}(?![\d.]|\s*ms)|(\d+)[\s,]+{step}\s+NPTS\s*,\s*DT", end=30
    )
    if not found or not _find(lines, r".*(?:PEER|PACIFIC ENG|TIME (?:SERIES|HISTORY) IN UNITS)", end=found[0][0]):
        return []
    place, match = found[0]
    above = max(index for index in range(place) if lines[index].strip())
    if quantity := quantity_named(lines[above]):
        raise not_acceleration(source, above + 1, quantity)
    values = read_values(lines, place + 1, len(lines), source, int(match[1] or match[3]))
    series = Series(values, stated_unit([lines[above]]), number(match[2] or match[4], source, place + 1))
    titles = [line for line in lines[:above] if line.count(",") >= 2]
    name = re.sub(r"\(.*", "", titles[-1].rsplit(",", 1)[1]).strip() if titles else ""
    return [Channel(name, lambda: series)]


def read_csmip(lines: list[str], source: str) -> list[Channel]:
    """The California Geological Survey's V2: acceleration, velocity and displacement for each of several channels."""
    if _find(lines, r"Uncorrected accelerogram data", end=1) and _find(lines, r"Chan\s+\d+:", end=15):
        raise InputError(f"{source}, line 1: this is an uncorrected V1 file; give the corrected V2 file")
    if not _find(lines, r"Corrected accelerogram.*\bChan", end=10):
        return []
    blocks = _find(
        lines,
        rf"(\d+)\s+points of (accel|veloc|displ)\w* data equally spaced at\s+{_FIGURE}\s*sec\W+(?:in|units:)\s+"
        r"([^\s)]+)(?:.*\(\d+[fe](\d+))?",
    )
    if blocks and not any(match[2].lower() == "accel" for _, match in blocks):
        raise not_acceleration(source, blocks[0][0] + 1, "velocity or displacement")
    ends = [place for place, _ in blocks + _find(lines, r"/&|Corrected accelerogram")]
    titles = _find(lines, r".*?\bChan\s*(\d+):\s*(\w+(?: Deg)?)")

    def load(place: int, match: re.Match[str]) -> Series:
        end = min((later for later in ends if later > place), default=len(lines))
        values = read_values(lines, place + 1, end, source, int(match[1]), int(match[5] or 10))
        return Series(values, match[4].rstrip(".,"), number(match[3], source, place + 1))

    def name(place: int) -> str:
        return next((f"Chan {title[1]}: {title[2]}" for at, title in reversed(titles) if at < place), "")

    accelerations = [(place, match) for place, match in blocks if match[2].lower() == "accel"]
    starts = _find(lines, r"Corrected accelerogram")
    if len(accelerations) != len(starts):
        raise InputError(
            f"{source}, line {starts[-1][0] + 1}: {len(starts)} channel(s) begin but {len(accelerations)} have a line "
            '"points of accel data"; the file is damaged or cut short'
        )
    return [Channel(name(place), partial(load, place, match)) for place, match in accelerations]


def read_cosmos(lines: list[str], source: str) -> list[Channel]:
    """COSMOS 1.20, with one or more channels."""
    title = r".*\(Format v\d+\.\d+ with\s+\d+ text lines"
    if not _find(lines, title, end=10):
        return []
    starts = [place for place, _ in _find(lines, title)]
    return [_cosmos_channel(lines, *span, source) for span in zip(starts, [*starts[1:], len(lines)], strict=True)]


def _cosmos_channel(lines: list[str], start: int, end: int, source: str) -> Channel:
    pattern = r"(\d+)\s+(.*?)\s*(?:pts|points),.*units\s*=\s*([^\s(,]+).*Format\s*=\s*\(\d*[a-z]+(\d+)"
    place, data = _need(lines, pattern, start, end, source, "the line that counts the data")
    label = _find(lines, r"Sta\s+Chan\s*(\d+):\s*(\w+(?: Deg)?)", start, place)
    code = _find(lines, r"\|<SCNL>\s*\w+\.(\w+)", start, place)
    name = f"Chan {label[0][1][1]}: {label[0][1][2]}" if label else code[0][1][1] if code else ""

    def load() -> Series:
        if "acc" not in data[2].lower() or "count" in data[3].lower():
            raise not_acceleration(source, place + 1, f"{data[2]} in {data[3]}")
        pattern = r"\d+\s+Real.header values follow on\s+(\d+) lines.*\(\d*[a-z]+(\d+)"
        first, layout = _need(lines, pattern, start, place, source, "its real values")
        filled = [index for index in range(first + 1, place) if lines[index].strip()][: int(layout[1])]
        rows = read_rows(lines, first + 1, max(filled, default=first) + 1, source, int(layout[2]))
        reals = [value for row in rows for value in row]
        # The 62nd is the series' step in milliseconds; the 34th is the recorder's, before any resampling.
        dt = reals[61] / 1000 if len(reals) > 61 and reals[61] > 0 else None
        values = read_values(lines, place + 1, end, source, int(data[1]), int(data[4]))
        raw = lines[start].lstrip().lower().startswith("uncor")
        return Series(values, data[3], dt, warnings=(_RAW.format(source),) * raw)

    return Channel(name, load)


def read_smc(lines: list[str], source: str) -> list[Channel]:
    """The USGS's SMC: 11 lines of text, 48 integers, 50 reals, comments, then the data in cm/s²."""
    kinds = r"(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER AMPLITUDE.*"
    found = _find(lines, rf"[1-6] ({kinds})\s*$", end=5)
    if not found:
        return []
    start, title = found[0]
    if "ACCEL" not in title[1].upper():
        raise not_acceleration(source, start + 1, title[1])
    first, _ = _need(lines, r"(?:-?\d+\s+){7}-?\d+\s*$", start, start + 30, source, "its integer values")
    filled = [place for place in range(first, min(len(lines), first + 40)) if lines[place].strip()][:16]
    integers = [value for row in read_rows(lines, first, filled[:6][-1] + 1, source, 10) for value in row]
    reals = [value for row in read_rows(lines, filled[:6][-1] + 1, filled[-1] + 1, source, 15) for value in row]
    if (len(integers), len(reals)) != (48, 50) or integers[16] < 0:
        raise InputError(f"{source}, line {first + 1}: the header should hold 48 integers and 50 reals; it is damaged")
    if not 0 < reals[1] < 1e30:
        raise InputError(f"{source}, line {filled[6] + 1}: no sampling rate is given; use the corrected record")
    data = next((at for at in range(filled[-1] + 1, len(lines)) if lines[at].strip()[:1] not in "|"), len(lines))
    series = Series(read_values(lines, data, len(lines), source, int(integers[16]), 10), "cm/s^2", 1 / reals[1])
    if title[1].upper().startswith("UN"):
        series = replace(series, warnings=(_RAW.format(source),))
    component = _find(lines, r".*component\s*=\s*(\S+)", start, first)
    return [Channel(component[0][1][1] if component else "", lambda: series)]


def read_esm(lines: list[str], source: str) -> list[Channel]:
    """The "KEY: value" header of the ESM and ITACA databases."""
    entries = _find(lines, r"([A-Z][A-Z0-9_/^]+):(.*)", end=240)
    header = {match[1].upper(): (place + 1, match[2].strip()) for place, match in entries}
    if not {"SAMPLING_INTERVAL_S", "NDATA"} <= header.keys():
        return []
    line, kind = header.get("DATA_TYPE", (0, "ACCELERATION"))
    if "ACC" not in kind.upper() or "SPECTR" in kind.upper():
        raise not_acceleration(source, line, kind)
    line, unit = header.get("UNITS", (0, ""))
    if quantity := quantity_named(f"units {unit}"):
        raise not_acceleration(source, line, quantity)
    count, dt = (number(header[key][1], source, header[key][0]) for key in ("NDATA", "SAMPLING_INTERVAL_S"))
    values = read_values(lines, entries[-1][0] + 1, len(lines), source, max(int(count), 0))
    raw = header.get("PROCESSING", (0, ""))[1].lower() == "none"
    series = Series(values, unit or None, dt, warnings=(_RAW.format(source),) * raw)
    return [Channel(header.get("STREAM", (0, ""))[1], lambda: series)]


def read_knet(lines: list[str], source: str) -> list[Channel]:
    """NIED's K-NET and KiK-net: a recorder's counts, with a scale factor and an offset."""
    if not (_find(lines, "Origin Time", end=10) and _find(lines, r"Station Code|Scale Factor", end=40)):
        return []

    def entry(key: str, pattern: str) -> tuple[int, re.Match[str]]:
        return _need(lines, re.escape(key) + r"\s*" + pattern, 0, 40, source, f'"{key}"')

    rate = float(entry("Sampling Freq(Hz)", _FIGURE)[1][1])
    duration = float(entry("Duration Time(s)", _FIGURE)[1][1])
    place, scale = entry("Scale Factor", rf"{_FIGURE}\s*\((.*)\)\s*/\s*{_FIGURE}")
    if not (0 < rate * duration < 1e12 and 0 < float(scale[3]) < 1e30 and float(scale[1]) < 1e30):
        raise InputError(f"{source}, line {place + 1}: the rate, duration and scale factor should be above zero")
    counts = read_values(lines, entry("Memo.", "")[0] + 1, len(lines), source, max(1, round(rate * duration)))
    values = (counts - counts.mean()) * float(scale[1]) / float(scale[3])
    series = Series(values, scale[2], 1 / rate, ("The recorder's offset (the mean) was removed.",))
    name = entry("Dir.", r"(\S*)")[1][1]
    kik_net = dict(zip("123456", ("N-S", "E-W", "U-D") * 2, strict=True))
    if name in kik_net:
        name = f"{kik_net[name]} {'borehole' if name < '4' else 'surface'}"
    return [Channel(name, lambda: series)]
