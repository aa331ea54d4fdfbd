"""The worst movements of a 3D dam's joints."""

import math
from dataclasses import replace

import numpy as np

from fem.arrays import Array
from fem.results.analyses import DamSolution
from fem.results.headline import Headline, Headlines, worst_headlines
from fem.results.nonlinear import JointResponse, Nonlinear
from fem.results.places import Place


def joint_headlines(solution: DamSolution, nonlinear: Nonlinear, loading: str) -> Headlines:
    """Failure; the widest opening; and, of joints without shear keys, the greatest slip at any time."""
    slides = solution.case.nonlinear_settings.joint_friction_angle is not None and solution.case.dam.has_joints

    def worst_of(name: str, joint: JointResponse, at_points: Array, in_time: Array) -> Headline:
        point = tuple(joint.points[at_points.argmax()].tolist())
        time = float(nonlinear.time[abs(in_time).argmax()]) if len(nonlinear.time) > 1 else None
        return Headline(float(at_points.max()), Place(joint_words(name), point, needs_level=True), loading, time)

    sets = []
    for name, joint in with_mechanism(nonlinear).joints.items():
        sets.append({"opening": worst_of(name, joint, joint.openings, joint.opening_history)})
        if slides and joint.slips is not None:
            sets.append({"slip": worst_of(name, joint, joint.slips, joint.slip_history)})
    worst = worst_headlines(sets)

    failure = nonlinear.failure
    if failure is None:
        whole_dam = Place("whole dam", tuple(solution.body.probes["crest"].tolist()))
        return worst | {"failure": Headline(0.0, whole_dam, loading)}
    place = max(worst.values(), key=lambda headline: np.nan_to_num(headline.value)).place
    unbounded = dict.fromkeys(worst, Headline(math.inf, place, loading, failure.time))
    return unbounded | {"failure": Headline(1.0, place, loading, failure.time)}


def with_mechanism(nonlinear: Nonlinear) -> Nonlinear:
    """A dam that topples at rest has no openings. Those of the shape in which it falls then show where it parts."""
    if nonlinear.stands_at_rest:
        return nonlinear
    ends = np.cumsum([len(joint.points) for joint in nonlinear.joints.values()])
    parts = zip(nonlinear.joints.items(), np.split(nonlinear.frames.openings[0], ends[:-1]), strict=True)
    return replace(nonlinear, joints={name: replace(joint, openings=openings) for (name, joint), openings in parts})


def joint_words(name: str) -> str:
    """Such as "base", "joint 3" or 'joint "left"'."""
    if name == "base":
        return name
    return f"joint {name}" if name.isdigit() else f'joint "{name}"'
