"""A jointed dam in CalculiX, with CalculiX's own contact between the blocks. Needs `ccx`.

The mesh is damfem's, cut along the joints. The normals, the water's load and all that follows are worked out here.
Joints with keys are face-to-face penalty contact, or gap elements between their pairs of nodes. The keys are equations
between the two nodes of each pair. A base that lifts stands on a gap element at each node, which equations keep from
sliding. Joints with friction are node-to-face contact. Face to face, their sway scatters by 3% with the increments and
does not converge, and short increments often find no equilibrium. On a base that lifts, that contact goes down to the
foot of the joint, where each block has its own nodes.

Cantilevers take their weight in a run of their own, bonded to the rock and with no contact. How far the two nodes of
each pair have then moved apart is the grout: the gap elements and the keys of the second run are set to hold them so.

An earthquake needs the gap elements, and so has no friction: with face-to-face contact, the impact rules of
CalculiX 2.20 reject the second step of fixed size.
"""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from math import radians, tan
from pathlib import Path

import numpy as np
from peers import calculix

from fem.constants import GRAVITY, WATER_DENSITY
from fem.mesh.core.mesh import Mesh
from fem.mesh.core.topology import all_facets, find_rows, vertices
from fem.mesh.solid.joints import Cantilevers, cut_along_joints
from fem.motion import ground_motion
from fem.pipeline.dam.solve import build_model
from fem.validation.jointed.small_arch import peak_values, static_values

STRESSES = ("sxx", "syy", "szz", "sxy", "syz", "sxz")  # in CalculiX's order
_GAP_TENSION = 1.0  # N that an open gap element carries, and Pa that an open node does
_REACH = 0.01  # of a node's size: a node that is farther from the other side has no contact element
# Points that stick and slip in turn make the residual rise for a while, which is not yet divergence.
_PATIENCE = ("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "40, 40, 40, 40, 40", "0.25, 0.5, 0.75, 0.85")
_NUMERICAL_DAMPING = -0.05  # α of Hilber, Hughes and Taylor: CalculiX's default
# CalculiX damps a closed gap as it does the concrete, so the force jumps as a gap closes, and Newton's method may then
# alternate between two states. A step that has not met the usual residual in four iterations is taken as it stands.
_CONTROLS = (
    "*CONTROLS, PARAMETERS=TIME INCREMENTATION",
    "100, 100, 4, 100",
    "0.25, 0.5, 0.75, 0.85",
    "*CONTROLS, PARAMETERS=FIELD",
    "0.005, 1.e6, , , 1.e6",
)

# The second and third area coordinates of the nodes of a six-node triangle, and of Strang and Fix's six-point rule.
_NODES = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]])
_NEAR_SIDE, _NEAR_CORNER = 0.445948490915965, 0.091576213509771
POINTS = np.array([[[a, a], [a, 1 - 2 * a], [1 - 2 * a, a]] for a in (_NEAR_SIDE, _NEAR_CORNER)]).reshape(6, 2)
WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3) / 2


@dataclass(frozen=True)
class Answer:
    """Totals at each instant, in m and Pa. The first instant is the static state."""

    time: np.ndarray
    probes: dict[str, dict[str, np.ndarray]]
    openings: dict[str, np.ndarray]  # the widest of each joint, and of a "base" that lifts
    slips: dict[str, np.ndarray]  # the longest of each joint
    overlap: float  # the deepest, anywhere and at any time
    seconds: float

    def values(self) -> dict[str, float]:
        """Those that are compared with damfem's."""
        widest = {name: history.max() for name, history in self.openings.items()}
        static = {name: {key: series[0] for key, series in probe.items()} for name, probe in self.probes.items()}
        if len(self.time) == 1:
            return static_values(static, widest)
        dynamic = {name: {key: each - each[0] for key, each in probe.items()} for name, probe in self.probes.items()}
        return peak_values(dynamic, widest)


