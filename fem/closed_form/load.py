"""The result that every pressure solution returns, and the check of its arguments."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.errors import InputError

RATIO_RANGE = (1e-3, 1e4)  # of a length to the depth; the series need more terms the smaller it is
MAX_FREQUENCY = 200.0  # ωh/c


@dataclass(frozen=True)
class Load:
    """The water's load at the relative depth z, for an acceleration a of the wall into the water.

    Each field has the broadcast shape of the arguments that produced it. On a face that narrows with depth, the force
    and moment are those of the whole face over its width at the surface.
    """

    pressure: Array
    """Pressure at z, in ρah, positive in compression."""
    force: Array
    """Horizontal resultant of the pressure between the surface and z, per unit width, in ρah²."""
    moment: Array
    """Moment of that resultant about the level z, in ρah³."""

    def scaled(self, factor: ArrayLike) -> "Load":
        """The same load times `factor`."""
        by = np.asarray(factor)
        return Load(self.pressure * by, self.force * by, self.moment * by)

    def __add__(self, other: "Load") -> "Load":
        return Load(self.pressure + other.pressure, self.force + other.force, self.moment + other.moment)

    def __sub__(self, other: "Load") -> "Load":
        return self + other.scaled(-1.0)


def within(name: str, value: ArrayLike, low: float, high: float, why: str = "") -> Array:
    """`value` as an array of floats, refused unless all of it lies between `low` and `high`."""
    try:
        given = np.asarray(value)
        array = given.astype(float) if given.dtype.kind in "iuf" else None
    except ValueError:
        array = None
    if array is None:
        raise InputError(f"{name} = {value!r:.60} must be a real number or an array of them")
    slack = 1e-12 * max((abs(end) for end in (low, high) if abs(end) <= 360), default=0.0)  # rounding, as in y / h
    outside = ~((array >= low - slack) & (array <= high + slack) & np.isfinite(array))
    if outside.any():
        span = "finite" if np.isinf(low) else f"at least {low:g}" if np.isinf(high) else f"from {low:g} to {high:g}"
        raise InputError(f"{name} = {array[outside].flat[0]:g} is out of range: it must be {span}{why and f' ({why})'}")
    return np.asarray(np.clip(array, low, high))


def depth_ratio(z: ArrayLike) -> Array:
    return within("z", z, 0, 1, "the depth below the surface over the water depth")


def size_ratio(name: str, value: ArrayLike) -> Array:
    return within(name, value, *RATIO_RANGE, "in water depths")


def frequency_ratio(frequency: ArrayLike | None, highest: float = MAX_FREQUENCY) -> Array:
    return within("frequency", 0.0 if frequency is None else frequency, 0, highest, "it is ωh/c")


def wave_ratio(waves: ArrayLike | None) -> Array:
    ratio = within("waves", 0.0 if waves is None else waves, 0, 1e4, "it is g/(ω²h)")
    return np.where(ratio < 1e-7, 0.0, ratio)  # weaker waves change the pressure by less than the series resolve


def face_angle(angle: ArrayLike, flattest: float = 1.0) -> Array:
    """The angle in radians."""
    return np.radians(within("angle", angle, flattest, 90, "in degrees to the horizontal"))


def whole_number(name: str, value: int, most: int = 500) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 1 <= value <= most:
        raise InputError(f"{name} = {value!r} must be a whole number from 1 to {most}")
    return int(value)


def refuse_resonance(gap: Array, of: str) -> None:
    """Refuse a request at which `gap`, a denominator of order one, vanishes to rounding."""
    if np.any(np.abs(gap) < 1e-10):
        raise InputError(
            f"the frequency asked for is an undamped resonance of {of}, where the pressure is unbounded; "
            "choose one to either side of it"
        )
