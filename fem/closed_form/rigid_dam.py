"""A rigid vertical dam before a reservoir of constant depth: the exact series and the classical approximations."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, frequency_ratio, refuse_resonance, size_ratio, within
from fem.closed_form.series import mode_count, sum_modes
from fem.errors import InputError, SolverError


def westergaard(
    z: ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    bottom_reflection: ArrayLike = 1.0,
    length: ArrayLike | None = None,
    far_end: Literal["fixed", "moving"] = "fixed",
) -> Load:
    """Exact load under horizontal shaking: p = Σ A sin(λz) X/κ, with κ² = λ² − (ωh/c)².

    Westergaard's series, Agrawal (1963) eqs. 14, 17 and 18, for an endless reservoir (X = 1). With `length`, in
    depths, it is Werner and Sundquist's: X = coth κl before a fixed far end (eqs. 41, 42), and X = tanh(κl/2) before
    one that moves with the ground (eqs. 38, 40), which for incompressible water is Hoskins and Jacobsen's (34, 35).

    Without `frequency` (ωh/c) the water is incompressible and the result real; with it the result is complex.
    A `bottom_reflection` α below 1 absorbs: ∂p/∂n = −ρaₙ − qṗ, q = (1 − α)/((1 + α)c).
    """
    z = depth_ratio(z)
    omega = frequency_ratio(0.0 if frequency is None else frequency)[..., None]
    absorption = omega * _admittance(bottom_reflection)[..., None]
    span = None if length is None else size_ratio("length", length)[..., None]
    if far_end not in ("fixed", "moving"):
        raise InputError(f"far_end = {far_end!r} must be 'fixed' or 'moving'")

    def terms(rigid: Array) -> tuple[Array, Array]:
        roots = _absorbing_roots(rigid, absorption) if absorption.any() else rigid
        share = (1 - np.cos(roots)) / (roots / 2 - np.sin(2 * roots) / 4)
        squared = (roots - omega) * (roots + omega)
        decay = np.sqrt(squared if frequency is None else squared + 0j)
        return roots, share * _compliance(decay, span, far_end, omega) * np.ones(absorption.shape)

    count = mode_count(np.inf if span is None else span, omega)
    shapes = absorption[..., 0], np.zeros(()) if span is None else span[..., 0]
    return sum_modes(z, count, terms, *shapes)


def _admittance(bottom_reflection: ArrayLike) -> Array:
    alpha = within("bottom_reflection", bottom_reflection, 0, 1)
    return np.asarray((1 - alpha) / (1 + alpha))


def _absorbing_roots(rigid: Array, absorption: Array) -> Array:
    """The root of λ cos λ + iβ sin λ = 0 that grows out of each rigid root; the logarithm keeps them apart."""
    roots = rigid + np.pi / 4 + 0.5j + 0 * absorption
    for _ in range(60):
        residual = roots - rigid - 0.5j * np.log((roots + absorption) / (roots - absorption))
        change = residual / (1 + 1j * absorption / (roots**2 - absorption**2))
        roots = roots - change
        roots = roots.real + 1j * np.abs(roots.imag)
        if np.all(np.abs(change) < 1e-13 * rigid):
            return np.where(absorption > 0, roots, rigid)
    raise SolverError("the modes of the absorbing reservoir did not converge")


def _compliance(decay: Array, length: Array | None, far_end: str, frequency: Array) -> Array:
    """X/κ: the pressure of one vertical mode on the dam for a unit of its acceleration."""
    if length is None or far_end == "fixed":
        refuse_resonance(decay**2, frequency, "the reservoir's depth")
    if length is None:
        return 1 / decay
    # Both walls moving together leave the mode at its cut-off unexcited: tanh(κl/2)/κ tends to l/2.
    decay = np.where(decay == 0, 1e-100, decay)
    factor = 1 / np.tanh(decay * length) if far_end == "fixed" else np.tanh(decay * length / 2)
    refuse_resonance(np.where(np.abs(decay * length) > 1, 1 / factor, 1), frequency, "the reservoir's length")
    return np.asarray(factor / decay)


def vertical_shaking(z: ArrayLike, *, frequency: ArrayLike | None = None, bottom_reflection: ArrayLike = 1.0) -> Load:
    """Exact load when the ground accelerates upward: p = sin Ωz / (Ω (cos Ω + i qc sin Ω)), Ω = ωh/c.

    The wave is one-dimensional, so the reservoir's length does not matter. Arguments are those of `westergaard`.
    """
    z = depth_ratio(z)
    omega = frequency_ratio(0.0 if frequency is None else frequency)
    gap = np.cos(omega) + 1j * _admittance(bottom_reflection) * np.sin(omega)
    refuse_resonance(gap, omega, "the reservoir's depth")
    phase = omega * z
    large = np.maximum(phase, 0.02)
    cubic = np.where(phase < 0.02, 1 / 6 - phase**2 / 120 + phase**4 / 5040, (large - np.sin(large)) / large**3)
    load = Load(z * np.sinc(phase / np.pi), z**2 / 2 * np.sinc(phase / (2 * np.pi)) ** 2, z**3 * cubic)
    return load.scaled(1 / (gap.real if frequency is None else gap))


def westergaard_parabola(z: ArrayLike) -> Load:
    """Westergaard's approximation p = (7/8)√z; Agrawal (1963) eqs. 19 to 21 and 24."""
    z = depth_ratio(z)
    pressure = 7 / 8 * np.sqrt(z)
    return Load(pressure, 2 / 3 * z * pressure, 4 / 15 * z**2 * pressure)


def von_karman(z: ArrayLike) -> Load:
    """Von Kármán's quadrant of an ellipse, p = √(z(2 − z)/2); Agrawal (1963) eqs. 26 to 28."""
    return quarter_circle(depth_ratio(z)).scaled(np.sqrt(0.5))


def quarter_circle(z: Array) -> Load:
    """p = √(z(2 − z))."""
    pressure = np.sqrt(z * (2 - z))
    force = np.arcsin(np.sqrt(z / 2)) - (1 - z) * pressure / 2
    moment = pressure**3 / 3 - (1 - z) * force
    # Near the surface those differences cancel to nothing, so their expansions take over.
    near, root = z < 1e-3, np.sqrt(2 * z)
    force = np.where(near, root * z * (2 / 3 - z / 10 - z**2 / 112), force)
    moment = np.where(near, root * z**2 * (4 / 15 - z / 35 - z**2 / 504), moment)
    return Load(pressure, force[()], moment[()])


def half_parabola(z: Array) -> Load:
    """p = z − z²/2."""
    return Load(z - z**2 / 2, z**2 / 2 - z**3 / 6, z**3 / 6 - z**4 / 24)
