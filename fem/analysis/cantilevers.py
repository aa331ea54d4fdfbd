"""The weight of a dam on its free-standing blocks, before the contraction joints are grouted."""

from dataclasses import dataclass

import numpy as np

from fem.analysis.model import DamModel
from fem.arrays import Array
from fem.mesh.solid.joints import Cantilevers, cut_along_joints
from fem.physics.rock.foundation import support
from fem.physics.solid.loads import weight
from fem.physics.solid.structure import Structure
from fem.progress import step
from fem.results.fields import Fields


@dataclass(frozen=True)
class Ungrouted:
    """The blocks under their own weight. The joints are grouted as they then stand, and keep this state."""

    structure: Structure  # of the mesh that is cut along the joints
    displacement: Array  # (its unknowns, 1), m
    on_rock: Array  # (nodes of the grouted dam, 3): the force that each puts on the rock, N

    def displacement_of(self, structure: Structure) -> Array:
        """The same for the unknowns of the dam in another cut along its joints, m."""
        displacement = np.empty((structure.space.size, 3))
        displacement[structure.space.cells] = self.displacement.reshape(-1, 3)[self.structure.space.cells]
        return displacement.ravel()


def in_blocks(model: DamModel, *, parted_feet: bool = False) -> tuple[Cantilevers, Structure]:
    """The mesh cut along the joints, and its matrices with the static modulus."""

    def build() -> tuple[Cantilevers, Structure]:
        cut = cut_along_joints(model.mesh, parted_feet=parted_feet)
        return cut, Structure(cut.mesh, model.case.dam)

    return model.shared("dam with parted feet" if parted_feet else "cut dam", build)


def ungrouted(model: DamModel) -> Ungrouted:
    """Solve all the blocks at once, since flexible rock ties them together. The factors are not kept."""

    def build() -> Ungrouted:
        step("Standing the cantilevers")
        _, structure = in_blocks(model)
        load = weight(structure)[:, None]
        displacement = support(structure, model.case.foundation).flexibility(load)

        unbalanced = (load - structure.stiffness @ displacement).reshape(-1, 3)
        whole = model.static_structure.space
        grouted_node = np.empty(structure.space.size, dtype=np.intp)
        grouted_node[structure.space.cells] = whole.cells
        on_rock = np.zeros((whole.size, 3))
        np.add.at(on_rock, grouted_node, unbalanced)
        return Ungrouted(structure, displacement, on_rock)

    return model.shared("cantilevers", build, wet=False)


def weight_on_cantilevers(model: DamModel) -> Fields:
    """That state on the body, whose nodes on a joint are there once for each block."""
    blocks = ungrouted(model)
    recovery = model.recovery.of_blocks(blocks.structure)
    no_pressure = np.zeros((len(recovery.body.wet_nodes), 1))
    return recovery.static_fields(blocks.structure, blocks.displacement, no_pressure) @ np.ones(1)
