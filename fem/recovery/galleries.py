"""The openings of a 2D dam, and how much of the concrete round each is left out of what is judged."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.mesh.core.plane import as_complex
from fem.recovery.pieces import Shape

_CORNER_RADIUS = 0.35  # of a wall's length, so that its middle is clear
_LARGEST_PIPE = 0.5  # m: about three stones of mass concrete, on which scale an elastic stress means little
_PIPE_RADIUS = 3  # in diameters, beyond which Kirsch's concentration is within a few per cent of the stress round it


@dataclass(frozen=True)
class Gallery:
    """An opening through the section, of any size."""

    wall: Array  # (nodes, 2), m
    has_corner: Array  # for each of the dam's singular corners, whether it is on this wall

    @property
    def centre(self) -> Array:
        return np.asarray((self.wall.min(axis=0) + self.wall.max(axis=0)) / 2)

    @property
    def sizes(self) -> Array:
        """Its width and its height, m."""
        return np.asarray(np.ptp(self.wall, axis=0))

    @property
    def element_count(self) -> int:
        """Round its wall."""
        return len(self.wall) // 2

    @property
    def is_pipe(self) -> bool:
        """Whether it is so small that none of its wall is judged."""
        return bool(self.sizes.max() < _LARGEST_PIPE)

    @property
    def pipe_radius(self) -> float:
        """Of the zone round a pipe, m."""
        return float(_PIPE_RADIUS * self.sizes.max())

    def corner_radii(self, corners: Array) -> Array:
        """Of the zone round each of its own among the dam's `corners`, m.

        The concentration there scales with the gallery's width, or with its walls if those are shorter. A wall is taken
        to reach the second nearest corner, so that a chamfer does not set it.
        """
        own = corners[self.has_corner]
        distances = np.sort(np.linalg.norm(own[:, None] - own, axis=2), axis=1)
        walls = distances[:, 2] if len(own) > 2 else np.full(len(own), np.inf)
        return np.asarray(_CORNER_RADIUS * np.minimum(walls, self.sizes.min()))


def galleries_of(shape: Shape, corners: Array) -> list[Gallery]:
    """Each opening of a section that has these singular corners."""
    return [Gallery(wall, np.isin(as_complex(corners), as_complex(wall))) for wall in shape.walls()]
