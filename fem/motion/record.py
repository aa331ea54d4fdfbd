"""An accelerogram, and the components of one earthquake on a common clock."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array


@dataclass(frozen=True, eq=False)
class Record:
    """Ground acceleration in m/s² at equal steps from time zero: linear between samples, and zero after the last."""

    acceleration: Array
    dt: float
    name: str = "record"
    checksum: str = ""  # SHA-256 of the file
    format: str = ""
    channel: str = ""  # the column or channel, as the file calls it
    credit: str = ""
    notes: tuple[str, ...] = ()  # how it was read, and what has been done to it since
    warnings: tuple[str, ...] = ()

    @property
    def samples(self) -> int:
        return len(self.acceleration)

    @property
    def times(self) -> Array:
        return np.arange(self.samples) * self.dt

    @property
    def duration(self) -> float:
        return (self.samples - 1) * self.dt

    @property
    def pga(self) -> float:
        """The acceleration of greatest magnitude, with its sign."""
        return float(self.acceleration[np.argmax(np.abs(self.acceleration))])

    @property
    def time_of_pga(self) -> float:
        return round(int(np.argmax(np.abs(self.acceleration))) * self.dt, 12)


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """The acceleration along x, y and z, of shape (3, samples) in m/s², with zeros where there is no record."""

    dt: float
    acceleration: Array
    records: dict[str, Record]  # by direction: processed and scaled, each at its own step and length
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def times(self) -> Array:
        return np.arange(self.acceleration.shape[1]) * self.dt

    @property
    def duration(self) -> float:
        return float((self.acceleration.shape[1] - 1) * self.dt)
