"""The dam as results see it: the nodes on which fields live, and the horizontal sections through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Array, Indices

AXES = "xyz"
FACES = ("upstream", "downstream")
STRESS_AXES = {2: ((0, 0), (1, 1), (0, 1)), 3: ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))}
STRESS_NAMES = {dimension: tuple(f"s{AXES[i]}{AXES[j]}" for i, j in axes) for dimension, axes in STRESS_AXES.items()}


@dataclass(frozen=True)
class Sections:
    """Cuts through a 2D dam, from the bottom up. The first is the base, heel to toe; the others are horizontal.

    The forces on a cut, per metre of dam, are those of everything above it: the normal force, positive in tension;
    the shear, positive downstream; and the moment about the centroid, positive when it pulls the upstream face.
    """

    upstream: Array  # (cuts, 2), the point on each face
    downstream: Array
    area: Array  # m² per metre, without openings
    centroid: Array  # distance from the upstream face, m
    inertia: Array  # m⁴ per metre
    pressure: Array  # (cuts, 2): hydrostatic, on the two faces; zero where uplift makes stresses effective
    batter: Array  # (cuts, 2): horizontal run per unit rise of the two faces; at a kink, the greater

    @property
    def levels(self) -> Array:
        """The y of each cut's middle."""
        return np.asarray((self.upstream[:, 1] + self.downstream[:, 1]) / 2)

    @property
    def width(self) -> Array:
        return np.asarray(np.linalg.norm(self.downstream - self.upstream, axis=1))

    def face_stresses(self, forces: Array) -> Array:
        """N/A ± M·c/I on the upstream and the downstream face: (cuts, 3, ...) forces give (cuts, 2, ...) stresses."""
        operator = np.zeros((len(self.area), 2, 3))
        operator[:, :, 0] = 1 / self.area[:, None]
        operator[:, :, 2] = np.column_stack([self.centroid, self.centroid - self.width]) / self.inertia[:, None]
        return np.asarray(np.einsum("cfk,ck...->cf...", operator, forces))

    def along_faces(self, stresses: Array) -> Array:
        """σ·(1 + m²) + p·m², along faces of batter m under pressure p, from (cuts, 2, k) `face_stresses`."""
        slope = self.batter[:, :, None] ** 2
        return np.asarray(stresses * (1 + slope) + self.pressure[:, :, None] * slope)


@dataclass(frozen=True)
class Body:
    """The dam's own mesh. A node between two zones appears once for each, since stress jumps there."""

    points: Array  # (nodes, dimension)
    cells: Indices  # VTK order
    zone: Indices  # of each cell, an index into `zone_names`
    zone_names: tuple[str, ...]
    strength: Array  # tensile strength at each node; NaN where none was given
    volume: Array  # the area or volume that each node stands for
    faces: dict[str, Indices]  # facets of "upstream", "downstream" and "base"
    axes: dict[str, Array]  # 3D: "arch" and "cantilever" unit tangents, (nodes, 3), zero away from the two faces
    wet_nodes: Indices  # where pressures are given, from the bottom up
    corners: Array  # (corners, dimension): where stress has no finite limit; in 3D, points along such edges
    singular: (
        Array  # of each node, whether it is within `corner_radius` of a corner, or close to a singular heel or toe
    )
    corner_radius: float
    water_level: float | None  # y of the surface
    downstream: int  # the sign of x that points downstream
    sections: Sections | None  # 2D only
    probes: dict[str, Array]  # the point of each

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def cut_ends_on_corners(self) -> tuple[Array, Indices]:
        """Which ends of the cuts, (cuts, 2), are on a singular corner, and the node nearest to each of those.

        There the stress along the face, from the section's force and moment, stands for one that has no limit.
        """
        if self.sections is None:
            return np.zeros((0, 2), dtype=bool), np.zeros(0, dtype=np.intp)
        nearest = []
        for name, ends in (("upstream", self.sections.upstream), ("downstream", self.sections.downstream)):
            nodes = np.unique(self.faces[name])
            nearest.append(nodes[np.linalg.norm(self.points[nodes] - ends[:, None], axis=2).argmin(axis=1)])
        nodes = np.column_stack(nearest)
        return self.singular[nodes], nodes[self.singular[nodes]]
