"""The shape of one comparison between damfem and something independent of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Literal

from fem.arrays import Array

Kind = Literal["exact", "approximate", "published", "cross-check"]


@dataclass(frozen=True)
class Row:
    """One number against its reference."""

    quantity: str
    reference: float
    computed: float
    tolerance: float | None  # relative; None where an approximate method's error is reported, not judged
    scale: float | None = None  # what the error is relative to, where the reference itself is near zero

    @property
    def error(self) -> float:
        return (self.computed - self.reference) / abs(self.scale or self.reference)

    @property
    def passed(self) -> bool:
        return isfinite(self.error) and (self.tolerance is None or abs(self.error) <= self.tolerance)


@dataclass(frozen=True)
class Curve:
    label: str
    x: Array
    y: Array
    style: Literal["line", "dashed", "points"] = "line"


@dataclass(frozen=True)
class Chart:
    """A figure of a source, redrawn from our numbers."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = False


@dataclass(frozen=True)
class Outcome:
    rows: Sequence[Row]
    charts: Sequence[Chart] = ()


@dataclass(frozen=True)
class Comparison:
    name: str
    title: str
    kind: Kind
    source: str
    note: str  # the set-up, and the reason for any known difference
    compute: Callable[[], Outcome]


def comparison(title: str, kind: Kind, source: str) -> Callable[[Callable[[], Outcome]], Comparison]:
    """Turn a function into a comparison named after it; its docstring becomes the note.

    Every module-level comparison in this package feeds `damfem validate`, the tests and the docs.
    """

    def define(compute: Callable[[], Outcome]) -> Comparison:
        note = " ".join((compute.__doc__ or "").split())
        return Comparison(compute.__name__.replace("_", "-"), title, kind, source, note, compute)

    return define
