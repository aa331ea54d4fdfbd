"""States of the dam, their envelopes and their peaks."""

from dataclasses import dataclass

from fem.arrays import Array


@dataclass(frozen=True)
class Fields:
    """One state of the dam, or several along one more, last axis."""

    displacement: Array  # (nodes, dimension), m
    stress: Array  # (nodes, components) in the order of STRESS_NAMES, Pa
    pressure: Array  # (wet nodes,), Pa
    section_forces: Array  # (cuts, 3): normal, shear, moment; no cuts in 3D

    def __add__(self, other: "Fields") -> "Fields":
        return Fields(*(mine + theirs for mine, theirs in zip(self.parts(), other.parts(), strict=True)))

    def __matmul__(self, weights: Array) -> "Fields":
        """Superpose the states along the last axis."""
        return Fields(*(part @ weights for part in self.parts()))

    def parts(self) -> tuple[Array, ...]:
        return self.displacement, self.stress, self.pressure, self.section_forces


@dataclass(frozen=True)
class Peak:
    """An extreme of total principal stress."""

    stress: float
    at: Array
    node: int
    time: float | None
    singular: bool  # it sits on a corner, and grows as the mesh is refined
    face_stress: float | None  # 2D, on a face: the stress along it from the section's force and moment, which converges
    strength: float | None


@dataclass(frozen=True)
class Envelope:
    """The range of total stress, static plus dynamic, over an earthquake; or the static state alone."""

    tension: Array  # the largest principal stress at each node
    compression: Array  # the smallest
    time_of_tension: Array | None
    time_of_compression: Array | None
    along: dict[str, Array]  # 3D: least and greatest "arch" and "cantilever" stress, (nodes, 2)
    section_forces: Array  # (cuts, 3, 2): least and greatest
    face_stresses: Array  # (cuts, 2, 2): upstream and downstream, least and greatest, normal to the cut
    # "tension", "compression"; away from corners: "tension_off_corners", "upstream_tension", "downstream_tension";
    # and in 2D, if it has singular corners, "corner_tension" and "corner_compression" where the face stress is worst
    peaks: dict[str, Peak]
