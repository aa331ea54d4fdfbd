"""A case solved with its errors, and refined until its headlines are within `analysis.tolerance`."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from math import inf, isfinite
from typing import NamedTuple

from fem import progress
from fem.analysis.memo import Memo
from fem.case.combined import combined_cases
from fem.case.dam_case import DamCase
from fem.errors import DamfemError
from fem.forks import in_copy
from fem.pipeline.dam.accuracy.companions import Foreseen, can_foresee, foreseen_companions, has_own_mesh, with_errors
from fem.pipeline.dam.accuracy.concentrations import gains_at_bends
from fem.pipeline.dam.accuracy.discretisation import Discretisation
from fem.pipeline.dam.accuracy.readings import readings
from fem.pipeline.dam.combinations import solve_assessment
from fem.pipeline.dam.gathered import with_warnings
from fem.pipeline.dam.nonlinear.scatter import with_scatter, without_scatter
from fem.pipeline.dam.nonlinear.solve import solved_once
from fem.pipeline.dam.result import DamResult
from fem.results.headline import MEASURES
from fem.warning import RunWarning

_MOST_REFINEMENTS = 5
_MOST_UNKNOWNS = 400_000  # no mesh is refined to more unasked
_SIZE_STEP = 0.6
_MODES_STEP = 1.4
_ROCK_EXTENT_STEP = 1.2
_OF_TOLERANCE_BY_SAMPLING = 0.25
_BEYOND_REFINEMENT = 2  # tolerances: a greater gain at a bend is more than refinement within the limits uses up
_NEAR_ZERO = 0.02  # of the compression, for a tension; of the width, for a part of it
_NEAR_THRESHOLD = 0.1  # of a factor of safety of 1, at which slip begins
# The bearing stress has no limit as a block nears overturning; the linear tension crosses joints that would open.
_NOT_JUDGED = ("bearing", "linear_tension")


class _Miss(NamedTuple):
    """A headline that is not within the tolerance."""

    fraction: float  # its error over its size
    by_sampling: float  # the part of that which may be missed between time steps
    label: str
    obstacle: str  # why refinement would not serve; empty if it may


def solve_with_accuracy(case: DamCase, memo: Memo | None = None) -> DamResult:
    """The case with its combinations; and with its errors, and refined, if it asks for that.

    A second process may solve the companions from the start.
    """
    ahead = in_copy(partial(foreseen_companions, case)) if can_foresee(case) else nullcontext(lambda: None)
    with solved_once(), ahead as foreseen:
        result = solve_assessment(case, memo)
        if not any("accuracy" in each.case.analyses for each in (result, *result.combinations.values())):
            return without_scatter(result)
        progress.step("Estimating the error")
        result = _with_linear_errors(case, result, foreseen())
    return with_scatter(case, result, memo)


def _with_linear_errors(case: DamCase, result: DamResult, foreseen: Foreseen | None) -> DamResult:
    as_written = Discretisation.as_written(result.mesh)
    result = with_errors(case, result, as_written, foreseen)
    tolerance = tolerance_of(case)
    if tolerance is None:
        return result
    return _refined(case, result, as_written, tolerance)


def tolerance_of(case: DamCase) -> float | None:
    """The least of the case's and its combinations', which are refined together."""
    cases = [case, *(each.case for each in combined_cases(case).values())]
    return min((each.analysis.tolerance for each in cases if each.analysis.tolerance), default=None)


def _refined(case: DamCase, result: DamResult, solved_as: Discretisation, tolerance: float) -> DamResult:
    asked = result.case
    dimension = result.mesh.dimension
    refinements = 0
    limit = ""
    while not limit and any(not miss.obstacle for miss in _misses(result, tolerance)):
        finer = _finer(result, solved_as, tolerance)
        growth = (solved_as.size / finer.size * 2 ** (finer.splits - solved_as.splits)) ** dimension
        if refinements == _MOST_REFINEMENTS:
            limit = f"the limit is {_MOST_REFINEMENTS} refinements; begin from a smaller mesh.size"
        elif result.unknowns * growth > _MOST_UNKNOWNS:
            limit = f"a finer mesh would pass {_MOST_UNKNOWNS:,} unknowns, the limit of refinement"
        else:
            try:
                result = _solved_finer(case, finer, dimension, refinements + 1)
                solved_as = finer
                refinements += 1
            except (DamfemError, MemoryError) as error:
                limit = f"a finer mesh could not be solved ({str(error).rstrip('.') or 'the memory ran out'})"

    misses = _misses(result, tolerance)
    result = _told(result, asked, solved_as, refinements, is_met=not misses)
    return with_warnings(result, [_not_met(miss, tolerance, limit) for miss in misses])


def _finer(result: DamResult, solved_as: Discretisation, tolerance: float) -> Discretisation:
    """A shorter time step if peaks are missed between steps, and a finer mesh with more modes for the rest."""
    misses = [miss for miss in _misses(result, tolerance) if not miss.obstacle]
    finer = solved_as
    if any(miss.by_sampling > _OF_TOLERANCE_BY_SAMPLING * tolerance for miss in misses):
        finer = replace(finer, time_splits=finer.time_splits + 1)
        if all(miss.fraction - miss.by_sampling < (1 - _OF_TOLERANCE_BY_SAMPLING) * tolerance for miss in misses):
            return finer
    finer = replace(finer, modes=finer.modes * _MODES_STEP, rock_extent=finer.rock_extent * _ROCK_EXTENT_STEP)
    if has_own_mesh(result):
        return replace(finer, splits=finer.splits + 1)
    return replace(finer, size=finer.size * _SIZE_STEP)


def _solved_finer(case: DamCase, finer: Discretisation, dimension: int, count: int) -> DamResult:
    with progress.working_on(f"Refinement {count}"):
        result = with_errors(case, finer.solve(case, dimension), finer)
    if not result.summary["accuracy"]:
        raise DamfemError("its error could not be estimated within the limits")
    return result


def _misses(result: DamResult, tolerance: float) -> list[_Miss]:
    """Among the headlines, and the values of each combination that a criterion judges."""
    if not result.summary["accuracy"]:
        return [_Miss(inf, 0.0, "each headline", "no error could be estimated")]
    wanted = {(headline.combination, name) for name, headline in result.headlines.items() if name not in _NOT_JUDGED}
    wanted |= {(check.headline.combination, check.name) for check in result.verdict.checks}
    misses = []
    for combination, name in sorted(wanted):
        part = result.combinations.get(combination, result)
        if name not in part.headlines or not isfinite(part.headlines[name].value):
            continue
        size = abs(part.headlines[name].value)
        error = part.headline_errors.get(name, inf)  # it has none if it is without bound on the other meshes
        if error > tolerance * size:
            label = MEASURES[name].label.lower() + (f' in "{combination}"' if combination else "")
            key = f"headlines.{name}.value"
            values = readings(part)
            fractions = (error / size, values[key].missed / size) if size else (inf, 0.0)
            obstacle = _obstacle(part, name)
            if not obstacle and gains_at_bends(part, values).get(key, 0.0) > _BEYOND_REFINEMENT * tolerance * size:
                obstacle = (
                    "the stress at a mild inward bend of the outline grows with every refinement; if the face is "
                    "curved there, draw it with more points"
                )
            misses.append(_Miss(*fractions, label, obstacle))
    return misses


def _obstacle(result: DamResult, name: str) -> str:
    headlines = result.headlines
    size = abs(headlines[name].value)
    sliding_factor = headlines.get("sliding_factor")
    if name == "slip" and sliding_factor and abs(sliding_factor.value - 1) < _NEAR_THRESHOLD:
        return "the plane is at the threshold of sliding, where the slip is out of all proportion to its cause"
    is_slight_tension = abs(headlines["tension"].value) < _NEAR_ZERO * headlines["compression"].value
    is_slight_part = name in ("resultant", "cracked_fraction") and size < _NEAR_ZERO
    if not size or is_slight_part or (name.startswith("tension") and is_slight_tension):
        return "the value is near zero, so that a slight error is a large fraction of it"
    return ""


def _told(result: DamResult, asked: DamCase, solved_as: Discretisation, refinements: int, is_met: bool) -> DamResult:
    """The result under the case as it was asked, with what refinement made of its mesh and modes."""
    solved = solved_as.applied_to(asked)
    refinement = {
        "met": is_met,
        "refinements": refinements,
        "mesh_size": solved.mesh.size,
        "splits": solved_as.splits,
        "time_splits": solved_as.time_splits,
        "modes": solved.analysis.modes,
        "rock_extent": solved.foundation.extent,
    }
    assumptions = result.assumptions
    if refinements:
        scale = solved_as.size / 2**solved_as.splits
        assumptions += (
            f"For analysis.tolerance, the elements were made {scale:.2g} times the size that the case gives, any "
            f"history's step {0.5**solved_as.time_splits:g} times the usual, and "
            f"{solved.analysis.modes} modes were taken.",
        )
    summary = result.summary | {"case": asked.to_dict(), "refinement": refinement}
    return replace(result, case=asked, assumptions=assumptions, summary=summary)


def _not_met(miss: _Miss, tolerance: float, limit: str) -> RunWarning:
    return RunWarning(
        "tolerance-not-met",
        "caution",
        "analysis.tolerance = {tolerance:g} is not met by {label}, which may be {amount} off: {reason}.",
        tolerance=tolerance,
        label=miss.label,
        amount=f"{100 * miss.fraction:.2g}%" if miss.fraction < 1 else "wholly",
        reason=miss.obstacle or limit,
    )
