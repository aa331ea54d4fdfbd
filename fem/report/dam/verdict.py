"""The verdict on a dam's page: pass or fail and what governs, and the table of every criterion."""

from collections.abc import Sequence

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import MISSING, Units
from fem.report.common.page import Banner, Table, Tone
from fem.report.dam.headline_words import (
    category_words,
    checked_value_text,
    judged_text,
    label_of,
    limit_text,
    names_in_brief,
    outcome_words,
    place_and_loading,
)
from fem.report.design.findings import linear_analysis_finding
from fem.results.headline import MEASURES
from fem.results.nonlinear_headlines import NONLINEAR_LOADINGS
from fem.results.verdict import STRENGTHS, Check
from fem.warning import is_serious

_STRENGTHS = {
    "sliding_factor": "resistance to sliding",
    "overturning_factor": "resistance to overturning",
    "tension_ratio": "concrete's tensile strength",
    "compression_ratio": "concrete's compressive strength",
    "bearing": "concrete's compressive strength, in bearing",
    "through_crack": "bond from face to face",
    "failure": "stability under the case's own loads",
    "post_earthquake_sliding_factor": "post-earthquake resistance to sliding",
    "post_earthquake_overturning_factor": "post-earthquake resistance to overturning",
}


def verdict_banner(result: DamResult, units: Units) -> Banner:
    """Pass or fail, with what governs. Without criteria, the strengths that are exceeded and no more."""
    verdict = result.verdict
    governing = verdict.governing
    if governing is None:
        return _without_criteria(result, units)

    count = len(verdict.checks)
    failed = [check for check in verdict.checks if not check.passed]
    if failed:
        heading = f"{len(failed)} of {count} criteria not met" if count > 1 else "The criterion is not met"
    else:
        heading = f"All {count} criteria are met" if count > 1 else "The one criterion is met"
    if failed and result.combinations:
        heading += f", in {_combinations_of(failed)}"
    if verdict.exceeded and not failed:
        heading += ", but a strength is exceeded"

    lines = [f"Governs: {_check_words(governing, units)}."]
    if reservations := _reservations(result, failed, units):
        lines.append(" ".join(reservations))
    if failed:
        return Banner(word="Fail", heading=heading, lines=lines, tone="bad")
    return Banner(word="Pass", heading=heading, lines=lines, tone="caution" if reservations else "good")


def _reservations(result: DamResult, failed: Sequence[Check], units: Units) -> list[str]:
    """What a reader of the verdict alone must not miss."""
    sentences = []
    if result.verdict.within_error:
        doubt = "the numerical error, so a finer solution could reverse it"
        doubtful = [check.headline.loading for check in result.verdict.checks if check.within_error]
        if result.body.dimension == 2 and any(loading in NONLINEAR_LOADINGS for loading in doubtful):
            doubt = "the scatter of the nonlinear analysis"
        sentences.append(f"The verdict lies within {doubt}.")
    if tolerated := result.verdict.tolerated:
        # A limit on the stress itself may be among those that failed.
        lead = "Also exceeded" if failed else "Exceeded, failing no criterion"
        sentences.append(f"{lead}: {_strengths_in_brief(tolerated)}.")
        if not failed:
            sentences.append(f"{_strength_words(tolerated[0], units)}.")
    unjudged = [name for name, each in result.combinations.items() if each.verdict.passed is None]
    if unjudged:
        sentences.append(f"No criteria apply to {names_in_brief(unjudged)}.")
    if failed:
        return sentences
    linear = linear_analysis_finding(result, units)
    if linear is not None and linear.tone == "bad" and "failure" not in result.headlines:
        sentences.append("Linear analysis does not suffice.")
    if any(is_serious(warning) for warning in result.warnings):
        sentences.append("Read the serious warnings below.")
    return sentences


def _without_criteria(result: DamResult, units: Units) -> Banner:
    exceeded = result.verdict.exceeded
    worst: dict[str, Check] = {}
    for check in sorted(exceeded, key=lambda check: -check.utilisation):
        worst.setdefault(check.name, check)
    lines = [f"{_strength_words(check, units)}." for check in worst.values()]
    if exceeded:
        heading = f"Exceeded: {_strengths_in_brief(exceeded)}"
        if "through_crack" in worst:
            heading = "The dam is cracked from face to face, and stands to the end of the analysis"
        return Banner(word="No criteria", heading=heading, lines=lines, tone="caution")

    compared = [words for name, words in _STRENGTHS.items() if name in result.headlines and name in STRENGTHS]
    line = "No strength is given with which to compare."
    if compared:
        line = f"Compared, and not exceeded: {', '.join(compared)}."
    if "tension_ratio" in result.headlines and result.body.singular.any():
        line += " Mesh-dependent stress concentrations are left out."
    return Banner(word="No criteria", heading="No criteria apply, so there is no verdict", lines=[line], tone="plain")


