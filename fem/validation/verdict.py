"""What became of a comparison, in the words that the terminal, the page and the docs share."""

from collections.abc import Sequence
from dataclasses import dataclass

from fem.validation.comparison import Chart, Comparison, Kind, Row

KINDS: dict[Kind, tuple[str, str]] = {
    "exact": ("Exact theory", "The reference solves the same equations exactly."),
    "published": ("Published results", "The reference is printed in the named source."),
    "cross-check": ("Cross-checks", "The reference comes from another program or another numerical method."),
    "approximate": ("Approximate methods", "The error is the method's own, measured against a more exact one."),
}
COLUMNS = ("Quantity", "Reference", "Computed", "Error", "Tolerance", "Result")


@dataclass(frozen=True)
class Verdict:
    comparison: Comparison
    rows: Sequence[Row] = ()
    charts: Sequence[Chart] = ()
    failure: str = ""  # why the comparison could not be made

    @property
    def passed(self) -> bool:
        return not self.failure and all(row.passed for row in self.rows)


def by_kind(verdicts: Sequence[Verdict]) -> list[tuple[str, str, list[Verdict]]]:
    """The heading, the meaning and the verdicts of each kind that has any."""
    groups = [(*words, [each for each in verdicts if each.comparison.kind == kind]) for kind, words in KINDS.items()]
    return [group for group in groups if group[2]]


def cells(row: Row) -> tuple[str, ...]:
    """The text of a row under `COLUMNS`."""
    tolerance = "" if row.tolerance is None else f"{float(f'{100 * row.tolerance:.2g}'):g}%"
    result = "MISS" if not row.passed else "reported" if row.tolerance is None else "ok"
    return row.quantity, f"{row.reference:.6g}", f"{row.computed:.6g}", percent(row.error), tolerance, result


def percent(error: float) -> str:
    """An error to the digits that matter, so that rounding noise does not change the docs."""
    if abs(error) < 5e-7:
        return "0%"
    return f"{100 * error:+.{1 if abs(error) >= 0.01 else 2 if abs(error) >= 1e-3 else 4}f}%"


def tally(verdicts: Sequence[Verdict]) -> str:
    """One sentence on the whole run."""
    rows = [row for each in verdicts for row in each.rows]
    judged = [row for row in rows if row.tolerance is not None]
    counts = f"{sum(row.passed for row in judged)} of {len(judged)} values within tolerance"
    counts += f", {len(rows) - len(judged)} more reported without one" * (len(rows) > len(judged))
    missed = ", ".join(each.comparison.name for each in verdicts if not each.passed)
    passed = f"{sum(each.passed for each in verdicts)} of {len(verdicts)} comparisons passed: {counts}."
    return f"{passed} Failed: {missed}." if missed else passed
