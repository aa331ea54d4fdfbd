"""The beam method: the dam as a tapered cantilever under a spectrum. Deshpande (1975) section 3.2."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.case.design import Beam
from fem.design.notes import Notes
from fem.design.profile import Face, Profile
from fem.design.shaking import damping_ratios
from fem.design.timoshenko import BeamModes, beam_modes
from fem.design.water_loads import added_mass_model, rigid_forces, water_depth
from fem.motion import DesignSpectrum

_RIGID_PERIOD = 0.06  # s; shorter modes follow the ground together, which a root sum of squares ignores
_LEVEL_BASE = 0.05  # of the height


@dataclass(frozen=True)
class BeamResponse:
    """Peak dynamic response to the horizontal spectrum."""

    accelerations: Array  # spectral, of each mode
    crest_displacement: float
    shear: Array  # on each cut
    moment: Array
    face_stresses: Array  # (cuts, 2): upstream and downstream, normal to the cut


@dataclass(frozen=True)
class BeamMethod:
    added_mass: str
    dry: BeamModes
    wet: BeamModes | None
    response: BeamResponse | None  # None without an earthquake

    @property
    def periods(self) -> Array:
        """The periods with the water that the case has."""
        return (self.wet or self.dry).periods

    def summary(self) -> dict[str, Any]:
        found: dict[str, Any] = {
            "added_mass": self.added_mass,
            "periods": self.periods,
            "dry_periods": self.dry.periods,
        }
        if response := self.response:
            found |= {"crest_displacement": response.crest_displacement, "face_stress": response.face_stresses.max()}
            found |= {"base_shear": response.shear[0], "base_moment": response.moment[0]}
        return found


def beam_method(profile: Profile, spectrum: DesignSpectrum | None, notes: Notes) -> BeamMethod:
    settings = profile.case.beam or Beam()
    model = (settings.added_mass or added_mass_model(profile)) if water_depth(profile) else "none"
    water = rigid_forces(profile, model)
    water = Face(water.points, water.inward * [1, 0])

    def modes(added: Array) -> BeamModes:
        span = profile.root, profile.height
        return beam_modes(profile.strips, span, added, settings.shear_coefficient, settings.modes)

    dry = modes(np.empty((0, 2)))
    wet = None if model == "none" else modes(np.column_stack([water.points[:, 1], water.inward[:, 0]]))
    notes.assume(
        f"The beam is fixed on rigid rock, {'dry' if wet is None else f'with {model.title()} added mass'}, and shaken "
        f"horizontally; {settings.modes} modes are combined by the root of the sum of squares."
    )
    if profile.root > _LEVEL_BASE * profile.height:
        notes.warn(
            f"The base rises {profile.root:.3g} m, over {_LEVEL_BASE:.0%} of the dam's height. The beam is fixed at "
            "the top of it, so it is too stiff."
        )
    response = _response(profile, wet or dry, water, spectrum, notes) if spectrum else None
    return BeamMethod(model, dry, wet, response)


def _response(profile: Profile, modes: BeamModes, water: Face, spectrum: DesignSpectrum, notes: Notes) -> BeamResponse:
    """Deshpande's eqs. 3.12 to 3.17, with the couples of rotary inertia."""
    damping = np.minimum(damping_ratios(profile.case.damping, modes.periods), 0.99)
    accelerations = spectrum.acceleration(modes.periods, damping)
    notes.warn(*spectrum.warnings(modes.periods, damping))
    if modes.periods[0] < _RIGID_PERIOD:
        notes.warn(
            f"The beam's period, {modes.periods[0]:.3g} s, is under {_RIGID_PERIOD} s: the dam moves with the ground, "
            "and the beam method underestimates its forces."
        )
    strips = profile.strips

    def forces(deflection: Array, rotation: Array) -> Array:
        sway, turn = (np.interp(strips.points[:, 1], modes.heights, part) for part in (deflection, rotation))
        wet_sway = np.interp(water.points[:, 1], modes.heights, deflection)
        concrete = profile.on_cuts(strips.points, np.outer(strips.mass * sway, [1, 0]), strips.rotary_inertia * turn)
        return concrete + profile.on_cuts(water.points, wet_sway[:, None] * water.inward)

    amplitudes = modes.participation * accelerations
    each = np.stack(list(map(forces, modes.deflection.T, modes.rotation.T)), axis=-1) * amplitudes
    _, shear, moment = np.linalg.norm(each, axis=-1).T
    crest = float(np.linalg.norm(amplitudes * (modes.periods / (2 * np.pi)) ** 2))
    stresses = np.linalg.norm(profile.sections.face_stresses(each), axis=-1)
    return BeamResponse(accelerations, crest, shear, moment, stresses)
