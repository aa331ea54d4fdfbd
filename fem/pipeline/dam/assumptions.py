"""What a dam's analysis takes for granted, in sentences for the report."""

from fem.analysis.model import DamModel
from fem.case.dam_case import DamCase
from fem.physics.solid.bearing import BEARING_RADIUS
from fem.physics.solid.loads import crest_pressures
from fem.physics.solid.structure import dynamic_ratios
from fem.physics.water.reservoir import CompressibleWater, MeshedWater
from fem.pipeline.dam.construction_notes import construction_assumptions
from fem.pipeline.dam.thermal_notes import thermal_assumptions

# The size is that which scripts/spectrum_accuracy.py finds, 11% to 17%.
RECORD_SCATTER = (
    "Under one record, a spectrum analysis scatters about the time history by some 15% either way (a standard "
    "deviation), which is in no estimate of error: run the history too."
)


def assumptions(model: DamModel) -> list[str]:
    """The concrete, the water, the rock, the damping and the static loads, in that order."""
    return [
        _concrete(model),
        *_dynamic_concrete(model.case),
        *construction_assumptions(model),
        _water(model),
        _rock(model.case),
        *_water_on_rock(model),
        _damping(model),
        *_static_loads(model),
        *_overtopping(model),
        *_point_loads(model),
        *thermal_assumptions(model),
        *([RECORD_SCATTER] if has_spectrum_for_history(model.case) else []),
    ]


def has_spectrum_for_history(case: DamCase) -> bool:
    """Whether a record's own spectrum is analysed, and the record itself is not."""
    is_of_record = case.spectrum is None or case.spectrum.source == "record"
    return is_of_record and "spectrum" in case.analyses and "history" not in case.analyses


def _concrete(model: DamModel) -> str:
    if model.mesh.dimension == 2:
        idealisation = f"in plane {model.case.dam.plane}, per unit length of dam"
    elif model.mesh.joints and "nonlinear" in model.case.analyses:
        idealisation = "and, once grouted, monolithic in the linear analyses, which hold the contraction joints closed"
    elif model.mesh.joints:
        idealisation = "and, once grouted, monolithic: the contraction joints neither open nor slip"
    else:
        idealisation = "and monolithic: contraction joints are not modelled"
    can_crack = "nonlinear" in model.case.analyses and model.case.dam.fracture_energy is not None
    subject = "In the linear analyses it" if can_crack else "It"
    return (
        f"The concrete is linear elastic {idealisation}. "
        f"{subject} does not crack: tension above its strength shows where it would."
    )


def _dynamic_concrete(case: DamCase) -> list[str]:
    sentences = []
    if (dynamic_ratios(case.dam) != 1).any():
        sentences.append(
            "The static state takes the concrete's static modulus; modes and earthquakes, its dynamic one."
        )
    if case.dam.dynamic_tensile_strength or any(zone.dynamic_tensile_strength for zone in case.dam.zone):
        sentences.append("Total stress in an earthquake is judged by the dynamic tensile strength.")
    return sentences


def _water(model: DamModel) -> str:
    reservoir = model.case.reservoir
    if reservoir is None or not len(model.water.nodes):
        return "The reservoir is empty."
    sentence = f"The reservoir acts by its hydrostatic load and {model.water.description}"
    if reservoir.meshed and reservoir.length is None:
        sentence += "; it is semi-infinite"
    elif reservoir.meshed:
        sentence += "; its rigid far end moves with the ground"
    if model.couples_water_and_rock:
        sentence += ", and its bed is the surface of the rock"
    elif isinstance(model.water, CompressibleWater):
        sentence += f", and its bed reflects {reservoir.bottom_reflection:g} of a pressure wave"
    return f"{sentence}. Surface waves are neglected."


def _rock(case: DamCase) -> str:
    rock = case.foundation
    if rock.model == "rigid":
        return "The rock is rigid, and the whole base moves with the record."
    if rock.model == "massless":
        kind = "massless: it lengthens the periods but carries no waves away"
    else:
        kind = f"a half-plane that carries waves away, with a loss factor of {rock.hysteretic:g}"
    return (
        f"The rock is {kind}. The record is the free-field motion of its surface, the same all along the base. "
        "The weight of rock and water on the valley floor is neglected."
    )


