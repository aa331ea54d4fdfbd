"""From a column of times to one time step: seeing through rounding, and resampling what is really uneven."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Array
from fem.errors import InputError
from fem.limits import MAX_SAMPLES
from fem.motion.formats.series import Series


def on_equal_steps(times: Array, values: Array, unit: str | None, lines: Sequence[int], source: str) -> Series:
    """Return the series at equal steps, with its first sample at time zero."""
    if len(times) < 2:
        return Series(values, unit, None)
    if np.any(wrong := np.abs(times) > 1e12):
        raise InputError(f"{source}, line {lines[int(np.argmax(wrong))]}: {times[wrong][0]:g} is not a time in seconds")
    steps = np.diff(times)
    dt = _printed_step(times) if steps.min() >= 0 and steps.max() > 0 else None
    if dt is None and steps.min() <= 0:
        row = int(np.argmax(steps < 0 if steps.min() < 0 else steps == 0)) + 1
        problem = "runs backwards" if steps.min() < 0 else "stands still"
        raise InputError(
            f"{source}, line {lines[row]}: time {problem}, from {times[row - 1]:g} s to {times[row]:g} s; "
            "each time must be later than the one before"
        )
    notes = (f"Its times start at {times[0]:g} s, which is counted as zero.",) if times[0] else ()
    if dt is not None:
        return Series(values, unit, dt, notes)

    dt, elapsed = _resampling_step(steps), times - times[0]
    count = int(elapsed[-1] / dt + 1e-6) + 1
    longest = int(np.argmax(steps))
    if count > MAX_SAMPLES:
        raise InputError(
            f"{source}, line {lines[longest + 1]}: with steps from {steps.min():g} to {steps.max():g} s, the record "
            f"would need {count:,} equal ones; the limit is {MAX_SAMPLES:,}"
        )
    resampled = np.interp(np.arange(count) * dt, elapsed, values)
    loss = 1 - np.abs(resampled).max() / np.abs(values).max() if values.any() else 0
    warning = (
        f"{source} has uneven time steps, from {steps.min():.4g} s to {steps.max():.4g} s (the longest ends on line "
        f"{lines[longest + 1]}). It was resampled linearly at {dt:g} s"
        + (f", which lowers its peak by {loss:.1%}." if loss > 5e-4 else ".")
    )
    return Series(resampled, unit, dt, notes, (warning,))


def _printed_step(times: Array) -> float | None:
    """Return the step of equally spaced times that were rounded in print, or None if they are not such times."""
    index, elapsed, steps = np.arange(len(times)), times - times[0], np.diff(times)
    centred = index - index.mean()
    dt = float(centred @ elapsed / (centred @ centred))
    misfit = np.abs(elapsed - elapsed.mean() - dt * centred)
    if misfit.max() > 0.02 * dt:
        rounding = _rounding(times)
        if np.any(misfit > 0.02 * dt + 0.6 * rounding + 0.05 * rounding.max()):
            return None
        # One lost or doubled row also stays within a coarse rounding; true rounding makes many odd steps.
        odd = np.count_nonzero(np.abs(steps - np.median(steps)) > 0.3 * dt)
        if 0 < odd < max(5, 0.02 * len(steps)):
            return None
    # Prefer the round step, or the round sampling rate, that the fit cannot tell from its own.
    doubt = max(2 * misfit.max() / len(steps), 1e-11 * dt)
    for digits in range(1, 12):
        error, nearest = min(
            (abs(step - dt), step) for step in (float(f"{dt:.{digits}g}"), 1 / float(f"{1 / dt:.{digits}g}"))
        )
        if error <= doubt:
            return nearest
    return dt


def _rounding(times: Array) -> Array:
    """Return each time's last printed place, whether it was printed to fixed decimals or to significant figures."""
    decade = 10.0 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-9)))

    def place(figures: Array) -> float:
        exact = (10.0**-k for k in range(9) if np.abs(figures * 10**k - np.round(figures * 10**k)).max() < 1e-4)
        return next(exact, 0.0)

    return np.asarray(np.maximum(place(times), decade * place(times / decade)))


def _resampling_step(steps: Array) -> float:
    """Return a step that keeps every sample if one not too fine does, and otherwise a round one that loses little."""
    usual = float(np.median(steps))
    for parts in range(1, 11):
        step = float(f"{steps.min() / parts:.9g}")
        if step >= usual / 10.5 and np.abs(steps / step - np.round(steps / step)).max() < 1e-4:
            return step
    decade = 10.0 ** np.floor(np.log10(usual / 4))
    return float(max(size * decade for size in (1, 2, 5) if size * decade <= usual / 4 * (1 + 1e-9)))
