"""The headline figures of a basin's run."""

import numpy as np

from fem.report.basin.quantities import describe, is_semi_infinite, kind_of, with_the_floor
from fem.report.common.display import Units, number, seconds
from fem.report.common.page import Finding
from fem.results.basin import Acoustic, BasinHistory, BasinResult, BasinSpectrum, Pressure

_LEAST_ADDED_MASS = 1e-9  # over ρh² in 2D or ρh³ in 3D; less is rounding noise
_COEFFICIENT_DECIMALS = 6  # likewise


def basin_findings(result: BasinResult, units: Units) -> list[Finding]:
    """The pressure's coefficients and mass, the first sloshing and acoustic modes, and the earthquake's peaks."""
    findings: list[Finding | None] = []
    if result.pressure:
        findings += _coefficients(result)
        findings.append(_harmonic_peak(result.pressure))
        findings.append(_mass(result, units))
    if result.sloshing and len(result.sloshing.periods):
        period = number(result.sloshing.periods[0], 4)
        findings.append(Finding(label="Sloshing period", value=f"{period} s", note="the longest"))
    if result.acoustic:
        findings.append(_acoustic_frequency(result, result.acoustic))
    if result.spectrum:
        findings += _earthquake(result, "spectrum", result.spectrum, units)
    if result.history:
        findings += _earthquake(result, "history", result.history, units)
    return [finding for finding in findings if finding is not None]


def _coefficients(result: BasinResult) -> list[Finding]:
    summary = result.summary["pressure"]
    pressure = round(summary["base_coefficient"], _COEFFICIENT_DECIMALS)
    force = round(summary["force_coefficient"], _COEFFICIENT_DECIMALS)
    return [
        Finding(label="Pressure coefficient", value=number(pressure, 4), note="impulsive, p/(ρah) at the heel"),
        Finding(label="Force coefficient", value=number(force, 4), note="impulsive, F/(ρah²) per unit width of wall"),
    ]


def _harmonic_peak(pressure: Pressure) -> Finding | None:
    """The greatest pressure in steady shaking, which near a resonance is many times the impulsive one."""
    if not pressure.harmonic:
        return None
    worst = max(pressure.harmonic, key=lambda each: np.abs(each.profile).max())
    amplitude = round(float(np.abs(worst.profile).max()), _COEFFICIENT_DECIMALS)
    note = f"the greatest p/(ρah), at {worst.frequency:g} Hz"
    return Finding(label="Pressure in steady shaking", value=number(amplitude, 4), note=note)


def _mass(result: BasinResult, units: Units) -> Finding | None:
    """A tank's impulsive mass, or the added mass on a dam or pier."""
    summary = result.summary["pressure"]
    kind = kind_of(result, "mass")
    if "impulsive_mass_ratio" in summary:
        note = f"{summary['impulsive_mass_ratio']:.1%} of the water"
        return Finding(label="Impulsive mass", value=units.text(kind, summary["impulsive_mass"]), note=note)
    reference_mass = result.case.basin.density * result.depth**result.mesh.dimension
    if abs(summary["added_mass"]) <= _LEAST_ADDED_MASS * reference_mass:
        return None
    ratio = summary.get("added_mass_ratio")
    note = "on the dam" if ratio is None else f"{ratio:.1%} of the displaced water"
    return Finding(label="Added mass", value=units.text(kind, summary["added_mass"]), note=note)


def _acoustic_frequency(result: BasinResult, acoustic: Acoustic) -> Finding:
    if len(acoustic.excited.periods):
        period = acoustic.excited.periods[0]
        note = "the lowest that the shaking excites"
    else:
        period = acoustic.periods[0]
        note = "cut-off of the semi-infinite water" if is_semi_infinite(result) else "the lowest"
    return Finding(label="Acoustic frequency", value=f"{number(1 / period, 4)} Hz", note=note)


def _earthquake(
    result: BasinResult, analysis: str, response: BasinSpectrum | BasinHistory, units: Units
) -> list[Finding]:
    """Peak shear and moment, as resultants where the shaking has two horizontal directions; and the highest wave."""
    findings = []
    for name, title in (("base_shear", "Base shear"), ("overturning_moment", "Overturning moment")):
        values = response.total.get(f"resultant_{name}", response.total[name])
        peak = units.text(describe(result, name).kind, np.abs(values).max())
        note = "dynamic peak"
        if name == "overturning_moment" and not is_semi_infinite(result):
            note += f", {with_the_floor(result)}"
        findings.append(Finding(label=f"{title}, {analysis}", value=peak, note=note))
    wave = response.wave
    if wave:
        note = f"at {units.place(wave.at)}" if wave.time is None else f"at {seconds(wave.time)} s"
        if result.freeboard:
            note += f"; the freeboard is {units.text('length', result.freeboard)}"
        findings.append(Finding(label=f"Highest wave, {analysis}", value=units.text("length", wave.height), note=note))
    return findings
