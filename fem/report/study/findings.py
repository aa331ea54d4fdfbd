"""The headline figures of a study, for its page and for the terminal."""

import math
from collections.abc import Sequence

from fem.report.common.page import Finding, Tone
from fem.report.study.display import Display, Summary
from fem.results.headline import MEASURES, is_worse

_MOST_SPANS = 8
_WORST_LABELS = {
    "sliding_factor": "Least factor of safety against sliding",
    "slip": "Greatest slip",
    "opening": "Widest opening",
    "post_earthquake_sliding_factor": "Least factor against sliding afterwards",
    "tension": "Greatest tension",
    "linear_tension": "Greatest linear tension, joints closed (not judged)",
    "displacement": "Greatest displacement",
}


def study_findings(summary: Summary) -> list[Finding]:
    """The verdicts, the count of runs, the worst of each main headline, and how often each limit is exceeded."""
    findings = [_runs_solved(summary)]
    if not summary["worst"]:
        return findings
    display = Display(summary)
    if summary["verdict"]:
        findings.insert(0, _verdicts(display))
    findings += [_worst(display, name) for name in _WORST_LABELS if name in summary["worst"]]
    for name in summary["limits"]:
        findings.append(_exceedance(display, name))
    return findings


def run_list(runs: Sequence[int]) -> str:
    """Numbers of runs, with neighbours joined: "runs 1–7, 15"."""
    spans: list[list[int]] = []
    for run in runs:
        if spans and spans[-1][-1] == run - 1:
            spans[-1].append(run)
        else:
            spans.append([run])

    noun = "runs" if len(runs) > 1 else "run"
    listed = ", ".join(_span_text(span) for span in spans[:_MOST_SPANS])
    unlisted = sum(len(span) for span in spans[_MOST_SPANS:])
    if unlisted:
        return f"{noun} {listed} and {unlisted:,} more"
    return f"{noun} {listed}"


def _span_text(span: Sequence[int]) -> str:
    return f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0])


def _runs_solved(summary: Summary) -> Finding:
    study = summary["study"]
    counts = {f"values of {key}": len(values) for key, values in study["grid"].items()}
    counts["samples"] = study["samples"] or 1
    counts["records"] = len(study["records"])
    counts["levels"] = len(summary["levels"])
    if study.get("polarities"):
        del counts["records"]
        counts["records and polarities"] = summary["runs"] // math.prod(counts.values())
    product = " × ".join(f"{count:,} {name}" for name, count in counts.items() if count > 1)

    runs = summary["runs"]
    failed = summary["failed"]
    if not failed:
        return Finding(label="Runs solved", value=f"{runs:,}", note=product)
    note = f"{failed:,} failed. {product}".strip()
    return Finding(label="Runs solved", value=f"{runs - failed:,} of {runs:,}", note=note, tone="bad")


def _verdicts(display: Display) -> Finding:
    summary = display.summary
    verdict = summary["verdict"]
    note = f"Run {verdict['run']} governs, by its {MEASURES[verdict['governs']].label.lower()}."
    if summary["failed"]:
        note += f" Left out: {summary['failed']:,} not solved."
    tone: Tone = "caution" if summary["failed"] else "good"
    return Finding(
        label="Fail the criteria",
        value=f"{verdict['failed']:,} of {verdict['judged']:,} runs",
        note=note,
        tone="bad" if verdict["failed"] else tone,
    )


def _is_past_limit(summary: Summary, name: str) -> bool:
    """Whether this headline has a limit, and its worst value exceeds it."""
    limit = summary["limits"].get(name)
    return limit is not None and name in summary["worst"] and is_worse(name, summary["worst"][name]["value"], limit)


def _worst(display: Display, name: str) -> Finding:
    worst = display.summary["worst"][name]
    is_past_limit = _is_past_limit(display.summary, name) or _is_past_limit(display.summary, f"{name}_ratio")
    note = f"Run {worst['run']}: {worst['shown']}."
    part = display.columns[name]["part"]
    if part:
        note += f" {part.capitalize()}."
    return Finding(
        label=_WORST_LABELS[name],
        value=display.text(name, worst["value"]),
        note=note,
        tone="caution" if is_past_limit else "plain",
    )


def _exceedance(display: Display, name: str) -> Finding:
    """The median of the limit's fragility curve if one is fitted, and else the count of runs that exceed it."""
    summary = display.summary
    levels = summary["levels"]
    exceeding = sum(level["exceeding"][name] for level in levels)
    solved = sum(level["statistics"][name]["count"] for level in levels if name in level["statistics"])
    tally = f"{exceeding:,} of {solved:,} runs"
    fit = summary["fragility"].get(name, {}).get("fit")

    value = tally
    sentences = []
    if fit:
        intensity = summary["intensity"]
        value = f"50% at {display.text(intensity, fit['median'])}"
        sentences.append(f"Lognormal in {intensity.upper()}, with dispersion {fit['dispersion']:.2f}.")
        sentences.append(f"In all, {tally}.")
    elif len(levels) > 1:
        sentences.append("Over all levels.")
    if summary["failed"]:
        sentences.append(f"Left out: {summary['failed']:,} failed.")
    return Finding(
        label=display.limit_text(name),
        value=value,
        note=" ".join(sentences),
        tone="caution" if exceeding or summary["failed"] else "good",
    )
