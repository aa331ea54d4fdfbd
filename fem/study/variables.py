"""The keys that a study varies, with the values that each takes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fem.case.messages import validated
from fem.errors import InputError
from fem.study.distributions import WITH_UNITS, Distribution, draw
from fem.study.tables import Steps, StudyFile
from fem.units import to_si


@dataclass(frozen=True)
class Variable:
    key: str
    unit: str  # of a bare number
    values: tuple[Any, ...]  # those of the grid, or one for each sample
    distribution: Distribution | None = None

    def cell(self, index: int) -> float | str:
        """A value as the table has it: a number in `unit`, or else text."""
        value = self.values[index]
        if isinstance(value, str | Path):
            try:
                return to_si(value, self.unit) if self.unit else str(value)
            except InputError:
                return str(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return value
        return json.dumps(value, ensure_ascii=False, default=str)


def is_steps(table: Mapping[str, Any]) -> bool:
    """A table of a grid that holds no list cannot be a step on the way to a key."""
    return not any(isinstance(value, Mapping) or _listed(value) is not None for value in table.values())


def is_distribution(table: Mapping[str, Any]) -> bool:
    return not all(isinstance(value, Mapping) for value in table.values())


def grid_variable(key: str, given: Any, unit: str, source: str) -> Variable:
    source = f"{source}: grid: {key}"
    if isinstance(given, Mapping):
        steps = validated(Steps, given, source)
        ends = _numbers({"min": steps.min, "max": steps.max}, unit, source)
        spacing = (ends["max"] - ends["min"]) / (steps.count - 1)
        given = [float(f"{ends['min'] + index * spacing:.9g}") for index in range(steps.count)]
    if not (values := _listed(given)):
        raise InputError(
            f"{source} = {given!r}: should be a list of values, or {{ min = ..., max = ..., count = ... }}"
        )
    variable = Variable(key, unit, tuple(value.tolist() if hasattr(value, "tolist") else value for value in values))
    if len({variable.cell(index) for index in range(len(values))}) < len(values):
        raise InputError(f"{source}: has the same value twice, which would count its runs double")
    return variable


def random_variable(key: str, given: Any, unit: str, source: str, file: StudyFile) -> Variable:
    source = f"{source}: random: {key}"
    if not isinstance(given, Mapping):
        raise InputError(f'{source} = {given!r}: should be a table such as {{ distribution = "uniform", min, max }}')
    sizes = {name: value for name, value in given.items() if name in WITH_UNITS}
    distribution = validated(Distribution, {**given, **_numbers(sizes, unit, source)}, source)
    values = draw(distribution, key, file.seed, file.samples or 1, latin=file.sampling == "latin")
    return Variable(key, unit, tuple(values), distribution)


def _listed(value: Any) -> list[Any] | None:
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, list | tuple | range) else None


def _numbers(values: Mapping[str, Any], unit: str, source: str) -> dict[str, float]:
    numbers = {}
    for name, value in values.items():
        try:
            if not unit and (isinstance(value, bool) or not isinstance(value, int | float)):
                raise InputError("should be a plain number, since this key has no unit")
            numbers[name] = to_si(value, unit)
        except InputError as error:
            raise InputError(f"{source}: {name} = {value!r}: {error}") from None
    return numbers
