"""The first screen of a dam's page: the verdict, a few findings beside the stresses, and the serious warnings."""

from dataclasses import replace

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units
from fem.report.common.page import Block, Lead, Picture, Signatures, Warnings
from fem.report.dam.findings import dam_findings
from fem.report.dam.quantities import ANALYSES, leading_envelope
from fem.report.dam.section.stresses import governing_contour, suite_contour
from fem.report.dam.solid.faces import principal_picture
from fem.report.dam.verdict import verdict_banner
from fem.report.jointed.readings import has_open_joints
from fem.report.nonlinear.findings import failure_banner, most_damaged
from fem.results.headline import Headlines
from fem.results.stress_headlines import stress_headlines
from fem.warning import is_serious


def first_screen(result: DamResult, units: Units) -> list[Block]:
    """In print it has a place to sign as well."""
    serious = [warning for warning in result.warnings if is_serious(warning)]
    return [
        *filter(None, [failure_banner(result, units)]),
        verdict_banner(result, units),
        Lead(dam_findings(result, units), _lead_picture(result, units)),
        Warnings(serious, system=units.system),
        Signatures(),
    ]


def _lead_picture(result: DamResult, units: Units) -> Picture:
    """The cracks or the open joints of a nonlinear analysis, and otherwise the stresses."""
    name, shown = most_damaged(result) or ("", result)
    if has_open_joints(shown):
        from fem.report.jointed.openings import opening_picture

        picture = opening_picture(shown, units)
    elif shown.nonlinear is not None:
        from fem.report.nonlinear.pattern import pattern_picture

        picture = pattern_picture(shown, shown.nonlinear, units)
    else:
        name = _most_stressed_combination(result)
        shown = result.combinations.get(name, result)
        picture = suite_envelope(shown, units, "stress-governing") or contour(shown, units, "stress-governing")
    return replace(picture, caption=f'Combination "{name}". {picture.caption}') if name else picture


def _most_stressed_combination(result: DamResult) -> str:
    """That of the peak tension, which the findings give beside its contours. Empty for the case as it is written."""
    return result.headlines["tension"].combination


def contour(result: DamResult, units: Units, name: str) -> Picture:
    """The principal stresses of a plain case or of one combination, in the analysis that gives its peak tension."""
    peaks = stress_headlines(result)  # of a suite, only the governing record's fields are kept
    if result.body.dimension == 3:
        analysis = peaks["tension"].loading
        picture = principal_picture(result, analysis if analysis in ANALYSES else leading_envelope(result)[0], units)
    else:
        picture = governing_contour(result, units, name)
    sentences = [picture.caption, *_by_gravity_method(peaks, units)]
    if result.suite:
        sentences.append(f"The record is {result.suite.governing.label}.")
        worst = result.suite.headlines["tension"]
        if worst.value > peaks["tension"].value:
            sentences.append(f"Under {worst.record} the tension is greater: {units.text('stress', worst.value)}.")
    return replace(picture, name=name, caption=" ".join(sentences))


def suite_envelope(result: DamResult, units: Units, name: str) -> Picture | None:
    """The principal stresses of a section over all the runs of its suite; None without one, and in 3D."""
    if result.suite is None or result.body.dimension == 3:
        return None
    picture = suite_contour(result, result.suite, units, name)
    return replace(picture, caption=" ".join([picture.caption, *_by_gravity_method(result.suite.headlines, units)]))


def _by_gravity_method(peaks: Headlines, units: Units) -> list[str]:
    stresses = [
        f"{units.text('stress', peaks[sense].value)} in {sense}"
        for sense in ("tension", "compression")
        if peaks[sense].value > 0 and peaks[sense].method
    ]
    return [f"The gravity method gives {' and '.join(stresses)}, which the contours do not show."] if stresses else []
