"""How damfem and OpenSees are timed, for every part of the benchmark."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fem
from fem.analysis.modal.history import history_of, respond
from fem.analysis.model import DamModel
from fem.analysis.static import solve_static
from fem.mesh.build import build_mesh
from fem.motion import ground_motion
from fem.pipeline.threads import limited_threads

Rows = list[tuple[str, float, str]]

KOYNA = {"reservoir.model": "westergaard", "damping.rayleigh": [0, 0.00323], "analysis.run": ["history"]}
AGREEMENT = 0.02


def best(work: Callable[[], object], repeats: int = 5) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


class Ours:
    """A case of Koyna, from its finished mesh and its record in memory to the envelopes of total principal stress."""

    def __init__(self, changes: dict) -> None:
        self.case = fem.load_case("koyna", {**KOYNA, **changes})
        self.mesh, self.motion = build_mesh(self.case), ground_motion(self.case.motion)
        self.first_record()

    def first_record(self) -> None:
        with limited_threads():
            self.model = DamModel(self.case, self.mesh)
            self.static = solve_static(self.model).fields
        self.further_record()

    def further_record(self) -> None:
        with limited_threads():
            self.history = history_of(self.model, self.static, respond(self.model, self.motion))

    @property
    def answers(self) -> list[float]:
        """The greatest and least crest sway, and then neck stress."""
        probes = self.history.probes
        return [pick(series) for series in (probes["crest"]["ux"], probes["neck"]["syy"]) for pick in (np.max, np.min)]

    def difference(self, answers: list[float]) -> float:
        """The largest relative difference of a peer's answers from these."""
        return float(np.abs(np.divide(answers, self.answers[: len(answers)]) - 1).max())


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise RuntimeError(f"the benchmark is void: {claim}")


# A process's peak memory counts that of the one it was forked from, so a small one stands between.
_WATCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
output = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, check=True, text=True).stdout
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
print(json.dumps([time.perf_counter() - start, peak, output]))
"""


def process(*arguments: str | os.PathLike) -> tuple[float, float, str]:
    """The seconds, peak megabytes and output of a Python process."""
    done = subprocess.run([sys.executable, "-c", _WATCHER, sys.executable, *arguments], capture_output=True, text=True)
    require(done.returncode == 0, f"{arguments} failed:\n{done.stderr[-1500:]}")
    return tuple(json.loads(done.stdout))


def command(changes: dict, *options: str, repeats: int = 3) -> tuple[float, float]:
    """The seconds and peak megabytes of `damfem run koyna`."""
    settings = [word for key, value in changes.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    with tempfile.TemporaryDirectory() as out:
        return min(process("-m", "fem", "run", "koyna", "--out", out, *settings, *options)[:2] for _ in range(repeats))


def opensees(**arguments: object) -> dict:
    seconds, _, output = process(Path(__file__).parents[1] / "peers" / "opensees.py", json.dumps(arguments))
    return {**json.loads(output.splitlines()[-1]), "process": seconds}


def fastest_opensees(solvers: tuple[str, ...], **arguments: object) -> dict:
    """The solver and numbering that are quickest over a hundred steps, in the better of two rounds."""
    settings = [{"solver": solver, "numberer": "RCM", **arguments} for solver in solvers]
    if "water" not in arguments:  # the dam alone is numbered row by row already
        settings += [{**setting, "numberer": "Plain"} for setting in settings]
    return min(settings * 2, key=lambda setting: opensees(**setting, steps=100)["further_steps"])
