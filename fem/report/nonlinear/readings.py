"""What the pages read from a nonlinear result: its cracks and joints as segments, and how far they moved."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fem.arrays import Array, Indices
from fem.results.analyses import DamSolution
from fem.results.nonlinear import LEAST_MOVEMENT, Crack, JointResponse, Nonlinear

CREST = "crest"  # the probe that every dam has

_ONE_PIECE = 1.5  # neighbours further apart than this times the length that they stand for have a gallery between


@dataclass(frozen=True)
class CrackSegments:
    """Those of every crack in turn, as `Frames.openings` has them. Lengths are in m and times in s."""

    ends: Array  # (segments, 2 ends, 2)
    crack: Indices  # counted from 1, as the report numbers them
    times: Array
    openings: Array
    final_openings: Array
    slips: Array

    @classmethod
    def of(cls, cracks: tuple[Crack, ...]) -> "CrackSegments":
        """There may be no cracks."""

        def joined(name: str) -> Array:
            return np.concatenate([np.zeros(0), *(getattr(crack, name) for crack in cracks)])

        ends = [np.stack([crack.path[:-1], crack.path[1:]], axis=1) for crack in cracks]
        counts = np.array([len(crack.times) for crack in cracks], dtype=np.intp)
        return cls(
            ends=np.concatenate([np.zeros((0, 2, 2)), *ends]),
            crack=np.repeat(np.arange(1, len(cracks) + 1), counts),
            times=joined("times"),
            openings=joined("openings"),
            final_openings=joined("final_openings"),
            slips=joined("slips"),
        )


@dataclass(frozen=True)
class JointSegments:
    """A joint, in halves of the spans between its points, each with the values of its own point."""

    ends: Array  # (segments, 2 ends, 2), m
    broken: Array  # s; infinite where the bond holds
    openings: Array  # m

    @classmethod
    def of(cls, joint: JointResponse) -> "JointSegments":
        """None spans a gallery."""
        spans = np.linalg.norm(np.diff(joint.points, axis=0), axis=1)
        first = np.flatnonzero(spans <= _ONE_PIECE * (joint.lengths[:-1] + joint.lengths[1:]))
        middles = (joint.points[first] + joint.points[first + 1]) / 2
        halves = np.stack([joint.points[first], middles, middles, joint.points[first + 1]], axis=1)
        owners = np.column_stack([first, first + 1]).ravel()
        return cls(ends=halves.reshape(-1, 2, 2), broken=joint.broken[owners], openings=joint.openings[owners])

    @property
    def opened(self) -> Array:
        """Whether each has lost its bond and opened."""
        return _opened(self.broken, self.openings)

    @property
    def sheared(self) -> Array:
        """Whether each has lost its bond by sliding, and never opened."""
        return np.asarray(np.isfinite(self.broken) & ~self.opened)


def opened_length(joint: JointResponse) -> float:
    """How much of it has lost its bond and opened at some time, m."""
    return float(joint.lengths[_opened(joint.broken, joint.openings)].sum())


def broken_length(joint: JointResponse) -> float:
    """How much of it has lost its bond, by opening or by sliding, m."""
    return float(joint.lengths[np.isfinite(joint.broken)].sum())


def has_slid(joint: JointResponse) -> bool:
    """Whether it has slid as a whole. Until the last of its bond goes, its mean slip is only that of the open part."""
    return bool(np.isfinite(joint.broken).all()) and joint.max_slip > LEAST_MOVEMENT


def is_local_slip(result: DamSolution, slip: float) -> bool:
    """Whether this size of slip is that of a joint which has not slid as a whole."""
    joints = result.nonlinear.joints.values() if result.nonlinear else ()
    return any(abs(joint.slip) == slip and not has_slid(joint) for joint in joints)


def has_moved(joint: JointResponse) -> bool:
    """Whether any of it has opened or slid."""
    return max(joint.max_opening, joint.max_slip) > LEAST_MOVEMENT


def chief_cracks(nonlinear: Nonlinear, count: int) -> dict[int, Crack]:
    """So many at most, by their numbers from 1: those that went through, the earliest first; then the longest."""

    def rank(crack: Crack) -> tuple[float, float]:
        return (np.inf, -crack.length) if crack.time_through is None else (crack.time_through, crack.time)

    return dict(sorted(enumerate(nonlinear.cracks, 1), key=lambda item: rank(item[1]))[:count])


def first_through(nonlinear: Nonlinear) -> dict[int, Crack]:
    """By their numbers, the cracks that together were the first to join both faces."""
    time = nonlinear.time_through
    cracks = enumerate(nonlinear.cracks, 1)
    return {number: crack for number, crack in cracks if time is not None and crack.time <= time == crack.time_through}


def crest_sway(result: DamSolution, probes: Mapping[str, Mapping[str, Array]]) -> Array:
    """The crest's history among these probes: less the static value, m, positive downstream."""
    return np.asarray(result.body.downstream * probes[CREST]["ux"])


def is_shaken(nonlinear: Nonlinear) -> bool:
    """Whether it has histories, and not the static state alone."""
    return len(nonlinear.time) > 1


def _opened(broken: Array, openings: Array) -> Array:
    return np.asarray(np.isfinite(broken) & (openings > LEAST_MOVEMENT))
