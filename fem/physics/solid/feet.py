"""How the two sides of a joint without keys leave the rock, along its foot.

The base is keyed, so each side lifts along its own normal. On a level floor that moves neither into the other, and they
lift independently. On a slope the lower block's lift opens the joint and the upper block's closes it. So the lower one
may lift alone, but the upper one takes it along. Either way there are two coordinates, the sides overlap nowhere if
neither is negative, and the foot needs no law of its own.

A foot that is taken along is a stiff tie, which a gentle slope does not justify. There the upper block's foot rises
along the joint instead, and the points above it are left to wedge.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse
from fem.physics.solid.elasticity import node_by_node

_GENTLE = 0.25  # the sine of the base's slope across the joint: about 15°
_LEAST_RISE = 1e-3  # of a foot that slides up a joint all but parallel to its base


class Feet(NamedTuple):
    """The places where a joint meets a base that lifts, and each of its blocks has a node.

    Attributes
    ----------
    sides : (2, places) array
        Those nodes, as rows of the base's.
    across : (places, 3) array
        The joint's unit normal, from the first side to the second.
    """

    sides: Indices
    across: Array


class Lifts:
    """The coordinates of a base with these unit `normals`, (nodes, 3): one for each of its nodes.

    Attributes
    ----------
    carried : (nodes, nodes) sparse array
        By how much a unit of each lifts the foot of another block.
    leaders : (nodes,) array
        For each node, the one that takes it along, or itself.
    """

    def __init__(self, normals: Array, feet: Feet) -> None:
        own = feet.sides.ravel()
        other = feet.sides[::-1].ravel()
        away = np.vstack([-feet.across, feet.across])  # from the other block
        closes = np.maximum(-(normals[own] * away).sum(axis=1), 0)
        other_opens = -(normals[other] * away).sum(axis=1)
        taken_along = np.where(other_opens > _GENTLE, np.minimum(closes / np.maximum(other_opens, _GENTLE), 1), 0)
        overlap = closes - taken_along * other_opens
        rise = np.maximum(1 - overlap * closes, _LEAST_RISE)  # along the normal, of which the coordinate is a unit

        self._normals = normals
        self._directions = normals.copy()
        self._directions[own] = (normals[own] + overlap[:, None] * away) / rise[:, None]
        self.carried: Sparse = sparse.csr_array((taken_along / rise, (other, own)), shape=(len(normals),) * 2)
        self.leaders: Indices = np.arange(len(normals))
        self.leaders[other[taken_along > 0]] = own[taken_along > 0]

    def movement(self, spread: Sparse) -> Sparse:
        """Along x, y and z per unit of each coordinate, (3·nodes, nodes), if `spread` shares a lift among the nodes."""
        of_own = node_by_node(self._directions[:, :, None]) @ spread
        return sparse.csr_array(of_own + node_by_node(self._normals[:, :, None]) @ spread @ self.carried)
