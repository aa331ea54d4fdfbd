"""A jointed dam stepped with every unknown of its concrete, rock and water, for what CalculiX cannot shake.

That is friction, and the reservoir. It shares damfem's linear matrices, and nothing of its nonlinear analysis: there is
no reduced basis, the step is the second-order backward difference, and the joints' law is met at each pair of nodes by
the alternating direction method of multipliers. It has no penalty. The reservoir must be closed or incompressible.
A base that lifts has one more unknown at each node, for the dam's movement along the normal to the rock. With
friction each block then has its own nodes along a joint's foot too, which have no friction. On a slope they may not
overlap, and cannot slip without opening. On a level floor the rock takes whatever would press them together.

    python scripts/peers/joints_in_full.py      beside CalculiX's stored values, on the cases that both can solve
"""

import sys
import time
from dataclasses import dataclass
from math import radians, tan
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

sys.path.insert(0, str(Path(__file__).parents[1]))
from peers.joints import POINTS, STRESSES, WEIGHTS, Answer, area_vectors, nodal_normals, triangle

from fem.analysis.coupled import coupled_system
from fem.analysis.model import DamModel
from fem.constants import GRAVITY
from fem.mesh.solid.joints import cut_along_joints
from fem.motion import ground_motion
from fem.physics.solid.loads import static_load
from fem.physics.solid.thermal import temperature_change, thermal_load
from fem.pipeline.dam.solve import build_model
from fem.validation.jointed.small_arch import CASES, small_arch
from fem.validation.references.peers import peer_problem

_SETTLED = 1e-9  # m: the joints' law is met this closely
_LEVEL = 0.05  # a foot whose lift closes the joint by less than this part of it is on a level floor
_FIRST_SPRING = 1e-4  # of the stiffness of a node
_CANNOT_MOVE = 1e-6  # of the greatest flexibility: the base has no unknowns for its slips, nor has a joint's foot
_MOST_ITERATIONS = 200_000
_PRESSURE_UNIT = 1e9  # Pa, so that the water's unknowns are of the size of the displacements


