"""Find every comparison in this package, and run them."""

import gc
import importlib
import logging
import pkgutil
from collections.abc import Sequence
from functools import partial

from fem import progress, validation
from fem.errors import InputError
from fem.forks import side_by_side
from fem.pipeline.threads import limited_threads
from fem.validation.comparison import Comparison, Outcome
from fem.validation.verdict import KINDS, Verdict

_log = logging.getLogger("fem")


def find_comparisons(names: Sequence[str] = ()) -> list[Comparison]:
    """The comparisons, kind by kind: all of them, or those whose name contains one of `names` or whose kind is one."""
    kinds = list(KINDS)
    comparisons = sorted(_all_comparisons(), key=lambda comparison: kinds.index(comparison.kind))
    if not names:
        return comparisons
    for name in names:
        if not any(_matches(comparison, name) for comparison in comparisons):
            raise InputError(f"no comparison matches {name!r}; `damfem validate --list` shows their names and kinds")
    return [comparison for comparison in comparisons if any(_matches(comparison, name) for name in names)]


def _all_comparisons() -> list[Comparison]:
    by_name: dict[str, Comparison] = {}
    for module_info in pkgutil.walk_packages(validation.__path__, f"{validation.__name__}."):
        module = importlib.import_module(module_info.name)
        for value in vars(module).values():
            if not isinstance(value, Comparison):
                continue
            first_of_name = by_name.setdefault(value.name, value)
            if first_of_name is not value:
                raise RuntimeError(f"two comparisons are named {value.name}; rename the one in {module_info.name}")
    return list(by_name.values())


def _matches(comparison: Comparison, name: str) -> bool:
    wanted = name.lower().replace("_", "-")
    return wanted in comparison.name or wanted == comparison.kind


def run_comparisons(comparisons: Sequence[Comparison]) -> list[Verdict]:
    """Run each, two at a time where a second process is allowed.

    One that raises is recorded as failed, so that the rest are still judged.
    """
    pieces = [partial(_run, comparison, done / len(comparisons)) for done, comparison in enumerate(comparisons)]
    with limited_threads():
        found = side_by_side(pieces)
    return [
        Verdict(comparison, rows=outcome.rows, charts=outcome.charts, failure=failure)
        for comparison, (outcome, failure) in zip(comparisons, found, strict=True)
    ]


def _run(comparison: Comparison, fraction_done: float) -> tuple[Outcome, str]:
    """Its outcome, and why it failed, if it did."""
    progress.step(f"Comparing {comparison.name}", fraction_done)
    gc.collect(0)  # the command seldom collects, and would hold the models of earlier comparisons
    try:
        with progress.listening(None):  # a solve's own steps would hide how far the whole has come
            outcome = comparison.compute()
        errors = [row.error for row in outcome.rows]  # a reference of zero without a scale fails here, not in print
    except Exception as error:
        _log.debug("%s raised", comparison.name, exc_info=True)
        return Outcome(rows=()), f"{type(error).__name__}: {error}"
    return outcome, "" if errors else "no rows"
