"""What the pages read from a 3D dam whose joints open: each joint's extremes, and the stresses to set side by side."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Array
from fem.physics.solid.jumps import BASE
from fem.report.common.display import Units
from fem.report.nonlinear.readings import is_shaken
from fem.results.analyses import DamSolution
from fem.results.fields import Envelope
from fem.results.governing import SIGN, Sense, clear_nodes, element_demand
from fem.results.joint_headlines import joint_words
from fem.results.nonlinear import LEAST_MOVEMENT, JointResponse, Nonlinear
from fem.results.places import Place, place_of_node

COMPONENTS = ("arch", "cantilever", "principal")


@dataclass(frozen=True)
class JointReading:
    """One contraction joint, or the base. Each array has a value for each of its points, in SI."""

    name: str
    response: JointResponse
    static_openings: Array
    slips: Array
    bearing: Array  # the greatest compression across it, as a size; NaN along its foot
    time_of_opening: float | None  # None without a record, or if it never opens

    @property
    def title(self) -> str:
        """Such as "Joint 3" or "Base"."""
        words = joint_words(self.name)
        return words[0].upper() + words[1:]

    @property
    def is_base(self) -> bool:
        """Whether it is the contact with the rock."""
        return self.name == BASE

    @property
    def has_opened(self) -> bool:
        """Anywhere, at any time."""
        return self.response.max_opening > LEAST_MOVEMENT

    @property
    def widest_point(self) -> Array:
        """Where it opens most, m."""
        return np.asarray(self.response.points[self.response.openings.argmax()])

    @property
    def opened_fraction(self) -> float:
        """The part of its area that is open at some time."""
        return self.response.open_fraction(self.response.openings)

    @property
    def static_fraction(self) -> float:
        """The part of its area that is open under the static loads."""
        return self.response.open_fraction(self.static_openings)

    @property
    def greatest_bearing(self) -> float:
        """Anywhere on it, at any time, Pa."""
        return float(np.nanmax(self.bearing, initial=0.0))


class Pair(NamedTuple):
    """The stresses under the same loads, with the joints held closed and with them free."""

    linear: Envelope
    nonlinear: Envelope


class StressPeak(NamedTuple):
    """The extreme of one kind of stress clear of stress concentrations."""

    stress: float  # Pa, positive in tension
    place: Place


def has_open_joints(result: DamSolution) -> bool:
    """Whether this is a 3D dam on which the nonlinear analysis ran."""
    return result.nonlinear is not None and result.nonlinear.solid is not None


def joints_slide(result: DamSolution) -> bool:
    """Whether it has contraction joints without shear keys."""
    return result.case.dam.has_joints and result.case.nonlinear_settings.joint_friction_angle is not None


def joint_readings(nonlinear: Nonlinear) -> list[JointReading]:
    """The base if it can lift, and then the contraction joints in order of z."""
    readings = []
    for name, joint in nonlinear.joints.items():
        assert joint.static_openings is not None and joint.slips is not None and joint.tractions is not None
        is_timed = is_shaken(nonlinear) and joint.max_opening > LEAST_MOVEMENT
        reading = JointReading(
            name=name,
            response=joint,
            static_openings=joint.static_openings,
            slips=joint.slips,
            bearing=np.maximum(-joint.tractions[:, 0], 0),
            time_of_opening=float(nonlinear.time[joint.opening_history.argmax()]) if is_timed else None,
        )
        readings.append(reading)
    return readings


def frame_openings(nonlinear: Nonlinear, frame: int) -> list[Array]:
    """The opening at the points of each joint in one of the `frames`, m."""
    ends = np.cumsum([len(joint.points) for joint in nonlinear.joints.values()])
    return np.split(nonlinear.frames.openings[frame], ends[:-1])


def stress_pairs(result: DamSolution) -> dict[str, Pair]:
    """Those of the "earthquake", if it was shaken, and of the "static" loads, if it stands under them."""
    nonlinear = result.nonlinear
    assert nonlinear is not None and nonlinear.solid is not None
    pairs = {}
    if is_shaken(nonlinear) and result.history is not None:
        pairs["earthquake"] = Pair(result.history.envelope, nonlinear.solid.envelope)
    if nonlinear.stands_at_rest:
        pairs["static"] = Pair(result.static.envelope, nonlinear.solid.static_envelope)
    return pairs


def stress_of(envelope: Envelope, component: str, sense: Sense) -> Array:
    """At each node, the greatest tension or compression of one of the `COMPONENTS`, Pa, positive in tension."""
    if component == "principal":
        return envelope.tension if sense == "tension" else envelope.compression
    return envelope.along[component][:, 1 if sense == "tension" else 0]


def stress_peak(result: DamSolution, envelope: Envelope, component: str, sense: Sense) -> StressPeak:
    """A principal stress is over the whole dam, as it is judged; the others are on its two faces."""
    body = result.body
    if component == "principal":
        worst = element_demand(body, envelope, sense).worst()
        return StressPeak(worst.stress, place_of_node(body, worst.node, worst.at))
    on_faces = np.union1d(body.faces["upstream"], body.faces["downstream"])
    nodes = np.intersect1d(on_faces, clear_nodes(body))
    if not len(nodes):
        nodes = on_faces
    stresses = stress_of(envelope, component, sense)
    node = int(nodes[(SIGN[sense] * stresses[nodes]).argmax()])
    return StressPeak(float(stresses[node]), place_of_node(body, node))


def movement_number(units: Units, value: float) -> str:
    """An opening or a slip for a table's cell. One that is only rounding is zero."""
    return units.number("displacement", value if value > LEAST_MOVEMENT else 0.0)


def percent(fraction: float) -> str:
    """A part of an area, without its sign. Some is never rounded to none."""
    return "< 1" if 0 < fraction < 0.005 else f"{100 * fraction:.0f}"


def free_words(result: DamSolution) -> str:
    """What tells the nonlinear analysis from the linear ones."""
    return "joints free" if result.case.dam.has_joints else "base free"


def closed_words(result: DamSolution) -> str:
    """What tells the linear analyses from the nonlinear one."""
    return "joints closed" if result.case.dam.has_joints else "base bonded"
