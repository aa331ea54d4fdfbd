"""Rewrite the manual's tables of results: `manual_tables.py [NAME ...]`, or all of them, in about five minutes.

The tests compute two of them again. That of the Fenves–Chopra method needs PEER's files for Taft and El Centro in the
working folder, and is otherwise left as it is.
"""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from result_tables import ROOT, Rows, signed, write_table

import fem

FACES = ("upstream", "downstream")


def run(name: str, changes: dict[str, Any]) -> Any:
    return fem.run(fem.load_case(name, changes))


def rock() -> Rows:
    """Koyna on rock with its concrete's modulus and density."""
    material = {"youngs_modulus": 31.027e9, "poisson_ratio": 0.25, "density": 2643}
    foundations = {"Rigid": {}}
    for heights in (1, 2, 4):
        name = f"Massless, `support_distance` = {heights} H"
        foundations[name] = material | {"model": "massless", "support_distance": 103 * heights}
    for heights in (0.5, 1, 2):
        foundations[f"Radiating, `extent` = {heights} H"] = material | {"model": "radiating", "extent": 103 * heights}
    foundations["Radiating, with `water_coupling`"] = material | {"model": "radiating", "water_coupling": True}
    rows: Rows = [("Rock", "Resonant period, s", "Crest sway, mm", "σyy at the neck, MPa")]
    for name, foundation in foundations.items():
        result = run("koyna", {"foundation": foundation, "analysis.run": ["modal", "history"]})
        sway = abs(result.history.probes["crest"]["ux"]).max() * 1e3
        stress = abs(result.history.probes["neck"]["syy"]).max() / 1e6
        rows.append((name, f"{result.modal.resonance.period:.3f}", f"{sway:.1f}", f"{stress:.2f}"))
    return rows


def tailwater() -> Rows:
    def measures(depth: float) -> np.ndarray:
        result = run("koyna", {"loads.tailwater": depth, "analysis.run": ["modal", "history"]})
        shear = abs(result.history.section_forces()[0, 1]).max()
        return np.array([result.modal.resonance.period, result.headlines["tension"].value, shear])

    without = measures(0)
    rows: Rows = [("Tailwater", "Resonant period", "Governing tension", "Dynamic base shear")]
    for depth in (20, 50):
        changes = 100 * (measures(depth) / without - 1)
        rows.append((f"{depth} m", *(signed(change, 1) for change in changes)))
    return rows


def convergence() -> Rows:
    """Koyna and Pine Flat with Westergaard's mass, in the strongest 3 s of the record."""
    shaking = {"analysis.run": ["modal", "history"], "reservoir.model": "westergaard", "motion.trim": [2, 5]}
    shaking["analysis.modes"] = 12
    names = (
        "Element size",
        "Koyna: first period, s",
        "Greatest dynamic σyy at the neck, MPa",
        "Downstream tension, on the edge of a corner's zone",
        "Tension on that corner",
        "Gravity-method stress there",
        "Pine Flat: tension at a bend of 7.4°",
    )
    columns = []
    for divisions in (14, 20, 28, 40, 56):
        koyna = run("koyna", shaking | {"mesh.size": 103 / divisions})
        pine_flat = run("pine-flat", shaking | {"mesh.size": 121.92 / divisions})
        stresses = (
            koyna.history.probes["neck"]["syy"].max(),
            koyna.history.envelope.peaks["downstream_tension"].stress,
            tension_at(koyna, (19.25, 66.5)),
            koyna.history.envelope.peaks["corner_tension"].face_stress,
            tension_at(pine_flat, (17.70, 102.17)),
        )
        period = koyna.modal.periods[0]
        columns.append((f"H/{divisions}", f"{period:.4f}", *(f"{stress / 1e6:.2f}" for stress in stresses)))
    return list(zip(names, *columns, strict=True))


def tension_at(result: Any, point: tuple[float, float]) -> float:
    node = np.linalg.norm(result.body.points - point, axis=1).argmin()
    return result.history.envelope.tension[node]


def arch_convergence() -> Rows:
    columns = []
    for size in (12, 9, 7.5, 6):
        headlines = run("arch", {"mesh.size": size, "analysis.run": ["static"]}).headlines
        columns.append((f"{size} m", *(f"{headlines[name].value / 1e6:.2f}" for name in ("tension", "compression"))))
    return list(zip(("Element size", "Static tension, MPa", "Static compression, MPa"), *columns, strict=True))


