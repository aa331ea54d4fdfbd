"""Trimming, filtering, baseline correction and scaling. Each step returns a new record that notes what was done."""

from dataclasses import replace

import numpy as np

from fem.arrays import Array
from fem.case.motion import Component
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.motion.measures import integrate
from fem.motion.oscillator import response_spectrum
from fem.motion.record import Record

_POLES = 4  # of each of the filter's two passes
_BASELINE_TERMS = {"mean": 1, "linear": 2, "quadratic": 3}


def process(record: Record, options: Component) -> Record:
    """Apply a component's options to its record."""
    if options.trim:
        record = _trim(record, *options.trim)
    if options.high_pass or options.low_pass:
        record = _filter(record, options.high_pass, options.low_pass)
    if options.baseline in _BASELINE_TERMS:
        record = _correct_baseline(record, options.baseline)
    if options.pga:
        record = _scale_to(record, abs(record.pga), options.pga, "a peak acceleration")
    if options.psa and options.psa_period:
        own = float(response_spectrum(record, options.psa_period, options.psa_damping))
        what = f"a pseudo-acceleration at {options.psa_period:g} s and {100 * options.psa_damping:g}% damping"
        record = _scale_to(record, own, options.psa, what)
    if options.scale != 1:
        record = _changed(record, options.scale * record.acceleration, f"Multiplied by {options.scale:g}.")
    return _changed(record, -record.acceleration, "Sign reversed.") if options.flip else record


def _changed(record: Record, acceleration: Array, note: str) -> Record:
    return replace(record, acceleration=acceleration, notes=(*record.notes, note))


def _trim(record: Record, start: float, end: float) -> Record:
    first = int(np.ceil(min(start, record.duration) / record.dt - 1e-6))
    last = int(min(end, record.duration) / record.dt + 1e-6)
    if last <= first:
        raise InputError(f"trim = [{start:g}, {end:g}] leaves nothing of {record.name}, {record.duration:g} s long")
    kept = _changed(
        record, record.acceleration[first : last + 1], f"Trimmed to {first * record.dt:g}–{last * record.dt:g} s."
    )
    if first and abs(kept.acceleration[0]) > 0.2 * abs(kept.pga):
        warning = (
            f"{record.name} is trimmed to start at {abs(kept.acceleration[0] / kept.pga):.0%} of its peak (more than "
            "20%); the sudden start adds response at short periods."
        )
        return replace(kept, warnings=(*kept.warnings, warning))
    return kept


def _filter(record: Record, high_pass: float | None, low_pass: float | None) -> Record:
    """Apply the gain of a Butterworth filter run forwards and backwards, which is one half at a corner."""
    nyquist = 0.5 / record.dt
    for key, corner in (("high_pass", high_pass), ("low_pass", low_pass)):
        if corner and not 0.1 / record.duration <= corner <= nyquist:
            raise InputError(
                f"{key} = {corner:g} Hz is outside what {record.name} holds, {0.1 / record.duration:.3g} to "
                f"{nyquist:g} Hz"
            )
    ringing = 1.5 * _POLES / min(high_pass or np.inf, low_pass or np.inf)
    length = 1 << (record.samples + int(ringing / record.dt)).bit_length()
    frequency = np.fft.rfftfreq(length, record.dt)
    gain, corners = np.ones_like(frequency), []
    if high_pass:
        gain *= 1 - 1 / (1 + (frequency / high_pass) ** (2 * _POLES))
        corners.append(f"below {high_pass:g} Hz")
    if low_pass:
        gain /= 1 + (frequency / low_pass) ** (2 * _POLES)
        corners.append(f"above {low_pass:g} Hz")
    filtered = np.fft.irfft(gain * np.fft.rfft(record.acceleration, length), length)[: record.samples]
    return _changed(record, filtered, f"Filtered out {' and '.join(corners)}.")


def _correct_baseline(record: Record, kind: str) -> Record:
    terms = _BASELINE_TERMS[kind]
    if record.samples <= 2 * terms:
        raise InputError(f'{record.name} has {record.samples} samples, too few for baseline = "{kind}"')

    def drift(acceleration: Array) -> Array:
        velocity, displacement = integrate(acceleration, 1 / record.samples)
        return np.array([velocity[-1], displacement[-1], displacement.mean()])[:terms]

    shapes = np.linspace(-1, 1, record.samples) ** np.arange(terms)[:, None]
    weights = np.linalg.solve(np.column_stack([drift(shape) for shape in shapes]), drift(record.acceleration))
    return _changed(record, record.acceleration - weights @ shapes, f"Baseline removed ({kind}).")


def _scale_to(record: Record, own: float, target: float, what: str) -> Record:
    if own < 1e-30:
        raise InputError(f"{record.name} is zero throughout, so it cannot be scaled to {what}")
    note = f"Multiplied by {target / own:.4g} for {what} of {target / GRAVITY:.4g} g."
    return _changed(record, target / own * record.acceleration, note)
