"""Reservoir models: each is an added mass on the dam, and may add waves in the water to the reduced system."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.case.site import Reservoir
from fem.linalg.pattern import Pattern
from fem.physics.solid.elasticity import components
from fem.physics.solid.structure import Structure
from fem.physics.space import Surface
from fem.physics.water.acoustic import Acoustics, WaterWaves
from fem.physics.water.face_mass import MassAtLevel, tailwater_mass, westergaard_mass, zangar_mass
from fem.physics.water.matrices import FarEnd, Water

# Waves in the water are resolved up to the higher of two frequencies. The second serves small models.
_LEAST_BAND = 2 * np.pi * 40  # rad/s
_BAND_IN_FUNDAMENTALS = 12  # times the fundamental frequency of the dam or of the water, whichever is lower


class Hydrodynamics:
    """Water with no dynamic effect, and the interface of every other model.

    Accelerations are (unknowns of the dam, columns), m/s², and relative to the ground. Forces have the same shape, N.
    Pressures are (`nodes` of the wet face, columns), Pa. `matrix` is the part of the added mass that is sparse: the
    tailwater's, and the reservoir's if that is a mass on the face.
    """

    description = "no hydrodynamic pressure"
    has_mass = False
    has_waves = False
    unknowns = 0

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.face = structure.surface("wet_face")
        self.nodes = structure.wet_nodes
        self.matrix: Sparse = sparse.csr_array((structure.size, structure.size))
        self.has_tailwater = False

    def add_tailwater(self, height: float, density: float) -> None:
        """Add Westergaard's mass on the downstream face, for water this high above the dam's lowest point, m."""
        mass = tailwater_mass(self.structure, height, density)
        if not mass.any():
            return
        self.matrix = self.matrix + _normal_mass_matrix(self.structure.surface("downstream"), mass)
        if not self.has_mass:
            self.description = "Westergaard's added mass of the tailwater"
        self.has_mass = True
        self.has_tailwater = True

    def added_mass(self, acceleration: Array) -> Array:
        """The force with which the water resists this acceleration, if it is too slow to compress the water."""
        return np.asarray(self.matrix @ acceleration)

    def total_mass(self, acceleration: Array) -> Array:
        """The force of `added_mass` together with the dam's own inertia."""
        return np.asarray(self.structure.mass @ acceleration + self.added_mass(acceleration))

    def pressure(self, acceleration: Array) -> Array:
        """The pressure on the wet face that gives the force of `added_mass`."""
        return np.zeros((len(self.nodes), acceleration.shape[1]))

    def ground_mass(self) -> Array:
        """The force of the added mass when the ground and a rigid dam have unit acceleration along each axis."""
        return self.added_mass(self.structure.rigid)

    def ground_pressure(self) -> Array:
        """The pressure on the wet face that gives the force of `ground_mass`."""
        return self.pressure(self.structure.rigid)

    def water_pressure(self, acceleration: Array) -> Array | None:
        """The pressure at every node of the mesh, if the water is meshed."""
        return None


class FaceMass(Hydrodynamics):
    """A mass m per unit area of the wet face that acts along the face's normal n: its matrix is ∫ m·n nᵀ·u·v."""

    has_mass = True

    def __init__(self, structure: Structure, mass_at: MassAtLevel, description: str) -> None:
        super().__init__(structure)
        self.description = description
        self.matrix = _normal_mass_matrix(self.face, mass_at(self.face.points[:, :, 1]))
        nodal_mass = mass_at(structure.space.points[self.nodes, 1])
        self._pressure_per_acceleration = nodal_mass[:, None] * self.face.nodal_normals()[self.nodes]

    def total_mass(self, acceleration: Array) -> Array:
        return np.asarray(self._with_dam @ acceleration)

    @cached_property
    def _with_dam(self) -> Sparse:
        return sparse.csr_array(self.structure.mass + self.matrix)

    def pressure(self, acceleration: Array) -> Array:
        by_node = acceleration.reshape(self.structure.space.size, self.structure.dimension, -1)
        return np.asarray(np.einsum("nd,ndk->nk", self._pressure_per_acceleration, by_node[self.nodes]))


