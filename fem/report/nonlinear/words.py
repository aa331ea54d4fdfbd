"""The nonlinear analysis in an engineer's words, to no more digits than it supports."""

import math
import re

import numpy as np

from fem.report.common.display import MISSING, Units, fixed, number
from fem.report.nonlinear.readings import is_shaken
from fem.results.body import Body
from fem.results.nonlinear import LEAST_MOVEMENT, Crack, Failure, Nonlinear

DIGITS = 2  # cracks follow the mesh's triangles, and a third digit would change with them
LEAST_PERCENT = 0.01  # of an error that is worth telling
SCATTER = (
    "Once a crack has gone through, the part above it rocks and strikes, and results scatter: sound models of Koyna "
    "differ by some 40% in the swings that follow, and threefold in the energy that its cracks take."
)

_LONGEST_TITLE = 24  # characters
_PLACES = {
    "upstream": "upstream face",
    "downstream": "downstream face",
    "crest": "crest",
    "opening": "gallery",
    "joint": "joint",
    "crack": "another crack",
    "concrete": "inside the concrete",
}
_VERBS = {"slides": "slides away", "topples": "topples"}


def scatters(nonlinear: Nonlinear) -> bool:
    """Whether a crack goes through in the earthquake, after which small changes have large effects."""
    return nonlinear.time_through is not None and is_shaken(nonlinear)


def rough(value: float, digits: int = DIGITS) -> str:
    """To so many significant digits and no more: 1234 is "1200"."""
    if not math.isfinite(value):
        return number(value)
    return number(float(f"{value:.{digits}g}"), digits)


def supported(value: float, error: float | None) -> tuple[float, float | None]:
    """The value rounded to the first digit of its error, and that rounded up. It keeps one digit, and two at most.

    An error that would not show in the second digit becomes None.
    """
    last_digit = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - DIGITS) if value else 0.0
    if not error or error < last_digit / 2:
        return float(f"{value:.{DIGITS}g}"), None
    step = 10.0 ** math.floor(math.log10(error))
    digits = math.floor(math.log10(abs(value) / step)) + 1 if value else 1
    return float(f"{value:.{min(max(digits, 1), DIGITS)}g}"), math.ceil(round(error / step, 6)) * step


def rough_number(units: Units, kind: str, value: float, digits: int = DIGITS) -> str:
    """For a table's cell. A movement that is only rounding is zero."""
    if kind == "displacement" and abs(value) < LEAST_MOVEMENT:
        value = 0.0
    return rough(units.scale(kind, float(value)), digits)


def rough_text(units: Units, kind: str, value: float, digits: int = DIGITS) -> str:
    """For a sentence: "12 mm"."""
    return f"{rough_number(units, kind, value, digits)} {units.label(kind)}"


def balance_error(nonlinear: Nonlinear) -> str:
    """The most by which the energy fails to balance, such as "0.40%"."""
    return f"{rough(max(100 * nonlinear.energy.error, LEAST_PERCENT), DIGITS)}%"


def instant(time: float | None) -> str:
    """A time in s to a tenth, without its unit."""
    return MISSING if time is None else fixed(float(time), 1)


def when(nonlinear: Nonlinear, time: float) -> str:
    """Such as "at 2.5 s"; or the loads, for what came before any shaking."""
    if time > 0 and is_shaken(nonlinear):
        return f"at {instant(time)} s"
    return "under the static loads"


def elevation(units: Units, level: float, decimals: int = 1) -> str:
    """Such as "El. 66.5 m"."""
    return f"El. {units.coordinate(level, decimals)} {units.label('length')}"


def direction(slip: float) -> str:
    """Of a movement that is positive downstream."""
    return "downstream" if slip >= 0 else "upstream"


def joint_title(nonlinear: Nonlinear, name: str) -> str:
    """Such as "Base", or 'Joint "A"'. The base is the first."""
    is_base = name == next(iter(nonlinear.joints))
    if is_base and name.lower() == "base":
        return "Base"
    if re.fullmatch(r"joint \d+", name):  # it was given no name
        return name.capitalize()
    return f'{"Base" if is_base else "Joint"} "{name}"'


def brief_title(nonlinear: Nonlinear, name: str) -> str:
    """The `joint_title`, short enough for a figure."""
    title = joint_title(nonlinear, name)
    return title if len(title) <= _LONGEST_TITLE else f'{title[: _LONGEST_TITLE - 2]}…"'


def origin_place(nonlinear: Nonlinear, crack: Crack) -> str:
    """What it began on, such as "downstream face"."""
    distances = np.linalg.norm(crack.path[[0, -1]] - crack.origin, axis=1)
    on_something = [(distance, end) for distance, end in zip(distances, crack.ends, strict=True) if end != "concrete"]
    distance, end = min(on_something, default=(math.inf, "concrete"))
    return _PLACES[end if distance <= nonlinear.size else "concrete"]


def extent(crack: Crack) -> str:
    """What its ends have reached."""
    if set(crack.ends) == {"upstream", "downstream"}:
        return "both faces"
    places = [_PLACES[end] for end in crack.ends if end != "concrete"]
    return ", ".join(dict.fromkeys(places)) or "nothing"


def failure_words(failure: Failure, body: Body, units: Units) -> str:
    """Such as "The part above El. 66.5 m topples", without its time."""
    sections = body.sections
    if sections is None:
        return f"A block {_VERBS[failure.kind]}"
    base = max(sections.upstream[0, 1], sections.downstream[0, 1])
    is_whole = failure.level <= base + 0.01 * np.ptp(body.points[:, 1])
    subject = "The dam" if is_whole else f"The part above {elevation(units, failure.level)}"
    return f"{subject} {_VERBS[failure.kind]}"


def failure_sentence(nonlinear: Nonlinear, body: Body, units: Units) -> str:
    """What fails under the static loads or in the earthquake, and when; empty if the dam stands."""
    failure = nonlinear.failure
    if failure is None:
        return ""
    moment = "under the static loads" if failure.time is None else f"in the earthquake, at {instant(failure.time)} s"
    return f"{failure_words(failure, body, units)} {moment}"


def flood_sentence(nonlinear: Nonlinear, body: Body, units: Units) -> str:
    """What fails in the flood, and at what level; empty if nothing does."""
    flood = nonlinear.flood
    if flood is None or flood.failure is None or flood.failure_level is None:
        return ""
    level = elevation(units, flood.failure_level)
    return f"{failure_words(flood.failure, body, units)} when the reservoir reaches {level}"
