"""Cracks along a base or lift joint whose uncracked part carries a linear stress."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from fem.arrays import Array, Indices

_TRIALS, _ROUNDS = 16, 6  # each round finds the first of these trial lengths that holds, within the last round's step
_ROUNDING = 1e-6  # of the mean stress: tension that is no tension

Loading = Callable[[Indices, Array], Array]  # rows and their (rows, trials) crack lengths → (rows, trials or 1, 3)


@dataclass(frozen=True)
class Planes:
    """Planes of weakness, one a row. Distances run from the upstream face; forces are signed as in `Sections`."""

    width: Array
    centroid: Array
    ends: Array  # (rows, k): where concrete starts and ends
    signs: Array  # −1 at a start, +1 at an end
    friction: Array  # tan φ
    cohesion: Array
    tensile_strength: Array

    def __getitem__(self, rows: Indices) -> "Planes":
        return Planes(*(getattr(self, field.name)[rows] for field in fields(self)))

    def mirrored(self) -> "Planes":
        """Seen from the downstream face; the moment changes sign."""
        return replace(
            self, centroid=self.width - self.centroid, ends=self.width[:, None] - self.ends, signs=-self.signs
        )

    def area_between(self, cracks: Array) -> Array:
        """What is left between cracks (rows, 2) from the upstream and the downstream face."""
        start, end = cracks[:, :1], self.width[:, None] - cracks[:, 1:]
        return np.asarray((self.signs * np.clip(self.ends, start, np.maximum(start, end))).sum(axis=1))

    def stresses(self, crack: Array, forces: Array) -> tuple[Array, Array]:
        """The stress at the tip of upstream cracks (rows, trials), and at the far face; NaN if nothing is left."""
        reach = np.maximum(self.ends.T[..., None] - crack, 0)
        signed = self.signs.T[..., None] * reach
        area, first, second = signed.sum(axis=0), (signed * reach).sum(axis=0) / 2, (signed * reach**2).sum(axis=0) / 3
        area = np.where(area > 1e-7 * self.width[:, None], area, np.nan)
        centre, normal = first / area, forces[..., 0]
        gradient = (forces[..., 2] + normal * (crack + centre - self.centroid[:, None])) / (second - first * centre)
        tip = normal / area + gradient * centre
        return tip, tip - gradient * (self.width[:, None] - crack)


def crack_length(planes: Planes, loading: Loading) -> Array:
    """The shortest crack from the upstream face whose tip is within the tensile strength; the width if none is."""

    def holds(part: Planes, rows: Indices, crack: Array) -> Array:
        forces = loading(rows, crack)
        allowed = part.tensile_strength[:, None] + _ROUNDING * np.abs(forces[..., 0]) / part.width[:, None]
        return np.asarray(~(part.stresses(crack, forces)[0] > allowed))

    length = np.zeros(len(planes.width))
    rows = np.flatnonzero(~holds(planes, np.arange(len(length)), length[:, None])[:, 0])
    if len(rows):
        part = planes[rows]
        short, step = length[rows], part.width
        for _ in range(_ROUNDS):
            step = step / _TRIALS
            enough = holds(part, rows, short[:, None] + step[:, None] * np.arange(1, _TRIALS + 1))
            enough[:, -1] = True
            short = short + step * enough.argmax(axis=1)
        length[rows] = np.where(short > (1 - 1e-5) * part.width, part.width, short + step)
    return length


def cracks_under(planes: Planes, forces: Array) -> tuple[Array, Array]:
    """For forces (rows, 3) that a crack does not change: the cracks from both faces, and the greatest compression."""

    def from_upstream(side: Planes, seen: Array) -> tuple[Array, Array]:
        crack = crack_length(side, lambda rows, _: seen[rows, None])
        return crack, -np.minimum(*side.stresses(crack[:, None], seen[:, None]))[:, 0]

    cracks, compression = zip(
        from_upstream(planes, forces), from_upstream(planes.mirrored(), forces * [1, 1, -1]), strict=True
    )
    greatest = np.where(cracks[0] >= cracks[1], compression[0], compression[1])
    return np.column_stack(cracks), np.where(np.isnan(greatest), np.inf, greatest)


def sliding_factor(planes: Planes, forces: Array, area: Array) -> Array:
    """(c·A + N·tan φ)/T, with N the compression; infinite where nothing pushes."""
    normal, shear = forces[:, 0], np.abs(forces[:, 1])
    resistance = planes.cohesion * area + planes.friction * np.maximum(-normal, 0)
    pushed = shear > _ROUNDING * np.abs(normal)
    return np.asarray(np.divide(resistance, shear, out=np.full(len(shear), np.inf), where=pushed))
