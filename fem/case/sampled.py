"""An outline whose points were taken at even steps, as from a table of widths, and pass by an inward corner.

A case keeps only the points at which its outline bends. Those between them are what tells such an edge from a chamfer,
so they are remembered here. A point is the complex number x + iy.
"""

from cmath import phase
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import radians, sin
from typing import Any

from fem.case.polygon import XY, area, edges
from fem.warning import Quantity, RunWarning

_IN_LINE = 0.0015  # m: a point's offset from the line between its neighbours, if it is rounded to millimetres
_ROUNDED_TURN = radians(3)  # between steps along a straight face, whose widths are rounded
_LEAST_STEPS = 5  # in line, to one side of the edge; fewer may be so by chance
_UNEVEN = 0.1  # of the longest step
_LEAST_TURN = radians(2)  # at each end of the edge
_LEAST_CORNER = radians(8)
_GREATEST_CORNER = radians(120)  # beyond this the edge is the back of a notch


@dataclass(frozen=True)
class Sampled:
    """The points as they were given, in m, if they pass by a corner. They do not make two dams differ."""

    points: tuple[XY, ...] = field(default=(), compare=False)
    warnings: tuple[RunWarning, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, points: Sequence[XY]) -> "Sampled":
        """From the points of a sound outline, in either direction."""
        warnings = tuple(_passed_corners(points))
        return cls(tuple(points), warnings) if warnings else cls()

    def write_back(self, dam: dict[str, Any]) -> None:
        """Put them in place of the outline's corners, among a dam's plain values."""
        if self.points:
            dam["outline"] = [list(point) for point in self.points]


def _passed_corners(points: Sequence[XY]) -> Iterator[RunWarning]:
    anticlockwise = points if area(points) > 0 else points[::-1]
    sides = [(complex(*start), complex(*end)) for start, end in edges(anticlockwise) if start != end]
    steps = [end - start for start, end in sides]
    for index, (start, _) in enumerate(sides):
        own = steps[index]
        before = [steps[(index - count) % len(steps)] for count in range(1, _LEAST_STEPS + 1)]
        after = [steps[(index + count) % len(steps)] for count in range(1, _LEAST_STEPS + 1)]
        turn_in, turn_out = -phase(own / before[0]), -phase(after[0] / own)
        if min(turn_in, turn_out) < _LEAST_TURN or not _LEAST_CORNER < turn_in + turn_out < _GREATEST_CORNER:
            continue
        if _is_sampled(own, before, after) or _is_sampled(own, after, before):
            to_corner = abs(own) * sin(turn_out) / sin(turn_in + turn_out)
            yield _warning(start + to_corner * before[0] / abs(before[0]))


def _is_sampled(own: complex, run: list[complex], other_side: list[complex]) -> bool:
    """Whether an edge carries on a run of even steps along a straight face.

    Rounded widths scatter as a survey does, which finds its own corners unless the face beyond is exactly plumb.
    """
    if not _are_even(own, *run):
        return False
    is_rounded = not other_side[0].real and all(abs(phase(step / run[0])) < _ROUNDED_TURN for step in run)
    return is_rounded or all(map(_are_in_line, run, run[1:]))


def _are_even(*steps: complex) -> bool:
    """In their lengths, or in their rises."""
    measures = ([abs(step) for step in steps], [abs(step.imag) for step in steps])
    return any(max(sizes) - min(sizes) < _UNEVEN * max(sizes) for sizes in measures)


def _are_in_line(step: complex, next_step: complex) -> bool:
    return abs(phase(next_step / step)) / (1 / abs(step) + 1 / abs(next_step)) < _IN_LINE


def _warning(corner: complex) -> RunWarning:
    return RunWarning(
        "corner-between-points",
        "caution",
        "The outline's points are at even steps, and an edge passes by the inward corner at {place:.5g} to which the "
        "faces lead. That adds concrete, and can hide half the stress there. Add the corner; or, if it is a "
        "chamfer, leave out the points that are in line.",
        place=Quantity.place((corner.real, corner.imag)),
    )