def _water_on_rock(model: DamModel) -> list[str]:
    """The size of the omission was found on two dams under four records, and on a third under El Centro."""
    if model.case.foundation.model == "rigid" or not len(model.water.nodes):
        return []
    if model.couples_water_and_rock:
        sentence = (
            "The water's dynamic pressure loads the rock, whose motion moves the water. No sediment absorbs waves."
        )
        if "simplified" in model.case.analyses:
            sentence += " The simplified method has no such coupling: its bed reflects by reservoir.bottom_reflection."
        return [sentence]
    sentence = (
        "The water's dynamic push on the valley floor is neglected. On three gravity dams, that understated the peaks "
        "of dynamic stress by about 10%, and by up to 20%; another dam may lose more."
    )
    if model.mesh.dimension == 2:
        sentence += " With radiating rock and compressible water, foundation.water_coupling includes it."
    return [sentence]


def _damping(model: DamModel) -> str:
    damping = model.case.damping
    if damping.rayleigh is not None:
        on_mass, on_stiffness = damping.rayleigh
        return (
            f"Damping is Rayleigh's, with a₀ = {on_mass:g} per second on the dam's own mass "
            f"and a₁ = {on_stiffness:g} s on its stiffness."
        )
    if damping.hysteretic is not None:
        return f"Damping is hysteretic, with a loss factor of {damping.hysteretic:g} on the dam's own stiffness."
    solved_in_wet_modes = model.water.has_mass and not isinstance(model.water, CompressibleWater)
    modes = "wet" if solved_in_wet_modes else "dry"
    return f"Damping is {damping.modal_ratio * 100:g}% of critical in every {modes} mode."


def _static_loads(model: DamModel) -> list[str]:
    case = model.case
    loads = case.loads
    if loads.uplift == "none":
        sentences = ["The stresses leave out uplift and pore pressure."]
    else:
        uplift = "uplift, relieved by the drains," if loads.uplift == "drains" else f"{loads.uplift} uplift"
        sentences = [f"Static and total stresses are effective stresses, with {uplift} on every level."]
        if case.dam.openings:
            sentences.append(
                "Openings do not drain the concrete: the pore pressure acts up to their walls, and a cut through one "
                "has uplift over its whole width."
            )
    if model.water.has_tailwater:
        sentences.append("The tailwater acts by its hydrostatic load and Westergaard's added mass, normal to the face.")
    elif loads.tailwater:
        sentences.append("The tailwater loads the dam statically only.")
    if loads.silt_depth:
        sentences.append("Silt loads the dam statically only.")
    return sentences


def _overtopping(model: DamModel) -> list[str]:
    structure = model.structure
    if not any(crest_pressures(model.case, structure.top - structure.bottom)):
        return []
    sentences = [
        "The water stands above the crest. Its full head acts on the upstream face and in any uplift. On the crest the "
        "pressure falls linearly from that head to the tailwater's, which is zero unless the dam is submerged. The "
        "nappe puts no load on the downstream face."
    ]
    is_cut_at_crest = structure.dimension == 3 and isinstance(model.water, MeshedWater)  # which is warned of
    if model.water.has_mass and not is_cut_at_crest:
        sentences.append(
            "The hydrodynamic pressure is that of the full depth, as if the face went on up to the surface; only the "
            "part below the crest loads the dam."
        )
    return sentences


def _point_loads(model: DamModel) -> list[str]:
    case = model.case
    if not case.point_load_keys:
        return []
    sentences = [
        f"Each concentrated load is spread over the concrete within {BEARING_RADIUS:.0%} of the dam's height from its "
        "point; the forces on a plane take it whole, at that point. Round a heavy one, to twice that distance, the "
        "stress is a concentration and does not govern: the bearing itself is not checked."
    ]
    if case.mass:
        sentences.append("A mass has weight, moves with the dam along both axes, and has no rotary inertia.")
    if case.anchor:
        sentences.append(
            "An anchor's force does not change, and it adds no stiffness. A tip in the rock puts no load on the model."
        )
    return sentences
