"""A 3D dam as the grouted one, plus jumps δ in its joints.

The displacement of the dam that is cut along them is T·u + J·δ, where T copies the grouted dam's u to both sides. For
given jumps and loads, u follows from the grouted dam's own factors. So nothing else is factored, and the joints'
stiffness is that of the finite elements, whatever the number of modes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem import progress
from fem.analysis.cantilevers import in_blocks
from fem.analysis.model import DamModel
from fem.arrays import Array, Indices, Sparse
from fem.errors import InputError
from fem.limits import MAX_JOINT_UNKNOWNS
from fem.memory import check_memory
from fem.physics.rock.foundation import Support
from fem.physics.solid.elasticity import components, selection
from fem.physics.solid.jumps import Interface, interfaces
from fem.physics.solid.structure import Structure, are_alike, dynamic_ratios
from fem.recovery.abutments import Abutments, find_abutments

_BYTES_PER_ENTRY = 40  # of the joints' matrix, with the copies and factors that are held together
_REMEDY = "Give a larger mesh.size or fewer joints, or leave the joints their shear keys."


@dataclass(frozen=True)
class Elastic:
    """The cut dam on its rock, with one modulus."""

    structure: Structure  # of the cut mesh
    support: Support  # of the grouted dam
    copies: Sparse  # T
    jumps: Sparse  # J

    def displacement(self, loads: Array | float, jumps: Array) -> Array:
        """Of the cut dam under columns of loads on it, N, and of jumps, m."""
        parted = self.jumps @ jumps
        return np.asarray(parted + self.grouted(loads - self.structure.stiffness @ parted))

    def grouted(self, loads: Array) -> Array:
        """The displacement with no jump."""
        return np.asarray(self.copies @ self.support.flexibility(self.copies.T @ loads))

    def pull(self, loads: Array, displacement: Array) -> Array:
        """The forces that hold the joints as they are in this state of equilibrium, positive in tension, N."""
        return np.asarray(self.jumps.T @ (loads - self.structure.stiffness @ displacement))

    def joint_stiffness(self) -> Array:
        """By how much each jump lowers those forces, N/m: a full matrix, of the size of the joints."""
        forces = self.structure.stiffness @ self.jumps
        stiffness = -self.support.compliance(sparse.csr_array(self.copies.T @ forces))
        with_all_held = sparse.coo_array(self.jumps.T @ forces)
        stiffness[with_all_held.row, with_all_held.col] += with_all_held.data
        return stiffness


class Blocks:
    """The dam cut along its joints, with the static and with the dynamic modulus.

    Attributes
    ----------
    source : array
        For each node of the cut mesh, the one of the whole mesh at its place.
    grouted_nodes : array
        The same in the two spaces' own numbers.
    size : int
        The number of the coordinates of all the `interfaces`.
    """

    def __init__(self, model: DamModel, *, base_lifts: bool, joints_slide: bool) -> None:
        cut, structure = in_blocks(model, parted_feet=base_lifts and joints_slide)  # keys make two feet lift as one
        self.source: Indices = cut.source
        self.interfaces: list[Interface] = interfaces(cut, structure, base_lifts=base_lifts, joints_slide=joints_slide)
        self.size: int = self.interfaces[-1].rows.stop
        _check_size(self.size)

        whole = model.static_structure
        self.grouted_nodes: Indices = whole.space.unknowns(cut.source[structure.space.nodes])
        copies = selection(components(self.grouted_nodes, 3), whole.size)
        jumps = sparse.csr_array(sum(interface.displacements for interface in self.interfaces))
        self.static = Elastic(structure, model.static_support, copies, jumps)
        self._model = model

    @cached_property
    def dynamic(self) -> Elastic:
        """With the modulus of an earthquake."""
        static = self.static
        ratios = dynamic_ratios(self._model.case.dam)
        if (ratios == 1).all():
            return static
        return Elastic(static.structure.stiffened(ratios), self._model.support, static.copies, static.jumps)

    @cached_property
    def static_stiffness(self) -> Array:
        """The `joint_stiffness` with the static modulus."""
        progress.step("Condensing the dam on its joints")
        return self.static.joint_stiffness()

    @cached_property
    def dynamic_stiffness(self) -> Array:
        """The same in an earthquake."""
        ratios = dynamic_ratios(self._model.case.dam)
        if self.dynamic is self.static:
            return self.static_stiffness
        if self._model.case.foundation.model == "rigid" and are_alike(ratios):
            return np.asarray(ratios[0] * self.static_stiffness)
        progress.step("Condensing the dam on its joints")
        return self.dynamic.joint_stiffness()

    @cached_property
    def abutments(self) -> Abutments | None:
        """For the forces at the nodes of the cut dam's base, whose traction may jump from block to block."""
        return find_abutments(self.static.structure)

    @property
    def areas(self) -> Array:
        """What each coordinate stands for, m²."""
        return np.concatenate([np.repeat(each.areas, each.per_point) for each in self.interfaces])


def blocks_of(model: DamModel) -> Blocks:
    """Those of this model, which are built once for all the loads and records that share its memo."""
    settings = model.case.nonlinear_settings
    lifts = settings.base_tensile_strength is not None
    slide = settings.joint_friction_angle is not None
    return model.shared("blocks", lambda: Blocks(model, base_lifts=lifts, joints_slide=slide), key=(lifts, slide))


def _check_size(size: int) -> None:
    if size > MAX_JOINT_UNKNOWNS:
        raise InputError(
            f"The joints of this dam have {size:,} unknowns, and the nonlinear analysis takes {MAX_JOINT_UNKNOWNS:,}. "
            f"{_REMEDY}"
        )
    check_memory(_BYTES_PER_ENTRY * size**2, f"The nonlinear analysis of {size:,} unknowns in joints", _REMEDY)
