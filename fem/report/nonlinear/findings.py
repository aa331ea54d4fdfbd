"""The findings of the nonlinear analysis, with which the page and the command begin.

Slip and the factors of safety after the earthquake are headlines like any other, and are worded with the dam's.
"""

from dataclasses import replace

import numpy as np

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.page import Banner, Finding
from fem.report.nonlinear.readings import CREST, chief_cracks, crest_sway, first_through, is_shaken, opened_length
from fem.report.nonlinear.scatter import LEVEL, TIME, crest_key, in_reruns, quoted
from fem.report.nonlinear.words import (
    direction,
    elevation,
    failure_sentence,
    failure_words,
    flood_sentence,
    joint_title,
    origin_place,
    rough_text,
    when,
)
from fem.results.nonlinear import Flood, Nonlinear


def nonlinear_runs(result: DamResult) -> dict[str, DamResult]:
    """The combinations in which the analysis ran; or else the case itself, under an empty name, if it ran there."""
    runs = {name: each for name, each in result.combinations.items() if each.nonlinear}
    return runs or ({"": result} if result.nonlinear else {})


def most_damaged(result: DamResult) -> tuple[str, DamResult] | None:
    """Of the `nonlinear_runs`: one that fails, or else cracks through, or else moves the most."""
    return max(nonlinear_runs(result).items(), key=lambda item: _damage(item[1]), default=None)


def failure_banner(result: DamResult, units: Units) -> Banner | None:
    """That the dam slides away or topples, in plain sight."""
    collapses, floods = [], []
    for name, each in nonlinear_runs(result).items():
        assert each.nonlinear is not None
        if sentence := failure_sentence(each.nonlinear, each.body, units):
            collapses.append(sentence + _context(name, each))
        if sentence := flood_sentence(each.nonlinear, each.body, units):
            floods.append(sentence + _context(name, each, in_flood=True))
    elsewhere = result.headlines.get("failure")  # as under another record of a suite
    if elsewhere is not None and elsewhere.value and not collapses:
        collapses.append(f"The dam fails: {elsewhere.where(units.system)}")
    if not collapses and not floods:
        return None
    heading, *others = [*collapses, *floods]
    lines = [f"{each}." for each in others]
    if collapses:
        return Banner(word="Failure", heading=heading, lines=lines, tone="bad")
    return Banner(word="Flood", heading=heading, lines=lines, tone="caution")  # it was raised in order to fail


def nonlinear_findings(result: DamResult, units: Units) -> dict[str, Finding]:
    """Those of the most damaged combination; none if the analysis did not run."""
    worst = most_damaged(result)
    if worst is None:
        return {}
    name, shown = worst
    findings = findings_of(shown, units)
    for key, finding in findings.items():
        if context := _context(name, shown, in_flood=key == "flood_level").removeprefix(", "):
            findings[key] = replace(finding, note=f"{context[0].upper()}{context[1:]}. {finding.note}".strip())
    return findings


