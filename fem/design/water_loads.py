"""The loads of water and silt that hand methods put on a rigid dam."""

from typing import Literal

import numpy as np

from fem import closed_form
from fem.arrays import Array
from fem.constants import GRAVITY, WATER_DENSITY
from fem.design.profile import Face, Profile

AddedMass = Literal["none", "westergaard", "zangar"]


def added_mass_model(profile: Profile) -> AddedMass:
    """The added mass that stands for the case's reservoir model."""
    water = profile.case.reservoir
    if water is None or water.model == "none":
        return "none"
    return "zangar" if water.model == "zangar" else "westergaard"


def water_density(profile: Profile) -> float:
    return profile.case.reservoir.density if profile.case.reservoir else WATER_DENSITY


def water_depth(profile: Profile) -> float:
    """The reservoir's depth at the heel."""
    return max(profile.water_level - float(profile.upstream[0, 1]), 0.0)


def zangar_angle(profile: Profile) -> float:
    """The plane face that stands for the upstream one, kept within the angles that Zangar measured."""
    line, depth = profile.upstream_line, water_depth(profile)
    line = line[line[:, 1] >= profile.upstream[0, 1]]
    return float(np.clip(closed_form.zangar_angle(line, min(depth, np.ptp(line[:, 1]))), 15, 90)) if depth else 90.0


def rigid_forces(profile: Profile, model: AddedMass, *, tailwater: bool = False) -> Face:
    """The water's forces, in place of `inward`, when the dam's inertia acts downstream at 1 m/s².

    Westergaard's mass moves along the face's normal, as in the finite elements; Zangar's pressure allows for the
    slope by its own coefficient. The tailwater sucks.
    """
    face = profile.face("downstream" if tailwater else "upstream")
    level = profile.case.loads.tailwater if tailwater else profile.water_level
    depth = level - float(profile.downstream[0, 1]) if tailwater else water_depth(profile)
    if model == "none" or depth <= 0:
        return Face(face.points, 0 * face.inward)
    z = np.clip((level - face.points[:, 1]) / depth, 0, 1)
    if model == "westergaard":
        facing = face.inward[:, 0] / np.linalg.norm(face.inward, axis=1)
        coefficient = closed_form.westergaard_parabola(z).pressure * facing
    elif tailwater:
        run, rise = np.abs(face.inward[z > 0].sum(axis=0))[::-1]
        coefficient = -closed_form.zangar(z, angle=max(np.degrees(np.arctan2(rise, run)), 15)).pressure
    else:
        coefficient = closed_form.zangar(z, angle=zangar_angle(profile)).pressure
    return Face(face.points, water_density(profile) * depth * coefficient[:, None] * face.inward)


def hydrodynamic(profile: Profile, model: AddedMass) -> Array:
    """The forces on the cuts of the reservoir and the tailwater, for inertia of 1 m/s² downstream."""
    upstream, downstream = rigid_forces(profile, model), rigid_forces(profile, model, tailwater=True)
    return profile.on_cuts(upstream.points, upstream.inward) + profile.on_cuts(downstream.points, downstream.inward)


def hydrostatic(profile: Profile) -> Array:
    """The forces on the cuts of the reservoir and the tailwater at rest."""
    total = np.zeros((len(profile.heights), 3))
    for name, level in (("upstream", profile.water_level), ("downstream", profile.case.loads.tailwater)):
        face = profile.face(name)
        total += profile.on_cuts(face.points, _column(face, level, water_density(profile)) * face.inward)
    return total


def thrusts(profile: Profile) -> tuple[Array, Array]:
    """The forces on the cuts of the horizontal pressures alone: of reservoir and silt, and of the tailwater."""
    loads, density = profile.case.loads, water_density(profile)
    upstream, downstream = profile.face("upstream"), profile.face("downstream")
    silt = _column(upstream, loads.silt_depth, loads.silt_density * loads.silt_pressure_coefficient)
    pressure = _column(upstream, profile.water_level, density) + silt
    return (
        profile.on_cuts(upstream.points, pressure * upstream.inward * [1, 0]),
        profile.on_cuts(downstream.points, _column(downstream, loads.tailwater, density) * downstream.inward * [1, 0]),
    )


def _column(face: Face, level: float, density: float) -> Array:
    return np.asarray(density * GRAVITY * np.maximum(level - face.points[:, 1:], 0))
