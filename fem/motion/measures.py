"""The figures by which a record is known: peaks, intensity and duration."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.constants import GRAVITY
from fem.motion.record import Record


@dataclass(frozen=True)
class Measures:
    """In SI. Peaks keep their sign."""

    pga: float
    time_of_pga: float
    pgv: float
    time_of_pgv: float
    pgd: float
    time_of_pgd: float
    final_velocity: float
    final_displacement: float
    arias_intensity: float  # π/(2g) ∫a² dt
    significant_duration: float  # from 5% to 95% of the Arias intensity


def integrate(acceleration: Array, dt: float) -> tuple[Array, Array]:
    """Return velocity and displacement from rest, exact for an acceleration that is linear between samples."""
    before, after = acceleration[:-1], acceleration[1:]
    velocity = np.r_[0, np.cumsum(dt * (before + after) / 2)]
    return velocity, np.r_[0, np.cumsum(dt * velocity[:-1] + dt**2 * (2 * before + after) / 6)]


def measures(record: Record) -> Measures:
    """Measure a record as it stands; one that is not baseline-corrected drifts in velocity and displacement."""
    velocity, displacement = integrate(record.acceleration, record.dt)
    # The trapezoidal rule, as the databases use, so that the figure can be checked against theirs.
    arias = np.pi / (2 * GRAVITY) * integrate(record.acceleration**2, record.dt)[0]
    start, end = np.interp([0.05 * arias[-1], 0.95 * arias[-1]], arias, record.times)
    fastest, farthest = int(np.argmax(np.abs(velocity))), int(np.argmax(np.abs(displacement)))
    return Measures(
        pga=record.pga,
        time_of_pga=record.time_of_pga,
        pgv=float(velocity[fastest]),
        time_of_pgv=round(fastest * record.dt, 12),
        pgd=float(displacement[farthest]),
        time_of_pgd=round(farthest * record.dt, 12),
        final_velocity=float(velocity[-1]),
        final_displacement=float(displacement[-1]),
        arias_intensity=float(arias[-1]),
        significant_duration=float(end - start),
    )
