"""A study's outcomes as rows, and its rows as the contents of `summary.json`."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from fem.study.checks import first_case
from fem.study.columns import Column, columns_of
from fem.study.fragility import fragility
from fem.study.job import Outcomes
from fem.study.plan import Plan
from fem.study.statistics import is_number, rank_regression, spread
from fem.study.study import Study
from fem.version import FORMAT, __version__

Row = dict[str, Any]

_MOST_GROUPS = 8  # values of a grid key that each get probabilities of their own
_FIGURES = re.compile(r"[-−]?\d[\d.,]*(e[-+]?\d+)?")


def table_of(study: Study, plan: Plan, outcomes: Outcomes) -> tuple[dict[str, Column], list[Row]]:
    """The columns, and a row for each run that has them all, None where there is no value."""
    rows = []
    for number, slot in enumerate(plan.slots, 1):
        outcome = outcomes.get(slot.key) or {"values": {}, "warnings": [], "error": slot.fault}
        rows.append(
            {"run": number, "sample": slot.variant.sample + 1, "record": slot.variant.record}
            | ({study.levels.kind: slot.level} if study.file.levels or study.suite else {})
            | outcome["values"]
            | {variable.key: variable.cell(place) for variable, place in study.picks(slot.variant)}
            | {"status": "failed" if "error" in outcome else "ok"}
            | {"warnings": tuple(outcome["warnings"]), "error": outcome.get("error")}
        )
    filled = {name for row in rows for name in row}
    columns = columns_of(study, filled, {row["analysis"] for row in rows if "analysis" in row})
    return columns, [{name: row.get(name) for name in columns} for row in rows]


def study_summary(study: Study, plan: Plan, columns: Mapping[str, Column], rows: Sequence[Row]) -> dict[str, Any]:
    """In SI. Nothing in it depends on where, or in how many sittings, the runs were solved."""
    levels, limits = study.levels, _limits(study, columns)
    count = len(levels.values)
    return {
        "format": FORMAT,
        "version": __version__,
        "title": study.file.title,
        "study": _settings(study),
        "first_case": first_case(study).to_dict(),
        "checksums": plan.checksums,
        "columns": {name: column._asdict() for name, column in columns.items()},
        "runs": len(rows),
        "failed": sum(row["status"] == "failed" for row in rows),
        "intensity": levels.intensity if levels.intensity in columns else None,
        "limits": limits,
        "levels": [
            {"level": level} | _level(rows[place::count], columns, limits) for place, level in enumerate(levels.values)
        ],
        "fragility": _fragilities(study, rows, limits) if levels.intensity in columns else {},
        "failures": _grouped([(row["run"], row["error"]) for row in rows if row["error"]], exact=True),
        "warnings": [*study.warnings, *_warnings(rows)],
    }


def _settings(study: Study) -> dict[str, Any]:
    return {
        "set": dict(study.changes),
        "grid": {each.key: [each.cell(place) for place in range(len(each.values))] for each in study.grid},
        "random": {
            each.key: each.distribution.model_dump(exclude_none=True) for each in study.random if each.distribution
        },
        "samples": study.file.samples,
        "sampling": study.file.sampling,
        "seed": study.file.seed,
        "records": study.suite,
        "levels": {"kind": study.levels.kind, "period": study.levels.period, "damping": study.levels.damping},
    }


def _limits(study: Study, columns: Mapping[str, Column]) -> dict[str, float]:
    limits = study.file.limits
    given = {name: limit for name, limit in limits if limit is not None and name in columns}
    if "tension" in given and "tension_ratio" not in limits.model_fields_set:
        given.pop("tension_ratio", None)
    return given


def _exceeds(row: Row, name: str, limit: float) -> bool | None:
    if row[name] is None:
        return None
    return bool(row[name] < limit if name == "sliding_factor" else row[name] > limit)


def _judged(rows: Sequence[Row], name: str) -> list[Row]:
    """A solved run that lacks the measure is not a trial of its limit; a failed one might have been."""
    return [row for row in rows if row[name] is not None or row["error"]]


def _level(rows: Sequence[Row], columns: Mapping[str, Column], limits: Mapping[str, float]) -> dict[str, Any]:
    solved = [row for row in rows if not row["error"]]
    inputs = [name for name, column in columns.items() if column.role in ("grid", "random")]
    inputs = [name for name in inputs if all(is_number(row[name]) for row in solved)]
    statistics, sensitivity = {}, {}
    for name in (name for name, column in columns.items() if column.role in ("level", "measure", "output")):
        if having := [row for row in solved if is_number(row[name])]:
            values = [row[name] for row in having]
            statistics[name] = spread(values)
            if columns[name].role != "level":
                sensitivity[name] = rank_regression({key: [row[key] for row in having] for key in inputs}, values)
    exceeding = {name: sum(bool(_exceeds(row, name, limit)) for row in solved) for name, limit in limits.items()}
    counts = {"runs": len(rows), "failed": len(rows) - len(solved), "exceeding": exceeding}
    return counts | {"statistics": statistics, "sensitivity": sensitivity}


def _fragilities(study: Study, rows: Sequence[Row], limits: Mapping[str, float]) -> dict[str, Any]:
    def of(chosen: Sequence[Row], name: str) -> dict[str, Any]:
        chosen = _judged(chosen, name)
        exceeded = [_exceeds(row, name, limits[name]) for row in chosen]
        return fragility([row[study.levels.intensity] for row in chosen], exceeded, len(study.levels.values))

    def by(key: str, name: str) -> list[dict[str, Any]]:
        values = dict.fromkeys(row[key] for row in rows)
        return [{"value": value} | of([row for row in rows if row[key] == value], name) for value in values]

    keys = [each.key for each in study.grid if 1 < len(each.values) <= _MOST_GROUPS]
    return {name: of(rows, name) | {"by": {key: by(key, name) for key in keys}} for name in limits}


def _grouped(messages: Sequence[tuple[int, str]], exact: bool) -> list[dict[str, Any]]:
    """Messages with their runs. Unless `exact`, those that differ only in figures go under the first."""
    groups: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for run, text in messages:
        groups[text if exact else _FIGURES.sub("", text)].setdefault(run, text)
    return [{"message": next(iter(runs.values())), "runs": list(runs)} for runs in groups.values()]


def _warnings(rows: Sequence[Row]) -> list[str]:
    groups = _grouped([(row["run"], text) for row in rows for text in row["warnings"]], exact=False)
    return [
        f"Run {runs[0]}{f' and {len(runs) - 1:,} more like it' if runs[1:] else ''}: {message}"
        for message, runs in (group.values() for group in groups)
    ]


def finite(value: Any) -> Any:
    """Plain values for JSON, which has null for a value without bound."""
    if isinstance(value, Mapping):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    if hasattr(value, "tolist"):
        return finite(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
