"""Checks of a dam's case before it is solved: a sure slip is refused, an unusual value is warned of."""

from fem.case.dam import Material
from fem.case.dam_case import DamCase
from fem.case.design import DesignAnalysis
from fem.errors import InputError

Range = tuple[float, float]

_ANY = float("inf")
_LEAST_MODULUS = 1e8  # concrete given in GPa, MPa, kPa or psi falls below it


def check_dam_case(case: DamCase) -> list[str]:
    """Raise on a value that cannot be meant; return a warning for each that is unusual."""
    dam, water = case.dam, case.reservoir
    found = _material("dam", dam, (5e9, 6e10))
    for index, zone in enumerate(dam.zone):
        found += _material(f"dam.zone.{index}", zone, (5e9, 6e10))
    if case.foundation.model != "rigid":
        found += _material("foundation", case.foundation, (1e9, 1.5e11))
    found += _plausible("dam.tensile_strength", dam.tensile_strength, "Pa", (3e5, 1e7), (1e3, _ANY), '"2.9 MPa"')
    if water is not None:
        found += _plausible("reservoir.density", water.density, "kg/m³", (950, 1300), (100, 5000), '"62.4 lb/ft^3"')
        if water.model == "compressible":
            speed = water.sound_speed
            found += _plausible("reservoir.sound_speed", speed, "m/s", (1300, 1600), (50, _ANY), '"4720 ft/s"')
    if case.damping.modal_ratio > 0.2:
        found.append(f"damping.ratio = {case.damping.ratio:g} is above 0.2; 5% of critical is written 0.05.")
    if dam.outline is not None and dam.canyon is None:
        heights = [y for _, y in dam.outline]
        check_levels(case, max(heights) - min(heights))
    return found + _unused(case)


def _unused(case: DamCase) -> list[str]:
    """Keys that were given and do nothing, where no explicit choice says that this is meant."""
    rock, loads, found = case.foundation, case.loads, []
    if rock.youngs_modulus is not None and "model" not in rock.model_fields_set:
        found.append('The rock is rigid, though it has a modulus: set foundation.model to "massless" or "radiating".')
    checks_drains = case.stability is not None and case.stability.uplift == "drains"
    if loads.drain_distance is not None and "uplift" not in loads.model_fields_set and not checks_drains:
        found.append('loads.drain_distance has no effect without loads.uplift = "drains".')
    for name in ("spectrum", *DesignAnalysis):
        lends = name == "spectrum" and {"beam", "simplified"} & set(case.analyses)
        if getattr(case, name) is not None and name not in case.analyses and not lends:
            found.append(f'The [{name}] table was not used: add "{name}" to analysis.run.')
    return found


def check_levels(case: DamCase, height: float) -> None:
    """Refuse water or silt above the crest of a dam of this height."""
    levels = {
        "reservoir.depth": case.reservoir.depth if case.reservoir else 0.0,
        "loads.tailwater": case.loads.tailwater,
        "loads.silt_depth": case.loads.silt_depth,
    }
    for key, level in levels.items():
        if level > height * (1 + 1e-9):
            raise InputError(
                f"{key} = {level:.10g} m is above the crest, which is {height:.10g} m over the dam's lowest point. "
                "Give a height above that point, not an elevation; overtopping is not modelled."
            )


def _material(table: str, material: Material, usual_modulus: Range) -> list[str]:
    modulus, density = material.youngs_modulus, material.density
    return [
        *_plausible(f"{table}.youngs_modulus", modulus, "Pa", usual_modulus, (_LEAST_MODULUS, _ANY), '"31 GPa"'),
        *_plausible(f"{table}.density", density, "kg/m³", (1800, 3300), (300, 12_000), '"155 lb/ft^3"'),
    ]


def _plausible(key: str, value: float | None, unit: str, usual: Range, possible: Range, example: str) -> list[str]:
    if value is None or usual[0] <= value <= usual[1]:
        return []
    if not possible[0] <= value <= possible[1]:
        side, bound = ("below", possible[0]) if value < possible[0] else ("above", possible[1])
        raise InputError(
            f"{key} = {value:g} {unit} is {side} {bound:g} {unit}, which looks like a unit slip. "
            f"A bare number is in {unit}; give any other unit with it, such as {example}."
        )
    return [f"{key} = {value:g} {unit} is outside the usual {usual[0]:g} to {usual[1]:g} {unit}; check its unit."]
