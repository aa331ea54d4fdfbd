"""Set the `accuracy` analysis against converged runs of seeded random dams.

    python scripts/accuracy_proof.py [--seeds FIRST COUNT] [--solids COUNT] [--cache FOLDER]

Each dam is solved on a coarse and on a fine mesh. Its converged run has elements 0.4 times the fine ones (0.5 on
radiating rock and in 3D), 60 modes (40 in 3D), and the same ground motion at a quarter of the step. In 2D it also has
twice the default extent of water, and 1.5 times that of radiating rock.

A whole run on the default dams rewrites the table in docs/accuracy.md, in about four minutes.
"""

import argparse
import json
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from result_tables import markdown, write_table

import fem
from fem.motion import ground_motion
from fem.pipeline.dam.accuracy.discretisation import general_size
from fem.pipeline.dam.accuracy.readings import readings
from fem.pipeline.dam.solve import build_model

TABLE = "error-estimate"
HEADING = ("Values", "Count", "Error within the estimate", "Median of estimate over error")
IN_MANUAL = (
    "All",
    "Mesh: default",
    "Mesh: from a file, fine",
    "Mesh: 3D",
    "Value: headlines",
    "Value: governing planes",
)
FIRST_SEED = 100  # the estimate's constants were fixed on seeds below it
SECTIONS = 30
SOLIDS = 3
STEP = 0.01  # s
SAMPLES = 200
ROUNDING = 1e-9  # of a value: an error below this is none


def random_dam(seed: int) -> dict[str, Any]:
    """A gravity section with its water, rock and probes, under two seconds of the Koyna record."""
    random = np.random.default_rng(seed)
    height = random.uniform(40, 150)
    heel_batter = random.choice([0, random.uniform(0.03, 0.12)])
    neck = random.uniform(0.65, 0.88) * height
    face = heel_batter * neck
    crest = face + random.uniform(0.08, 0.14) * height
    shoulder = crest + random.uniform(0, 0.04) * height
    toe = random.uniform(0.7, 0.9) * height
    outline = [[0, 0], [toe, 0], [shoulder, neck], [crest, height], [face, height], [face, neck]]
    modulus = random.uniform(20e9, 38e9)
    water = ["compressible", "westergaard", "incompressible", "compressible", "none"][seed % 5]
    reservoir = {"depth": random.uniform(0.6, 0.97) * height, "model": water}
    if water == "compressible":
        reservoir["bottom_reflection"] = random.uniform(0.5, 0.9)
    foundation: dict[str, Any] = {"model": "rigid"}
    if seed % 3 == 1 or seed % 15 == 2:
        foundation = {"model": "massless", "youngs_modulus": random.uniform(0.5, 2) * modulus, "poisson_ratio": 0.25}
    if seed % 15 == 2:
        foundation |= {"model": "radiating", "density": 2600}

    motion = _shaking(random)
    run = ["static", "modal", "history", "stability"]
    if seed % 4 == 0:
        run += ["spectrum", "frequency"]
    level = random.uniform(0.25, 0.75)
    return {
        "dam": {"outline": outline, "youngs_modulus": modulus, "poisson_ratio": 0.2, "density": 2450},
        "reservoir": reservoir,
        "foundation": foundation,
        "motion": motion,
        "stability": {"friction_angle": random.uniform(40, 55), "cohesion": random.uniform(0, 1e6)},
        "analysis": {"run": run},
        "probe": [
            {"name": "upstream", "at": [level * face, level * neck]},
            {"name": "downstream", "at": [toe + level * (shoulder - toe), level * neck]},
        ],
    }


