"""Sliding, overturning and cracking of the blocks above the cuts, under one set of forces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.design.cracking import Planes, cracks_under, sliding_factor


@dataclass(frozen=True)
class Equilibrium:
    """One value for each cut, per metre of dam. A factor is infinite where nothing drives."""

    normal_force: Array  # effective, positive in compression
    shear: Array  # positive downstream
    uplift: Array
    sliding_factor: Array
    uncracked_sliding_factor: Array  # with cohesion over the whole width, and no water in a crack
    overturning_factor: Array
    resultant: Array  # its distance from the upstream face over the width; NaN if the block is lifted
    cracked_length: Array
    compression: Array  # the greatest stress normal to the cut; infinite if it is cracked through

    def summary(self, cut: int) -> dict[str, Any]:
        return {name: values[cut] for name, values in vars(self).items()}


@dataclass(frozen=True)
class StaticLoads:
    """Forces on each cut, (cuts, 3), and the cracks that they leave."""

    applied: Array  # weight, water and silt
    thrusts: tuple[Array, Array]  # the parts of it that push downstream and upstream
    uplift: Array
    uncracked_uplift: Array
    cracks: Array  # (cuts, 2): from the upstream and the downstream face


def equilibrium(planes: Planes, static: StaticLoads, earthquake: Array, downstream: Array | bool) -> Equilibrium:
    """Check the cuts with the forces of an `earthquake` added, for overturning `downstream` or else upstream."""
    forces = static.applied + static.uplift + earthquake
    cracks, compression = cracks_under(planes, forces)
    cracks = np.maximum(cracks, static.cracks)
    uncracked = static.applied + static.uncracked_uplift + earthquake

    def tipping(part: Array) -> Array:
        about_toe, about_heel = (part[:, 2] + part[:, 0] * (edge - planes.centroid) for edge in (planes.width, 0))
        return np.asarray(np.where(downstream, about_toe, -about_heel))

    thrust = np.where(downstream, tipping(static.thrusts[0]), tipping(static.thrusts[1]))
    restoring, overturning = thrust - tipping(static.applied), thrust + tipping(static.uplift + earthquake)
    driven = overturning > 1e-6 * np.abs(restoring)
    normal = -forces[:, 0]
    return Equilibrium(
        normal_force=normal,
        shear=forces[:, 1],
        uplift=static.uplift[:, 0],
        sliding_factor=sliding_factor(planes, forces, planes.area_between(cracks)),
        uncracked_sliding_factor=sliding_factor(planes, uncracked, planes.area_between(0 * cracks)),
        overturning_factor=np.divide(restoring, overturning, out=np.where(restoring < 0, 0.0, np.inf), where=driven),
        resultant=(planes.centroid + forces[:, 2] / np.where(normal > 0, normal, np.nan)) / planes.width,
        cracked_length=np.minimum(cracks.sum(axis=1), planes.width),
        compression=compression,
    )


def worst(states: Sequence[Equilibrium]) -> Equilibrium:
    """The worst of each value over several directions of loading; the forces are those of the least sliding factor."""
    each = {name: np.array([getattr(state, name) for state in states]) for name in vars(states[0])}
    badness = dict.fromkeys(each, -each["sliding_factor"])
    badness |= {name: -each[name] for name in ("uncracked_sliding_factor", "overturning_factor")}
    badness |= {name: each[name] for name in ("cracked_length", "compression")}
    badness["resultant"] = np.abs(each["resultant"] - 0.5)
    cuts = np.arange(len(states[0].shear))
    return Equilibrium(**{name: values[badness[name].argmax(axis=0), cuts] for name, values in each.items()})
