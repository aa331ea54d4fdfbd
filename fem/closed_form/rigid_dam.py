"""A rigid vertical dam before a reservoir of constant depth: the exact series and the classical approximations."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, frequency_ratio, refuse_resonance, size_ratio, within
from fem.closed_form.series import Compliance, mode_count, rigid_roots, sum_modes, superpose, wall_load
from fem.errors import InputError, SolverError

FarEnd = Literal["fixed", "moving"]


def westergaard(
    z: ArrayLike,
    *,
    length: ArrayLike | None = None,
    far_end: FarEnd = "fixed",
    frequency: ArrayLike | None = None,
    waves: ArrayLike | None = None,
    bottom_reflection: ArrayLike = 1.0,
) -> Load:
    """Exact load on a vertical dam under horizontal shaking: p = Σ A sin(λz) X/κ, with κ² = λ² − (ωh/c)².

    Westergaard's series, Agrawal (1963) eqs. 14, 17 and 18, for an endless reservoir (X = 1). With `length` it is
    Werner and Sundquist's: X = coth κl before a fixed far end (eqs. 41, 42), and X = tanh(κl/2) before one that moves
    with the ground (eqs. 38, 40), which for incompressible water is Hoskins and Jacobsen's (eqs. 34, 35).

    A `bottom_reflection` α below 1 absorbs: ∂p/∂n = −ρaₙ − qṗ, q = (1 − α)/((1 + α)c). It excludes `waves`.
    """
    z = depth_ratio(z)
    omega = frequency_ratio(frequency)[..., None]
    absorption = omega * _admittance(bottom_reflection)[..., None]
    channel = channel_compliance(length, far_end)
    size = np.inf if length is None else size_ratio("length", length)
    if not absorption.any():
        return wall_load(z, channel, size, frequency, waves).scaled(np.ones(absorption.shape[:-1]))
    if waves is not None:
        raise InputError("waves cannot be combined with a bottom_reflection below 1; leave out one of them")

    def terms(rigid: Array) -> Load:
        roots = _absorbing_roots(rigid, absorption)
        share = (1 - np.cos(roots)) / (roots / 2 - np.sin(2 * roots) / 4)
        return superpose(z, roots, share * channel((roots - omega) * (roots + omega)))

    return sum_modes(z, terms, mode_count(size, omega), size, absorption[..., 0])


def channel_compliance(length: ArrayLike | None, far_end: FarEnd) -> Compliance:
    """X/κ for a straight reservoir."""
    span = None if length is None else size_ratio("length", length)[..., None]
    if far_end not in ("fixed", "moving"):
        raise InputError(f"far_end = {far_end!r} must be 'fixed' or 'moving'")

    def compliance(squared: Array) -> Array:
        if span is None or far_end == "fixed":
            refuse_resonance(squared, "the reservoir's cross-section")
        # Two walls that move together do not excite a mode at its cut-off: tanh(κl/2)/κ tends to l/2.
        decay = np.sqrt(np.where(squared == 0, 1e-100, squared) + 0j)
        if span is None:
            return np.asarray(1 / decay)
        factor = 1 / np.tanh(decay * span) if far_end == "fixed" else np.tanh(decay * span / 2)
        refuse_resonance(np.where(np.abs(decay * span) > 1, 1 / factor, 1), "the reservoir's length")
        return np.asarray(factor / decay)

    return compliance


def length_correction(*, length: ArrayLike, far_end: FarEnd = "fixed", frequency: ArrayLike | None = None) -> Array:
    """Brahtz and Heilbron's factor: the force of a finite reservoir over an endless one's; Agrawal (1963) §2.42."""
    finite = westergaard(1.0, length=length, far_end=far_end, frequency=frequency)
    return np.asarray(finite.force / westergaard(1.0, frequency=frequency).force)[()]


def brahtz_heilbron(
    z: ArrayLike, *, deflection: ArrayLike, height: ArrayLike = 1.0, frequency: ArrayLike | None = None
) -> Load:
    """Exact load on a vertical dam that bends in a straight line, a(1 + δ(1 − z/H)); Agrawal (1963) eqs. 1, 2 and 4.

    `deflection` δ is the dam's at the water surface over the ground's amplitude, positive in phase with the ground.
    It falls to zero `height` H below the surface; Brahtz and Heilbron take the dam's whole height for that.
    """
    z = depth_ratio(z)
    delta = within("deflection", deflection, -np.inf, np.inf)
    slope = delta / within("height", height, 1, np.inf, "in water depths")
    omega = frequency_ratio(frequency)[..., None]
    rigid = westergaard(z, frequency=frequency)
    roots = rigid_roots(2 * mode_count(np.inf, omega))
    tilt = 2 * np.sin(roots) / roots**2 * channel_compliance(None, "fixed")((roots - omega) * (roots + omega))
    return rigid.scaled(1 + delta) - superpose(z, roots, tilt.real if frequency is None else tilt).scaled(slope)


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


def vertical_shaking(z: ArrayLike, *, frequency: ArrayLike | None = None, bottom_reflection: ArrayLike = 1.0) -> Load:
    """Exact load when the ground accelerates upward: p = sin Ωz / (Ω (cos Ω + i qc sin Ω)), Ω = ωh/c.

    The wave is one-dimensional, so the reservoir's length does not matter. Arguments are those of `westergaard`.
    """
    z = depth_ratio(z)
    omega = frequency_ratio(frequency)
    gap = np.cos(omega) + 1j * _admittance(bottom_reflection) * np.sin(omega)
    refuse_resonance(gap, "the reservoir's depth")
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
