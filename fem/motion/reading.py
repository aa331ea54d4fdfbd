"""From a file in any known format to records in SI."""

import hashlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from fem.errors import InputError
from fem.limits import MAX_SAMPLES
from fem.motion.channels import choose
from fem.motion.formats import recognise
from fem.motion.formats.series import Channel, Series
from fem.motion.labels import acceleration_factor
from fem.motion.record import Record
from fem.text.decode import decode, read_bytes
from fem.units import converts

_DATA = Path(__file__).parent / "data"
_FINEST_STEP, _COARSE_STEP, _COARSEST_STEP = 1e-6, 0.05, 1.0  # s


def read_record(
    path: str | Path,
    *,
    units: str | None = None,
    dt: float | None = None,
    column: int | str | None = None,
    direction: str | None = None,
) -> Record:
    """Read one accelerogram from a file, whose format is recognised by its content.

    `units` and `dt` supply what the file leaves out, and must agree with what it states. `column` chooses among
    several series by name or number; without it, `direction` may settle the choice.
    """
    return _read(Path(path), units, dt, column, direction, every=False)[0]


def read_records(
    path: str | Path, *, units: str | None = None, dt: float | None = None, column: int | str | None = None
) -> list[Record]:
    """Read every accelerogram in a file, or only the one that `column` names."""
    return _read(Path(path), units, dt, column, None, every=column is None)


def built_in_path(name: str) -> Path:
    """Return the file of a record that comes with damfem."""
    return _DATA / f"{name}.csv"


@lru_cache(maxsize=1)  # the components of one earthquake often share a file
def _recognised(content: bytes, source: str, column: int | str | None) -> tuple[str, dict[int, Channel]]:
    return recognise(decode(content, source), source, column)


def _read(
    path: Path, units: str | None, dt: float | None, column: int | str | None, direction: str | None, every: bool
) -> list[Record]:
    content, source = read_bytes(path), str(path)
    built_in = path.parent == _DATA
    format_name, channels = _recognised(content, source, column)
    if not every:
        names = {number: channel.name for number, channel in channels.items()}
        number = choose(names, None if column == "all" else column, direction, path.stem if built_in else source)
        chosen = [channels[number]]
    else:
        chosen = list(channels.values())
    credit = " ".join((_DATA / f"{path.stem}-credit.txt").read_text("utf-8").split()) if built_in else ""
    checksum, name = hashlib.sha256(content).hexdigest(), path.stem if built_in else path.name
    return [
        replace(
            _in_si(channel.load(), units, dt, source),
            name=f"{name} ({channel.name})" if len(channels) > 1 else name,
            channel=channel.name,
            checksum=checksum,
            format=format_name,
            credit=credit,
        )
        for channel in chosen
    ]


def _in_si(series: Series, units: str | None, dt: float | None, source: str) -> Record:
    count = len(series.values)
    if not 2 <= count <= MAX_SAMPLES:
        raise InputError(f"{source} holds {count:,} sample(s); a record needs from 2 to {MAX_SAMPLES:,}")
    step = series.dt if series.dt is not None else dt
    if step is None:
        also = "" if series.unit or units else ', nor its unit; give units (--units), such as "g", and'
        raise InputError(f"{source} does not state its time step{also or '; give'} dt (--dt) in seconds")
    size = acceleration_factor(series.unit, units, source)
    if not _FINEST_STEP <= step < _COARSEST_STEP:
        raise InputError(
            f"{source}: a time step of {step:g} s is outside {_FINEST_STEP:g} to {_COARSEST_STEP:g} s; steps are in "
            'seconds, unless a time column is headed like "time [ms]"'
        )
    if dt is not None and not abs(dt / step - 1) <= 1e-3:
        raise InputError(f"{source} has a time step of {step:g} s, but dt = {dt:g} was given; leave dt out")
    if np.abs(series.values).max() > 1e30:
        raise InputError(f"{source} holds the value {np.abs(series.values).max():g}, which marks missing data")
    warnings = series.warnings
    if series.unit and not converts(series.unit, "m/s^2"):
        warnings += (f'{source} says "{series.unit}" and was read in plain {units}; any multiplier belongs in scale.',)
    if step > _COARSE_STEP:
        warnings += (f"{source} has a time step of {step:g} s; above {_COARSE_STEP:g} s it misses a dam's periods.",)
    notes = (f"Read in {units or series.unit}.", *series.notes)
    return Record(size * series.values, float(step), notes=notes, warnings=warnings)