def solve(
    case, penalty: float, contact: str = "faces", increments: int = 4, step: float | None = None, stick: float = 2e10
) -> Answer:
    """The static state and, given a `step` in s, the earthquake.

    `penalty` is the contact's stiffness, Pa/m, and `contact` is between "faces" or between "nodes".
    The weight comes at once, since the state grows in proportion to it, and then the other loads in `increments` parts.
    `stick` is the stiffness in shear of a joint with friction, Pa/m; near the penalty, Newton's method fails.
    """
    model = build_model(case)
    lifts = case.nonlinear_settings.base_tensile_strength == 0
    friction_angle = case.nonlinear_settings.joint_friction_angle
    cut = cut_along_joints(model.mesh, parted_feet=lifts and friction_angle is not None)
    mesh = cut.mesh
    is_staged = case.loads.construction == "cantilevers"
    if is_staged and contact != "nodes":
        raise ValueError("only gap elements can be given the grout of cantilevers")
    if case.foundation.model != "rigid" and (lifts or step):
        raise ValueError("the deck needs rigid rock for a base that lifts, and for an earthquake")
    if friction_angle is not None and (contact != "nodes" or is_staged or step):
        raise ValueError("the deck has friction only at nodes, at rest, and with the weight on the finished dam")

    solid = calculix.model(mesh, case)
    lines = [solid.partition("*BOUNDARY")[0].rstrip(), *_lifting_base(mesh, penalty)] if lifts else [solid.rstrip()]
    if step:
        lines[0] = lines[0].replace("*DENSITY", "*DAMPING, ALPHA={}, BETA={}\n*DENSITY".format(*case.damping.rayleigh))
    at_grouting = calculix.sag(mesh, case, GRAVITY) if is_staged else np.zeros(mesh.points.shape)
    if friction_angle is None:
        lines += _keys(cut, at_grouting)
    if friction_angle is not None:
        law = [
            f"{penalty:.6e}, {_GAP_TENSION}, {_REACH}",
            "*FRICTION",
            f"{tan(radians(friction_angle)):.10g}, {stick:g}",
        ]
        lines += _contact(cut, law, "SMALL SLIDING, TYPE=NODE TO SURFACE")
    elif contact == "faces":
        lines += _contact(cut, [f"{penalty:.6e}"], "TYPE=SURFACE TO SURFACE")
    else:
        for joint in cut.joints.values():
            lines += _gaps(mesh, joint.facets[0], joint.pairs, penalty, at_grouting[joint.pairs])
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", "SOLID, 0."]
    motion = ground_motion(case.motion) if step else None
    if motion:
        lines += _records(motion)
    lines += _static_steps(mesh, case, increments)
    if motion:
        lines += _earthquake(motion, step)

    times, displacement, stress, seconds = _run("\n".join(lines) + "\n", len(mesh.points))
    kept = slice(np.flatnonzero(times <= 2)[-1], None)  # each static step takes a unit of time
    displacement, stress = displacement[kept], stress[kept]

    probes = {}
    for name, probe in model.recovery.probes.items():
        cell = np.flatnonzero((model.recovery.body.cells == probe.nodes).all(axis=1))[0]
        nodes = mesh.cells[cell]
        readings = probe.weights @ np.concatenate([displacement[:, nodes], stress[:, nodes]], axis=2)
        probes[name] = dict(zip(("ux", "uy", "uz", *STRESSES), readings.T, strict=True))

    gaps, slips = {}, {}
    for name, joint in cut.joints.items():
        first, second = joint.pairs.T
        normals = nodal_normals(mesh.points, joint.facets[0])[first]
        apart = displacement[:, second] - displacement[:, first] - (at_grouting[second] - at_grouting[first])
        gaps[name] = (apart * normals).sum(axis=2)
        slips[name] = np.linalg.norm(apart - gaps[name][:, :, None] * normals, axis=2).max(axis=1)
    if lifts:
        nodes = np.unique(mesh.facets("base"))
        gaps["base"] = -(displacement[:, nodes] * nodal_normals(mesh.points, mesh.facets("base"))[nodes]).sum(axis=2)
    openings = {name: gap.max(axis=1) for name, gap in gaps.items()}
    overlap = -min(float(gap.min()) for gap in gaps.values())
    return Answer(times[kept] - 2, probes, openings, slips, overlap, seconds)


