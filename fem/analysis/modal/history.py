"""Response to a record."""

from dataclasses import dataclass

import numpy as np

from fem import progress
from fem.analysis.footprint import history_bytes
from fem.analysis.modal.fourier import convolve
from fem.analysis.modal.oscillators import modes_without_waves
from fem.analysis.model import DamModel
from fem.analysis.stepping.exact import integrate, resample
from fem.analysis.thrust import history_thrust
from fem.arrays import Array
from fem.errors import InputError
from fem.limits import MAX_HISTORY_VALUES
from fem.memory import check_memory
from fem.motion import GroundMotion
from fem.recovery.envelope import history_envelope
from fem.recovery.sweep import LastSearch, linear_range
from fem.results.analyses import History
from fem.results.body import Body
from fem.results.fields import Fields

_POINTS_A_CYCLE = 64  # of the fundamental mode: its peak is missed by 0.12% at most
_MOST_SUBSTEPS = 10  # a dam that much stiffer follows the record, whose peaks are on its samples
_FREE_CYCLES = 2  # followed after the record ends, since a pulse leaves its peak there
_LONGEST_TAIL_IN_RECORDS = 10  # those cycles are cut off after this many times the record's steps,
_LONGEST_TAIL_EXTRA_STEPS = 10_000  # and this many more
_REMEDY = "Keep the strong part of the record with motion.trim, or lower analysis.modes."


@dataclass(frozen=True)
class Response:
    """The reduced system's coordinates in time, each (instants, coordinates)."""

    time: Array
    ground: Array  # a, along the mesh's axes
    displacement: Array  # q
    acceleration: Array  # q̈
    acoustic: Array  # y

    def scaled(self, factor: float) -> "Response":
        """The response to the record times this factor."""
        if factor == 1:
            return self
        return Response(
            time=self.time,
            ground=factor * self.ground,
            displacement=factor * self.displacement,
            acceleration=factor * self.acceleration,
            acoustic=factor * self.acoustic,
        )


def respond(model: DamModel, motion: GroundMotion) -> Response:
    """Solve the reduced system under a record: by FFT if it depends on frequency, and otherwise step by step."""
    system = model.system
    reduction = model.reduction
    dt = motion.dt
    ground = motion.acceleration[: model.structure.dimension].T @ model.structure.directions
    substeps, tail = _output_steps(model, len(ground), dt)
    _check_size(model, len(ground), substeps, tail)

    if system.depends_on_frequency:
        transfer = model.transfer((len(ground) + tail) * dt, dt)
        progress.step("Solving the earthquake")
        displacement, acceleration, acoustic = convolve(transfer, ground, dt, substeps, tail)
    else:
        progress.step("Solving the earthquake")
        displacement, acceleration = integrate(
            reduction.basis.frequencies, system.viscous, reduction.load, ground, dt, substeps, tail
        )
        acoustic = np.empty((len(displacement), 0))
    return Response(
        time=np.arange(len(displacement)) * dt / substeps,
        ground=resample(ground, substeps, tail),
        displacement=displacement,
        acceleration=acceleration,
        acoustic=acoustic,
    )


def _output_steps(model: DamModel, samples: int, dt: float) -> tuple[int, int]:
    """How many instants of the response fall in each step of the record, and how many steps follow its end."""
    period = 2 * np.pi / modes_without_waves(model.system).frequencies[0]
    substeps = min(int(np.ceil(_POINTS_A_CYCLE * dt / period)), _MOST_SUBSTEPS)
    substeps *= 2**model.case.analysis.time_splits
    longest_tail = _LONGEST_TAIL_IN_RECORDS * samples + _LONGEST_TAIL_EXTRA_STEPS
    tail = int(np.ceil(min(_FREE_CYCLES * period / dt, longest_tail)))

    return substeps, tail


def _check_size(model: DamModel, samples: int, substeps: int, tail: int) -> None:
    """Refuse a history that is past the limit, or that the memory cannot hold."""
    instants = (samples + tail) * substeps
    coordinates = model.reduction.size + model.reduction.pressure.shape[1]
    values = instants * coordinates
    if values > MAX_HISTORY_VALUES:
        raise InputError(
            f"A history of {samples:,} samples on this dam would hold {values:,} values, and the limit is "
            f"{MAX_HISTORY_VALUES:,}. {_REMEDY}"
        )
    needed = history_bytes(
        instants=instants,
        substeps=substeps,
        shapes=model.reduction.size,
        pressures=model.reduction.pressure.shape[1],
        probes=len(model.recovery.probes),
        dimension=model.structure.dimension,
        by_fft=model.system.depends_on_frequency,
    )
    check_memory(needed, f"A history of {samples:,} samples on this dam", _REMEDY)


def history_of(model: DamModel, static: Fields, response: Response, last_search: LastSearch | None = None) -> History:
    """The envelopes, the peaks and the probes' histories of a response, on top of the static state."""
    # The probes and the envelope come first, so that their working arrays are freed before the largest one is made.
    probes = model.probe_series(response.displacement, response.acceleration, response.ground, response.acoustic)
    body = model.recovery.body
    envelope = history_envelope(body, static, model.shapes, response.displacement, response.time, last_search)
    pressure_shapes = model.reduction.pressure
    pressure_amplitudes = np.hstack([response.acceleration, response.ground, response.acoustic])
    instants = {
        "upstream_tension": envelope.peaks["upstream_tension"].time or 0.0,
        "downstream_tension": envelope.peaks["downstream_tension"].time or 0.0,
        "displacement": time_of_greatest_sway(body, model.shapes, response.displacement, response.time),
    }
    return History(
        time=response.time,
        ground=response.ground,
        shapes=model.shapes,
        amplitudes=response.displacement,
        pressure_shapes=pressure_shapes,
        pressure_amplitudes=pressure_amplitudes,
        pressure_range=linear_range(pressure_shapes, pressure_amplitudes),
        envelope=envelope,
        instants=instants,
        probes=probes,
        thrust=history_thrust(model, response.displacement, pressure_amplitudes),
    )


def time_of_greatest_sway(body: Body, shapes: Fields, amplitudes: Array, time: Array) -> float:
    """When any node of the crest moves farthest along x, s. The amplitudes are (instants, shapes)."""
    crest_shapes = shapes.displacement[body.crest_nodes, 0]
    peak_sway = np.abs(linear_range(crest_shapes, amplitudes)).max(axis=1)
    sway = amplitudes @ crest_shapes[peak_sway.argmax()]
    return float(time[np.abs(sway).argmax()])
