"""The nonlinear analysis run again, on other meshes and with slightly other strengths, for the range of its values.

A cracked dam's response does not converge as a linear one does, since a slight change moves a crack, and with it all
that follows. So nothing is extrapolated: a value's error is the furthest that any rerun is from it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from fem import progress
from fem.analysis.memo import Memo
from fem.case.dam_case import DamCase
from fem.case.design import Stability
from fem.case.joint_strength import lift_strength
from fem.case.nonlinear import NonlinearSettings
from fem.case.table import Table
from fem.errors import DamfemError
from fem.pipeline.dam.combinations import solve_assessment
from fem.pipeline.dam.gathered import with_warnings
from fem.pipeline.dam.nonlinear.readings import headline_values, nonlinear_values, rests_on_nonlinear
from fem.pipeline.dam.result import DamResult, judged
from fem.pipeline.dam.suite import solve_run
from fem.results.headline import MEASURES
from fem.results.scatter import Rerun, Scatter, Spread
from fem.warning import RunWarning

AnyTable = TypeVar("AnyTable", bound=Table)

# Factors on the size of the triangles, and on the tensile strengths. Stronger concrete needs smaller triangles.
_CHANGES = ((0.85, 1.0), (1.15, 1.0), (0.93, 1.03), (1.06, 0.97))
_OWN = ""  # among the combinations' names, the case as it is written


@dataclass(frozen=True)
class _Change:
    """A change that applies alike to a case and to each of its combinations."""

    size: float
    strength: float
    usual_size: float  # m

    def applied_to(self, case: DamCase) -> DamCase:
        if "nonlinear" not in case.analyses:
            return case
        settings = (case.nonlinear or NonlinearSettings()).model_copy(update={"size": self.size * self.usual_size})
        dam = self._stronger(case.dam).model_copy(update={"zone": tuple(map(self._stronger, case.dam.zone))})
        joints = tuple(map(self._stronger, case.joint))
        stability = case.stability and self._stronger_lifts(self._stronger(case.stability))
        return case.model_copy(update={"nonlinear": settings, "dam": dam, "joint": joints, "stability": stability})

    def _stronger_lifts(self, settings: Stability) -> Stability:
        """Lifts that are as strong as the concrete must stay so, or the rerun would judge them as weak."""
        changes = {"joint_cohesion": self.strength * lift_strength(settings, None).cohesion}
        if settings.joint_tensile_strength is not None:
            changes["joint_tensile_strength"] = self.strength * settings.joint_tensile_strength
        return settings.model_copy(update=changes)

    def _stronger(self, table: AnyTable) -> AnyTable:
        given = {key: getattr(table, key, None) for key in ("tensile_strength", "dynamic_tensile_strength")}
        return table.model_copy(update={key: self.strength * value for key, value in given.items() if value})


class _Reading(NamedTuple):
    """All that is kept of a rerun, for the case or for one combination."""

    rerun: Rerun
    values: dict[str, float]


def with_scatter(case: DamCase, result: DamResult, memo: Memo | None = None) -> DamResult:
    """The result with the range of each nonlinear value, and its error under `accuracy`. As it is, if it has none.

    A 3D dam has none: its joints are where they are, so it converges as the linear analyses do.
    """
    parts = _parts(result)
    sizes = [part.nonlinear.size for part in parts.values() if part.nonlinear and not part.nonlinear.solid]
    if not sizes:
        return result
    memo = memo or Memo()
    solves = []
    warnings = []
    for number, (size, strength) in enumerate(_CHANGES, 1):
        try:
            with progress.working_on(f"Rerun {number} of {len(_CHANGES)}"):
                solves.append(_read_rerun(case, result, _Change(size, strength, min(sizes)), memo))
        except DamfemError as error:
            warnings.append(_not_solved(number, error))
    if not solves:
        return with_warnings(result, warnings)

    combinations = {
        name: _with_spreads(each, [solve[name] for solve in solves]) for name, each in result.combinations.items()
    }
    errors = dict(result.summary.get("accuracy", {}))
    for name, each in combinations.items():
        errors = {key: error for key, error in errors.items() if not key.startswith(f"combinations.{name}.")}
        errors |= {f"combinations.{name}.{key}": error for key, error in each.summary["accuracy"].items()}
    whole = replace(result, combinations=combinations, summary=result.summary | {"accuracy": errors})
    return with_warnings(_with_spreads(whole, [solve[_OWN] for solve in solves]), warnings)


def without_scatter(result: DamResult) -> DamResult:
    """The result of one run alone, with a warning if it passes after a crack has gone through, under any record."""
    if not result.verdict.passed or all(warning.code != "results-scatter" for warning in result.warnings):
        return result
    warning = RunWarning(
        "pass-after-through-crack",
        "serious",
        "This pass comes from one run in which the dam cracks through. On another mesh the later cracks may go "
        'elsewhere, and the factor of safety that they leave may be half as much. Add "accuracy" to analysis.run '
        "before you rely on it.",
    )
    return with_warnings(result, [warning])


def _parts(result: DamResult) -> dict[str, DamResult]:
    return {_OWN: result, **result.combinations}


def _read_rerun(case: DamCase, result: DamResult, change: _Change, memo: Memo) -> dict[str, _Reading]:
    others = _parts(solve_assessment(case, memo, change.applied_to))
    readings = {}
    for name, part in _parts(result).items():
        other = same_record = others[name]
        if part.nonlinear and part.suite and other.suite and part.suite.governing.label != other.suite.governing.label:
            same_record = solve_run(change.applied_to(part.case), part.suite.governing, memo)

        values = nonlinear_values(same_record, like=part)
        headlines = headline_values(other)
        for measure, headline in other.headlines.items():
            key = f"headlines.{measure}.value"
            rivals = (headline, part.headlines.get(measure, headline))
            if key in headlines and any(rests_on_nonlinear(part, rival) for rival in rivals):
                values[key] = headlines[key]
        rerun = Rerun(
            size=change.size,
            strength=change.strength,
            fails=_happens(other, "failure"),
            cracks_through=_happens(other, "through_crack"),
            passed=_verdict_with(part, other),
        )
        readings[name] = _Reading(rerun, values)
    return readings


def _happens(result: DamResult, flag: str) -> bool:
    return flag in result.headlines and bool(result.headlines[flag].value)


def _verdict_with(result: DamResult, rerun: DamResult) -> bool | None:
    """The verdict with the rerun's nonlinear values. The linear checks stay as the run has them."""
    both = (*result.verdict.checks, *rerun.verdict.checks)
    changed = {(each.headline.combination, each.name) for each in both if rests_on_nonlinear(result, each.headline)}
    checks = [each for each in result.verdict.checks if (each.headline.combination, each.name) not in changed]
    checks += [each for each in rerun.verdict.checks if (each.headline.combination, each.name) in changed]
    return all(check.passed for check in checks) if checks else None


