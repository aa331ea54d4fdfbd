"""Whether a linear analysis suffices, by the demand–capacity criteria of USACE EM 1110-2-6051."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Array, Indices
from fem.case.design import Performance
from fem.design.notes import Notes
from fem.errors import InputError
from fem.results.analyses import DamSolution, History

_LEVELS = 21
_BLOCK = 200_000  # values of one stress component held at a time


@dataclass(frozen=True)
class PerformanceCheck:
    """The demand–capacity ratio is the largest total principal tension over the tensile strength."""

    ratios: Array  # at each node
    ratio: float  # the greatest, with the face stress standing in on singular corners
    at: Array
    corner_ratio: float | None  # the greatest on singular corners, which depends on the mesh and decides nothing
    levels: Array  # of the ratio, from 1 to its limit
    areas: Array  # the share of the section that passes each level
    durations: Array  # the longest total time that any one point spends above each level
    allowed_durations: Array
    limits: Performance

    @property
    def overstressed_area(self) -> float:
        return float(self.areas[0])

    @property
    def duration(self) -> float:
        """The longest total time above the tensile strength."""
        return float(self.durations[0])

    @property
    def worst_level(self) -> int:
        """The index of the lowest level whose duration is over its limit, or else of the passed one nearest it."""
        excess = np.where(self.durations > 0, self.durations - self.allowed_durations, -np.inf)
        return int((excess > 0).argmax() if (excess > 0).any() else excess.argmax())

    @property
    def failures(self) -> dict[str, str]:
        """A phrase for each criterion that is not met."""
        limits, found = self.limits, {}
        if self.ratio > limits.max_ratio:
            found["ratio"] = f"tension reaches {self.ratio:.2f} times the strength (limit {limits.max_ratio:g})"
        if self.overstressed_area > limits.max_area:
            found["area"] = f"{self.overstressed_area:.1%} of the section is overstressed (limit {limits.max_area:.0%})"
        level = self.worst_level
        if self.durations[level] > self.allowed_durations[level]:
            times = f"{self.levels[level]:.3g} times " if level else ""
            found["duration"] = (
                f"tension stays above {times}the strength for {self.durations[level]:.3f} s "
                f"(limit {self.allowed_durations[level]:.3f} s)"
            )
        return found

    @property
    def linear_suffices(self) -> bool:
        return not self.failures

    @property
    def verdict(self) -> str:
        if failures := self.failures:
            return f"Linear analysis does not suffice, and a nonlinear one is needed: {'; '.join(failures.values())}."
        if self.ratio <= 1:
            return (
                "Linear analysis suffices: singular peaks apart, tension reaches no more than "
                f"{max(self.ratio, 0):.2f} times the strength."
            )
        return (
            f"Linear analysis suffices, though some cracking is likely: tension reaches {self.ratio:.2f} times the "
            f"strength, and passes it in {self.overstressed_area:.1%} of the section for at most {self.duration:.3f} s."
        )

    def summary(self) -> dict[str, Any]:
        keys = ("linear_suffices", "verdict", "ratio", "at", "corner_ratio", "overstressed_area", "duration")
        curves = ("levels", "areas", "durations", "allowed_durations")
        return {key: getattr(self, key) for key in keys + curves} | {"failed": list(self.failures)}


def performance(solution: DamSolution, notes: Notes) -> PerformanceCheck:
    body, history, limits = solution.body, solution.history, solution.case.performance or Performance()
    if history is None:
        raise InputError("analysis.run: `performance` needs `history` too")
    ratios = history.envelope.tension / body.strength
    levels = np.linspace(1, limits.max_ratio, _LEVELS)
    clear = np.flatnonzero(~body.singular)
    places, peaks = body.points[clear], ratios[clear]
    steps = _node_steps(solution, history, clear[peaks > 1], levels)

    corner_places, corner_ratios = _corner_faces(solution, history)
    places, peaks = np.vstack([places, corner_places]), np.append(peaks, corner_ratios.max(axis=1))
    steps = np.maximum(steps, _most_steps_above(corner_ratios, levels))

    notes.assume(
        "The performance limits follow second-hand accounts of USACE EM 1110-2-6051. Close to a singular corner, "
        "the face stress from the section's force and moment stands for the finite-element stress."
    )
    return PerformanceCheck(
        ratios=ratios,
        ratio=float(peaks.max()),
        at=places[peaks.argmax()],
        corner_ratio=float(ratios[body.singular].max()) if body.singular.any() else None,
        levels=levels,
        areas=(ratios > levels[:, None]) @ body.volume / body.volume.sum(),
        durations=steps * float(history.time[1] - history.time[0]),
        allowed_durations=np.linspace(limits.max_duration, 0, _LEVELS),
        limits=limits,
    )


def _node_steps(solution: DamSolution, history: History, nodes: Indices, levels: Array) -> Array:
    """The most steps that any of these nodes spends above each level."""
    most = np.zeros(len(levels))
    # The centre and the two legs of Mohr's circle, in units of the strength.
    mohr = np.array([[0.5, 0.5, 0], [0.5, -0.5, 0], [0, 0, 1]])
    strength = solution.body.strength[nodes]
    static = mohr @ (solution.static.fields.stress[nodes] / strength[:, None]).T
    shapes = np.einsum("ij,njs->ins", mohr, history.shapes.stress[nodes] / strength[:, None, None])
    # No node can pass its strength while the shapes' amplitudes are small, as they are for most of a record.
    reach = (np.abs(shapes[0]) + np.hypot(shapes[1], shapes[2])).max(axis=0, initial=0)
    margin = 1 - (static[0] + np.hypot(static[1], static[2])).max(initial=0)
    amplitudes = history.amplitudes[np.abs(history.amplitudes) @ reach >= margin].T
    size = max(_BLOCK // max(amplitudes.shape[1], 1), 1)
    for start in range(0, len(nodes), size):
        centre, first, second = shapes[:, start : start + size] @ amplitudes + static[:, start : start + size, None]
        most = np.maximum(most, _most_steps_above(centre + np.sqrt(first**2 + second**2), levels))
    return most


def _most_steps_above(ratios: Array, levels: Array) -> Array:
    """For ratios (points, steps), the most steps that one point spends above each level."""
    point, step = np.nonzero(ratios > levels[0])
    band = np.searchsorted(levels, ratios[point, step]) - 1
    counts = np.bincount(point * len(levels) + band, minlength=len(ratios) * len(levels)).reshape(-1, len(levels))
    return np.asarray(counts[:, ::-1].cumsum(axis=1)[:, ::-1].max(axis=0, initial=0))


def _corner_faces(solution: DamSolution, history: History) -> tuple[Array, Array]:
    """The ends of cuts near singular corners, and the ratio there at each step by the section's force and moment."""
    body, sections = solution.body, solution.body.sections
    assert sections is not None
    ends = np.stack([sections.upstream, sections.downstream], axis=1)
    near, nodes = body.cut_ends_on_corners
    static = sections.along_faces(sections.face_stresses(solution.static.fields.section_forces[:, :, None]))[near]
    shapes = sections.face_stresses(history.shapes.section_forces)[near] * (1 + sections.batter[near, None] ** 2)
    along = static + shapes @ history.amplitudes.T
    return ends[near], along / body.strength[nodes, None]