def random_solid(seed: int) -> dict[str, Any]:
    """An arch dam on rigid rock; for every third seed, a gravity dam in a narrow canyon."""
    random = np.random.default_rng([seed, 3])
    height = random.uniform(50, 120)
    if seed % 3 == 2:
        outline = height * np.array([[0, 0], [random.uniform(0.5, 0.7), 0], [0.14, 1], [0, 1]])
        banks = height * np.array([[-random.uniform(0.3, 0.5), 1], [-0.1, 0], [0.1, 0], [random.uniform(0.3, 0.5), 1]])
        shape = {"outline": outline.tolist(), "canyon": {"profile": banks.tolist()}}
    else:
        arch = {
            "elevation": [0, height],
            "radius": (height * random.uniform([0.4, 0.7], [0.5, 0.9])).tolist(),
            "angle": random.uniform([45, 85], [60, 105]).tolist(),
            "thickness": (height * random.uniform([0.14, 0.05], [0.2, 0.08])).tolist(),
        }
        shape = {"arch": arch}
    return {
        "dam": shape | {"youngs_modulus": random.uniform(20e9, 38e9), "poisson_ratio": 0.2, "density": 2400},
        "reservoir": {"depth": random.uniform(0.7, 0.97) * height, "model": "westergaard"},
        "motion": _shaking(random),
        "mesh": {"size": height / 8},
        "analysis": {"run": ["static", "modal", "spectrum", "history"], "modes": 16},
    }


def _shaking(random: np.random.Generator) -> dict[str, Any]:
    start = random.integers(200, 400)
    taper = np.minimum(1, np.minimum(np.arange(SAMPLES), np.arange(SAMPLES)[::-1]) / 20)
    record = ground_motion(fem.load_case("koyna").motion).acceleration[:2, start : start + SAMPLES]
    horizontal, vertical = random.uniform(0.3, 1) * record * taper
    return {"horizontal": _record(horizontal, 1), "vertical": _record(vertical, 1)}


def as_mesh_file(outline: list[list[float]], path: Path) -> dict[str, Any]:
    """Changes that give the section as a Gmsh script, whose elements are all of one size."""
    count = len(outline)
    lines = [f"Point({n}) = {{{x:.17g}, {y:.17g}, 0}};" for n, (x, y) in enumerate(outline, 1)]
    lines += [f"Line({n}) = {{{n}, {n % count + 1}}};" for n in range(1, count + 1)]
    lines += [f"Curve Loop(1) = {{1:{count}}};", "Plane Surface(1) = {1};"]
    lines += ['Physical Surface("dam") = {1};', 'Physical Curve("base") = {1};']
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
    return {"dam.outline": None, "dam.mesh": str(path)}


def _record(acceleration: Any, substeps: int) -> dict[str, Any]:
    """The same motion, which is linear between its samples, with more of them."""
    samples = np.arange(len(acceleration))
    finer = np.interp(np.arange(samples[-1] * substeps + 1) / substeps, samples, acceleration)
    return {"acceleration": finer, "dt": STEP / substeps, "units": "m/s2"}


def converged(dam: dict[str, Any], size: float, cache: Path) -> dict[str, float]:
    """The values of the dam, solved far more finely in every respect."""
    if cache.exists():
        return dict(json.loads(cache.read_text("utf-8")))
    motion = {direction: _record(record["acceleration"], 4) for direction, record in dam["motion"].items()}
    changes: dict[str, Any] = {"mesh.size": 0.5 * size, "analysis.modes": 40}
    if "foundation" in dam:  # a section
        changes["analysis.modes"] = 60
        if dam["foundation"]["model"] == "radiating":
            changes["foundation.extent"] = 1.5 * max(y for _, y in dam["dam"]["outline"])
        else:
            changes["mesh.size"] = 0.4 * size
        if dam["reservoir"]["model"].endswith("compressible"):
            changes["reservoir.extent"] = dam["reservoir"]["depth"]
    result = fem.run(fem.load_case(dam | {"motion": motion}, changes))
    values = {key: float(reading.value) for key, reading in readings(result).items()}
    cache.write_text(json.dumps(values), encoding="utf-8")
    return values