def findings_of(result: DamResult, units: Units) -> dict[str, Finding]:
    """Of a plain case or of one combination, the most needed first. One that tells a headline has its name."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    findings = {
        "failure": _failure(result, nonlinear, units),
        "flood_level": _flood(result, nonlinear.flood, units) if nonlinear.flood else None,
        "cracks" if nonlinear.time_through is None else "through_crack": _cracking(result, nonlinear, units),
        "joints": _joints(result, nonlinear, units),
        "crest": _crest(result, nonlinear, units),
    }
    found = {name: finding for name, finding in findings.items() if finding is not None}
    if result.category == "post_earthquake":
        return {
            name: replace(each, note=f"From the uncracked dam. {each.note}".strip()) for name, each in found.items()
        }
    return found


def _damage(result: DamResult) -> tuple[bool, bool, bool, float]:
    nonlinear = result.nonlinear
    assert nonlinear is not None
    movements = [crack.max_opening for crack in nonlinear.cracks]
    movements += [max(joint.max_opening, joint.max_slip) for joint in nonlinear.joints.values()]
    through = nonlinear.time_through is not None
    return nonlinear.failure is not None, through, is_shaken(nonlinear), max(movements, default=0)


def _context(combination: str, result: DamResult, in_flood: bool = False) -> str:
    """Words to end a sentence. A flood has no record."""
    words = f', in combination "{combination}"' if combination else ""
    return f"{words}, under {result.suite.governing.label}" if result.suite and not in_flood else words


def _failure(result: DamResult, nonlinear: Nonlinear, units: Units) -> Finding | None:
    failure = nonlinear.failure
    if failure is None:
        reruns = in_reruns(result, "fails")
        return Finding("Slides away or topples", f"in {reruns}", "It stands in this run.", "bad") if reruns else None
    label = failure_words(failure, result.body, units)
    note = "The analysis stops there, so every movement is that up to the failure."
    if failure.time is None:
        return Finding(label, "static loads", note, "bad")
    time = quoted(result, "nonlinear.failure.time", TIME, failure.time, units)
    return Finding(label, f"at {time.text}", time.range + note, "bad")


def _flood(result: DamResult, flood: Flood, units: Units) -> Finding:
    highest = elevation(units, flood.levels[-1], 2)
    state = f"with the crest {rough_text(units, 'displacement', flood.crest_sway[-1])} downstream"
    if flood.base_crack[-1] > 0:
        state += f" and the base cracked over {rough_text(units, 'length', flood.base_crack[-1])}"
    if flood.failure is not None and flood.failure_level is not None:
        level = quoted(result, "nonlinear.flood.failure_level", LEVEL, flood.failure_level, units)
        note = f"{level.range}{failure_words(flood.failure, result.body, units)}. At {highest} it stands, {state}."
        return Finding("Flood level at failure", f"El. {level.text}", note, "caution")
    return Finding("Stands in a flood up to", highest, f"{state[0].upper()}{state[1:]}.")


def _cracking(result: DamResult, nonlinear: Nonlinear, units: Units) -> Finding | None:
    if result.case.dam.fracture_energy is None:
        return None
    if not nonlinear.cracks:
        return Finding("Cracks in the concrete", "none", "Before the flood." if nonlinear.flood else "")
    ((number, crack),) = chief_cracks(nonlinear, 1).items()
    key = f"nonlinear.cracks.{number - 1}"
    origin = f"{origin_place(nonlinear, crack)}, {elevation(units, crack.origin[1])}"
    note = f"Crack {number} begins {when(nonlinear, crack.time)} ({origin})"
    others = [str(other) for other in first_through(nonlinear) if other != number]
    if others:
        note += f" and joins {'cracks' if len(others) > 1 else 'crack'} {', '.join(others)}"
    elif nonlinear.failure is None:
        note += f" and opens {quoted(result, f'{key}.max_opening', 'displacement', crack.max_opening, units).text}"
    if nonlinear.time_through is None:
        length = quoted(result, f"{key}.length", "length", crack.length, units)
        outcome = "None goes through."
        if result.design.post_earthquake and result.design.post_earthquake.damage.parted_path:
            outcome = "So little is left between the faces that the dam counts as cracked through."
        elif reruns := in_reruns(result, "cracks_through"):
            outcome = f"None goes through, but the dam is cracked through in {reruns}."
        return Finding("Longest crack", length.text, f"{length.range}{note}. {outcome}", "caution")
    if not nonlinear.time_through:
        return Finding("Cracked through", "static loads", f"{note}.", "caution")
    time = quoted(result, "nonlinear.time_through", TIME, nonlinear.time_through, units)
    outcome = " The dam outlasts the shaking, but later results scatter."
    if nonlinear.failure or in_reruns(result, "fails"):
        outcome = ""
    first = result.headlines.get("through_crack")
    if first and first.time is not None and first.time < nonlinear.time_through:  # a joint has lost all its bond
        note += f". Another plane is through sooner, {when(nonlinear, first.time)} ({first.place.words(units.system)})"
    return Finding("Cracked through", f"at {time.text}", f"{time.range}{note}.{outcome}", "caution")


def _joints(result: DamResult, nonlinear: Nonlinear, units: Units) -> Finding | None:
    """The base's crack from the heel; or else the joint that opens widest."""
    opened = {name: joint for name, joint in nonlinear.joints.items() if opened_length(joint)}
    if not opened or nonlinear.failure is not None:
        return None

    def opening(name: str) -> str:
        key = f"nonlinear.joints.{name}.max_opening"
        return quoted(result, key, "displacement", nonlinear.joints[name].max_opening, units).text

    if nonlinear.base_crack > 0:
        name, base = next(iter(nonlinear.joints.items()))
        length = quoted(result, "nonlinear.base_crack", "length", nonlinear.base_crack, units)
        width = rough_text(units, "length", float(base.lengths.sum()))
        note = f"{length.range}It runs from the heel, in a base of {width}, and opens {opening(name)}."
        return Finding("Crack in the base", length.text, note, "caution")
    name, joint = max(opened.items(), key=lambda item: item[1].max_opening)
    note = f"{joint_title(nonlinear, name)}, over {rough_text(units, 'length', opened_length(joint))}."
    return Finding("Widest opening of a joint", opening(name), note, "caution")


def _crest(result: DamResult, nonlinear: Nonlinear, units: Units) -> Finding | None:
    if not is_shaken(nonlinear) or nonlinear.failure is not None:
        return None
    sway = crest_sway(result, nonlinear.probes)
    peak = quoted(result, crest_key(nonlinear), "displacement", float(np.abs(sway).max()), units)
    note = f"{peak.range}{direction(sway[np.abs(sway).argmax()]).capitalize()}, less the static value."
    if result.history is not None and CREST in result.history.probes:
        linear = np.abs(crest_sway(result, result.history.probes)).max()
        note += f" The linear analysis gives {rough_text(units, 'displacement', linear)}."
    return Finding("Peak sway of the crest", peak.text, note)
