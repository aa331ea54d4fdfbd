"""Checks of a study before it is run: a sure slip is refused, a likely one is warned of."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from fem.case.dam_case import DamCase
from fem.case.design import DesignAnalysis
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.study.study import Study, Variant

_MOST_TRIED = 2000  # variants, in search of one that is a valid case
_MOST_VALUES = 200  # of one key, checked beforehand
_WEAK = 0.25 * GRAVITY  # bare targets that all fall below this were probably meant in g


def check_study(study: Study, written_levels: Any) -> list[str]:
    """A value that no run can take is refused; one that only some cannot take fails those rows, later."""
    cases = [first_case(study)]
    for axis, variable in enumerate(study.grid):
        places = [*range(min(len(variable.values), _MOST_VALUES)), len(variable.values) - 1]
        cases += [_first_valid(study, study.variants({axis: place}), "grid") for place in places]
    _check_records_act(study, cases)
    _check_limits(study, cases)
    return _idle_keys(study, cases) + _bare_targets(study, written_levels)


def first_case(study: Study) -> DamCase:
    """The case of the first run that has one."""
    return _first_valid(study, study.variants(), "case")


def _first_valid(study: Study, variants: Iterable[Variant], table: str) -> DamCase:
    faults = []
    for variant in islice(variants, _MOST_TRIED):
        try:
            return study.case(variant, f"{study.source}: {table}")
        except InputError as error:
            faults.append(error)
    raise faults[0]


def _check_records_act(study: Study, cases: list[DamCase]) -> None:
    table = "[[record]]" if study.suite else "[levels]" if study.file.levels else None
    if table is None:
        return
    if any(case.motion is None for case in cases):
        raise InputError(f"{study.source}: [levels] needs a [[record]], or a [motion] table in the base case")
    if not all(uses_record(case) for case in cases):
        raise InputError(
            f'{study.source}: {table} would change nothing, since no analysis uses the record; add "history" to '
            "analysis.run under [set]"
        )
    sources = {"motion", "motion.horizontal", "motion.horizontal.file", "motion.horizontal.record"}
    if study.suite and (clash := sources & set(_keys(study))):
        raise InputError(f"{study.source}: {min(clash)} would replace every [[record]]; keep one of the two")


def uses_record(case: DamCase) -> bool:
    """Whether the analysis that a row reports is driven by [motion]."""
    from_record = "spectrum" in case.analyses and (case.spectrum is None or case.spectrum.source == "record")
    return case.motion is not None and ("history" in case.analyses or from_record)


def _check_limits(study: Study, cases: list[DamCase]) -> None:
    slides = [case for case in cases if "stability" in case.analyses]
    needs = {
        "tension_ratio": (any(case.dam.tensile_strength for case in cases), "`dam.tensile_strength`"),
        "sliding_factor": (bool(slides), 'a [stability] table, and "stability" in analysis.run'),
        "slip": (any("history" in case.analyses for case in slides), '"stability" and "history" in analysis.run'),
    }
    for name, (met, need) in needs.items():
        if name in study.file.limits.model_fields_set and not met:
            raise InputError(f"{study.source}: limits.{name} needs {need}")
    tension = study.file.limits.tension
    if tension and tension < 1e3:
        raise InputError(
            f"{study.source}: limits.tension = {tension:g} Pa looks like a unit slip. A bare number is in Pa; give "
            'any other unit with it, such as "2.9 MPa".'
        )


def _keys(study: Study) -> list[str]:
    return [*study.changes, *(variable.key for variable in (*study.grid, *study.random))]


def _idle_keys(study: Study, cases: list[DamCase]) -> list[str]:
    """Keys that no run reads would be reported as having no influence."""
    reasons = {
        f"{name}.": f'"{name}" is not in analysis.run'
        for name in DesignAnalysis
        if all(name not in case.analyses for case in cases)
    }
    if all(case.foundation.model == "rigid" for case in cases):
        reasons["foundation."] = 'foundation.model is "rigid"'
    if all(case.reservoir is None or case.reservoir.model != "compressible" for case in cases):
        waves = ("reservoir.sound_speed", "reservoir.bottom_reflection")
        reasons |= dict.fromkeys(waves, 'reservoir.model is not "compressible"')
    drawn = {variable.key for variable in study.random}
    if drawn & {"foundation.model", "reservoir.model", "analysis.run"}:
        return []  # the cases at hand do not show every choice
    return [
        f"{key} has no effect, because {reason}."
        for key in _keys(study)
        for start, reason in reasons.items()
        if key.startswith(start) and key != "foundation.model"
    ]


def _bare_targets(study: Study, written: Any) -> list[str]:
    levels = study.levels
    if levels.scale or max(levels.values) >= _WEAK or not isinstance(written, Mapping):
        return []
    given = written[levels.kind]
    if any(isinstance(value, str) for value in (given if isinstance(given, list | tuple) else [given])):
        return []
    top = max(levels.values)
    return [
        f"levels.{levels.kind} has bare numbers, which are in m/s²: the highest is {top / GRAVITY:.3g} g, under "
        f'{_WEAK / GRAVITY:g} g. If g was meant, write "{top:g} g".'
    ]
