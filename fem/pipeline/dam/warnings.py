"""What a user must be told before trusting a dam's numbers, each with its value and its threshold."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.modal.oscillators import modes_without_waves
from fem.analysis.model import DamModel
from fem.arrays import Array
from fem.case.checks import check_lengths_on_mesh
from fem.case.dam_case import DamCase
from fem.constants import ATMOSPHERIC_PRESSURE, VAPOUR_PRESSURE
from fem.motion import GroundMotion
from fem.pipeline.dam.bed_warnings import bed_warnings
from fem.pipeline.dam.gallery_warnings import gallery_warnings
from fem.pipeline.dam.load_warnings import load_warnings
from fem.pipeline.dam.resolution import resolution_warnings
from fem.pipeline.dam.slips import slips_in_dynamics
from fem.results.analyses import History
from fem.results.body import Body
from fem.warning import Quantity, RunWarning

_LEAST_DAMPING = 0.0099  # 1%, less rounding
_MODES_WITHOUT_DAMPING = 80  # enough to bring an undamped history's forces within 0.5%
_ELEMENTS_IN_HEIGHT = 6
_FARTHEST_DRAINS = 2 / 3  # of the base's width
_NODES_AT_A_TIME = 64  # whose pressure histories are held together


def model_warnings(model: DamModel, motion: GroundMotion | None) -> Iterator[RunWarning]:
    """All that can be said before the earthquake is solved."""
    case = model.case
    body = model.recovery.body
    run = set(case.analyses)
    yield from model.mesh.warnings
    yield from check_lengths_on_mesh(case, float(np.ptp(body.points[:, 1])))
    yield from load_warnings(model)
    yield from bed_warnings(model)
    yield from _misplaced_drains(case, body)
    yield from _few_elements(case, body)
    yield from gallery_warnings(model)
    if motion:
        yield from motion.warnings
        yield from _unused_cross_record(motion, body)
    yield from slips_in_dynamics(model, motion)
    if run & {"history", "spectrum", "frequency"}:
        yield from resolution_warnings(model, motion)
    yield from _double_resonance(model)
    if "frequency" in run:
        yield from _undamped_resonances(model)
    if "history" in run:
        yield from _ringing(model)


def _misplaced_drains(case: DamCase, body: Body) -> Iterator[RunWarning]:
    distance = case.loads.drain_distance
    if distance is None or body.sections is None:
        return
    base_width = abs(body.sections.downstream[0, 0] - body.sections.upstream[0, 0])
    if distance >= base_width:
        yield RunWarning(
            "drains-beyond-toe",
            "caution",
            "loads.drain_distance = {distance:g} m is beyond the toe, {width:.4g} from the heel: "
            "the drains do nothing.",
            distance=distance,
            width=Quantity(base_width, "length"),
        )
    elif distance > _FARTHEST_DRAINS * base_width:
        yield RunWarning(
            "drains-near-toe",
            "caution",
            "loads.drain_distance = {distance:g} m puts the drains near the toe of a base {width:.4g} wide. It is "
            'measured from the heel; if it is in feet, write "{distance:g} ft".',
            distance=distance,
            width=Quantity(base_width, "length"),
        )


def _few_elements(case: DamCase, body: Body) -> Iterator[RunWarning]:
    if case.mesh.size is None or case.dam.mesh is not None:
        return
    largest = float(np.ptp(body.points[:, 1])) / _ELEMENTS_IN_HEIGHT
    if case.mesh.size > largest:
        yield RunWarning(
            "few-elements",
            "caution",
            "mesh.size = {size:g} m is over {largest:.3g}, 1/{count} of the height: stresses may be 10% out or more. "
            "Leave it out for the default mesh.",
            size=case.mesh.size,
            largest=Quantity(largest, "length"),
            count=_ELEMENTS_IN_HEIGHT,
        )


def _unused_cross_record(motion: GroundMotion, body: Body) -> Iterator[RunWarning]:
    if body.dimension == 2 and "cross" in motion.records:
        yield RunWarning(
            "cross-record-unused",
            "note",
            "The cross-valley record is not used: a 2D section is shaken in its own plane only.",
        )


def _double_resonance(model: DamModel) -> Iterator[RunWarning]:
    case = model.case
    by_one_mode = "spectrum" in case.analyses and case.spectrum is not None and case.spectrum.takes_one_mode
    if not (by_one_mode or "modal" in case.analyses) or not model.reduction.radiates:
        return
    _, resonance = model.equivalent
    if resonance.single:
        return
    if by_one_mode:
        yield RunWarning(
            "no-single-resonance",
            "serious",
            "The frequency response has no single fundamental peak, as when the water resonates below the dam. "
            "The resonant period and damping, and the one-mode spectrum analysis from them, may be out by a factor of "
            "two; leave out spectrum.method, or rely on a time history.",
        )
    else:
        yield RunWarning(
            "no-single-resonance",
            "serious",
            "The frequency response has no single fundamental peak, as when the water resonates below the dam. "
            "The resonant period and damping may be out by a factor of two; stresses and forces do not rest on them.",
        )


def _undamped_resonances(model: DamModel) -> Iterator[RunWarning]:
    water = model.reduction.water
    damped = model.reduction.rock or model.system.viscous.any() or model.system.hysteretic.any()
    if water is not None and not water.admittance:
        cause = "reservoir.bottom_reflection = 1 leaves the water's"
    elif not damped:
        cause = "Zero damping leaves the"
    else:
        return
    yield RunWarning(
        "undamped-resonance",
        "caution",
        "{cause} resonances undamped: the height of such a peak in the response means nothing.",
        cause=cause,
    )


def _ringing(model: DamModel) -> Iterator[RunWarning]:
    """Without damping, the static-correction vectors vibrate at frequencies that the dam does not have."""
    if model.reduction.rock or model.case.analysis.modes >= _MODES_WITHOUT_DAMPING:
        return
    damping = modes_without_waves(model.system).damping[-1]
    if damping < _LEAST_DAMPING:
        yield RunWarning(
            "undamped-higher-modes",
            "caution",
            "The higher modes have {damping:.1%} damping, under {least:.0%}, so forces in the history may be 4% out. "
            "Set analysis.modes to {modes} or more.",
            damping=damping,
            least=_LEAST_DAMPING,
            modes=_MODES_WITHOUT_DAMPING,
        )


def cavitation(body: Body, static_pressure: Array, history: History) -> Iterator[RunWarning]:
    """Where and for how long the absolute pressure on the wet face falls below the vapour pressure."""
    absolute_at_rest = static_pressure + ATMOSPHERIC_PRESSURE
    least_absolute = absolute_at_rest + history.pressure_range[:, 0]
    nodes = np.flatnonzero(least_absolute < VAPOUR_PRESSURE)
    if not len(nodes):
        return

    cavitating = np.zeros(len(history.time), dtype=bool)
    for start in range(0, len(nodes), _NODES_AT_A_TIME):
        rows = nodes[start : start + _NODES_AT_A_TIME]
        dynamic = history.pressure_shapes[rows] @ history.pressure_amplitudes.T
        cavitating |= (absolute_at_rest[rows, None] + dynamic < VAPOUR_PRESSURE).any(axis=0)

    worst = least_absolute.argmin()
    levels = body.points[body.wet_nodes[nodes], 1]
    yield RunWarning(
        "cavitation",
        "caution",
        "The water would cavitate: absolute pressure falls to {least:z.0f} at {place:.1f}, below the vapour pressure "
        "of {vapour:.1f}. That happens between y = {lowest:.1f} and {highest:.1f}, first at {time:.2f} s, for "
        "{duration:.3f} s in all. The water is taken as linear, and is allowed to pull.",
        least=Quantity(least_absolute[worst], "pressure"),
        place=Quantity.place(body.points[body.wet_nodes[worst]]),
        vapour=Quantity(VAPOUR_PRESSURE, "pressure"),
        lowest=Quantity(levels.min(), "length"),
        highest=Quantity(levels.max(), "length"),
        time=history.time[cavitating.argmax()],
        duration=cavitating.sum() * history.time[1],
    )
