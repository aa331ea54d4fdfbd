"""A study, read and checked: which case each of its runs is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from fem.case.checks import check_dam_case
from fem.case.dam_case import DamCase
from fem.case.messages import validated
from fem.case.overrides import overridden
from fem.errors import InputError
from fem.study.keys import located
from fem.study.suite import Suite
from fem.study.tables import Levels, StudyFile
from fem.study.variables import Variable


@dataclass(frozen=True)
class Variant:
    """One point of the grid, one sample and one record: what is solved once for all levels."""

    point: tuple[int, ...]  # the place of each grid key's value
    sample: int
    record: str | None


@dataclass(frozen=True)
class Study:
    source: str  # its name in messages
    folder: Path
    file: StudyFile
    base: Mapping[str, Any]  # the base case as written
    base_folder: Path
    changes: Mapping[str, Any]  # [set]
    grid: tuple[Variable, ...]
    random: tuple[Variable, ...]
    suite: Suite
    warnings: tuple[str, ...] = ()

    @property
    def levels(self) -> Levels:
        return self.file.levels or Levels(scale=(1.0,))

    def variants(self, fixed: Mapping[int, int] | None = None) -> Iterator[Variant]:
        """In the table's order; `fixed` holds some of the grid's keys, by their place, at one value."""
        fixed = fixed or {}
        axes = ([fixed[axis]] if axis in fixed else range(len(each.values)) for axis, each in enumerate(self.grid))
        records: list[str | None] = [*self.suite] or [None]
        for point in product(*axes):
            for sample, record in product(range(self.file.samples or 1), records):
                yield Variant(point, sample, record)

    def picks(self, variant: Variant) -> list[tuple[Variable, int]]:
        """Each varied key, with the place of its value in this variant."""
        return [*zip(self.grid, variant.point, strict=True), *((each, variant.sample) for each in self.random)]

    def case(self, variant: Variant, source: str = "case") -> DamCase:
        return self.changed({each.key: each.values[at] for each, at in self.picks(variant)}, variant.record, source)

    def changed(self, values: Mapping[str, Any], record: str | None, source: str) -> DamCase:
        """The base case under a record of the suite, with [set] and these values laid over it."""
        changes = {**self.changes, **values}
        # A whole table goes in before any key inside it.
        changes = {key: located(key, changes[key], self.folder) for key in sorted(changes, key=lambda k: k.count("."))}
        data = {**self.base, "motion": self.suite[record]} if record else self.base
        try:
            data = overridden(data, changes)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        case = validated(DamCase, data, source, self.base_folder)
        try:
            check_dam_case(case)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        return case