def section_runs(seed: int, folder: Path) -> Iterator[tuple[str, Any, dict[str, float]]]:
    """The kind of mesh, the result and the converged values.

    The coarse mesh of every third section is a file's. Another third are also solved on a file's fine mesh.
    """
    dam = random_dam(seed)
    case = fem.load_case(dam, {"analysis.run": [*dam["analysis"]["run"], "accuracy"]})
    size = general_size(build_model(case).mesh)
    truth = converged(dam, size, folder / f"section-{seed}.json")
    yield "Mesh: default", fem.run(case), truth

    random = np.random.default_rng([seed, 1])
    coarse = {"mesh.size": random.uniform(1.8, 4) * size, "analysis.modes": int(random.integers(8, 21))}
    from_file = as_mesh_file(dam["dam"]["outline"], folder / "section.geo")
    if seed % 9 in (1, 2, 3):  # on each kind of rock
        yield "Mesh: from a file, fine", fem.run(case.vary(from_file | {"mesh.size": 0.85 * size})), truth
    if seed % 3 == 0:
        yield (
            "Mesh: from a file, coarse",
            fem.run(case.vary(coarse | from_file | {"mesh.size": coarse["mesh.size"] / 2})),
            truth,
        )
    else:
        yield "Mesh: coarse", fem.run(case.vary(coarse)), truth


def solid_runs(seed: int, folder: Path) -> Iterator[tuple[str, Any, dict[str, float]]]:
    dam = random_solid(seed)
    truth = converged(dam, dam["mesh"]["size"], folder / f"solid-{seed}.json")
    yield "Mesh: 3D", fem.run(fem.load_case(dam, {"analysis.run": [*dam["analysis"]["run"], "accuracy"]})), truth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs=2, default=(FIRST_SEED, SECTIONS), metavar=("FIRST", "COUNT"))
    parser.add_argument("--solids", type=int, default=SOLIDS)
    parser.add_argument("--cache", type=Path, help="keep the converged values here; empty it when the solver changes")
    arguments = parser.parse_args()
    first, count = arguments.seeds
    dams = [(solid_runs, first + index) for index in range(arguments.solids)]
    dams += [(section_runs, first + index) for index in range(count)]

    pairs: dict[str, list[tuple[float, float]]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch, suppress(KeyboardInterrupt):  # Ctrl-C prints the table so far
        folder = arguments.cache or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for runs, seed in dams:
            for mesh, result, truth in runs(seed, folder):
                estimates = result.summary["accuracy"]
                for key, reading in readings(result).items():
                    if key not in truth or key not in estimates:
                        continue
                    error = abs(reading.value - truth[key])
                    if error > ROUNDING * reading.scale:  # an exact value would flatter the count
                        for name in ("All", mesh, *_kinds(key, result)):
                            pairs[name].append((error, estimates[key]))
            print(f"seed {seed}, {time.process_time():.0f} s", *_row("All", pairs["All"]), sep=" | ", file=sys.stderr)
        if (first, count, arguments.solids) == (FIRST_SEED, SECTIONS, SOLIDS):
            write_table(TABLE, [HEADING, *(_row(name, pairs[name]) for name in IN_MANUAL)])

    print(markdown([HEADING, *(_row(name, values) for name, values in sorted(pairs.items()))]))


def _kinds(key: str, result: Any) -> Iterator[str]:
    """The rows, besides its mesh's, in which a value is counted."""
    yield f"Value: {_family(key)}"
    analysis = key.partition(".")[0]
    if analysis in ("spectrum", "frequency"):
        yield f"Analysis: {analysis}"
    if result.case.foundation.model == "radiating":
        yield "On radiating rock"
    if result.mesh.dimension == 3 and key.endswith((".stress", "tension.value", "compression.value")):
        yield "Peak stresses in 3D"


def _family(key: str) -> str:
    if ".probes." in key:
        return "probes"
    names = {"modal": "periods and resonance", "headlines": "headlines", "stability": "governing planes"}
    return names.get(key.partition(".")[0], "peak stresses and base forces")


def _row(name: str, pairs: list[tuple[float, float]]) -> tuple[str, ...]:
    errors, estimates = np.array(pairs).T
    return name, f"{len(pairs):,}", f"{np.mean(errors <= estimates):.1%}", f"{np.median(estimates / errors):.1f}"


if __name__ == "__main__":
    main()
