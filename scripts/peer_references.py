"""Solve Koyna in OpenSees, and Pine Flat and a jointed arch in CalculiX, for the references of `damfem validate`.

    python scripts/peer_references.py                 every problem, in about an hour
    python scripts/peer_references.py koyna-static    only those named

Needs `openseespy` and `ccx`. Each problem is solved once finely, and again with its mesh, its step and its reservoir's
length coarsened in turn. What that changes gives the reference and its uncertainty, and these give the tolerance.
No result of damfem's takes part. The jointed arch is solved on damfem's own mesh, and again with its penalty and its
step or increments of load coarsened; its tolerances are fixed.
"""

import json
import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from itertools import accumulate, pairwise
from operator import or_
from typing import Any

from peers import calculix, joints, joints_in_full, koyna, koyna_modes

from fem.case.load import built_in_cases, load_case
from fem.pipeline.dam.solve import build_model
from fem.validation.jointed.small_arch import CASES, small_arch
from fem.validation.references.peers import PEER_FILE

Values = dict[str, float]
Reference = dict[str, float | None]
Problem = dict[str, Any]

# The widest tolerance, by unit. Half of it is left for damfem's default mesh, and the peer's uncertainty is added.
_WIDEST = {"Hz": 0.001, "s": 0.003, "mm": 0.01, "MPa": 0.02, "kPa": 0.02}
_SECOND_ORDER = 1 / 3  # Richardson: the error left is this fraction of what halving the size changed
# Of the jointed arch, by a word of the value's name.
_AT_REST = {"sway": 0.03, "opening": 0.03, "MPa": 0.05}
_SHAKEN = {"sway": 0.05, "opening": 0.1, "MPa": 0.1, "pressure": 0.1}
_OPENSEES_MESH = "four-node elements with nodal masses, 24 by 120 times the fineness"


def reference(name: str, finest: float, corrections: list[float], doubts: list[float]) -> Reference:
    """The corrected value. Its relative uncertainty is the size of every correction and doubt together.

    A value that is less certain than the widest tolerance is not fit to judge by, and has no tolerance.
    """
    value = finest + sum(corrections)
    uncertainty = sum(abs(change) for change in corrections + doubts) / abs(value)
    widest = _WIDEST[name.rpartition(", ")[2]]
    tolerance = _rounded(min(widest, widest / 2 + uncertainty), 2) if uncertainty < widest else None
    return {"value": _rounded(value, 6), "uncertainty": _rounded(uncertainty, 2), "tolerance": tolerance}


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def run(solve: Callable[..., Values], **settings: float | str) -> dict[str, Any]:
    print(f"  {settings}", flush=True)
    return {"settings": settings, "values": {name: _rounded(value, 7) for name, value in solve(**settings).items()}}


def change(name: str, fine: dict[str, Any], coarse: dict[str, Any]) -> float:
    return fine["values"][name] - coarse["values"][name]


def opensees_problem(runs: list[dict[str, Any]], references: dict[str, Reference]) -> Problem:
    program = f"OpenSeesPy {version('openseespy')}"
    return {"program": program, "mesh": _OPENSEES_MESH, "references": references, "runs": runs}


def koyna_on_two_meshes(solve: Callable[..., Values]) -> Problem:
    fine = run(solve, fineness=2)
    coarse = run(solve, fineness=1)
    references = {}
    for name, finest in fine["values"].items():
        references[name] = reference(name, finest, [_SECOND_ORDER * change(name, fine, coarse)], doubts=[])
    return opensees_problem([fine, coarse], references)


def koyna_peaks(model: str) -> Problem:
    """The effect of the step is measured on the coarse mesh, where it costs least."""
    solve = partial(koyna.peaks, model)
    long_step = run(solve, fineness=0.5, step=0.005)
    coarse = run(solve, fineness=0.5, step=0.0025)
    fine = run(solve, fineness=1, step=0.0025)
    references = {}
    for name, finest in fine["values"].items():
        corrections = [_SECOND_ORDER * change(name, fine, coarse), _SECOND_ORDER * change(name, coarse, long_step)]
        references[name] = reference(name, finest, corrections, doubts=[])
    return {**opensees_problem([fine, coarse, long_step], references), "duration": koyna.DURATION}


def koyna_peaks_in_water(model: str, length: float, reflection: float = 1, step: float = 0.005) -> Problem:
    """Acoustic elements are slow, so the fine mesh takes the long step. The coarse one also doubles the length."""
    solve = partial(koyna.peaks, model)
    coarse = run(solve, fineness=0.5, step=step, length=length, reflection=reflection)
    short_step = run(solve, fineness=0.5, step=step / 2, length=length, reflection=reflection)
    longer = run(solve, fineness=0.5, step=step, length=2 * length, reflection=reflection)
    fine = run(solve, fineness=1, step=step, length=length, reflection=reflection)
    references = {}
    for name, finest in fine["values"].items():
        corrections = [
            _SECOND_ORDER * change(name, fine, coarse),
            (1 + _SECOND_ORDER) * change(name, short_step, coarse),
            change(name, longer, coarse),
        ]
        references[name] = reference(name, finest, corrections, doubts=[])
    return {**opensees_problem([fine, coarse, short_step, longer], references), "duration": koyna.DURATION}


def pine_flat_frequencies(size: float) -> Values:
    """On a mesh of damfem's making, with elements of `size` metres."""
    concrete = {"dam.youngs_modulus": 22.75e9, "dam.density": 2528}
    changes = {**concrete, "reservoir": None, "mesh.size": size, "analysis.run": ["modal"]}
    case = load_case(built_in_cases()["pine-flat"], changes)
    frequencies, _ = calculix.frequencies(build_model(case).mesh, case, modes=5)
    return {f"frequency {mode}, Hz": frequency for mode, frequency in enumerate(frequencies, 1)}


