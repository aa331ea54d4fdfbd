"""The cracks in the base and the lift joints of a dam, as a result holds them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fem.arrays import Array, Indices
from fem.reprs import Brief
from fem.results.body import Sections
from fem.results.nonlinear import Failure

SAME_LEVEL = 1e-6  # of the widest plane


@dataclass(frozen=True)
class CrackPath(Brief):
    """A line from the upstream face to the downstream one, by way of a computed crack.

    Attributes
    ----------
    origin : (2,) array
        Where that crack began, m.
    points : (segments + 1, 2) array
        m.
    broken : (segments,) array of bool
        Whether each has lost its bond.
    joint_levels : (segments,) array
        The y of the base or joint that each follows, m; NaN in the concrete.
    joins_through_crack : bool
        Whether it ends in a crack that the reservoir reaches by another way, so that its ligaments keep no water out.
    """

    origin: Array
    points: Array
    broken: Array
    joint_levels: Array
    joins_through_crack: bool = False


@dataclass(frozen=True)
class Damage(Brief):
    """The cracks in each plane of a dam, the base first. Planes are known by level and piece, whatever the mesh.

    Attributes
    ----------
    levels : (planes,) array
        The y of each, m.
    pieces : (planes,) array
        As `Sections.piece`.
    widths : (planes,) array
        m.
    cracks : (planes, 2) array
        From the upstream and from the downstream face, m. Both are the whole width where the plane slid.
    paths : tuple of CrackPath
        After a nonlinear analysis, those of its cracks in the concrete.
    failure : Failure or None
        If the dam did not outlast that analysis.
    """

    levels: Array
    pieces: Indices
    widths: Array
    cracks: Array
    paths: tuple[CrackPath, ...] = ()
    failure: Failure | None = None

    @classmethod
    def of_cuts(cls, sections: Sections, cracks: Array) -> Self:
        """These cracks, (cuts, 2), in the cuts of a dam."""
        assert sections.piece is not None
        return cls(levels=sections.levels, pieces=sections.piece, widths=sections.width, cracks=cracks)

    @property
    def through(self) -> Array:
        """Whether each plane is cracked from face to face."""
        return np.asarray(self.cracks.sum(axis=1) >= self.widths)

    @property
    def parted_path(self) -> CrackPath | None:
        """The first path that has no bond left from face to face."""
        return next((path for path in self.paths if path.broken.all()), None)

    def carried_to(self, other: "Damage") -> "Damage":
        """The same damage on the planes of another.

        A plane between two of these is cracked, from each face, over the greater of their fractions of the width.
        """
        fractions = self.cracks / self.widths[:, None]
        carried = np.zeros((len(other.levels), 2))
        carried[0] = fractions[0]
        for plane in range(1, len(carried)):
            nearest = self._nearest(other.levels[plane], other.pieces[plane])
            carried[plane] = fractions[nearest].max(axis=0, initial=0)
        return Damage(other.levels, other.pieces, other.widths, carried * other.widths[:, None])

    def _nearest(self, level: float, piece: int) -> Indices:
        """Of the planes of a piece above the base, the one at this level, or else the next below and above."""
        planes = 1 + np.flatnonzero(self.pieces[1:] == piece)
        rise = self.levels[planes] - level
        same = np.abs(rise) <= SAME_LEVEL * self.widths.max()
        if same.any():
            return np.asarray(planes[same])
        return np.concatenate([planes[rise < 0][-1:], planes[rise > 0][:1]])