def code_and_record() -> Rows:
    """The dynamic part of the gravity-method stress at Koyna's change of slope."""
    result = run("koyna", {"analysis.run": ["history", "code"], "code.basic_coefficient": 0.05})
    sections = result.body.sections
    neck = np.abs(sections.levels - 66.5).argmin()
    by_code = result.design.code.editions["1974"].face_stresses[neck]
    by_record = sections.face_stresses(result.history.section_forces())[neck]
    stresses = (f"{abs(each).max() / 1e6:.2f}" for each in (by_code, by_record))
    return [("", "1974 code, α₀ = 0.05", "1967 record"), ("Dynamic stress at Koyna's neck, MPa", *stresses)]


def fenves_chopra() -> Rows | None:
    files = ("RSN15_KERN_TAF111.AT2", "RSN6_IMPVALL.I_I-ELC180.AT2")
    if not all(Path(file).exists() for file in files):
        print("fenves-chopra is not rewritten: Taft's and El Centro's files are not in the working folder.")
        return None
    motions = [{"record": "koyna", "directions": ["horizontal"]}, *({"horizontal": {"file": file}} for file in files)]
    rows: Rows = [("Dam", "Bottom reflection", "Crest displacement", "Base moment", "Largest gravity-method stress")]
    for name, reflection in (("Koyna", 0.75), ("Pine Flat", 0.5), ("Pine Flat", 0.75), ("Pine Flat", 1)):
        changes = {"mesh.size": 8, "reservoir.bottom_reflection": reflection, "analysis.run": ["history", "simplified"]}
        built_in = name.lower().replace(" ", "-")
        ratios = np.array([simplified_over_history(run(built_in, changes | {"motion": each})) for each in motions])
        rows.append((name, f"{reflection}", *(f"{each.min():.2f} to {each.max():.2f}" for each in ratios.T)))
    return rows


def simplified_over_history(result: Any) -> list[float]:
    method, forces = result.design.simplified, result.history.section_forces()
    stresses = result.body.sections.face_stresses(forces)
    return [
        method.crest_displacement / abs(result.history.probes["crest"]["ux"]).max(),
        method.moment[0] / abs(forces[0, 2]).max(),
        abs(method.face_stresses).max() / abs(stresses).max(),
    ]