def pine_flat() -> Problem:
    """The corners set the order of convergence, so nothing is extrapolated: the whole change is the uncertainty."""
    fine = run(pine_flat_frequencies, size=1.5)
    coarse = run(pine_flat_frequencies, size=3)
    references = {}
    for name, finest in fine["values"].items():
        references[name] = reference(name, finest, corrections=[], doubts=[change(name, fine, coarse)])
    mesh = "six-node triangles (CPS6) of the size in metres, meshed by damfem"
    return {"program": calculix_version(), "mesh": mesh, "references": references, "runs": [fine, coarse]}


def calculix_version() -> str:
    banner = subprocess.run(["ccx", "-v"], capture_output=True, text=True, check=False).stdout
    return "CalculiX " + re.findall(r"\d+\.\d+", banner)[0]


def jointed_arch(name: str, solve: Callable[..., joints.Answer], settings: list[dict[str, Any]]) -> Problem:
    """Each of the `settings` after the first changes the one before it, and what that does is a doubt.

    Contact has no order of convergence, so nothing is extrapolated.
    """
    case = small_arch(CASES[name])
    runs = []
    for changed in accumulate(settings, or_):
        runs.append(run(lambda **keys: solve(case, **keys).values(), **changed))
    tolerances = _SHAKEN if case.motion else _AT_REST
    references = {}
    for quantity, finest in runs[0]["values"].items():
        doubt = sum(abs(change(quantity, fine, coarse)) for fine, coarse in pairwise(runs)) / abs(finest)
        tolerance = next(value for word, value in tolerances.items() if word in quantity)
        references[quantity] = {
            "value": _rounded(finest, 6),
            "uncertainty": _rounded(doubt, 2),
            "tolerance": tolerance if doubt < tolerance else None,
        }
    program = calculix_version() if solve is joints.solve else f"SciPy {version('scipy')}"
    mesh = "ten-node tetrahedra, meshed by damfem and cut along the joints"
    return {"program": program, "mesh": mesh, "references": references, "runs": runs}


_WITH_KEYS = [{"contact": "faces", "penalty": 1e12, "increments": 1}, {"penalty": 2e11}]
_WITH_FRICTION = [
    {"contact": "nodes", "penalty": 2e11, "stick": 2e10, "increments": 128},
    {"increments": 64},
    {"penalty": 1e11, "stick": 1e10},
]
_ON_LOOSE_FEET = [_WITH_FRICTION[0], {"increments": 96}]  # in 64, one node opens and closes for ever
_GAPS_AT_REST = [{"contact": "nodes", "penalty": 1e12, "increments": 1}, {"penalty": 2e11}]
_ON_GAPS = [{"contact": "nodes", "penalty": 2e11, "increments": 1, "step": 0.00125}, {"step": 0.0025, "penalty": 5e10}]
_IN_FULL = [{"increments": 32, "step": 0.001}, {"step": 0.002}]
_JOINTED = {
    "winter-keys": (joints.solve, _WITH_KEYS),
    "winter-friction": (joints.solve, _WITH_FRICTION),
    "winter-friction-lifting": (joints.solve, _ON_LOOSE_FEET),
    "winter-lifting": (joints.solve, _WITH_KEYS),
    "winter-on-rock": (joints.solve, _WITH_KEYS),
    "winter-cantilevers": (joints.solve, _GAPS_AT_REST),
    "shaken-keys": (joints.solve, _ON_GAPS),
    "shaken-cantilevers": (joints.solve, _ON_GAPS),
    "winter-friction-low": (joints_in_full.solve, [{"increments": 128}, {"increments": 64}]),
    "shaken-friction": (joints_in_full.solve, _IN_FULL),
    "shaken-friction-lifting": (joints_in_full.solve, _IN_FULL),
    "shaken-friction-lifting-in-water": (joints_in_full.solve, _IN_FULL),
    "shaken-in-water": (joints_in_full.solve, _IN_FULL),
    "shaken-cantilevers-in-water": (joints_in_full.solve, [{"increments": 1, "step": 0.001}, {"step": 0.002}]),
}


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "koyna-static": partial(koyna_on_two_meshes, koyna.static),
    "koyna-periods-none": partial(koyna_on_two_meshes, partial(koyna.periods, "none")),
    "koyna-periods-westergaard": partial(koyna_on_two_meshes, partial(koyna.periods, "westergaard")),
    **{
        f"koyna-spectrum-{model}": partial(koyna_on_two_meshes, partial(koyna_modes.modal_values, model))
        for model in ("none", "westergaard", "incompressible")
    },
    "koyna-peaks-none": partial(koyna_peaks, "none"),
    "koyna-peaks-westergaard": partial(koyna_peaks, "westergaard"),
    "koyna-peaks-incompressible": partial(koyna_peaks_in_water, "incompressible", length=250),
    "koyna-peaks-compressible": partial(koyna_peaks_in_water, "compressible", length=400, reflection=0.75, step=0.0025),
    "pine-flat-frequencies": pine_flat,
    **{f"arch-{name}": partial(jointed_arch, name, *how) for name, how in _JOINTED.items()},
}


def main(names: list[str]) -> None:
    unknown = [name for name in names if name not in PROBLEMS]
    if unknown:
        raise SystemExit(f"no problem is named {unknown[0]}; choose from {', '.join(PROBLEMS)}")
    for name in names or PROBLEMS:
        print(name, flush=True)
        problem = PROBLEMS[name]()
        stored = json.loads(PEER_FILE.read_text("utf-8")) if PEER_FILE.exists() else {}
        stored[name] = problem
        PEER_FILE.write_text(json.dumps(dict(sorted(stored.items())), indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
