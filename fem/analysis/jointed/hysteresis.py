"""Hysteretic damping in time, by passes through the record (Inaudi and Makris 1996).

Its force is η·K times the strain advanced by a quarter cycle at every frequency, which is a Hilbert transform. That
needs the strain to come, so no step can find it. Each pass has dashpots that lose as much at each shape's own
frequency, and is loaded with what they missed of that force in the pass before. That leaves about η of the error.
"""

import numpy as np
from scipy import fft

from fem.arrays import Array

_LEFT_OVER = 0.02  # of the earthquake's forces
_MOST_PASSES = 4


def passes(loss_factor: float) -> int:
    """How many times the record is stepped through. Viscous damping takes one."""
    count = 1
    while loss_factor**count > _LEFT_OVER and count < _MOST_PASSES:
        count += 1
    return count


def missed_forces(strain: Array, interval: float, loss: Array, dashpots: Array) -> Array:
    """The hysteretic forces less the dashpots', for a strain at instants this far apart, s: each (instants, shapes).

    `loss` is η·K. Beyond its ends the strain is taken as zero.
    """
    length = fft.next_fast_len(2 * len(strain), real=True)
    advanced = fft.irfft(1j * fft.rfft(strain, length, axis=0), length, axis=0)[: len(strain)]
    return np.asarray(advanced @ loss - np.gradient(strain, interval, axis=0) @ dashpots)
