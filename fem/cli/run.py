"""`damfem run`: solve a case and write its results."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.console import say, say_findings, say_notice, say_table, say_warnings, showing_progress

if TYPE_CHECKING:
    from fem.pipeline.dam.result import DamResult


def run(
    case: Annotated[str, typer.Argument(metavar="CASE", help="A TOML file, or the name of a built-in case.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. Default: out/NAME.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case, such as reservoir.depth=80."),
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip report.html and the figures.")] = False,
) -> None:
    """Solve a case and write its results and report."""
    from fem import api
    from fem.case.load import load_case
    from fem.case.overrides import parse_settings
    from fem.cli.start_up import defer_unused_numpy
    from fem.results.destination import Source, destination

    source = _with_suffix_if_meant(case)
    loaded = load_case(source, parse_settings(settings or ()))
    report = not no_report
    defer_unused_numpy()
    with destination(out, Source.of_case(loaded, source), say_notice) as out, showing_progress():
        result = api.run(loaded, out, report=report)

    from fem.pipeline.dam.result import DamResult
    from fem.report.common.page import PAGE_FILE
    from fem.report.run import findings, unmet_options

    say(loaded.title)
    if isinstance(result, DamResult):
        _say_verdict(result)
    say_findings(findings(result))
    say_warnings([*result.warnings, *unmet_options(result, report)], loaded.report.units)
    if report:
        say(f"Report: {out / PAGE_FILE}")
    else:
        say(f"Results: {out}")


def _say_verdict(result: "DamResult") -> None:
    from fem.report.verdict_text import criteria_rows, verdict_lines
    from fem.warning import is_serious

    units = result.case.report.units
    for line in verdict_lines(result.verdict, units):
        say(line)
    serious = [warning.code for warning in result.warnings if is_serious(warning)]
    if result.verdict.passed and serious:
        say(f"It comes with serious warnings, which are printed below: {', '.join(dict.fromkeys(serious))}.")
    if rows := criteria_rows(result, units):
        say()
        say_table(rows)
        say()


def _with_suffix_if_meant(case: str) -> str:
    """NAME.toml for NAME, where that file exists and NAME itself is neither a file nor a built-in case."""
    from fem.case.load import built_in_cases

    with_suffix = f"{case}.toml"
    with suppress(OSError):  # an impossible name is load_case's to report
        if case not in built_in_cases() and not Path(case).is_file() and Path(with_suffix).is_file():
            return with_suffix
    return case