def triangle(places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The six shape functions at these places, and their derivatives by the two coordinates: each (places, 6)."""
    b, c = places.T
    a = 1 - b - c
    shapes = [a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * a * b, 4 * b * c, 4 * c * a]
    by_b = [1 - 4 * a, 4 * b - 1, 0 * a, 4 * (a - b), 4 * c, -4 * c]
    by_c = [1 - 4 * a, 0 * a, 4 * c - 1, -4 * b, 4 * b, 4 * (a - c)]
    return np.transpose(shapes), np.transpose(by_b), np.transpose(by_c)


def area_vectors(points: np.ndarray, facets: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The outward normal times twice the facet's area, (facets, places, 3)."""
    _, by_b, by_c = triangle(places)
    return np.cross(by_b @ points[facets], by_c @ points[facets])


def _at_nodes(points: np.ndarray, facets: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    total = np.zeros(points.shape)
    np.add.at(total, facets, vectors)
    return total


def nodal_normals(points: np.ndarray, facets: np.ndarray) -> np.ndarray:
    """The outward unit normal at each node of a surface, as the mean by area of its facets'. Zero elsewhere."""
    total = _at_nodes(points, facets, area_vectors(points, facets, _NODES))
    return total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-30)


def _water_load(mesh, depth: float) -> np.ndarray:
    """The hydrostatic force on each node, N."""
    facets = mesh.facets("upstream")
    shapes, _, _ = triangle(POINTS)
    heights = mesh.points[facets, 1] @ shapes.T - mesh.points[facets, 1].min()
    pressure = WATER_DENSITY * GRAVITY * np.maximum(depth - heights, 0)
    push = -(WEIGHTS * pressure)[:, :, None] * area_vectors(mesh.points, facets, POINTS)
    return _at_nodes(mesh.points, facets, shapes.T @ push)


def _no_sliding(normal: np.ndarray, signs: dict[int, int]) -> list[str]:
    """Two equations that keep the sum of these nodes' displacements, each with its sign, along the normal."""
    along = int(np.abs(normal).argmax())
    lines = []
    for across in sorted({0, 1, 2} - {along}):
        factors = {across: 1.0, along: -normal[across] / normal[along]}
        terms = [
            f"{node + 1}, {axis + 1}, {sign * factor:.10g}"
            for node, sign in signs.items()
            for axis, factor in factors.items()
            if abs(factor) > 1e-10
        ]
        lines += ["*EQUATION", str(len(terms)), *terms]
    return lines


def _keys(cut: Cantilevers, at_grouting: np.ndarray) -> list[str]:
    """An equation has no constant term, so a spare node is moved by what a pair had moved apart when it was grouted."""
    lines = []
    for joint in cut.joints.values():
        normals = nodal_normals(cut.mesh.points, joint.facets[0])
        for first, second in joint.pairs:
            signs = {second: 1, first: -1}
            grout = at_grouting[second] - at_grouting[first]
            if grout.any():
                spare = len(at_grouting) + first
                signs[spare] = -1
                lines += ["*NODE", f"{spare + 1}, 0., 0., 0.", "*BOUNDARY"]
                lines += [f"{spare + 1}, {axis}, {axis}, {value:.10g}" for axis, value in enumerate(grout, 1)]
            lines += _no_sliding(normals[first], signs)
    return lines


def _contact(cut: Cantilevers, law: list[str], kind: str) -> list[str]:
    lines = ["*SURFACE INTERACTION, NAME=JOINT", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", *law]
    cell_facets = vertices(all_facets(cut.mesh.cells))  # in the order of CalculiX's faces S1 to S4
    for name, joint in cut.joints.items():
        for side, facets in zip("AB", joint.facets, strict=True):
            lines.append(f"*SURFACE, NAME={side}{name}, TYPE=ELEMENT")
            lines += [f"{row // 4 + 1}, S{row % 4 + 1}" for row in find_rows(vertices(facets), cell_facets)]
        lines += [f"*CONTACT PAIR, INTERACTION=JOINT, {kind}", f"A{name}, B{name}"]
    return lines


def _gaps(mesh: Mesh, facets: np.ndarray, pairs: np.ndarray, penalty: float, touching: np.ndarray) -> list[str]:
    """A gap element from each first node, which is on the `facets`, to the second. Each has a sixth of its facets.

    It closes when its two nodes have the displacements `touching`, (pairs, 2, 3).
    """
    normals = nodal_normals(mesh.points, facets)
    areas = np.linalg.norm(_at_nodes(mesh.points, facets, area_vectors(mesh.points, facets, _NODES)), axis=1) / 12
    lines = []
    for (first, second), (of_first, of_second) in zip(pairs, touching, strict=True):
        clearance = (of_first - of_second) @ normals[first]
        direction = ", ".join(f"{x:.10g}" for x in normals[first])
        lines += [f"*ELEMENT, TYPE=GAPUNI, ELSET=G{first}", f"{len(mesh.cells) + first + 1}, {first + 1}, {second + 1}"]
        stiffness = penalty * areas[first]
        lines += [f"*GAP, ELSET=G{first}", f"{clearance:.10g}, {direction}, , {stiffness:.6e}, {_GAP_TENSION}"]
    return lines


def _lifting_base(mesh: Mesh, penalty: float) -> list[str]:
    facets = mesh.facets("base")
    normals = nodal_normals(mesh.points, facets)
    nodes = np.unique(facets)
    pairs = np.column_stack([nodes, len(mesh.points) + nodes])
    lines = []
    for node, rock in pairs:
        lines += ["*NODE", f"{rock + 1}, " + ", ".join(f"{x:.12g}" for x in mesh.points[node])]
        lines += ["*BOUNDARY", f"{rock + 1}, 1, 3", *_no_sliding(normals[node], {node: 1})]
    return lines + _gaps(mesh, facets, pairs, penalty, np.zeros((len(pairs), 2, 3)))


def _static_steps(mesh, case, increments: int) -> list[str]:
    # NLGEOM makes CalculiX iterate, which gap elements alone do not, and NLGEOM=NO then keeps the strains small.
    start = ["*STEP, INC=1000, NLGEOM, NLGEOM=NO", "*STATIC"]
    lines = [
        *start,
        "1., 1., 1e-4, 1.",
        *(_PATIENCE if case.nonlinear_settings.joint_friction_angle is not None else ()),
        "*DLOAD",
        f"DAM, GRAV, {GRAVITY}, 0., -1., 0.",
        "*NODE FILE",
        "U",
        "*EL FILE",
        "S, ENER, NOE",
        "*END STEP",
    ]
    (change,) = case.loads.temperature.uniform if case.loads.temperature else (0,)
    lines += [*start, f"{1 / increments}, 1., 1e-4, {1 / increments}"]
    lines += ["*TEMPERATURE", *(f"{node + 1}, {change:.10g}" for node in np.unique(mesh.cells_of("dam")))]
    if case.reservoir:
        forces = _water_load(mesh, case.reservoir.depth)
        lines += [
            "*CLOAD",
            *(f"{node + 1}, {axis + 1}, {forces[node, axis]:.10g}" for node, axis in np.argwhere(forces)),
        ]
    return [*lines, "*END STEP"]


def _records(motion) -> list[str]:
    """The force on a unit of mass along each axis, the weight included."""
    lines = []
    for axis, series in enumerate(motion.acceleration):
        force = -series - (GRAVITY if axis == 1 else 0)
        lines += [f"*AMPLITUDE, NAME=E{axis}", *(f"{i * motion.dt:.8g}, {value:.8g}" for i, value in enumerate(force))]
    return lines


def _earthquake(motion, step: float) -> list[str]:
    duration = motion.dt * (motion.acceleration.shape[1] - 1)
    lines = ["*STEP, INC=100000", f"*DYNAMIC, DIRECT, ALPHA={_NUMERICAL_DAMPING}", f"{step}, {duration:.8g}"]
    lines += _CONTROLS
    lines += ["*DLOAD, AMPLITUDE=E0", "DAM, GRAV, 1., 1., 0., 0."]
    lines += ["*DLOAD, AMPLITUDE=E1", "DAM, GRAV, -1., 0., -1., 0."]  # as the weight was given, so that it replaces it
    lines += ["*DLOAD, AMPLITUDE=E2", "DAM, GRAV, 1., 0., 0., 1."]
    return [*lines, "*END STEP"]


def _run(deck: str, nodes: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """The time, displacements and stresses of every increment, and the seconds that `ccx` took."""
    with tempfile.TemporaryDirectory(prefix="peer") as folder:
        Path(folder, "dam.inp").write_text(deck, encoding="ascii")
        environment = {**os.environ, "OMP_NUM_THREADS": "1"}
        start = time.perf_counter()
        done = subprocess.run(["ccx", "dam"], cwd=folder, env=environment, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode or "*ERROR" in done.stdout:
            raise RuntimeError(f"CalculiX failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        text = Path(folder, "dam.frd").read_text(encoding="ascii")

    times, fields = [], {"DISP": [], "STRESS": []}
    for block in text.split("\n  100CL")[1:]:
        heading, title, *rows = block.splitlines()
        name = title.split()[1]
        if name not in fields:
            continue
        values = np.zeros((nodes, 3 if name == "DISP" else 6))
        for row in rows:
            if row.startswith(" -1") and int(row[3:13]) <= nodes:
                values[int(row[3:13]) - 1] = [float(row[column : column + 12]) for column in range(13, len(row), 12)]
        fields[name].append(values)
        if name == "DISP":
            times.append(float(heading[5:17]))
    return np.array(times), np.array(fields["DISP"]), np.array(fields["STRESS"]), seconds
