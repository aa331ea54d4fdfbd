"""The page of a study, made from its summary, its rows and its warnings."""

from collections.abc import Sequence

from fem.report.common.page import Block, Findings, Page, Paragraph, Section, Table, Warnings
from fem.report.study.display import Display, Level, Row, Summary, middle_level
from fem.report.study.findings import run_list, study_findings
from fem.report.study.fragility import fragility_blocks
from fem.report.study.inputs import input_blocks
from fem.report.study.percentiles import percentile_blocks
from fem.report.study.runs import record_blocks, run_blocks, worst_table
from fem.report.study.sensitivity import sensitivity_blocks
from fem.warning import RunWarning

_DRAWN_MEASURES = (
    "tension",
    "tension_ratio",
    "compression",
    "displacement",
    "sliding_factor",
    "slip",
    "opening",
    "post_earthquake_sliding_factor",
)
_MOST_DRAWN_OUTPUTS = 6  # all are in the tables
_MOST_MESSAGES = 30
_WORST_FIRST = ("serious", "caution", "note")


def study_page(summary: Summary, rows: Sequence[Row], warnings: Sequence[RunWarning]) -> Page:
    """The report, in the units of the base case's `report.units`."""
    display = Display(summary)
    worst = [worst_table(display)] if summary["worst"] else []
    sections = [
        Section("Findings", [Findings(study_findings(summary)), *_warning_blocks(display, warnings), *worst]),
        Section("Runs not solved", _failure_blocks(summary)),
        Section("Records", record_blocks(display)),
    ]
    middle = middle_level(summary)
    if middle is not None:
        level = summary["levels"][middle]
        level_rows = rows[middle :: len(summary["levels"])]  # the level changes fastest down the table
        solved = [row for row in level_rows if not row["error"]]
        drawn = _drawn_results(display, level)
        sections += [
            Section("Fragility curves", fragility_blocks(display)),
            Section("Medians and percentiles", percentile_blocks(display, drawn, level, solved)),
            Section("Sensitivity", sensitivity_blocks(display, drawn, level, solved)),
        ]
    sections.append(Section("What was run", input_blocks(display, rows)))
    sections.append(Section("The runs", run_blocks(display, rows)))
    base_title = summary["first_case"]["title"] or "untitled"
    return Page(summary["title"], f"Base case: {base_title}", sections)


def _drawn_results(display: Display, level: Level) -> list[str]:
    """The columns that get figures."""
    outputs = display.names("output")[:_MOST_DRAWN_OUTPUTS]
    return [name for name in (*_DRAWN_MEASURES, *outputs) if name in level["statistics"]]


def _warning_blocks(display: Display, warnings: Sequence[RunWarning]) -> list[Block]:
    """Where there are too many to show, the least severe are left out."""
    if not warnings:
        return []
    worst_first = sorted(warnings, key=lambda warning: _WORST_FIRST.index(warning.severity))
    blocks: list[Block] = [Warnings(worst_first[:_MOST_MESSAGES], display.system)]
    if len(warnings) > _MOST_MESSAGES:
        blocks.append(Paragraph(f"{len(warnings) - _MOST_MESSAGES:,} more warnings are in runs.csv."))
    return blocks


def _failure_blocks(summary: Summary) -> list[Block]:
    failures = summary["failures"]
    if not failures:
        return []
    text = (
        f"{summary['failed']:,} of {summary['runs']:,} runs failed, and are left out of every median, percentile and "
        "probability. They may be the very runs that would have been worst. Each row of runs.csv gives its cause."
    )
    rows = [(run_list(failure["runs"]), failure["message"]) for failure in failures[:_MOST_MESSAGES]]
    caption = "Causes" if len(rows) == len(failures) else f"The first {len(rows)} of {len(failures):,} causes"
    return [Paragraph(text), Table(caption, ("Runs", "Cause"), rows, ["bad"] * len(rows))]
