"""Lumped masses, and the longest step of central differences that is stable with them."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from fem.analysis.nonlinear.concrete import Concrete
from fem.analysis.nonlinear.triangulation import Triangulation
from fem.analysis.stepping.explicit import Inertia
from fem.arrays import Array, Sparse
from fem.physics.solid.elasticity import node_by_node

_HIGHEST_MODE_DAMPING = 0.15  # it quiets the ringing of single elements when a crack opens or shuts
_MOST_ADDED_MASS = 5e-4  # of the concrete's, added to slivers so that they do not set the step
_SAFETY = 0.95
_TRIAL_FREQUENCIES = 64


class Masses:
    """The masses at the nodes, as (nodes, 2, 2) in kg, and the highest frequency that they give.

    A crack or an open joint only lowers a frequency, so that of the sound and unjoined concrete is a bound.
    """

    def __init__(self, mesh: Triangulation, concrete: Concrete, carried: Array, springs: Array, held: Array) -> None:
        """`carried` are masses besides the concrete's. `springs`, N/m, bound any other stiffness at each node."""
        own = mesh.lumped(concrete.density)
        element_mass = concrete.density * mesh.area / 3
        squared_frequencies = (
            np.linalg.eigvalsh(mesh.element_stiffness(concrete.lam, concrete.mu))[:, -1] / element_mass
        )
        squared_limit = _squared_limit(squared_frequencies, element_mass)
        steadied = mesh.lumped(concrete.density * np.maximum(squared_frequencies / squared_limit, 1))

        stiffness = mesh.stiffness(concrete.lam, concrete.mu)
        self.highest_frequency = _highest_frequency(stiffness, steadied)
        steadied += springs / self.highest_frequency**2

        self.shaken: Array = own[:, None, None] * np.eye(2) + carried
        self.total: Array = steadied[:, None, None] * np.eye(2) + carried
        self.is_free: Array = ~held & (steadied > 0)[:, None]  # (nodes, 2)

    @property
    def smoothing(self) -> float:
        """β, s."""
        return 2 * _HIGHEST_MODE_DAMPING / self.highest_frequency

    @property
    def longest_step(self) -> float:
        """(2/ω)·(√(1 + ξ²) − ξ), s, with a margin."""
        damping = _HIGHEST_MODE_DAMPING
        return float(_SAFETY * 2 / self.highest_frequency * (np.hypot(1, damping) - damping))

    def inertia(self, step: float) -> Inertia:
        """For steps of this length, s."""
        both_free = self.is_free[:, :, None] & self.is_free[:, None, :]
        inverse = np.linalg.inv(np.where(both_free, self.total, np.eye(2))) * both_free
        return Inertia(
            step=step,
            smoothing=self.smoothing,
            mass=_packed(self.total * both_free),
            shaken_mass=_packed(self.shaken * both_free),
            mobility=_packed(step * inverse),
        )


def block_diagonal(packed: Array) -> Sparse:
    """The matrix on all the unknowns of each node's xx, yy and xy."""
    return node_by_node(packed.T[:, [[0, 2], [2, 1]]])


def _packed(blocks: Array) -> Array:
    return np.ascontiguousarray(blocks[:, [0, 1, 0], [0, 1, 1]].T)


def _squared_limit(squared_frequencies: Array, element_mass: Array) -> float:
    """The least ω² to which every element can be brought with the mass that may be added."""
    trials = np.geomspace(np.median(squared_frequencies), squared_frequencies.max(), _TRIAL_FREQUENCIES)
    added = [element_mass @ np.maximum(squared_frequencies / trial - 1, 0) for trial in trials]
    return float(trials[np.less_equal(added, _MOST_ADDED_MASS * element_mass.sum()).argmax()])


def _highest_frequency(stiffness: Sparse, mass: Array) -> float:
    weights = np.repeat(np.divide(1, np.sqrt(mass), out=np.zeros(len(mass)), where=mass > 0), 2)
    scaled = sparse.diags_array(weights) @ stiffness @ sparse.diags_array(weights)
    start = np.random.default_rng(0).standard_normal(len(weights))
    return float(np.sqrt(eigsh(scaled, k=1, which="LA", v0=start, tol=1e-3, return_eigenvectors=False)[0]))
