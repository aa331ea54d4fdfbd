"""The forces that the blocks of a jointed dam put on the rock, node by node."""

import numpy as np
from scipy import sparse

from fem.analysis.jointed.blocks import Blocks
from fem.analysis.thrust import forces_on_rock
from fem.arrays import Array, Indices, Sparse
from fem.physics.solid.jumps import Interface


class Footing:
    """Each is what the dam's elements leave unbalanced, as in `fem.analysis.thrust`: (nodes of the base, 3, ...), N.

    Attributes
    ----------
    nodes : (nodes,) array
        Those of the base, in the space of the cut dam.
    """

    def __init__(self, blocks: Blocks) -> None:
        structure = blocks.static.structure
        self._blocks = blocks
        self.nodes: Indices = structure.surface("base").nodes
        gather = sparse.eye_array(structure.space.size, format="csr")
        for joint in blocks.interfaces:
            gather = gather + _onto_feet(joint, self.nodes, structure.space.size)
        gather = sparse.csr_array(gather)[self.nodes]
        self._loaded: Indices = np.unique(gather.indices)
        self._gather: Sparse = gather[:, self._loaded]

    def at_rest(self, loads: Array, displacement: Array) -> Array:
        """Under these static loads on the cut dam, N, with its whole displacement, m."""
        unbalanced = loads - self._blocks.static.structure.stiffness @ displacement
        return np.asarray(self._gather @ unbalanced.reshape(-1, 3)[self._loaded])

    def in_motion(self, displaced: Array, accelerated: Array, pressure: Array) -> Array:
        """Per unit of each coordinate of `forces_on_rock`."""
        forces = forces_on_rock(self._blocks.dynamic.structure, self._loaded, displaced, accelerated, pressure)
        return np.asarray(self._gather @ forces.reshape(len(forces), -1)).reshape(len(self.nodes), 3, -1)


def _onto_feet(joint: Interface, on_rock: Indices, count: int) -> Sparse:
    """What a joint's forces add to those at the nodes of its foot, so that only the rock's are left there.

    In Bernstein's form a quarter of the force in the middle of an edge acts, reversed, at each of its ends. And a node
    that stands on the rock alone carries the one that is opposite.
    """
    added = sparse.csr_array((count, count))
    if joint.opposite is None:
        return added
    sides = np.stack([joint.opposite, joint.side.nodes])
    stands = np.isin(sides, on_rock) & (sides[0] != sides[1])
    shares = sparse.coo_array(joint.side.at_nodes()[joint.parted].T)
    end, middle = shares.row, joint.parted[shares.col]
    on_foot = stands.all(axis=0)[end]
    for side, (own, other) in enumerate((sides, sides[::-1])):
        alone = stands[side] & ~stands[1 - side]
        added += sparse.csr_array((shares.data[on_foot], (own[end[on_foot]], own[middle[on_foot]])), added.shape)
        added += sparse.csr_array((np.ones(alone.sum()), (own[alone], other[alone])), added.shape)
    return added
