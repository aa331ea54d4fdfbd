"""The nonlinear analysis of a 3D dam: its joints under the static loads, and in any earthquake."""

from dataclasses import replace

import numpy as np

from fem.analysis.jointed.blocks import Blocks, blocks_of
from fem.analysis.jointed.earthquake import Motion, shake
from fem.analysis.jointed.fields import AtRest, Vibration, at_rest, vibration
from fem.analysis.jointed.findings import base_crack, joints_of, openings_of
from fem.analysis.jointed.hold_down import hold_down
from fem.analysis.jointed.inertia import inertia_of
from fem.analysis.jointed.joints import Joints, closed_joints
from fem.analysis.jointed.statics import closed_states, refined_for, settle
from fem.analysis.modal.history import time_of_greatest_sway
from fem.analysis.model import DamModel
from fem.arrays import Array, Indices
from fem.physics.solid.jumps import BASE
from fem.pipeline.dam.nonlinear.solid_notes import solid_assumptions, solid_warnings
from fem.recovery.envelope import history_envelope, static_envelope
from fem.recovery.probes import read_numbers
from fem.results.analyses import DamSolution
from fem.results.body import Body
from fem.results.fields import Fields
from fem.results.nonlinear import Energy, Failure, Frames, JointedSolid, JointResponse, Nonlinear

_SERIES_FRAMES = 60  # evenly spaced, if the report asks for a time series or an animation
_MEASURES_OF_A_JOINT = ("openings", "static_openings", "opening_history", "slips", "slip_history", "tractions")


def with_open_joints(solution: DamSolution, model: DamModel) -> DamSolution:
    """The linear solution with its nonlinear analysis. That is solved for each record, since it cannot be scaled."""
    blocks = blocks_of(model)
    joints = closed_joints(blocks, solution.case)
    stages = closed_states(model, blocks)
    settle(blocks, joints, stages)
    standing = at_rest(model, blocks, solution.static, stages, joints.contact.jumps)
    nonlinear = _at_rest(solution, model, blocks, joints, standing)
    if nonlinear.failure:
        nonlinear = _without_a_state(nonlinear, solution.body)

    motion = shaken = None
    if solution.history and not nonlinear.failure:
        joints = refined_for(solution.history.ground, blocks, joints)
        static_jumps = joints.contact.jumps.astype(np.float32)
        inertia = inertia_of(model, blocks)
        motion = shake(model, blocks, inertia, joints, solution.history.time, solution.history.ground)
        shaken = vibration(model, blocks, inertia, motion)
        nonlinear = _shaken(nonlinear, solution, blocks, joints, motion, shaken, static_jumps + motion.jumps)

    solution = replace(solution, nonlinear=nonlinear)
    held = None if nonlinear.failure else hold_down(blocks, standing, shaken)
    warnings = solid_warnings(solution, motion.unsettled_steps if motion else 0, held)
    return replace(
        solution,
        assumptions=(*solution.assumptions, *solid_assumptions(solution, model)),
        warnings=(*solution.warnings, *warnings),
    )


def _at_rest(solution: DamSolution, model: DamModel, blocks: Blocks, joints: Joints, standing: AtRest) -> Nonlinear:
    body = solution.body
    jumps = joints.contact.jumps
    static, thrust = standing.fields, standing.thrust
    envelope = static_envelope(body, static)
    responses = joints_of(blocks, joints, jumps[None])
    static_probes = read_numbers(model.recovery.probes, static)
    edges = body.points[body.cells[:, 1]] - body.points[body.cells[:, 0]]
    return Nonlinear(
        points=body.points,
        triangles=np.empty((0, 3), dtype=np.intp),
        size=float(np.median(np.linalg.norm(edges, axis=1))),
        time_step=0.0,
        time=np.zeros(1),
        probes={name: {key: np.zeros(1) for key in values} for name, values in static_probes.items()},
        static_probes=static_probes,
        cracks=(),
        joints=responses,
        base_crack=base_crack(blocks, responses),
        energy=Energy(*np.zeros((7, 1))),
        tension=envelope.tension,
        compression=envelope.compression,
        frames=Frames(np.zeros(1), static.displacement[None], static.stress[None], _openings(blocks, jumps[None])),
        failure=_failure(responses, None) if joints.has_failed else None,
        flood=None,
        solid=JointedSolid(static, envelope, envelope, thrust, None, instants={}, unknowns=blocks.size, shapes=0),
    )