def _check_words(check: Check, units: Units) -> str:
    subject = label_of(check.name, check.headline).lower()
    if MEASURES[check.name].is_flag and not check.passed:
        return f"{subject}; {_whereabouts(check, units)}"
    value = checked_value_text(check, units)
    return f"{subject}, {value}; required: {limit_text(check, units)}; {_whereabouts(check, units)}"


def _strength_words(check: Check, units: Units) -> str:
    doubt = ", within its error" if check.within_error else ""
    label = label_of(check.name, check.headline)
    return f"{label}: {checked_value_text(check, units)}{doubt}; {_whereabouts(check, units)}"


def _whereabouts(check: Check, units: Units) -> str:
    where = place_and_loading(check.headline, check.name, units)
    return f'combination "{check.headline.combination}"; {where}' if check.headline.combination else where


def _strengths_in_brief(checks: Sequence[Check]) -> str:
    """Such as 'tensile strength in "OBE" and "MCE"; resistance to sliding in "MCE"'."""
    phrases = []
    for name, headline in {check.name: check.headline for check in checks}.items():
        strength = _STRENGTHS.get(name, label_of(name, headline).lower())
        combinations = _combinations_of([check for check in checks if check.name == name])
        phrases.append(f"{strength} in {combinations}" if combinations else strength)
    return "; ".join(phrases)


def _combinations_of(checks: Sequence[Check]) -> str:
    return names_in_brief(check.headline.combination for check in checks)


def criteria_table(result: DamResult, units: Units) -> Table | None:
    """Each combination against each criterion of its category; None for a plain case without criteria."""
    headers = ["Criterion", "Value", "Required", "Result", "Where"]
    if not result.combinations:
        checks = result.verdict.checks
        if not checks:
            return None
        caption = f"The criteria for {category_words(checks[0].category)} loads, each at its worst place."
        rows = [_check_cells(check, units) for check in checks]
        return Table(caption=caption, headers=headers, rows=rows, tones=[_tone(check) for check in checks])

    rows = []
    tones: list[Tone] = []
    for name, combination in result.combinations.items():
        checks = combination.verdict.checks
        cells = [_check_cells(check, units) for check in checks] or [["None applies", *[MISSING] * 4]]
        category = category_words(combination.category)
        rows.append([name if name == category else f"{name} ({category})", *cells[0]])
        rows += [["", *later] for later in cells[1:]]
        tones += [_tone(check) for check in checks] or ["plain"]
    caption = "Each combination against the criteria of its category, each at its worst place."
    return Table(caption=caption, headers=["Combination", *headers], rows=rows, tones=tones, grouped=True)


def _check_cells(check: Check, units: Units) -> list[str]:
    return [
        label_of(check.name, check.headline),
        checked_value_text(check, units),
        limit_text(check, units),
        outcome_words(check, "pass", "FAIL"),
        place_and_loading(check.headline, check.name, units),
    ]


def _tone(check: Check) -> Tone:
    return "plain" if check.passed else "bad"


def headlines_table(result: DamResult, units: Units) -> Table:
    """Every headline of a plain case or of one combination, whether or not a criterion judges it."""
    verdict = result.verdict
    failed = {check.name for check in verdict.checks if not check.passed}
    exceeded = {check.name for check in verdict.exceeded}
    rows = []
    tones: list[Tone] = []
    for name in MEASURES:
        if name not in result.headlines:
            continue
        headline = result.headlines[name]
        remarks = ["fails its criterion"] if name in failed else []
        if name in exceeded:
            remarks.append("strength exceeded")
        if name == "linear_tension":
            remarks.append("not judged")
        value = judged_text(name, headline, result.headline_errors.get(name), verdict, units)
        rows.append(
            [label_of(name, headline), value, place_and_loading(headline, name, units), "; ".join(remarks) or MISSING]
        )
        tones.append("bad" if name in failed else "caution" if name in exceeded else "plain")
    caption = "The worst of each kind, over all planes, faces, zones, analyses and records."
    if result.headline_errors:
        caption += " After ± is the estimated numerical error, which leaves out that of the model and its inputs."
    if "tension_ratio" in result.headlines and (result.history or result.spectrum):
        caption += " Tension in the earthquake is set against the dynamic strength, where one is given."
    table = Table(caption=caption, headers=["Quantity", "Value", "Where", "Remark"], rows=rows, tones=tones)
    return table.without_empty_columns()
