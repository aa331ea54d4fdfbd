"""Concentrated forces and masses in the section forces, and the stress concentrations round them.

The elements take such a load over a bearing, which a cut may pass through. A free body has all of it or none, as in
statics by hand. So it is taken out of the nodal forces, and put back at its own point.
"""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Array, Indices
from fem.constants import GRAVITY
from fem.physics.solid.bearing import BEARING_RADIUS
from fem.physics.solid.point_loads import PointLoad
from fem.physics.solid.structure import Structure

_CONCENTRATION_RADIUS = 2 * BEARING_RADIUS
_NOTABLE_STRESS = 0.05  # of that under a column of concrete as high as the dam

_LEAST_PATCH = 40  # nodes from which a mass's inertia is read
_PATCH_OVER_BEARING = 2  # in nodes
_RANK_TOLERANCE = 1e-6  # masses at one point cannot be told apart, and need not be


def heavy_load_zones(structure: Structure, loads: Sequence[PointLoad]) -> list[tuple[Array, float]]:
    """The centre and the radius of the stress concentration round each heavy load, m.

    A line load F on a face gives the stress 2F/πr at the distance r (Flamant, 1892). A load for which that is slight
    at the edge of its bearing hides nothing.
    """
    height = structure.top - structure.bottom
    notable = _NOTABLE_STRESS * structure.density[0] * GRAVITY * height
    zones = []
    for load in loads:
        stress = 2 * np.linalg.norm(load.force) / (np.pi * BEARING_RADIUS * height)
        if stress > notable:
            zones.append((np.asarray(load.point), _CONCENTRATION_RADIUS * height))
    return zones


def mass_force_weights(structure: Structure, boundary_nodes: Indices) -> Array:
    """The weights, (masses, nodes), that read the force of each of the dam's masses from nodal forces along one axis.

    Inside the concrete, the nodal forces of any motion are the inertia of the masses, and that of the concrete, which
    is smooth. The weights are the least that give nothing for a quadratic acceleration of the concrete.
    """
    space = structure.space
    inside = np.delete(np.arange(space.size), boundary_nodes.ravel())
    bearings = structure.mass_bearings
    weights = np.zeros(bearings.shape)
    for index, mass in enumerate(structure.masses):
        offsets = space.points - mass.at
        count = max(_LEAST_PATCH, _PATCH_OVER_BEARING * np.count_nonzero(bearings[index]))
        patch = inside[np.argsort(np.linalg.norm(offsets[inside], axis=1))[:count]]

        x, y = offsets.T
        accelerations = np.column_stack([np.ones(len(x)), x, y, x * x, x * y, y * y])
        smooth = structure.concrete_mass[2 * patch][:, ::2] @ accelerations
        smooth /= np.linalg.norm(smooth, axis=0)
        patterns = np.hstack([bearings[:, patch].T, smooth])
        weights[index, patch] = np.linalg.pinv(patterns, rcond=_RANK_TOLERANCE)[index]
    return weights
