"""The result of the nonlinear analysis: cracks, joints, energy, and whether the dam stands."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fem.arrays import Array, Indices
from fem.reprs import Brief
from fem.results.fields import Envelope, Fields
from fem.results.thrust import Thrust

LEAST_MOVEMENT = 1e-6  # m; a smaller opening or slip is rounding


@dataclass(frozen=True)
class Crack(Brief):
    """One crack in the concrete, as a line of segments, each across one element.

    Attributes
    ----------
    origin : (2,) array
        Where it began, m.
    path : (segments + 1, 2) array
        Its line, from one end to the other, m.
    times : (segments,) array
        When each segment cracked, s. It is zero under the static loads.
    openings, final_openings : (segments,) array
        The greatest opening of each, and that at the end, m.
    slips : (segments,) array
        The final movement along each of its upper side over its lower, m, positive downstream.
    ends : tuple of str
        What the first and the last point of the path lie on: "upstream", "downstream", "crest", "opening", "joint",
        "crack", or "concrete" for a tip.
    time_through : float or None
        When it came to join both faces, alone or with other cracks and broken joints, s.
    """

    origin: Array
    path: Array
    times: Array
    openings: Array
    final_openings: Array
    slips: Array
    ends: tuple[str, str]
    time_through: float | None

    @property
    def time(self) -> float:
        """When it began, s."""
        return float(self.times.min())

    @property
    def length(self) -> float:
        """Along its path, m."""
        return float(np.linalg.norm(np.diff(self.path, axis=0), axis=1).sum())

    @property
    def max_opening(self) -> float:
        """Anywhere along it, at any time, m."""
        return float(self.openings.max())

    @property
    def slip(self) -> float:
        """The mean along it at the end, m, positive downstream."""
        return float(np.average(self.slips, weights=np.linalg.norm(np.diff(self.path, axis=0), axis=1)))


@dataclass(frozen=True)
class JointResponse(Brief):
    """The base or a lift joint, whose points run from upstream to downstream; in 3D, the base or a contraction joint.

    Attributes
    ----------
    level : float
        Its elevation; of the base, that of the heel; in 3D, that of its lowest point, m.
    points : (points, dimension) array
        m.
    lengths : (points,) array
        The length of joint that each point stands for, m; in 3D the area, m².
    openings : (points,) array
        The greatest opening of each, m.
    broken : (points,) array
        When each lost the last of its bond, by opening or by sliding, s; infinite if it never did. A joint without
        strength is broken where it has opened or slid.
    slip_history, opening_history : (steps,) array
        The mean slip along it, positive downstream, and its widest opening, m, with those under the static loads.
        In 3D the slip is the largest anywhere on it, of the block towards +z, and negative if it is partly upstream.
    facets : (facets, 6) array or None
        3D: its triangles, as rows of `points`, vertices first. The arrays below are None for a section too.
    static_openings, slips : (points,) array
        The opening of each point under the static loads, and the greatest size of its slip, m.
    tractions : (points, 2) array
        The least and the greatest stress across it, Pa, positive in tension; NaN along its foot on the rock.
    """

    level: float
    points: Array
    lengths: Array
    openings: Array
    broken: Array
    slip_history: Array
    opening_history: Array
    facets: Indices | None = None
    static_openings: Array | None = None
    slips: Array | None = None
    tractions: Array | None = None

    @property
    def slip(self) -> float:
        """At the end, m, positive downstream."""
        return float(self.slip_history[-1])

    @property
    def max_slip(self) -> float:
        """The greatest size of the slip at any time, m."""
        return float(np.abs(self.slip_history).max())

    @property
    def max_opening(self) -> float:
        """Anywhere along it, at any time, m."""
        return float(self.openings.max())

    def open_fraction(self, openings: Array) -> float:
        """The part of its length, or in 3D of its area, that is open if its points have these openings, m."""
        return float(self.lengths[openings > LEAST_MOVEMENT].sum() / self.lengths.sum())

    @property
    def broken_fraction(self) -> float:
        """The part of its length, or in 3D of its area, that has lost its bond."""
        return float(self.lengths[np.isfinite(self.broken)].sum() / self.lengths.sum())


@dataclass(frozen=True)
class Energy(Brief):
    """The balance of energy since the static state, J, per metre of a section, each (steps,).

    `input` is the work of the earthquake's forces. `stored` is the strain and the potential energy, and `damping`
    includes what is lost when a joint closes. `radiated` is the work done on the water and the rock.
    """

    input: Array
    kinetic: Array
    stored: Array
    fracture: Array
    friction: Array
    damping: Array
    radiated: Array

    @property
    def error(self) -> float:
        """The greatest imbalance at any time, over the greatest input."""
        spent = self.kinetic + self.stored + self.fracture + self.friction + self.damping + self.radiated
        greatest_input = float(np.abs(self.input).max())
        return float(np.abs(self.input - spent).max()) / greatest_input if greatest_input else 0.0


@dataclass(frozen=True)
class Failure(Brief):
    """A part of the dam has slid away or toppled, and the analysis stopped there."""

    kind: Literal["slides", "topples"]
    loading: Literal["static", "flood", "earthquake"]
    time: float | None  # s, in an earthquake
    level: float  # the elevation of the foot of the part that moved, m


@dataclass(frozen=True)
class Flood(Brief):
    """The reservoir raised step by step from its static level. Each array has a row for each level that stood."""

    levels: Array  # elevations, m
    crest_sway: Array  # m, positive downstream, from the unloaded dam
    base_crack: Array  # m from the heel
    failure: Failure | None  # None if it stood at `nonlinear.flood_level`
    failure_level: float | None  # the lowest elevation at which it failed, m; the last of `levels` is the bound below
    cracks: tuple[Crack, ...] = ()  # at the last of `levels`, as are the joints
    joints: dict[str, JointResponse] = field(default_factory=dict)


@dataclass(frozen=True)
class Frames(Brief):
    """The total state at some instants, the first being the static one. Their number is bounded.

    Those of a 3D dam are on the nodes of `result.body`, with six components of stress; and its openings are at the
    points of each joint in turn.
    """

    time: Array  # s
    displacement: Array  # (frames, nodes, 2), m
    stress: Array  # (frames, triangles, 3): sxx, syy and sxy, Pa
    openings: Array  # (frames, segments): of the segments of every crack in turn, m


@dataclass(frozen=True)
class JointedSolid(Brief):
    """The stresses and thrusts of a 3D dam whose joints open, on the nodes of `result.body`.

    Attributes
    ----------
    static : Fields
        The whole state under the static loads.
    static_envelope, envelope : Envelope
        Of that state, and of total stress over the earthquake. Without one the two are the same.
    static_thrust, thrust : Thrust or None
        On the abutments, if it has any: the static one, and the dynamic part.
    instants : dict
        The times of "upstream_tension", "downstream_tension", "compression", "displacement" and "opening" at their
        greatest, s. Each is among the `frames`.
    unknowns, shapes : int
        How many coordinates the joints have, and how many shapes carry the mass.
    """

    static: Fields
    static_envelope: Envelope
    envelope: Envelope
    static_thrust: Thrust | None
    thrust: Thrust | None
    instants: dict[str, float]
    unknowns: int
    shapes: int


@dataclass(frozen=True)
class Nonlinear(Brief):
    """A section that cracks, and whose joints open and slide; or a 3D dam whose joints do.

    Without a record, each history has the one step of the static state.

    Attributes
    ----------
    points, triangles : (nodes, 2) and (triangles, 3) array
        Its own mesh, m. The two sides of a joint have nodes of their own.
    size, time_step : float
        The side of its triangles, m, and the step of its integration, s.
    time : (steps,) array
        s. It runs on after the record until the dam has settled, and stops early at a `failure`.
    probes, static_probes : dict
        Each probe's quantities: their histories less the static value, and that value. ax and ay are absolute.
    cracks : tuple of Crack
        In the order in which they began.
    joints : dict of JointResponse
        The base first, and then the lift joints from the bottom up.
    base_crack : float
        How far from the heel the base has opened beyond the point where it carries tension, m.
    tension, compression : (triangles,) array
        The greatest and the least principal stress at any time, Pa.
    solid : JointedSolid or None
        The rest of a 3D dam's result. Such a dam has the `points` of `result.body`, with `tension` and `compression`
        at each, and no triangles, cracks or flood. Its time is that of the linear history, and its joints are the base,
        if it can lift, and then the contraction joints in order of z. If it topples at rest, its stresses and movements
        are NaN, and its one frame is only the shape in which it falls, with 1 as the greatest displacement.
    """

    points: Array
    triangles: Indices
    size: float
    time_step: float
    time: Array
    probes: dict[str, dict[str, Array]]
    static_probes: dict[str, dict[str, float]]
    cracks: tuple[Crack, ...]
    joints: dict[str, JointResponse]
    base_crack: float
    energy: Energy
    tension: Array
    compression: Array
    frames: Frames
    failure: Failure | None
    flood: Flood | None
    solid: JointedSolid | None = None

    @property
    def stands_at_rest(self) -> bool:
        """False if it fails under the static loads, and so has no state of equilibrium."""
        return self.failure is None or self.failure.time is not None

    @property
    def time_through(self) -> float | None:
        """When cracks first joined both faces, s; None if they never did."""
        return min((crack.time_through for crack in self.cracks if crack.time_through is not None), default=None)