def _with_spreads(result: DamResult, readings: Sequence[_Reading]) -> DamResult:
    spreads = {}
    for key, value in (nonlinear_values(result, like=result) | headline_values(result)).items():
        others = [reading.values[key] for reading in readings if key in reading.values]
        if math.isfinite(value) and (others or not key.startswith("headlines.")):
            spreads[key] = Spread(value, min([value, *others]), max([value, *others]), runs=1 + len(others))

    errors = dict(result.summary.get("accuracy", {}))
    for flag in ("failure", "through_crack"):
        errors.pop(f"headlines.{flag}.value", None)
    for key, spread in spreads.items():
        if math.isfinite(spread.error) and spread.runs > 1:
            errors[key] = max(spread.error, errors.get(key, 0.0))
        else:
            errors.pop(key, None)
    summary = result.summary | {"accuracy": errors}
    if not spreads:
        return judged(replace(result, summary=summary))

    reruns = tuple(reading.rerun for reading in readings)
    scatter = Scatter(reruns, spreads, any(rerun.passed != result.verdict.passed for rerun in reruns))
    assumption = (
        f"The nonlinear values' errors are the furthest that {len(reruns)} reruns are from them, with triangles up to "
        "15% larger or smaller and tensile strengths up to 3% higher or lower. So few runs understate the range."
    )
    summary["scatter"] = scatter.summary()
    result = replace(result, scatter=scatter, summary=summary, assumptions=(*result.assumptions, assumption))
    misses = list(_beyond_tolerance(result, scatter))
    if misses and "refinement" in summary:
        summary["refinement"] = summary["refinement"] | {"met": False}
    return judged(with_warnings(result, [*_differences(result, scatter), *misses]))


def _beyond_tolerance(result: DamResult, scatter: Scatter) -> Iterator[RunWarning]:
    tolerance = result.case.analysis.tolerance
    if tolerance is None:
        return
    spreads = {name: scatter.spreads.get(f"headlines.{name}.value") for name in result.headlines}
    names = [name for name, spread in spreads.items() if spread and spread.error > tolerance * abs(spread.value)]
    if names:
        yield RunWarning(
            "scatter-over-tolerance",
            "caution",
            "analysis.tolerance = {tolerance:g} is not met by what the nonlinear analysis gives, which refinement does "
            "not narrow: {labels}.",
            tolerance=tolerance,
            labels="; ".join(MEASURES[name].label.lower() for name in names),
        )


def _differences(result: DamResult, scatter: Scatter) -> Iterator[RunWarning]:
    reruns = scatter.reruns
    runs = len(reruns) + 1
    if scatter.verdict_differs:
        yield RunWarning(
            "verdict-scatters",
            "serious",
            "The verdict is not settled: the dam fails in {count} of {runs} runs that differ only in the nonlinear "
            "analysis's mesh, and by a few per cent in strength. Do not rely on a pass.",
            count=[result.verdict.passed, *(rerun.passed for rerun in reruns)].count(False),
            runs=runs,
        )
    events = {
        "slides away or topples": _happens(result, "failure") + sum(rerun.fails for rerun in reruns),
        "is cracked through": _happens(result, "through_crack") + sum(rerun.cracks_through for rerun in reruns),
    }
    for event, count in events.items():
        if 0 < count < runs:
            yield RunWarning(
                "outcome-scatters",
                "caution",
                "The dam {event} in {count} of {runs} runs that differ only in the nonlinear analysis's mesh, and by a "
                "few per cent in strength.",
                event=event,
                count=count,
                runs=runs,
            )


def _not_solved(number: int, error: DamfemError) -> RunWarning:
    return RunWarning(
        "rerun-not-solved",
        "caution",
        "The range of the nonlinear values lacks rerun {number}, which could not be solved: {reason}",
        number=number,
        reason=str(error),
    )
