"""The few shapes in which the dam is solved: its lowest modes, and static-correction vectors for the rest."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.linalg.eigen import Operator, lowest_modes
from fem.linalg.subspace import orthonormalising
from fem.physics.rock.foundation import Support
from fem.physics.solid.structure import Structure

_CORRECTION_TOLERANCE = 1e-4  # the fraction of a load's static response, in root strain energy, that may be left out


@dataclass(frozen=True)
class Basis:
    """Shapes that make the mass the identity and the stiffness diagonal."""

    shapes: Array  # (unknowns, shapes)
    frequencies: Array  # rad/s
    modes: int  # how many of the first shapes are natural modes; the rest are static-correction vectors


def natural_modes(structure: Structure, support: Support, mass: Operator, count: int) -> Basis:
    """The lowest `count` modes of the supported dam with this mass, or as many as a small mesh can give."""
    most = len(support.free) // 2 - 1
    count = max(1, min(count, most))
    # A section has no symmetry that repeats a frequency; a body of revolution has each twice.
    multiplicity = structure.dimension - 1
    eigenvalues, shapes = lowest_modes(
        support.flexibility, mass, structure.size, count, multiplicity, takes_columns=True
    )
    return Basis(shapes=shapes, frequencies=np.sqrt(eigenvalues), modes=count)


def with_static_correction(modes: Basis, support: Support, mass: Operator, loads: Array) -> Basis:
    """Add what the modes Φ miss of the static response to the loads F: the vectors K⁻¹·(F − M·Φ·Φᵀ·F).

    They are made orthogonal in mass and stiffness, and then serve as modes of high frequency (modal truncation
    augmentation: Dickens, Nakagawa and Wittbrodt 1997). The basis is exact for those loads applied slowly, whatever
    the number of modes.
    """
    modal_loads = modes.shapes.T @ loads
    residual_loads = loads - mass(modes.shapes @ modal_loads)
    vectors = support.flexibility(residual_loads)
    vectors -= modes.shapes @ (modes.shapes.T @ mass(vectors))  # what rounding left of the modes

    stiffness = vectors.T @ residual_loads
    energy_in_modes = ((modal_loads / modes.frequencies[:, None]) ** 2).sum(axis=0)
    total_energy = np.abs(stiffness.diagonal()) + energy_in_modes
    vectors = vectors @ orthonormalising(stiffness, _CORRECTION_TOLERANCE, np.sqrt(total_energy))

    # The stiffness is the identity on these vectors, so the eigenvalues of the mass are 1/ω².
    eigenvalues, eigenvectors = np.linalg.eigh(vectors.T @ mass(vectors))
    frequencies = 1 / np.sqrt(eigenvalues[::-1])
    corrections = vectors @ eigenvectors[:, ::-1] * frequencies
    return Basis(
        shapes=np.hstack([modes.shapes, corrections]),
        frequencies=np.concatenate([modes.frequencies, frequencies]),
        modes=modes.modes,
    )
