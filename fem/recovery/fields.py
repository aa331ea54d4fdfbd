"""From displacement unknowns to fields on the dam's body."""

from copy import copy

import numpy as np

from fem.arrays import Array, Sparse
from fem.case.dam_case import DamCase
from fem.linalg.pattern import Pattern
from fem.physics.solid.structure import Structure
from fem.physics.space import Space
from fem.recovery.body import BodyNodes, build_body
from fem.recovery.probes import locate
from fem.recovery.rough import nominal_values
from fem.results.body import STRESS_AXES
from fem.results.fields import Fields


class Recovery:
    """The body, its probes, and the linear maps that give stresses and section forces."""

    def __init__(self, structure: Structure, case: DamCase) -> None:
        self._structure = structure
        self._nodes = BodyNodes(structure, by_block=case.has_separate_blocks)
        self.body, self._section_forces, self.galleries = build_body(structure, case, self._nodes)

        wet_index = np.full(structure.space.size, -1)
        wet_index[structure.wet_nodes] = np.arange(len(structure.wet_nodes))
        wet_index = wet_index[self._nodes.source]
        self.probes = {name: locate(self.body, name, wet_index, structure.mesh.slack) for name in self.body.probes}

        self._derivatives = _averaged_derivatives(structure.space, self._nodes)
        self._nominal = nominal_values(self.body, [chain.nominal for chain in self._nodes.chains])
        if self._nominal is not None:
            self._derivatives = [self._nominal @ derivative for derivative in self._derivatives]

    def displacement(self, unknowns: Array) -> Array:
        """From (unknowns, k) to the body's (nodes, dimension, k)."""
        by_node = unknowns.reshape(-1, self._structure.dimension, unknowns.shape[1])
        return by_node[self._nodes.source]

    def of_blocks(self, structure: Structure) -> "Recovery":
        """For the unknowns of the same dam cut along its contraction joints, on the same body."""
        other = copy(self)
        other._structure = structure
        other._nodes = self._nodes.of_blocks(structure)
        other._derivatives = _averaged_derivatives(structure.space, other._nodes)
        return other

    def fields(self, unknowns: Array, pressure: Array) -> Fields:
        """The fields of k dynamic displacements, (unknowns, k), with their pressures on the wet face."""
        return self._fields(self._structure, unknowns, pressure, is_static=False)

    def static_fields(self, structure: Structure, unknowns: Array, pressure: Array) -> Fields:
        """Those of the one displacement under the case's static loads. `structure` has the static modulus."""
        return self._fields(structure, unknowns, pressure, is_static=True)

    def thermal_fields(self, structure: Structure, unknowns: Array, change: Array, thermal_modulus: Array) -> Fields:
        """The one state under a `change` T of temperature at each node, K, with β by zone, Pa/K.

        `unknowns`, (unknowns, 1), is its displacement. The stress is that of the strain, less β·T. The body above a cut
        has no load on it, and so the cut has no force.
        """
        change = self.on_body(change)
        if self._nominal is not None:  # it must be read where the strain is
            change = self._nominal @ change
        stress = self._stress(structure, unknowns)[:, :, 0]
        stress[:, : structure.dimension] -= (thermal_modulus[self._nodes.zone] * change)[:, None]
        cuts = 0 if self.body.sections is None else len(self.body.sections.area)
        return Fields(
            displacement=self.displacement(unknowns)[:, :, 0],
            stress=stress,
            pressure=np.zeros(len(self.body.wet_nodes)),
            section_forces=np.zeros((cuts, 3)),
        )

    def on_body(self, values: Array) -> Array:
        """From the nodes of the finite elements to the body's."""
        return values[self._nodes.source]

    def _fields(self, structure: Structure, unknowns: Array, pressure: Array, is_static: bool) -> Fields:
        if self._section_forces is None:
            section_forces = np.empty((0, 3, unknowns.shape[1]))
        elif is_static:
            section_forces = self._section_forces.static(structure.stiffness @ unknowns)
        else:
            section_forces = self._section_forces(structure.stiffness @ unknowns)
        return Fields(
            displacement=self.displacement(unknowns),
            stress=self._stress(structure, unknowns),
            pressure=pressure,
            section_forces=section_forces,
        )

    def _stress(self, structure: Structure, unknowns: Array) -> Array:
        """Hooke's law, σᵢⱼ = μ·(∂uⱼ/∂xᵢ + ∂uᵢ/∂xⱼ) + λ·δᵢⱼ·div u, at each node: (nodes, components, k), in Pa."""
        dimension = structure.dimension
        by_node = np.ascontiguousarray(unknowns).reshape(structure.space.size, -1)
        gradient = []  # gradient[i][:, j] is ∂uⱼ/∂xᵢ
        for derivative in self._derivatives:
            gradient.append((derivative @ by_node).reshape(-1, dimension, unknowns.shape[1]))

        lame_modulus = structure.lam[self._nodes.zone, None]
        shear_modulus = structure.mu[self._nodes.zone, None]
        stress = np.empty((len(shear_modulus), len(STRESS_AXES[dimension]), unknowns.shape[1]), gradient[0].dtype)
        for component, (i, j) in enumerate(STRESS_AXES[dimension]):
            np.add(gradient[i][:, j], gradient[j][:, i], out=stress[:, component])
        stress *= shear_modulus[:, None]
        divergence = sum(gradient[i][:, i] for i in range(dimension))
        stress[:, :dimension] += (lame_modulus * divergence)[:, None]
        return stress


def _averaged_derivatives(space: Space, nodes: BodyNodes) -> list[Sparse]:
    """For each axis, the matrix that gives a field's derivative at the body's nodes.

    It is each cell's derivative at its own nodes, averaged over the cells of one zone that meet there.
    """
    cells_at_node = np.bincount(nodes.cells.ravel())
    gradients = space.nodal_gradients() / cells_at_node[nodes.cells][:, :, None, None]
    pattern = space.pattern
    if not np.array_equal(nodes.cells, space.cells):  # zones or blocks have nodes of their own
        pattern = Pattern.of(nodes.cells[:, :, None], space.cells[:, None, :], (len(nodes.source), space.size))
    return [pattern.matrix(gradients[..., axis]) for axis in range(space.dimension)]
