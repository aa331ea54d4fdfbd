"""Earthquake forces on a gravity dam by IS 1893 of 1966, 1970, 1974 and 1984, as Deshpande (1975) reports them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem import closed_form
from fem.arrays import Array
from fem.case.design import Code
from fem.constants import GRAVITY
from fem.design.notes import Notes
from fem.design.profile import Profile
from fem.design.water_loads import hydrodynamic, hydrostatic, water_density, water_depth, zangar_angle

_HIGH_DAM = 100.0  # m
_ZONE_FACTOR = 5.0  # F₀/α₀, as in Deshpande's table 4.9
# The 1974 curves of shear and moment against depth below the crest, from his tables 4.3 and 4.7. At 0.4, 0.7 and 0.9
# the scan's two columns for the moment disagree; these follow the second, 1.8 times the first.
DEPTHS = (0, 0.08, 0.13, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
_SHEAR = (0, 0.06, 0.115, 0.185, 0.29, 0.4, 0.52, 0.65, 0.78, 0.87, 0.94, 1)
_MOMENT = (0, 0.005, 0.015, 0.04, 0.09, 0.155, 0.25, 0.36, 0.505, 0.665, 0.82, 1)
# His readings of the code's average spectrum at 5% damping, from tables 4.9 and 4.10.
_PERIODS = (0.1415, 0.238, 0.357, 0.453, 0.476)
_SPECTRUM = (0.17, 0.19, 0.19, 0.175, 0.17)


@dataclass(frozen=True)
class Edition:
    """One edition's dynamic forces on each cut, (cuts, 3), with inertia acting downstream."""

    method: str  # "uniform", "triangular" or "spectrum"
    coefficient: float  # αh in g, which the water takes; a triangle has 1.5 times as much at the crest
    concrete: Array
    water: Array  # Zangar's pressure, integrated exactly, with its vertical component
    vertical: Array  # the added weight of concrete and water under the vertical coefficient
    face_stresses: Array  # (cuts, 2): upstream and downstream, of concrete and water

    @property
    def forces(self) -> Array:
        """Of horizontal shaking: concrete and water together."""
        return np.asarray(self.concrete + self.water)


@dataclass(frozen=True)
class Hydrodynamic:
    """Zangar's pressure on the upstream face for αh = 1, and its horizontal shear and moment, at each cut."""

    angle: float  # of the plane face that stands for the real one, to the horizontal
    pressure: Array
    shear: Array
    moment: Array
    code_shear: Array  # 0.726·p·z
    code_moment: Array  # 0.299·p·z²


@dataclass(frozen=True)
class CodeMethods:
    weight: float  # N per metre
    centroid_height: float  # above the base
    period: float  # by the formula of 1974
    spectral_coefficient: float | None  # Sa/g, where the spectrum method was used
    editions: dict[str, Edition]  # by year, oldest first
    hydrodynamic: Hydrodynamic | None

    def summary(self) -> dict[str, Any]:
        editions = {
            year: {
                "method": edition.method,
                "coefficient": edition.coefficient,
                "base_shear": edition.forces[0, 1],
                "base_moment": edition.forces[0, 2],
                "hydrodynamic_shear": edition.water[0, 1],
                "hydrodynamic_moment": edition.water[0, 2],
                "face_stress": np.abs(edition.face_stresses).max(),
            }
            for year, edition in self.editions.items()
        }
        keys = ("weight", "centroid_height", "period", "spectral_coefficient")
        return {key: getattr(self, key) for key in keys} | {"editions": editions}