def _without_a_state(toppled: Nonlinear, body: Body) -> Nonlinear:
    """Where the search for an equilibrium gave up is no result. Only the shape in which the dam falls is kept."""
    assert toppled.solid is not None
    frames = toppled.frames
    size = np.linalg.norm(frames.displacement, axis=2).max()
    unknown = toppled.solid.static * np.nan
    envelope = static_envelope(body, unknown)

    def unmeasured(joint: JointResponse) -> JointResponse:
        return replace(joint, **{name: getattr(joint, name) * np.nan for name in _MEASURES_OF_A_JOINT})

    return replace(
        toppled,
        probes={},
        static_probes={},
        joints={name: unmeasured(joint) for name, joint in toppled.joints.items()},
        base_crack=np.nan,
        tension=envelope.tension,
        compression=envelope.compression,
        frames=Frames(frames.time, frames.displacement / size, unknown.stress[None], frames.openings / size),
        solid=replace(toppled.solid, static=unknown, static_envelope=envelope, envelope=envelope, static_thrust=None),
    )


def _shaken(
    at_rest: Nonlinear,
    solution: DamSolution,
    blocks: Blocks,
    joints: Joints,
    motion: Motion,
    shaken: Vibration,
    jumps: Array,
) -> Nonlinear:
    """The result at rest, carried through the earthquake. `jumps` are the total ones at each instant."""
    assert at_rest.solid is not None
    body, time = solution.body, motion.time
    static = at_rest.solid.static
    envelope = history_envelope(body, static, shaken.shapes, shaken.amplitudes, time)
    responses = joints_of(blocks, joints, jumps)

    peaks = ("upstream_tension", "downstream_tension", "compression")
    instants = {name: envelope.peaks[name].time or 0.0 for name in peaks}
    instants["displacement"] = time_of_greatest_sway(body, shaken.shapes, shaken.amplitudes, time)
    widest = np.max([joint.opening_history for joint in responses.values()], axis=0)
    instants["opening"] = float(time[widest.argmax()])

    steps = np.searchsorted(time, [0.0, *instants.values(), time[-1]])
    if solution.case.report.time_series or solution.case.report.animation:
        steps = np.append(steps, np.linspace(0, len(time) - 1, _SERIES_FRAMES).astype(np.intp))
    steps = np.unique(steps)
    return replace(
        at_rest,
        time_step=motion.step,
        time=time,
        probes=shaken.probes,
        joints=responses,
        base_crack=base_crack(blocks, responses),
        energy=motion.energy,
        tension=envelope.tension,
        compression=envelope.compression,
        frames=_frames(static, shaken, time, steps, _openings(blocks, jumps[steps])),
        failure=_failure(responses, float(time[-1])) if joints.has_failed else None,
        solid=replace(
            at_rest.solid, envelope=envelope, thrust=shaken.thrust, instants=instants, shapes=motion.strain.shape[1]
        ),
    )


def _frames(static: Fields, shaken: Vibration, time: Array, steps: Indices, openings: Array) -> Frames:
    dynamic = shaken.shapes @ shaken.amplitudes[steps].T
    return Frames(
        time=time[steps],
        displacement=(static.displacement + np.moveaxis(dynamic.displacement, -1, 0)).astype(np.float32),
        stress=(static.stress + np.moveaxis(dynamic.stress, -1, 0)).astype(np.float32),
        openings=openings,
    )


def _openings(blocks: Blocks, jumps: Array) -> Array:
    return np.hstack([openings_of(interface, jumps) for interface in blocks.interfaces])


def _failure(responses: dict[str, JointResponse], time: float | None) -> Failure:
    """The base never slides, so a block that moves away turns over. It stood where the base has lifted most.

    On a bonded base it is beside the joint that has moved most.
    """
    level = max(responses.values(), key=lambda joint: max(joint.max_opening, joint.max_slip)).level
    if base := responses.get(BASE):
        level = float(base.points[base.openings.argmax(), 1])
    return Failure("topples", "static" if time is None else "earthquake", time, level)
