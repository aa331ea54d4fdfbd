"""From a case's [motion] table to the acceleration along each axis."""

from dataclasses import replace

import numpy as np

from fem.case.motion import DIRECTIONS, Component, Direction, Motion, Processing
from fem.errors import InputError
from fem.limits import MAX_SAMPLES
from fem.motion.channels import orientation
from fem.motion.plausible import check_peak
from fem.motion.processing import process
from fem.motion.reading import built_in_path, read_record
from fem.motion.record import GroundMotion, Record


def ground_motion(motion: Motion) -> GroundMotion:
    """Read, process and scale each component, and put them all on one time step."""
    components = motion.components
    records: dict[str, Record] = {}
    for direction, component in components.items():
        try:
            records[direction] = _record(direction, component, motion)
        except InputError as error:
            raise InputError(f"motion.{direction}: {error}") from None

    dt = _common_step([record.dt for record in records.values()])
    samples = int(np.ceil(max(record.duration for record in records.values()) / dt - 1e-6)) + 1
    if samples > MAX_SAMPLES:
        raise InputError(f"motion: a common step of {dt:g} s needs {samples:,} samples; the limit is {MAX_SAMPLES:,}")
    acceleration, notes = np.zeros((3, samples)), []
    for direction in components:
        record = records[direction]
        count = min(samples, int(record.duration / dt + 1e-6) + 1)
        places = np.arange(count) * (dt / record.dt)
        acceleration[DIRECTIONS.index(direction), :count] = np.interp(
            places, np.arange(record.samples), record.acceleration
        )
        if abs(record.dt / dt - 1) > 1e-9:
            notes.append(f"The {direction} record was resampled from {record.dt:g} s to the common step, {dt:g} s.")
        if count < samples:
            notes.append(f"The {direction} record ends at {record.duration:g} s and is zero from then on.")
    if motion.record and all(part.file for part in components.values()):
        notes.append(f'The built-in record "{motion.record}" is not used, because the components name their own files.')
    warnings = [warning for record in records.values() for warning in record.warnings]
    return GroundMotion(dt, acceleration, records, tuple(notes), (*warnings, *_pairing(motion, records)))


def _record(direction: Direction, component: Component, motion: Motion) -> Record:
    path = component.file or built_in_path(str(component.record))
    record = read_record(path, units=component.units, dt=component.dt, column=component.column, direction=direction)
    shared = {key: getattr(motion, key) for key in Processing.model_fields if getattr(component, key) is None}
    options = Component.model_construct(**dict(component) | shared | {"scale": component.scale * motion.scale})
    if options.high_pass and options.low_pass and options.high_pass >= options.low_pass:
        raise InputError(f"high_pass = {options.high_pass:g} Hz should be below low_pass = {options.low_pass:g} Hz")
    record = process(record, options)
    warnings = check_peak(record.pga, f"The {direction} record, {record.name},") if options.scale else ()
    recorded = orientation(record.channel)
    if recorded and (recorded == "horizontal") == (direction == "vertical"):
        warnings += (f'{record.name} is marked "{record.channel}", but is applied as the {direction} component.',)
    elif recorded == "down" and options.scale > 0 and not options.flip:
        warnings += (f'{record.name} is marked "{record.channel}", but vertical is positive up; set flip = true.',)
    return replace(record, warnings=record.warnings + warnings)


def _common_step(steps: list[float]) -> float:
    """Return a step on which every record keeps its own samples, or else one fine enough to lose little."""
    finest = min(steps)
    for parts in range(1, 5):
        ratios = [step / finest * parts for step in steps]
        if all(abs(ratio - round(ratio)) < 1e-9 for ratio in ratios):
            return finest / parts
    return finest / 4


def _pairing(motion: Motion, records: dict[str, Record]) -> list[str]:
    """Warn where the components in use may not be the set that was meant."""
    components, warnings = motion.components, []
    own_files = [direction for direction, part in components.items() if part.file]
    if motion.record and own_files and not motion.directions:
        warnings += [
            f'motion.{own_files[0]}.file replaces the whole of record = "{motion.record}", so there is no {direction} '
            f"shaking. Give motion.{direction} a file to add it."
            for direction in ("horizontal", "vertical")
            if direction not in records
        ]
    starts = {(part.trim or motion.trim or (0, 0))[0] for part in components.values()}
    if len(starts) > 1:
        warnings.append(
            f"The components are trimmed to start at {min(starts):g} s and {max(starts):g} s, so they are out of step; "
            "motion.trim cuts them alike."
        )
    return warnings