def code_methods(profile: Profile, code: Code, notes: Notes) -> CodeMethods:
    strips, base = profile.strips, float(profile.heights[0])
    height, mass = profile.height - base, float(strips.mass.sum())
    weight, centroid = GRAVITY * mass, float(strips.mass @ strips.points[:, 1]) / mass - base
    dam, width = profile.case.dam, float(profile.downstream[0, 0])
    assert dam.density and dam.youngs_modulus
    period = float(5.55 * height**2 / width * np.sqrt(dam.density / dam.youngs_modulus))  # eq. 4.3

    latest = code.method or ("spectrum" if height > _HIGH_DAM * (1 + 1e-9) else "coefficient")
    spectral = None
    if latest == "spectrum" and max(code.editions) >= 1974:
        spectral = code.spectral_coefficient or _average_spectrum(period, notes)

    triangle = 1.5 * np.maximum(strips.points[:, 1] - base, 0) / height
    zangar, at_rest = GRAVITY * hydrodynamic(profile, "zangar"), hydrostatic(profile)

    def edition(year: int) -> Edition:
        factor = code.importance * (code.soil_factor if year >= 1974 else 1)
        method, shape = ("uniform", 1.0) if year == 1966 else ("triangular", triangle)
        coefficient, concrete = factor * code.basic_coefficient, profile.inertia(GRAVITY * shape)
        if year >= 1974 and spectral is not None:
            method = "spectrum"
            coefficient = factor * (code.zone_factor or _ZONE_FACTOR * code.basic_coefficient) * spectral  # eq. 4.2
            concrete = _distributed(profile, 0.6 * weight, 0.9 * weight * centroid)  # eqs. 4.4 and 4.5
        vertical = (profile.inertia(0.0, -GRAVITY * shape) + at_rest) / 2
        stresses = profile.sections.face_stresses(coefficient * (concrete + zangar))
        return Edition(
            method, coefficient, coefficient * concrete, coefficient * zangar, coefficient * vertical, stresses
        )

    notes.assume(
        "IS 1893 is applied as Deshpande (1975) reports it, not from the standard's own text. Its forces follow from "
        "the zone's coefficient, not from the case's earthquake, and include Zangar's pressure whatever the reservoir "
        "model."
    )
    editions = {str(year): edition(year) for year in sorted(set(code.editions))}
    return CodeMethods(weight, centroid, period, spectral, editions, _hydrodynamic(profile))


def _average_spectrum(period: float, notes: Notes) -> float:
    value = float(np.interp(period, _PERIODS, _SPECTRUM))
    if not 0.99 * _PERIODS[0] <= period <= 1.01 * _PERIODS[-1]:
        notes.warn(
            f"The code's period, {period:.3g} s, is outside the {_PERIODS[0]:.2f} to {_PERIODS[-1]:.2f} s over which "
            f"its average spectrum is known here, so Sa/g = {value:g} was held; give code.spectral_coefficient."
        )
    return value


def _distributed(profile: Profile, base_shear: float, base_moment: float) -> Array:
    """Eqs. 4.6 and 4.7."""
    depth = (profile.height - profile.heights) / (profile.height - profile.heights[0])
    shear = base_shear * np.interp(depth, DEPTHS, _SHEAR)
    # The moment grows as the square of the depth; straight lines between readings would overstate it near the crest.
    moment = base_moment * np.interp(depth, DEPTHS, np.sqrt(_MOMENT)) ** 2
    along = (profile.downstream - profile.upstream) / profile.sections.width[:, None]
    return np.column_stack([-shear * along[:, 1], shear * along[:, 0], moment])


def _hydrodynamic(profile: Profile) -> Hydrodynamic | None:
    if not (depth := water_depth(profile)):
        return None
    z, angle = np.clip((profile.water_level - profile.upstream[:, 1]) / depth, 0, 1), zangar_angle(profile)
    unit = water_density(profile) * GRAVITY * depth
    exact = closed_form.zangar(z, angle=angle)
    code = closed_form.zangar_code(z, angle=angle)
    return Hydrodynamic(
        angle,
        pressure=unit * exact.pressure,
        shear=unit * depth * exact.force,
        moment=unit * depth**2 * exact.moment,
        code_shear=unit * depth * code.force,
        code_moment=unit * depth**2 * code.moment,
    )
