"""An arch whose joints open, as a whole process: beside its own linear run, and a small one beside CalculiX.

CalculiX takes the longer step and the softer penalty of the two runs behind its stored reference. Only `ccx` itself is
timed, and the answers are compared first. Its rows are left out where it is not installed.
"""

import json
import tempfile

from benchmarks.timing import Rows, process, require
from peers import calculix, joints

import fem
from fem.pipeline.dam.result import DamResult
from fem.validation.jointed.small_arch import CASES, small_arch
from fem.validation.references.peers import peer_problem

JOINTS = 8
RECORD = 10.0  # s
LAWS = {"keys": {}, "friction": {"nonlinear.joint_friction_angle": 35}}
SMALL = "shaken-keys"
_SOLVE_SMALL = f"""
import json, fem
from fem.validation.jointed.peers import compared_values
from fem.validation.jointed.small_arch import CASES, small_arch
print(json.dumps(compared_values(fem.run(small_arch(CASES["{SMALL}"])).nonlinear)))
"""


def whole_process(changes: dict) -> tuple[float, float, DamResult]:
    """The seconds, peak megabytes and result of `damfem run arch-joints --no-report`."""
    settings = [word for key, value in changes.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    with tempfile.TemporaryDirectory() as out:
        seconds, memory, _ = process("-m", "fem", "run", "arch-joints", "--no-report", "--out", out, *settings)
        return seconds, memory, fem.load_result(out)


def beside_linear(changes: dict) -> Rows:
    linear_run = [name for name in fem.load_case("arch-joints").analyses if name != "nonlinear"]
    linear, _, _ = whole_process(changes | {"analysis.run": linear_run})
    rows = [("Jointed arch: linear run, whole process with `--no-report`", linear, "s")]
    for law, keys in LAWS.items():
        seconds, memory, result = whole_process(changes | keys)
        nonlinear = result.nonlinear
        opened = [name for name, joint in nonlinear.joints.items() if name != "base" and joint.max_opening > 0]
        require(len(opened) == JOINTS and nonlinear.time[-1] >= RECORD - 0.01, "damfem solved a smaller problem")
        require(nonlinear.energy.error < 0.01, f"the energy is out of balance by {nonlinear.energy.error:.1%}")
        rows += [
            (f"Jointed arch, {law}: time over the linear run", seconds / linear, "×"),
            (f"Jointed arch, {law}: peak memory", memory / 1e3, "GB"),
        ]
    return rows


def beside_calculix() -> Rows:
    case = small_arch(CASES[SMALL])
    seconds, _, output = min(process("-c", _SOLVE_SMALL) for _ in range(2))  # the first may compile
    problem = peer_problem(f"arch-{SMALL}")
    theirs = joints.solve(case, **problem["runs"][-1]["settings"])

    ours = json.loads(output.splitlines()[-1])
    for quantity, value in theirs.values().items():
        agrees = abs(ours[quantity] / value - 1) <= problem["references"][quantity]["tolerance"]
        require(agrees, f"{quantity} is {ours[quantity]:.3g}, and {value:.3g} in CalculiX")
    return [
        ("Small jointed arch: damfem, whole process", seconds, "s"),
        ("Small jointed arch: CalculiX, with gap elements", theirs.seconds, "s"),
        ("Small jointed arch: CalculiX's time over damfem's", theirs.seconds / seconds, "×"),
    ]


def measure() -> Rows:
    against_peer = beside_calculix() if calculix.available() else []
    return beside_linear({}) + against_peer