class MeshedWater(Hydrodynamics):
    """Incompressible water by finite elements (Zienkiewicz and Bettess, 1978).

    A pressure p on the water's submerged nodes loads the dam by Q·p, and the dam's acceleration a loads the water by
    −ρ·Qᵀ·a. The added mass ρ·Q·H⁻¹·Qᵀ is full, so it is applied by a sparse solve and never formed.
    """

    description = "incompressible water by finite elements"
    has_mass = True

    def __init__(self, structure: Structure, water: Water, density: float) -> None:
        super().__init__(structure)
        self.water = water
        self.density = density
        self.unknowns = len(water.submerged)
        self._couple(structure.space.nodes[self.nodes])

    def on_blocks(self, structure: Structure, source: Indices) -> Self:
        """The same water against the dam cut along its joints, each of whose nodes has a `source` in the whole mesh."""
        other = copy(self)
        Hydrodynamics.__init__(other, structure)
        other._couple(source[structure.space.nodes[other.nodes]])
        return other

    def _couple(self, mesh_nodes: Indices) -> None:
        """Find Q, given the water's node at each of the wet face's."""
        water = self.water
        face_in_water = water.space.unknowns(mesh_nodes)
        identity = sparse.eye_array(water.space.size, format="csr")
        self.on_face: Sparse = identity[face_in_water][:, water.submerged]  # picks the wet face's pressures from p
        self.coupling: Sparse = sparse.csr_array(_pressure_to_force(self.face)[:, self.nodes] @ self.on_face)  # Q
        self._acceleration_to_load = sparse.csr_array(-self.density * self.coupling.T)

    @property
    def ground_load(self) -> Array:
        """The load on the water when the ground and a rigid dam have unit acceleration along each axis."""
        return self.density * self.water.submerged_load

    def loads(self, acceleration: Array) -> Array:
        """The load on the water from the dam's acceleration."""
        return np.asarray(self._acceleration_to_load @ acceleration)

    def added_mass(self, acceleration: Array) -> Array:
        return np.asarray(self.matrix @ acceleration - self.coupling @ self._field(acceleration))

    def pressure(self, acceleration: Array) -> Array:
        return np.asarray(self.on_face @ self._field(acceleration))

    def ground_mass(self) -> Array:
        return np.asarray(self.matrix @ self.structure.rigid - self.coupling @ self._ground_field())

    def ground_pressure(self) -> Array:
        return np.asarray(self.on_face @ self._ground_field())

    def water_pressure(self, acceleration: Array) -> Array:
        return self.on_mesh(self._field(acceleration))

    def on_mesh(self, pressure: Array) -> Array:
        """Pressures on the submerged nodes, placed among all the nodes of the mesh."""
        everywhere = np.zeros((self.water.space.size, pressure.shape[1]))
        everywhere[self.water.submerged] = pressure
        return self.water.on_mesh(everywhere)

    def _field(self, acceleration: Array) -> Array:
        return self.water.solve(self.loads(acceleration))

    def _ground_field(self) -> Array:
        return np.asarray(self.density * self.water.impulsive[self.water.submerged])


class CompressibleWater(MeshedWater):
    """The added mass of incompressible water, and waves that correct it at each frequency."""

    description = "compressible water by finite elements"
    has_waves = True

    def __init__(self, structure: Structure, water: Water, reservoir: Reservoir) -> None:
        super().__init__(structure, water, reservoir.density)
        self.sound_speed = reservoir.sound_speed
        self.bottom_reflection = reservoir.bottom_reflection

    def acoustics(self, fundamental: float) -> Acoustics:
        """The water's own modes, for a dam of this fundamental frequency, rad/s."""
        depth = np.ptp(self.water.space.points[:, 1])
        water_fundamental = np.pi * self.sound_speed / (2 * depth)
        band = _BAND_IN_FUNDAMENTALS * min(fundamental, water_fundamental)
        return Acoustics(
            self.water,
            density=self.density,
            sound_speed=self.sound_speed,
            bottom_reflection=self.bottom_reflection,
            highest_frequency=max(_LEAST_BAND, band),
        )

    def waves(self, acoustics: Acoustics, shapes: Array) -> WaterWaves:
        """The waves that these shapes of the dam, and then the ground's axes, raise."""
        return acoustics.waves(np.hstack([self.loads(shapes), self.ground_load]))


def hydrodynamics(
    structure: Structure, reservoir: Reservoir | None, tailwater: float, water_with: Callable[[FarEnd], Water]
) -> Hydrodynamics:
    """The model that a [reservoir] table names, with the added mass of `tailwater` of this height, m.

    `water_with` gives the meshed water, which runs may share.
    """
    if reservoir is None:
        return Hydrodynamics(structure)
    model = _reservoir_model(structure, reservoir, water_with)
    if tailwater and reservoir.model != "none":
        model.add_tailwater(tailwater, reservoir.density)
    return model


def _reservoir_model(
    structure: Structure, reservoir: Reservoir, water_with: Callable[[FarEnd], Water]
) -> Hydrodynamics:
    if not len(structure.wet_nodes):
        return Hydrodynamics(structure)
    far_end: FarEnd = "channel" if reservoir.length is None else "moving"
    match reservoir.model:
        case "none":
            return Hydrodynamics(structure)
        case "westergaard":
            return FaceMass(structure, westergaard_mass(structure, reservoir), "Westergaard's added mass")
        case "zangar":
            return FaceMass(structure, zangar_mass(structure, reservoir), "Zangar's added mass")
        case "incompressible":
            return MeshedWater(structure, water_with(far_end), reservoir.density)
        case "compressible":
            return CompressibleWater(structure, water_with(far_end), reservoir)


def _normal_mass_matrix(face: Surface, mass: Array) -> Sparse:
    """∫ m·n nᵀ·u·v on the dam's unknowns, with m in kg/m² at the face's quadrature points."""
    dimension = face.normals.shape[2]
    # A row for each quadrature point, which gives the normal displacement there from its facet's unknowns.
    along_normal = face.values.T[:, :, None] * face.normals[:, :, None, :]
    along_normal = along_normal.reshape(*face.weights.shape, face.facets.shape[1] * dimension)
    facet_matrices = (along_normal * (mass * face.weights)[:, :, None]).swapaxes(1, 2) @ along_normal
    unknowns = components(face.facets.ravel(), dimension).reshape(facet_matrices.shape[:2])
    pattern = Pattern.of(unknowns[:, :, None], unknowns[:, None, :], (dimension * face.size, dimension * face.size))
    matrix = pattern.matrix(facet_matrices)
    matrix.eliminate_zeros()
    return matrix


def _pressure_to_force(face: Surface) -> Sparse:
    """−∫ n·u·v: the force on the dam's unknowns from a pressure at its nodes. n points out of the dam."""
    blocks = []
    for axis in np.eye(face.normals.shape[2]):
        on_nodes = face.mass(-face.normals @ axis)
        blocks.append(sparse.kron(on_nodes, sparse.coo_array(axis[:, None])))
    return sparse.csr_array(sum(blocks))
