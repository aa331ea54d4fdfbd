"""From the jumps and the coordinates to the stresses, pressures and thrusts of the jointed dam."""

from dataclasses import dataclass, replace

import numpy as np

from fem import progress
from fem.analysis.jointed.blocks import Blocks
from fem.analysis.jointed.earthquake import Motion
from fem.analysis.jointed.footing import Footing
from fem.analysis.jointed.inertia import Inertia
from fem.analysis.jointed.statics import Stages
from fem.analysis.model import DamModel
from fem.analysis.thrust import thrust_in_time
from fem.arrays import Array, Indices
from fem.linalg.subspace import leading_columns
from fem.physics.water.reservoir import MeshedWater
from fem.results.analyses import Static
from fem.results.body import AXES
from fem.results.fields import Fields
from fem.results.thrust import Thrust

_LEFT_OUT = 5e-3  # of the greatest root of the strain energy, at any instant


@dataclass(frozen=True)
class AtRest:
    """The dam under the static loads."""

    fields: Fields
    thrust: Thrust | None
    on_rock: Array  # the `Footing`'s forces


@dataclass(frozen=True)
class Vibration:
    """The dynamic part of the response, as a few states of the dam and their amplitudes, (instants, states)."""

    shapes: Fields
    amplitudes: Array
    probes: dict[str, dict[str, Array]]
    thrust: Thrust | None
    on_rock: Array  # the `Footing`'s forces per unit of each of the `coordinates`
    coordinates: Array  # the amplitudes, and those of the pressure: (instants, coordinates)


def at_rest(model: DamModel, blocks: Blocks, closed: Static, stages: Stages, jumps: Array) -> AtRest:
    """The state with the joints `closed`, which is the sum of the `stages`, plus what the static jumps add."""
    dam = blocks.static
    displacement = dam.displacement(0.0, jumps[:, None])
    no_pressure = np.zeros((len(closed.fields.pressure), 1))
    added = model.recovery.of_blocks(dam.structure).static_fields(dam.structure, displacement, no_pressure)
    fields = closed.fields + added @ np.ones(1)

    loads, with_no_jump = np.sum(stages, axis=0)
    on_rock = Footing(blocks).at_rest(loads, with_no_jump + displacement[:, 0])
    thrust = None
    if abutments := blocks.abutments:
        rows = abutments.rows(on_rock)
        thrust = abutments.thrust(rows, rows)
    return AtRest(fields, thrust, on_rock)


def vibration(model: DamModel, blocks: Blocks, inertia: Inertia, motion: Motion) -> Vibration:
    """Thousands of jumps move in a few hundred patterns at most, and only those are solved for on the whole mesh."""
    progress.step("Finding the stresses with open joints")
    dam = blocks.dynamic
    coordinates = motion.strain + motion.jumps @ inertia.coupling.T.astype(np.float32)
    roots_of_energy = [
        motion.strain * inertia.frequencies,
        motion.jumps @ inertia.root_of_stiffness,
        coordinates * inertia.frequencies[0],  # so that a loose block's movement, which strains nothing, counts too
    ]
    amplitudes = leading_columns(np.hstack(roots_of_energy, dtype=np.float32), _LEFT_OUT)
    loads = inertia.forces @ (inertia.frequencies[:, None] ** 2 * (motion.strain.T @ amplitudes))
    displacement = dam.displacement(loads, motion.jumps.T @ amplitudes)
    no_pressure = np.zeros((len(model.recovery.body.wet_nodes), amplitudes.shape[1]))
    recovery = model.recovery.of_blocks(dam.structure)
    shapes = recovery.fields(displacement, no_pressure)

    pressure = _pressure(model, inertia)
    pressure_coordinates = np.hstack([motion.acceleration, motion.ground, motion.acoustic])
    forces = Footing(blocks).in_motion(displacement, inertia.shapes, pressure)
    states = np.hstack([amplitudes, pressure_coordinates])
    thrust = None
    if abutments := blocks.abutments:
        thrust = thrust_in_time(abutments, abutments.rows(forces), states)

    on_body = replace(shapes, pressure=pressure[_wet_rows(model, blocks)])
    accelerated = recovery.displacement(inertia.shapes)
    probes: dict[str, dict[str, Array]] = {}
    for name, probe in model.recovery.probes.items():
        probes[name] = {}
        for quantity, values in probe.read(on_body).items():
            probes[name][quantity] = (pressure_coordinates if quantity == "pressure" else amplitudes) @ values
        absolute = motion.acceleration @ np.tensordot(probe.weights, accelerated[probe.nodes], 1).T + motion.ground
        probes[name] |= {f"a{axis}": values for axis, values in zip(AXES, absolute.T, strict=True)}
    return Vibration(shapes, amplitudes, probes, thrust, forces, states)


def _pressure(model: DamModel, inertia: Inertia) -> Array:
    """On the wet nodes of the cut dam, per unit of [η̈, a, y]."""
    water = inertia.water
    columns = [water.pressure(inertia.shapes), water.ground_pressure()]
    if waves := model.reduction.water:
        assert isinstance(water, MeshedWater)
        columns.append(water.on_face @ waves.shapes)
    return np.hstack(columns)


def _wet_rows(model: DamModel, blocks: Blocks) -> Indices:
    """For each wet node of the grouted dam, the place of one of its copies among the cut dam's."""
    cut_wet_nodes = blocks.static.structure.wet_nodes
    rows = np.zeros(model.structure.space.size, dtype=np.intp)
    rows[blocks.grouted_nodes[cut_wet_nodes]] = np.arange(len(cut_wet_nodes))
    return rows[model.structure.wet_nodes]
