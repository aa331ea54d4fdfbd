"""The spectrum and the damping that the hand methods take from a case."""

import numpy as np

from fem.arrays import Array
from fem.case.motion import Spectrum
from fem.case.settings import Damping
from fem.motion import DesignSpectrum, spectra
from fem.results.analyses import DamSolution


def horizontal_spectrum(solution: DamSolution) -> DesignSpectrum | None:
    """The case's [spectrum], or else its record's; None if nothing shakes the dam horizontally."""
    if solution.case.spectrum is None and solution.motion is None:
        return None
    return spectra(solution.case.spectrum or Spectrum(), solution.motion).get("horizontal")


def damping_ratios(damping: Damping, periods: Array) -> Array:
    """The share of critical damping in modes of the concrete that have these periods."""
    by_mass, by_stiffness = damping.rayleigh or (0.0, 0.0)
    circular = 2 * np.pi / periods
    return damping.modal_ratio + (by_mass / circular + by_stiffness * circular + (damping.hysteretic or 0.0)) / 2