class Contact:
    """The forces on the pairs of nodes, for one matrix. Each pair has an opening and two slips, in that order.

    They are counted from the movements at which the pairs were grouted. A pair whose `friction` is NaN has keys.
    """

    def __init__(self, matrix, apart, friction: np.ndarray, grout: np.ndarray) -> None:
        self._apart = apart
        self._slides = np.flatnonzero(~np.isnan(friction))
        self._friction = friction[self._slides]
        self._grout = grout
        # A block may be loose without its contacts, so the method's springs go into the matrix before it is factored.
        self._factor(matrix, _FIRST_SPRING * np.median(matrix.diagonal()[np.unique(apart.indices)]))
        values = np.linalg.eigvalsh(self._flexibility + self._flexibility.T) / 2
        extremes = values[values > _CANNOT_MOVE * values[-1]][[0, -1]]
        self._factor(matrix, 1 / np.sqrt(extremes.prod()))  # it sets the rate of convergence, not the answer

    def _factor(self, matrix, spring: float) -> None:
        held = sparse.csc_array(matrix + spring * (self._apart.T @ self._apart))
        self._solve = splu(held, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve
        self._stiffness = spring
        self._shapes = self._solve(self._apart.T.toarray())
        self._flexibility = self._apart @ self._shapes

    def solve(self, load: np.ndarray, before: np.ndarray, forces: np.ndarray) -> tuple[np.ndarray, ...]:
        """The unknowns, and the pairs' movements and forces, from the movements and forces of the state before."""
        free = self._solve(load + self._stiffness * (self._apart.T @ self._grout))
        free_movement = self._apart @ free - self._grout
        lawful = before
        for _ in range(_MOST_ITERATIONS):
            pull = self._stiffness * lawful + forces
            elastic = free_movement + self._flexibility @ pull
            trial = elastic - forces / self._stiffness
            last, lawful = lawful, self._law(trial.reshape(-1, 3), before.reshape(-1, 3)).ravel()
            forces = self._stiffness * (lawful - trial)
            if max(np.abs(lawful - elastic).max(), np.abs(lawful - last).max()) < _SETTLED:
                return free + self._shapes @ pull, lawful, forces
        raise RuntimeError("the joints did not settle")

    def _law(self, trial: np.ndarray, before: np.ndarray) -> np.ndarray:
        """No overlap; and no slip, or only what Coulomb's friction cannot hold."""
        lawful = before.copy()
        lawful[:, 0] = np.maximum(trial[:, 0], 0)
        slides = self._slides
        if len(slides):
            slip = trial[slides, 1:] - before[slides, 1:]
            held = self._friction * (lawful[slides, 0] - trial[slides, 0])
            lawful[slides, 1:] += slip * np.maximum(1 - held / np.maximum(np.hypot(*slip.T), 1e-300), 0)[:, None]
        return lawful


@dataclass(frozen=True)
class Solid:
    """The blocks and their rock. The unknowns are those of `coupled_system`, and then the lift of each base node."""

    to_nodes: sparse.csr_array  # gives the displacement of every node; on the base, that of the dam's side
    mass: sparse.csr_array
    damping: sparse.csr_array
    stiffness: sparse.csr_array
    ground_load: np.ndarray
    other_loads: np.ndarray  # the static ones, without the weight


def solve(case, increments: int = 8, step: float | None = None) -> Answer:
    """As `peers.joints.solve`."""
    settings = case.nonlinear_settings
    if settings.base_tensile_strength or settings.joint_tensile_strength:
        raise ValueError("the joints have no tensile strength here")
    start = time.perf_counter()
    whole = build_model(case)
    angle = settings.joint_friction_angle
    cut = cut_along_joints(whole.mesh, parted_feet=settings.base_tensile_strength == 0 and angle is not None)
    still_water = {"depth": case.reservoir.depth, "model": "none"}
    blocks = DamModel(case.vary({"reservoir": still_water, "loads.construction": "monolithic"}), cut.mesh)
    base = np.unique(cut.mesh.facets("base")) if settings.base_tensile_strength == 0 else np.empty(0, dtype=int)
    solid = _solid(blocks, base, cut.source[base])
    to_nodes = solid.to_nodes
    size = to_nodes.shape[1]
    apart = _movements_of_pairs(cut) @ to_nodes
    counts = {name: len(joint.pairs) for name, joint in cut.joints.items()}
    friction = np.repeat([np.nan if angle is None else tan(radians(angle)), np.nan], [sum(counts.values()), len(base)])
    if len(base):
        pairs = np.concatenate([joint.pairs for joint in cut.joints.values()])
        feet = np.flatnonzero(np.isin(pairs, base).all(axis=1))
        friction[feet] = 0
        is_kept = np.ones(apart.shape[0])
        is_kept[3 * feet] = abs(apart[3 * feet]).max(axis=1).toarray().ravel() > _LEVEL
        apart = sparse.diags_array(is_kept) @ apart
        counts["base"] = len(base)
        lifts = sparse.eye_array(len(base), size, k=size - len(base))
        apart = sparse.vstack([apart, sparse.kron(lifts, [[1], [0], [0]])], format="csr")

    weight = GRAVITY * solid.ground_load[:, 1]
    at_grouting = np.zeros(size)
    if case.loads.construction == "cantilevers":  # they stand free, bonded to the rock
        bonded = slice(size - len(base))
        at_grouting[bonded] = splu(sparse.csc_array(solid.stiffness[bonded, bonded])).solve(weight[bonded])
    grout = apart @ at_grouting

    contact = Contact(solid.stiffness, apart, friction, grout)
    fractions = np.arange(1, increments + 1)[:, None] / increments
    movement = forces = np.zeros(apart.shape[0])
    for load in [weight, *(weight + fractions * solid.other_loads)]:
        state, movement, forces = contact.solve(load, movement, forces)
    states, movements = [state], [movement]

    water = coupled_system(whole)
    if step:
        coupling = to_nodes.T @ _coupling(cut)[:, water.water_nodes] if len(water.water_nodes) else None
        mass, damping, stiffness, ground_load = _equations(solid, water, coupling)
        rest = np.zeros(len(water.water_nodes))
        at_rest = np.concatenate([weight + solid.other_loads, rest])
        apart = sparse.hstack([apart, sparse.csr_array((apart.shape[0], len(rest)))], format="csr")
        rate = 1.5 / step
        contact = Contact(stiffness + rate * damping + rate**2 * mass, apart, friction, grout)
        states = [np.concatenate([state, rest])] * 2
        velocities = [np.zeros(len(at_rest))] * 2
        for ground in _ground_accelerations(case, step):
            # The new velocity is rate·x − known_velocity, and likewise the acceleration.
            known_velocity = (2 * states[-1] - states[-2] / 2) / step
            known_acceleration = rate * known_velocity + (2 * velocities[-1] - velocities[-2] / 2) / step
            load = at_rest + ground_load @ ground + mass @ known_acceleration + damping @ known_velocity
            state, movement, forces = contact.solve(load, movement, forces)
            velocities = [velocities[-1], rate * state - known_velocity]
            states.append(state)
            movements.append(movement)
        states = states[1:]

    states = np.transpose(states)
    probes = _read_probes(case, whole, blocks, water, to_nodes @ states[:size], _PRESSURE_UNIT * states[size:])
    ends = np.cumsum(list(counts.values()))
    by_joint = dict(
        zip(counts, np.split(np.reshape(movements, (len(movements), -1, 3)), ends[:-1], axis=1), strict=True)
    )
    openings = {name: each[:, :, 0].max(axis=1) for name, each in by_joint.items()}
    slips = {name: np.linalg.norm(each[:, :, 1:], axis=2).max(axis=1) for name, each in by_joint.items()}
    return Answer((step or 0) * np.arange(len(movements)), probes, openings, slips, 0.0, time.perf_counter() - start)


def _solid(blocks: DamModel, base: np.ndarray, under: np.ndarray) -> Solid:
    """With these nodes of the dam parted from those of the rock `under` them."""
    bonded = coupled_system(blocks)
    structure, case = blocks.structure, blocks.case
    every = sparse.eye_array(bonded.points.size, format="csr")
    on_base = every[(3 * base[:, None] + np.arange(3)).ravel()]
    into_dam = -nodal_normals(bonded.points, structure.mesh.facets("base"))[base]
    by_lifts = on_base.T @ sparse.diags_array(into_dam.ravel()) @ sparse.kron(np.eye(len(base)), np.ones((3, 1)))
    leader = np.arange(len(bonded.points))
    leader[base] = under
    kept = np.flatnonzero(leader[bonded.nodes] == bonded.nodes)
    by_bonded = every[(3 * leader[:, None] + np.arange(3)).ravel()][:, (3 * bonded.nodes + bonded.axes)[kept]]
    to_nodes = sparse.hstack([by_bonded, by_lifts], format="csr")
    to_dam = to_nodes[(3 * structure.space.nodes[:, None] + np.arange(3)).ravel()]

    mass = to_dam.T @ structure.mass @ to_dam
    of_dam = to_dam.T @ structure.stiffness @ to_dam
    of_rock = sparse.block_diag(
        [(bonded.stiffness - bonded.dam_stiffness)[kept][:, kept], sparse.csr_array((len(base),) * 2)]
    )
    by_mass, by_stiffness = case.damping.rayleigh or (0, 0)
    ground_load = -to_dam.T @ (structure.mass @ structure.rigid)
    loads = static_load(structure, case) + thermal_load(structure, case.dam, temperature_change(structure, case))
    return Solid(
        to_nodes=to_nodes,
        mass=sparse.csr_array(mass),
        damping=sparse.csr_array(by_mass * mass + by_stiffness * of_dam),
        stiffness=sparse.csr_array(of_dam + of_rock),
        ground_load=ground_load,
        other_loads=to_dam.T @ loads - GRAVITY * ground_load[:, 1],
    )


def _movements_of_pairs(cut):
    """The matrix from the displacements of all nodes to the opening and the two slips of each pair."""
    pairs = np.concatenate([joint.pairs for joint in cut.joints.values()])
    normals = [nodal_normals(cut.mesh.points, joint.facets[0])[joint.pairs[:, 0]] for joint in cut.joints.values()]
    normal = np.concatenate(normals)
    level = np.cross(normal, [0, 1, 0])
    level /= np.linalg.norm(level, axis=1, keepdims=True)
    axes = sparse.block_diag(np.stack([normal, level, np.cross(normal, level)], axis=1))
    nodes = sparse.eye_array(len(cut.mesh.points), format="csr")
    return sparse.csr_array(axes @ sparse.kron(nodes[pairs[:, 1]] - nodes[pairs[:, 0]], np.eye(3)))


def _coupling(cut):
    """The force on each node of the blocks from a unit pressure at each node of the whole mesh, m²."""
    facets = cut.mesh.facets("wet_face")
    shapes, _, _ = triangle(POINTS)
    forces = -np.einsum("q,qa,qb,fqd->fadb", WEIGHTS, shapes, shapes, area_vectors(cut.mesh.points, facets, POINTS))
    rows, columns = np.broadcast_arrays(
        3 * facets[:, :, None, None] + np.arange(3)[:, None], cut.source[facets][:, None, None]
    )
    shape = (cut.mesh.points.size, len(cut.mesh.points))
    return sparse.csr_array((forces.ravel(), (rows.ravel(), columns.ravel())), shape)


def _equations(solid, water, coupling):
    """The mass, damping, stiffness and ground load of the blocks, with the whole dam's water if it has a `coupling`."""
    water.equations_of_motion()  # it refuses what depends on frequency
    if water.added_mass.count_nonzero():
        raise ValueError("an added mass is not cut along the joints here")
    if coupling is None:
        return solid.mass, solid.damping, solid.stiffness, solid.ground_load
    unit = _PRESSURE_UNIT
    mass = [[solid.mass, None], [water.water_density * coupling.T, unit * water.water_mass]]
    damping = [[solid.damping, None], [None, unit * water.water_damping]]
    stiffness = [[solid.stiffness, -unit * coupling], [None, unit * water.water_stiffness]]
    matrices = [sparse.block_array(each, format="csr") for each in (mass, damping, stiffness)]
    return *matrices, np.vstack([solid.ground_load, water.water_ground_load])


def _ground_accelerations(case, step: float) -> np.ndarray:
    """At the end of each step, (steps, 3)."""
    motion = ground_motion(case.motion)
    samples = motion.dt * np.arange(motion.acceleration.shape[1])
    times = step * np.arange(1, round(samples[-1] / step) + 1)
    return np.transpose([np.interp(times, samples, series) for series in motion.acceleration])


def _read_probes(case, whole, blocks, water, displacement: np.ndarray, pressure: np.ndarray) -> dict:
    """From the displacements of the cut mesh and the water's pressures, with a column for each instant."""
    recovery = DamModel(case.vary({"loads.construction": "cantilevers"}), whole.mesh).recovery.of_blocks(
        blocks.structure
    )
    of_dam = displacement.reshape(-1, 3, displacement.shape[1])[blocks.structure.space.nodes]
    on_nodes = np.zeros((len(whole.mesh.points), displacement.shape[1]))
    on_nodes[water.water_nodes[: len(pressure)]] = pressure
    on_face = on_nodes[whole.structure.space.nodes[whole.structure.wet_nodes]]
    fields = recovery.fields(of_dam.reshape(-1, displacement.shape[1]), on_face)
    (change,) = case.loads.temperature.uniform if case.loads.temperature else (0,)
    restrained = case.dam.youngs_modulus * case.dam.thermal_expansion * change / (1 - 2 * case.dam.poisson_ratio)
    probes = {name: probe.read(fields) for name, probe in recovery.probes.items()}
    for probe in probes.values():
        for name in STRESSES[:3]:
            probe[name] -= restrained
    return probes


if __name__ == "__main__":
    problems = {
        "winter-friction": {"increments": 64},
        "winter-on-rock": {},
        "winter-cantilevers": {},
        "shaken-keys": {"step": 0.0005},
        "shaken-cantilevers": {"step": 0.0005},
    }
    for problem, settings in problems.items():
        references = peer_problem(f"arch-{problem}")["references"]
        for quantity, value in solve(small_arch(CASES[problem]), **settings).values().items():
            theirs = references[quantity]["value"]
            print(f"{problem}: {quantity}: {value:.4g}, and {theirs:.4g} in CalculiX ({value / theirs - 1:+.1%})")
