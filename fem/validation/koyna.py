"""Koyna dam against a separate finite-element program and against the published critical instants."""

from typing import Any

from fem.case.load import built_in_cases, load_case
from fem.pipeline.solve import solve
from fem.validation.comparison import Outcome, Row, comparison

_PROGRAM = "A separate finite-element program on a converged mesh"
# Crest ux (mm), σyy at (0, 66.5) (MPa) and heel pressure (kPa): greatest, then least.
_PEAKS = {
    ("none", 1.0): (38.6, -45.2, 5.03, -6.65),
    ("westergaard", 1.0): (46.2, -40.8, 6.36, -5.38),
    ("incompressible", 1.0): (48.2, -50.5, 5.89, -6.78),
    ("compressible", 1.0): (52.2, -53.1, 5.76, -6.36, 378, -341),
    ("compressible", 0.75): (51.0, -51.9, 5.66, -6.23, 317, -256),
}
_QUANTITIES = (
    ("crest", "ux", "mm", 1e3, 0.01),
    ("neck", "syy", "MPa", 1e-6, 0.02),
    ("heel", "pressure", "kPa", 1e-3, 0.02),
)
# Periods (s), and crest ux from the spectrum (mm).
_MODES = {
    "none": ((0.3322, 0.1245, 0.0921, 0.0630), 32.9),
    "westergaard": ((0.3782, 0.1491, 0.0939, 0.0775), 40.0),
    "incompressible": ((0.3610, 0.1433, 0.0936, 0.0689), 41.3),
}
_CONVERGED = {("westergaard", 4): 0.07778}


def built_in_summary(name: str, changes: dict[str, Any]) -> dict[str, Any]:
    return solve(load_case(built_in_cases()[name], changes)).summary


@comparison("Koyna: static state, periods and spectrum analysis", "cross-check", _PROGRAM)
def koyna_modes() -> Outcome:
    """The built-in case on its default mesh. The spectrum is the horizontal record's at 5%, combined by CQC.
    The reference's fourth period with Westergaard's mass, 0.0775 s, is not converged, and is reported but not judged:
    it is what projecting that mass on some 160 dry modes gives, while OpenSees 3.7.1 gives 0.07772, 0.07777 and
    0.07778 s on meshes of 6,000, 24,000 and 53,000 unknowns. The last is judged in its place."""
    rows = []
    for model, (periods, sway) in _MODES.items():
        changes = {"analysis.run": ["modal", "spectrum"], "spectrum.directions": ["horizontal"]}
        found = built_in_summary("koyna", {"reservoir.model": model, **changes})
        for number, (reference, period) in enumerate(zip(periods, found["modal"]["periods"], strict=False), 1):
            converged = _CONVERGED.get((model, number))
            rows.append(Row(f"{model}: period {number}, s", reference, period, None if converged else 0.003))
            if converged:
                rows.append(Row(f"{model}: period {number} by OpenSees, s", converged, period, 0.003))
        rows.append(
            Row(f"{model}: spectrum, crest ux, mm", sway, 1e3 * found["spectrum"]["probes"]["crest"]["ux"], 0.01)
        )
    static = found["static"]["probes"]
    rows.append(Row("static crest ux, mm", 3.13, 1e3 * static["crest"]["ux"], 0.01))
    rows.append(Row("static crest uy, mm", -2.40, 1e3 * static["crest"]["uy"], 0.01))
    rows.append(Row("static σyy at (0, 66.5), MPa", -0.797, 1e-6 * static["neck"]["syy"], 0.02))
    return Outcome(rows)


@comparison("Koyna: time histories with each reservoir model", "cross-check", _PROGRAM)
def koyna_histories() -> Outcome:
    """Both components of the record, Rayleigh damping [0, 0.00323], an endless reservoir. Dynamic parts at the crest,
    at the neck (0, 66.5) and at the heel."""
    rows = []
    for (model, reflection), references in _PEAKS.items():
        changes = {"reservoir.model": model, "reservoir.bottom_reflection": reflection, "analysis.run": ["history"]}
        probes = built_in_summary("koyna", {**changes, "damping.rayleigh": [0, 0.00323]})["history"]["probes"]
        label = f"{model}, α = {reflection:g}" if model == "compressible" else model
        for index, reference in enumerate(references):
            (probe, quantity, unit, scale, tolerance), end = _QUANTITIES[index // 2], ("max", "min")[index % 2]
            computed = scale * probes[probe][quantity][end]
            rows.append(Row(f"{label}: {probe} {quantity} {end}, {unit}", reference, computed, tolerance))
    return Outcome(rows)


@comparison("Koyna: the critical instants", "published", "Chopra and Chakrabarti (1971), in Deshpande (1975), 5.3")
def koyna_instants() -> Outcome:
    """Poisson's ratio 0.2, 5% damping, no hydrodynamics, static load included: when tension peaks on each face. The
    tolerance is one step of the record, 0.01 s."""
    changes = {"dam.poisson_ratio": 0.2, "reservoir.model": "none", "analysis.run": ["history"]}
    instants = built_in_summary("koyna", changes)["history"]["instants"]
    published = {"downstream": 4.25, "upstream": 4.425}
    return Outcome([Row(f"{face} face, s", t, instants[f"{face}_tension"], 0.01 / t) for face, t in published.items()])