@cache
def study(script: str) -> dict[str, dict[str, str]]:
    """The rows of the table that a script in cases/ writes, by quantity."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, ROOT / "cases" / f"{script}.py", "--out", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        with Path(folder, "table.csv").open(encoding="utf-8") as file:
            return {row["quantity"]: row for row in csv.DictReader(file)}


def computed(script: str, quantity: str) -> float:
    return float(study(script)[quantity]["computed"])


def beside_published(script: str, quantity: str, digits: int) -> str:
    """The computed value, with any published one in brackets."""
    text = f"{computed(script, quantity):.{digits}f}"
    published = study(script)[quantity]["published"]
    return f"{text} ({published})" if published else text


def reservoir_models() -> Rows:
    script = "koyna_reservoir_models"
    models = {name: f"`{name}`" for name in ("none", "westergaard", "zangar", "incompressible")}
    models |= {f"compressible, reflection {alpha}": f"`compressible`, α = {alpha}" for alpha in (0.75, 1)}
    rows: Rows = [("Model", "Period over dry", "Crest sway, mm", "Upstream tension, MPa", "Downstream, MPa")]
    for model, label in models.items():
        period = computed(script, f"{model}: period over the dry dam's")
        sway = computed(script, f"{model}: crest displacement (mm)")
        tensions = (computed(script, f"{model}: {face} tension above 20 m (MPa)") for face in FACES)
        rows.append((label, f"{period:.2f}", f"{sway:.1f}", *(f"{tension:.1f}" for tension in tensions)))
    return rows


def code_editions() -> Rows:
    methods = ("1966", "1970", "1974", "beam")
    places = {f"{height} m dam, base": f"{height} m, {{}}: base moment" for height in (50, 100, 150, 200)}
    places["100 m dam, a fifth of the way down"] = "100 m, {}: moment 20% down"
    rows: Rows = [("Moment", "1966", "1970", "1974", "Beam")]
    for place, quantity in places.items():
        rows.append((place, *(beside_published("is1893_sections", quantity.format(each), 3) for each in methods)))
    return rows


def beam_and_elements() -> Rows:
    script = "koyna_beam_and_elements"
    rows: Rows = [("Method", "Period 1, s", "Period 2", "Period 3", "Upstream dynamic stress at 39 m", "At 66.5 m")]
    for (method, stress), state in product({"beam": "stress", "elements": "upstream"}.items(), ("dry", "wet")):
        name = f"{method}, {state}"
        periods = (beside_published(script, f"{name}: period {mode} (s)", 3) for mode in (1, 2, 3))
        stresses = (beside_published(script, f"{name}: {stress} at {y} m (kgf/cm2)", 1) for y in (39, 66.5))
        rows.append((name.capitalize(), *periods, *stresses))
    return rows


def overstress() -> Rows:
    quantities = {
        "Upstream overstress begins at, m": ("upstream overstress, from (m)", 0),
        "Ends at": ("upstream overstress, to (m)", 0),
        "Is greatest at": ("upstream, its height (m)", 0),
        "Downstream tension is greatest at": ("downstream, its height (m)", 0),
        "Overstressed area, %": ("overstressed area (%)", 0),
        "Tension over strength, off the corners": ("tension over strength, off the corners", 1),
        "The same by the gravity method": ("tension over strength, by the face stress on them", 1),
    }
    models = ("no hydrodynamics", "compressible water")
    rows: Rows = [("", *map(str.capitalize, models))]
    for label, (quantity, digits) in quantities.items():
        rows.append((label, *(beside_published("koyna_cracking", f"{each}: {quantity}", digits) for each in models)))
    return rows


def vertical_shaking() -> Rows:
    quantities = ("crest ux", *(f"peak {face} tension above 20 m" for face in FACES), "upstream tension at 20 m")
    rows: Rows = [("", "Crest sway", "Peak tension upstream", "Downstream", "Upstream at 20 m")]
    for name in ("Koyna, no interaction", "Koyna, reflection 0.75", "Koyna, rigid bottom", "Pine Flat, rigid bottom"):
        rises = (computed("koyna_vertical_shaking", f"{name}: rise in {each} (%)") for each in quantities)
        rows.append((name, *map(signed, rises)))
    return rows


def light_crest() -> Rows:
    script = "pine_flat_crest"
    tensions = (*(f"{face} tension, upper half" for face in FACES), "upstream tension at 60 m")
    rows: Rows = [("Pine Flat", "Period, s", "Upper half, upstream", "Downstream", "Upstream at 60 m")]
    for name in ("as built", "structural section", "lightened crest"):
        cells = (beside_published(script, f"{name}: {each} (kgf/cm2)", 0) for each in tensions)
        rows.append((name.capitalize(), beside_published(script, f"{name}: period 1 (s)", 3), *cells))
    return rows


def fillet() -> Rows:
    radii = (5, 20, 60)
    tensions = (computed("koyna_fillet", f"radius {each} m: tension at the change of slope (MPa)") for each in radii)
    return [("Radius", *(f"{each} m" for each in radii)), ("Tension, MPa", *(f"{each:.1f}" for each in tensions))]


def batter() -> Rows:
    rows: Rows = [("", "Smooth spectrum", "Koyna record")]
    for name in ("batter added", "same volume"):
        cells = []
        for earthquake in ("spectrum", "record"):
            quantity = f"{earthquake}, upstream tension, upper half: {name} / vertical"
            ratios = [computed("battered_face", f"{height} m, {quantity}") for height in (100, 150, 200)]
            cells.append(f"{min(ratios):.2f} to {max(ratios):.2f}")
        rows.append((name.capitalize(), *cells))
    return rows


def kotsubo_arches() -> Rows:
    places = ("along the river, crown", "along the river, abutment", "across the river, abutment")
    rows: Rows = [("Radius over depth", *(place.capitalize() for place in places))]
    for radius in (50, 100, 200, 400):
        values = (computed("kotsubo_canyon", f"radius {radius} m, bottom pressure over 2D: {at}") for at in places)
        rows.append((f"{radius / 100:g}", *(f"{value:.2f}" for value in values)))
    return rows


def kotsubo_canyons() -> Rows:
    rows: Rows = [("Width over depth", "Mean over the face", "At the bottom")]
    for width in (1, 2, 4):
        name = f"triangular canyon {width}h wide, over rectangular"
        values = (computed("kotsubo_canyon", f"{name}: {at}") for at in ("mean pressure", "pressure at the bottom"))
        rows.append((str(width), *(f"{value:.0%}" for value in values)))
    return rows


TABLES: dict[str, Callable[[], Rows | None]] = {
    "rock": rock,
    "tailwater": tailwater,
    "convergence": convergence,
    "arch-convergence": arch_convergence,
    "fenves-chopra": fenves_chopra,
    "reservoir-models": reservoir_models,
    "code-editions": code_editions,
    "code-and-record": code_and_record,
    "beam-and-elements": beam_and_elements,
    "overstress": overstress,
    "vertical-shaking": vertical_shaking,
    "light-crest": light_crest,
    "fillet": fillet,
    "batter": batter,
    "kotsubo-arches": kotsubo_arches,
    "kotsubo-canyons": kotsubo_canyons,
}


if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        rows = TABLES[name]()
        if rows is not None:
            write_table(name, rows)
