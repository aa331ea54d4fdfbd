"""The findings with which the page and the command begin, for a 3D dam whose joints open."""

from collections.abc import Mapping
from dataclasses import replace

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units, seconds
from fem.report.common.page import Finding
from fem.report.dam.explanations import sway_at_rest
from fem.report.dam.headline_words import circumstances
from fem.report.jointed.readings import closed_words, joint_readings, percent
from fem.report.nonlinear.findings import nonlinear_runs
from fem.report.nonlinear.readings import is_shaken
from fem.results.headline import Headline
from fem.results.joint_headlines import joint_words
from fem.results.nonlinear import LEAST_MOVEMENT
from fem.results.nonlinear_headlines import NONLINEAR_LOADINGS, SHAKEN
from fem.results.stress_headlines import is_solved_with_open_joints

# The headlines that are told, in their order. The two tensions stay together.
TOLD = (
    "failure",
    "opening",
    "slip",
    "tension",
    "linear_tension",
    "tension_ratio",
    "compression",
    "compression_ratio",
    "displacement",
)


def jointed_findings(result: DamResult, plain: Mapping[str, Finding], units: Units) -> list[Finding]:
    """From the `plain` finding of each headline that is `TOLD`, with what a reader needs to take it rightly."""
    headlines = result.headlines
    has_failed = headlines["failure"].value > 0
    findings = []
    for name, finding in plain.items():
        headline = headlines[name]
        source = result.combinations.get(headline.combination, result)
        if name == "failure":
            if has_failed:
                findings.append(_failure(finding, headline, units))
        elif name in ("opening", "slip"):
            if not has_failed:  # they would say no more than that
                findings.append(_movement(result, name, finding, units))
        elif name == "linear_tension":
            findings.append(_linear_tension(source, finding))
        else:
            finding = _with_its_analysis(source, name, finding, headline, units)
            findings.append(_with_bearing(result, finding, units) if name == "compression" else finding)
    return findings


def _failure(finding: Finding, headline: Headline, units: Units) -> Finding:
    note = (
        f"The greatest movement: {headline.place.words(units.system)}. {circumstances(replace(headline, time=None))}."
    )
    if headline.time is None:
        return Finding(finding.label, "static loads", f"{note} It has no state of equilibrium.", "bad")
    return Finding(finding.label, f"at {seconds(headline.time)} s", f"{note} The analysis stops there.", "bad")


def _movement(result: DamResult, name: str, finding: Finding, units: Units) -> Finding:
    headline = result.headlines[name]
    source = result.combinations.get(headline.combination, result)
    has_design_spectrum = any(_has_design_spectrum(each) for each in nonlinear_runs(result).values())
    label = "Greatest slip of a joint" if name == "slip" else "Widest opening"
    is_kept = source.suite is None or headline.record in ("", source.suite.governing.label)
    sentences = [finding.note]
    if headline.value <= LEAST_MOVEMENT and finding.tone != "bad":
        finding = Finding(label, "none")
        sentences = [f"{'No joint slides' if name == 'slip' else 'Nothing opens'} in the nonlinear analysis."]
    elif name == "opening" and is_kept:
        sentences += _what_opens(source, units)
    if has_design_spectrum:
        sentences.append("The spectrum's earthquake is not in that analysis, which needs a record.")
    return replace(finding, label=label, note=" ".join(sentences))


def _has_design_spectrum(result: DamResult) -> bool:
    """Whether an earthquake is given by a spectrum alone, so that the joints never feel it."""
    return result.spectrum is not None and not is_solved_with_open_joints(result, "spectrum")


def _what_opens(result: DamResult, units: Units) -> list[str]:
    """How many of the contraction joints open, and how much of the base."""
    assert result.nonlinear is not None
    readings = joint_readings(result.nonlinear)
    joints = [each for each in readings if not each.is_base]
    sentences = []
    if joints:
        sentences.append(f"Joints that open: {sum(each.has_opened for each in joints)} of {len(joints)}.")
    for base in (each for each in readings if each.is_base):
        if not base.has_opened:
            sentences.append("The base does not lift.")
            continue
        text = f"The base lifts over {percent(base.opened_fraction)}% of its area"
        if is_shaken(result.nonlinear):
            text += " at some time"
        if joints:
            text += f", by up to {units.text('displacement', base.response.max_opening)}"
        if is_shaken(result.nonlinear) and base.static_fraction:
            text += f"; {percent(base.static_fraction)}% is open at rest"
        sentences.append(f"{text}.")
    return sentences


def _linear_tension(source: DamResult, finding: Finding) -> Finding:
    holder = "joints that can open" if source.case.dam.has_joints else "a base that can lift"
    note = f"Not judged: this analysis carries tension across {holder}. {finding.note}"
    return Finding(f"Linear tension, {closed_words(source)}", finding.value, note)


def _with_bearing(result: DamResult, finding: Finding, units: Units) -> Finding:
    """The peak compression, with any greater bearing stress that a table of joints shows."""
    analyses = [each.nonlinear for each in nonlinear_runs(result).values() if each.nonlinear]
    joints = [joint for each in analyses if each.stands_at_rest for joint in joint_readings(each)]
    joint = max(joints, key=lambda joint: joint.greatest_bearing, default=None)
    if joint is None or joint.greatest_bearing <= result.headlines["compression"].value:
        return finding
    bearing = f"{units.text('stress', joint.greatest_bearing)} ({joint_words(joint.name)})"
    return replace(finding, note=f"{finding.note} A local bearing stress of {bearing} is not judged.")


def _with_its_analysis(source: DamResult, name: str, finding: Finding, headline: Headline, units: Units) -> Finding:
    """A linear analysis's value says that it is one."""
    if headline.loading == SHAKEN and source.nonlinear and source.nonlinear.failure:
        return replace(finding, note=f"{finding.note} Only up to the failure.")
    if headline.loading == SHAKEN and name == "displacement":
        return replace(finding, note=f"{finding.note} Dynamic part. {sway_at_rest(source, units)}")
    if headline.loading in NONLINEAR_LOADINGS or finding.value == "none":
        return finding
    if source.nonlinear is None:
        return replace(finding, note=f"Linear analysis. {finding.note}")
    return replace(finding, note=f"Linear, {closed_words(source)}. {finding.note}")
