"""Two exact solutions in three dimensions: a plate that holds back water, and a rigid dam in a triangular canyon."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, legendre

from fem.arrays import Array

_POLYNOMIALS, _WATER_TERMS, _POINTS = 14, 60, 300


@dataclass(frozen=True)
class Plate:
    """A thin vertical plate, clamped at its foot, free at the top and sliding on both side walls, with water behind it.

    Its modes are w(y)·cos kz with k = nπ/width. The water's pressure is the series Σ pₘ·cos λₘy·cos kz, with
    λₘ = (m + ½)π/depth, each term decaying upstream as κₘ = √(λₘ² + k² − ω²/c²). w(y) is a sum of polynomials that has
    converged to six digits.
    """

    height: float
    width: float
    thickness: float
    youngs_modulus: float
    poisson_ratio: float
    density: float
    depth: float
    water_density: float = 1000.0

    def frequencies(self, top: float, length: float = np.inf, sound_speed: float = np.inf) -> Array:
        """All below `top`, in Hz. With a speed of sound, the water needs a rigid end at a finite `length`."""
        found = [root for waves in range(6) for root in self._roots(waves, 2 * np.pi * top, length, sound_speed)]
        return np.asarray(np.sort(found) / (2 * np.pi))

    def _roots(self, waves: int, top: float, length: float, sound_speed: float) -> Array:
        k = waves * np.pi / self.width
        stiffness, mass = self._matrices(k)
        vertical = (np.arange(_WATER_TERMS) + 0.5) * np.pi / self.depth
        y, weights = _quadrature(self.depth)
        shares = (self._shapes(y, 0) * weights) @ np.cos(np.outer(y, vertical))

        def sign(omega: Array) -> Array:
            """Of the determinant, cleared of the poles that it has at the water's own resonances."""
            squared = vertical**2 + k**2 - (omega[:, None] / sound_speed) ** 2
            decay = np.sqrt(np.abs(squared))
            phase = np.where(squared < 0, decay * length, 0.0)
            spring = decay * np.where(squared < 0, -np.tan(phase), np.tanh(decay * length))
            added = 2 * self.water_density / self.depth * (shares / spring[:, None]) @ shares.T
            poles = np.where(squared < 0, -np.sign(np.sin(phase)), 1.0).prod(axis=1)
            return np.asarray(np.linalg.slogdet(stiffness - omega[:, None, None] ** 2 * (mass + added))[0] * poles)

        grid = np.linspace(top / 1000, top, 400)
        changes = np.flatnonzero(np.diff(sign(grid)))
        low, high = grid[changes], grid[changes + 1]
        for _ in range(25):
            middle = (low + high) / 2
            below = sign(middle) == sign(low)
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return low

    def _matrices(self, k: float) -> tuple[Array, Array]:
        y, weights = _quadrature(self.height)
        w, slope, curvature = (self._shapes(y, order) * np.sqrt(weights) for order in range(3))
        nu = self.poisson_ratio
        rigidity = self.youngs_modulus * self.thickness**3 / (12 * (1 - nu**2))
        bending = curvature @ curvature.T + k**4 * w @ w.T - nu * k**2 * (w @ curvature.T + curvature @ w.T)
        return rigidity * (bending + 2 * (1 - nu) * k**2 * slope @ slope.T), self.density * self.thickness * w @ w.T

    def _shapes(self, y: Array, derivative: int) -> Array:
        """Legendre polynomials integrated twice from the foot, so that each is clamped there."""
        curvatures = (Legendre.basis(degree, [0, self.height]) for degree in range(_POLYNOMIALS))
        return np.array([curvature.integ(2, lbnd=0).deriv(derivative)(y) for curvature in curvatures])


def triangular_canyon(height: Array, across: Array) -> Array:
    """p/(ρah) on a rigid vertical dam in an endless canyon with 45° banks; positions are from its bottom, in depths.

    Mirrored in both banks, the section is a square of side 2h with no pressure on its edge, so p is a double cosine
    series whose terms decay upstream as π√(m² + n²)/2h, for odd m and n.
    """
    odd = np.arange(1, 800, 2)
    one, other = ((-1.0) ** (odd // 2) / odd * np.cos(np.outer(at, odd) * np.pi / 2) for at in (height, across))
    return np.asarray(32 / np.pi**3 * ((one @ (1 / np.hypot(odd[:, None], odd))) * other).sum(axis=1))


def _quadrature(length: float) -> tuple[Array, Array]:
    points, weights = legendre.leggauss(_POINTS)
    return length * (points + 1) / 2, length * weights / 2
