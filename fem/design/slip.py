"""Sliding of a base or lift joint under a record: its factor in time, and the slip of Newmark's block."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.design.cracking import Planes, cracks_under, sliding_factor
from fem.design.newmark import slide


@dataclass(frozen=True)
class Sliding:
    """Slips are positive downstream, and infinite if friction cannot stop the block once the ground is still."""

    factor: Array  # at each time of the history
    movement: Array  # the slip so far, at each time
    least_factor: float
    time: float  # of the least factor
    least_uncracked_factor: float  # with cohesion over the whole width at every instant
    duration: float  # for which the factor is under 1
    slip: float  # permanent; the plane keeps its strength until the factor first falls under 1
    unbonded_slip: float  # the same with residual friction alone from the start

    def summary(self) -> dict[str, Any]:
        keys = ("time", "duration", "slip", "unbonded_slip")
        return {"sliding_factor": self.least_factor, "uncracked_sliding_factor": self.least_uncracked_factor} | {
            key: getattr(self, key) for key in keys
        }


def sliding(
    plane: Planes, static: Array, cracks: Array, dynamic: Array, time: Array, mass: float, residual: float
) -> Sliding:
    """For one plane, its static forces and cracks, and the linear solution's `dynamic` forces on it, (steps, 3).

    Those forces drive a block of this `mass` with the `residual` tan φ; its slip does not act back on them.
    """
    forces, area = static + dynamic, np.zeros(len(time))
    if plane.cohesion.any():
        at_each_time = plane[np.zeros(len(time), dtype=np.intp)]
        area = at_each_time.area_between(np.maximum(cracks_under(at_each_time, forces)[0], cracks))
    factor = sliding_factor(plane, forces, area)
    dt, failing = float(time[1] - time[0]), factor < 1
    driving, resisting = forces[:, 1] / mass, residual * np.maximum(-forces[:, 0], 0) / mass
    push, hold = static[1] / mass, residual * max(-static[0], 0) / mass

    def slip_from(start: int) -> tuple[Array, float]:
        movement, velocity = slide(driving[start:], resisting[start:], dt)
        if abs(push) > hold + 1e-9 or (velocity and hold <= push * np.sign(velocity)):
            rest = math.copysign(math.inf, push or velocity)
        else:  # a block that is still moving when the record ends runs on under the static forces
            rest = velocity * abs(velocity) / (2 * (hold - push * np.sign(velocity))) if velocity else 0.0
        return np.pad(movement, (start, 0)), float(movement[-1] + rest)

    movement, slip = unbonded = slip_from(0)
    start = max(int(failing.argmax()) - 1, 0)
    if not failing.any():
        movement, slip = np.zeros(len(time)), 0.0
    elif movement[: start + 1].any():
        movement, slip = slip_from(start)
    least = int(factor.argmin())
    uncracked = sliding_factor(plane, forces, plane.area_between(np.zeros((1, 2)))).min()
    return Sliding(
        factor,
        movement,
        float(factor[least]),
        float(time[least]),
        float(uncracked),
        dt * int(failing.sum()),
        slip,
        unbonded[1],
    )
