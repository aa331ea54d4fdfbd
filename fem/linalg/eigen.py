"""Modes of a symmetric system K φ = λ·M φ, by Lanczos iteration on its flexibility K⁻¹M.

The iteration is that of Lanczos (1950), in the band form of Ruhe (1979), which takes several start vectors. From random
starts it finds the lowest modes. From one given vector it finds the modes in that vector, as the load-dependent Ritz
vectors of Wilson, Yuan and Dickens (1982) do.

ARPACK applies the mass three times a step, and with water each of those is a sparse solve; it also repeats work when it
restarts. This applies it once, keeps every vector, and takes half the time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig_banded

from fem import progress
from fem.arrays import Array
from fem.errors import SolverError

Operator = Callable[[Array], Array]
"""A matrix, as the function that multiplies a vector by it."""

_TOLERANCE = 1e-5  # on a mode's relative residual; the error of its eigenvalue is about the square
_NOTHING_NEW = 1e-10  # a vector with a smaller fraction outside the basis is dropped
_SPARE_ROWS = 16
_SAFE_GROWTH = 1e4  # of rounding errors in one step; in two they stay under 1e-8

_STEPS_PER_MODE = 1.7  # no fewer ever suffice, so convergence is not tested sooner

_EXCITED_TOLERANCE = 1e-2  # the residual up to which an excited vector counts as a mode
_LEAST_PARTICIPATION = 5e-4  # a mode with less of the start than this fraction need not converge
_EXCITED_MODES = 3  # that must converge
_EXCITED_BATCH = 32  # steps between tests of convergence
_MOST_EXCITED_STEPS = 256


@dataclass(frozen=True)
class RitzVectors:
    """Approximate modes, orthonormal in the mass, the most flexible first."""

    vectors: Array  # (unknowns, vectors)
    residuals: Array  # ‖K⁻¹M φ − φ/λ‖ over ‖φ/λ‖, in the norm of the mass


def lowest_modes(
    flexibility: Operator,
    mass: Operator,
    size: int,
    count: int,
    starts: int,
    *,
    without: Array | None = None,
    tolerance: float = _TOLERANCE,
    takes_columns: bool = False,
) -> tuple[Array, Array]:
    """The lowest eigenvalues, ascending, and their mass-orthonormal shapes.

    Parameters
    ----------
    flexibility, mass : Operator
        K⁻¹ and M.
    size : int
        The number of unknowns.
    count : int
        The number of modes. Fewer are returned if the system has fewer.
    starts : int
        A repeated eigenvalue is found as often as it is repeated, up to this many times.
    without : ndarray, optional
        A known mode to leave out.
    tolerance : float
        The largest relative residual of a mode.
    takes_columns : bool
        Whether `flexibility` also takes loads as columns, and is quicker so.
    """
    random = np.random.default_rng(0)
    expected_steps = 2 * count + 6 * starts
    most_steps = 15 * expected_steps
    steps_between_tests = 2 + count // 40
    fewest_steps = _STEPS_PER_MODE * count

    start_vectors = [flexibility(mass(random.standard_normal(size))) for _ in range(starts)]
    lanczos = _Lanczos(flexibility, mass, start_vectors, without, expected_steps)
    batch = starts if takes_columns else 1
    while not lanczos.exhausted and lanczos.steps < most_steps:
        lanczos.step(batch)
        steps = lanczos.steps
        progress.advance(steps / (steps + expected_steps * math.exp(-2 * steps / expected_steps)))
        if steps >= fewest_steps and steps % steps_between_tests == 0:
            flexibilities, coordinates, residuals = lanczos.ritz_pairs(count)
            if np.all(residuals < tolerance):
                break
            fewest_steps = steps + int(np.sum(residuals >= tolerance))  # they converge one by one
    else:
        flexibilities, coordinates, _ = lanczos.ritz_pairs(count)

    shapes = lanczos.expand(coordinates)
    signs = random.choice([-1.0, 1.0], len(flexibilities))
    residual = _combined_residual(flexibility, mass, flexibilities, shapes, signs)
    limit = 2 * tolerance
    if not (residual < limit and flexibilities[-1] > 0):
        raise SolverError(f"the modes fail their check: residual {residual:.1e}, limit {limit:.0e}")
    return 1 / flexibilities, shapes


def excited_modes(flexibility: Operator, mass: Operator, start: Array, *, without: Array | None = None) -> RitzVectors:
    """Vectors that span `start` exactly: the lowest modes that it holds, and others that stand for all the rest.

    A random start may pass a hundred modes that a load does not excite before the first that it does. The arguments
    are those of `lowest_modes`, except that K need not be positive definite.
    """
    lanczos = _Lanczos(flexibility, mass, [start], without, _EXCITED_BATCH)
    while not lanczos.exhausted and lanczos.steps < _MOST_EXCITED_STEPS:
        lanczos.step()
        if lanczos.steps % _EXCITED_BATCH == 0:
            _, coordinates, residuals = lanczos.ritz_pairs(lanczos.steps)
            participation = coordinates[0] ** 2  # the start is the first vector of the basis
            leading = residuals[participation > _LEAST_PARTICIPATION][:_EXCITED_MODES]
            if np.all(leading < _EXCITED_TOLERANCE / 2):
                break
    _, coordinates, residuals = lanczos.ritz_pairs(lanczos.steps)
    return RitzVectors(vectors=lanczos.expand(coordinates), residuals=residuals)


def is_converged(residuals: Array) -> Array:
    """Which of the vectors of `excited_modes` are true modes."""
    return residuals < _EXCITED_TOLERANCE


class _Lanczos:
    """A mass-orthonormal basis of a Krylov space, and K⁻¹M projected on it.

    Each step applies K⁻¹M to the next vector of the basis, and appends what is new in the result. The rows of the
    basis are the mode to leave out, if any; the vectors to which K⁻¹M has been applied; and those that still wait.

    In exact arithmetic a new vector lies along the last few alone. Rounding leaves a little along the others, which
    each step multiplies by the greatest flexibility over the size of what is new. A pass over the whole basis removes
    it. That pass is slow, so with one start it is made at every other step, as long as this growth is modest.
    """

    def __init__(
        self, flexibility: Operator, mass: Operator, starts: list[Array], without: Array | None, expected_steps: int
    ) -> None:
        self._flexibility = flexibility
        self._mass = mass
        self._starts = len(starts)
        self._growth = expected_steps // 2 + _SPARE_ROWS

        capacity = expected_steps + _SPARE_ROWS
        self._vectors = np.empty((capacity, len(starts[0])))
        self._inertias = np.empty_like(self._vectors)  # M times each vector
        self._projected = np.zeros((capacity, capacity))
        self._applied: list[Array] = []  # K⁻¹M times the next few vectors
        self._stored = 0
        self._has_one_start = len(starts) == 1 and without is None
        self._may_skip_pass = False
        self._greatest_flexibility = 0.0
        if without is not None:
            self._append(without)
        self._first = self._stored
        self._next = self._stored
        for start in starts:
            self._append(start)

    @property
    def steps(self) -> int:
        return self._next - self._first

    @property
    def exhausted(self) -> bool:
        """Whether the basis holds every mode that can be reached, as happens on a small mesh."""
        return self._next == self._stored

    def step(self, batch: int = 1) -> None:
        """With a `batch`, K⁻¹M is applied to so many of the waiting vectors at once, ahead of their steps."""
        if self._stored == len(self._vectors):
            self._grow()
        if not self._applied:
            loads = self._inertias[self._next : min(self._next + batch, self._stored)]
            self._applied = [self._flexibility(loads[0])] if len(loads) == 1 else list(self._flexibility(loads.T).T)
        coefficients = self._append(np.ascontiguousarray(self._applied.pop(0)))
        self._projected[: len(coefficients), self._next] = coefficients
        self._next += 1

    def ritz_pairs(self, count: int) -> tuple[Array, Array, Array]:
        """The largest values of 1/λ so far, their vectors' coordinates in the basis, and their relative residuals."""
        applied = slice(self._first, self._next)
        waiting = slice(self._next, self._stored)
        projected = self._projected[applied, applied]
        band = np.zeros((min(self._starts + 1, len(projected)), len(projected)))  # there is nothing below it
        for below, row in enumerate(band):
            row[: len(row) - below] = projected.diagonal(-below)
        flexibilities, coordinates = eig_banded(band, lower=True, check_finite=False)
        flexibilities = flexibilities[::-1][:count]
        coordinates = coordinates[:, ::-1][:, :count]
        # What K⁻¹M makes of a Ritz vector, other than a multiple of it, lies along the vectors that wait.
        misfits = np.linalg.norm(self._projected[waiting, applied] @ coordinates, axis=0)
        return flexibilities, coordinates, misfits / np.abs(flexibilities)

    def expand(self, coordinates: Array) -> Array:
        """The vectors that have these coordinates in the basis."""
        return np.asarray(self._vectors[self._first : self._next].T @ coordinates)

    def _append(self, vector: Array) -> Array:
        """Store the unit vector along what is new in `vector`, and return the coordinates of `vector` in the basis."""
        stored = self._stored
        coefficients = np.zeros(stored + 1)
        vector = self._less_basis(vector, max(stored - 2 * self._starts, 0), coefficients)
        largest = np.abs(coefficients).max()
        self._greatest_flexibility = max(self._greatest_flexibility, largest)
        least_safe_norm = self._greatest_flexibility / _SAFE_GROWTH

        skips_pass = False
        if self._may_skip_pass:
            inertia, norm = self._inertia_and_norm(vector)
            skips_pass = norm > least_safe_norm
        if not skips_pass:
            vector = self._less_basis(vector, 0, coefficients)
            inertia, norm = self._inertia_and_norm(vector)
        self._may_skip_pass = self._has_one_start and not skips_pass and norm > least_safe_norm

        coefficients[stored] = norm
        if norm <= _NOTHING_NEW * np.abs(coefficients).max():
            return coefficients[:stored]
        np.multiply(vector, 1 / norm, out=self._vectors[stored])
        np.multiply(inertia, 1 / norm, out=self._inertias[stored])
        self._stored += 1
        return coefficients

    def _less_basis(self, vector: Array, first: int, coefficients: Array) -> Array:
        """The vector less its parts along the basis from row `first` on. Their sizes are added to `coefficients`."""
        rows = slice(first, self._stored)
        overlaps = self._inertias[rows] @ vector
        coefficients[rows] += overlaps
        parts = overlaps @ self._vectors[rows]
        return np.subtract(vector, parts, out=parts)

    def _inertia_and_norm(self, vector: Array) -> tuple[Array, float]:
        inertia = self._mass(vector)
        return inertia, math.sqrt(abs(vector @ inertia))

    def _grow(self) -> None:
        more_rows = np.empty((self._growth, self._vectors.shape[1]))
        self._vectors = np.concatenate([self._vectors, more_rows])
        self._inertias = np.concatenate([self._inertias, more_rows])
        self._projected = np.pad(self._projected, (0, self._growth))


def _combined_residual(
    flexibility: Operator, mass: Operator, flexibilities: Array, shapes: Array, signs: Array
) -> float:
    """The root-mean-square residual of the modes, estimated from one random sum of them.

    It comes from the operators themselves, so it exposes what the iteration takes on trust, such as their symmetry.
    """
    misfit = flexibility(mass(shapes @ (signs / flexibilities))) - shapes @ signs
    return float(np.sqrt(abs(misfit @ mass(misfit)) / len(signs)))
