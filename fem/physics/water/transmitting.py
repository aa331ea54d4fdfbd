"""The transmitting boundary: the exact impedance of semi-infinite water, from the modes of its cross-section.

Beyond the mesh the water has one section throughout, so its pressure separates (Hall and Chopra, 1982):

    p = p₀ + Σ ηₙ·ψₙ·exp(−κₙ·x),    (K − (ω²/g)·S + iω·q·C) ψₙ = λₙ·M ψₙ,    κₙ² = λₙ − (ω/c)²

K, S, C and M are the matrices of `CrossSection`, and p₀ is the pressure that shaking across the axis raises all along
the channel. The flux into the mesh is then −T·(p − p₀), with T = M Ψ κ Ψ⁻¹. Around a circular pier, the Bessel
function K₁(κₙ·r)·cos θ takes the place of the exponential: it is the one harmonic that horizontal shaking raises.

A frequency may be complex, ω = −i·s, where s has no negative real or imaginary part.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import linalg

from fem.arrays import Array, Sparse
from fem.linalg.square_root import square_root

_FEWEST_MODES = 10  # that a reduced boundary keeps
CUT_OFF_MARGIN = 2  # it keeps every mode whose cut-off is below this many times the highest wavenumber
_CORRECTION_TOLERANCE = 1e-2  # the fraction of a static response that its static-correction vectors may leave out
_COORDINATES_FOR_ROOT = 20  # with fewer, the modes are as quick
_OFF_CUT_OFF = 1e-16  # κ² over (ω/c)², taken where it would be exactly zero


@dataclass(frozen=True)
class Impedance:
    """The boundary at one frequency. For a ground acceleration a, the flux into the mesh is `load`·a − T·p/ρ."""

    flux_shapes: Array  # M Ψ
    decay: Array  # κ, 1/m: each mode's outward slope over its value, with the sign changed
    amplitudes: Array  # Ψ⁻¹, which takes a pressure to its modal amplitudes
    load: Array  # T·p₀/ρ for unit acceleration along each axis

    def matrix(self) -> Array:
        """T, which is full."""
        return np.asarray((self.flux_shapes * self.decay) @ self.amplitudes)

    def inflow(self, field: Array, acceleration: Array) -> Array:
        """The flux into the mesh, given p/ρ on the boundary, without forming T."""
        outflow = self.flux_shapes @ (self.decay * (self.amplitudes @ field))
        return np.asarray(self.load @ acceleration - outflow)


@dataclass(frozen=True)
class SectionModes:
    """The modes of the section for one absorption of the bed. They do not depend on the speed of sound."""

    eigenvalues: Array  # λ, 1/m²
    flux_shapes: Array  # M Ψ
    amplitudes: Array  # Ψ⁻¹
    load: Array  # the section's load on each mode: (modes, dimension)
    radius: float | None

    def impedance(self, wavenumber_squared: complex = 0.0) -> Impedance:
        """The boundary for (ω/c)², 1/m²; zero is incompressible water. It is real if nothing leaves or is absorbed."""
        squared: Array = self.eigenvalues - wavenumber_squared
        squared = np.where(squared == 0, _OFF_CUT_OFF * wavenumber_squared, squared)
        if np.iscomplexobj(squared) or (squared < 0).any():
            # Waves must leave and decay. At a real frequency, rounding alone could pick the other root.
            squared = squared.real + 1j * np.abs(squared.imag)
        decay = np.sqrt(squared)
        if self.radius is not None:
            decay = _radial_decay(decay, self.radius)
        # The modal amplitudes of p₀/ρ are the loads over κ².
        load = self.flux_shapes @ ((decay / squared)[:, None] * self.load)
        return Impedance(flux_shapes=self.flux_shapes, decay=decay, amplitudes=self.amplitudes, load=load)


@dataclass(frozen=True)
class TransmittingBoundary:
    """Semi-infinite water in interface coordinates: the amplitudes of its section's modes Ψ₀ over a rigid bed."""

    eigenvalues: Array  # λ of those modes, ascending, 1/m²
    interface: Array  # M Ψ₀: (unknowns, coordinates). Its transpose takes a pressure to the interface coordinates.
    bed_mass: Array  # Ψ₀ᵀ C Ψ₀
    load: Array  # Ψ₀ᵀ times the section's load: (coordinates, dimension)
    radius: float | None  # of the boundary around a pier, m; None for a channel

    @property
    def cut_offs(self) -> Array:
        """The wavenumber ω/c above which each mode travels, 1/m."""
        return np.asarray(np.sqrt(self.eigenvalues))

    def modes(self, absorption: complex = 0.0) -> SectionModes:
        """The section's modes over a bed with this iω·q, 1/m. A bed that absorbs makes them complex."""
        if not absorption:
            return SectionModes(
                eigenvalues=self.eigenvalues,
                flux_shapes=self.interface,
                amplitudes=self.interface.T,
                load=self.load,
                radius=self.radius,
            )
        eigenvalues, eigenvectors = np.linalg.eig(np.diag(self.eigenvalues) + absorption * self.bed_mass)
        inverse = np.linalg.inv(eigenvectors)
        return SectionModes(
            eigenvalues=eigenvalues,
            flux_shapes=self.interface @ eigenvectors,
            amplitudes=inverse @ self.interface.T,
            load=inverse @ self.load,
            radius=self.radius,
        )

    def matrix_and_load(self, absorption: complex, wavenumber_squared: complex) -> tuple[Array, Array]:
        """T and the load of `modes(absorption).impedance(wavenumber_squared)`.

        In interface coordinates a channel's T is the square root of λ + iω·q·C − (ω/c)². That is found several times
        as fast as the modes of a large section, if the bed couples them weakly.
        """
        root = None
        if absorption and self.radius is None and len(self.eigenvalues) >= _COORDINATES_FOR_ROOT:
            root = square_root(np.diag(self.eigenvalues - wavenumber_squared) + absorption * self.bed_mass)
        if root is None:
            impedance = self.modes(absorption).impedance(wavenumber_squared)
            return impedance.matrix(), impedance.load
        flux = real_product(self.interface, root)
        return real_product(self.interface, flux.T), real_product(self.interface, np.linalg.solve(root, self.load))

    def acting_on(self, transform: Array | Sparse) -> Self:
        """The same boundary for other unknowns y, where the present ones are `transform`·y."""
        return replace(self, interface=transform.T @ self.interface)

    def reduced(self, wavenumber: float, absorbing: bool) -> Self:
        """The few coordinates that carry the change of T with frequency, up to this ω/c in 1/m.

        The higher modes, which it leaves out, only decay. Their part of T(0) is not small, so use the result for
        T(ω) − T(0) alone.
        """
        below_margin = int(np.searchsorted(self.eigenvalues, (CUT_OFF_MARGIN * wavenumber) ** 2))
        kept = max(_FEWEST_MODES, below_margin)
        if kept >= len(self.eigenvalues):
            return self
        basis = linalg.block_diag(np.eye(kept), self._static_corrections(kept, absorbing))
        eigenvalues, eigenvectors = linalg.eigh((basis.T * self.eigenvalues) @ basis)
        basis = basis @ eigenvectors
        return replace(
            self,
            eigenvalues=eigenvalues,
            interface=self.interface @ basis,
            bed_mass=basis.T @ self.bed_mass @ basis,
            load=basis.T @ self.load,
        )

    def _static_corrections(self, kept: int, absorbing: bool) -> Array:
        """Orthonormal vectors in the modes left out, which give the pressure its slope at a shaken or absorbing bed."""
        loads = self.load
        if absorbing:
            loads = np.hstack([loads, self.bed_mass[:, :kept]])
        responses = loads / self.eigenvalues[:, None]
        sizes = np.linalg.norm(responses, axis=0) + np.finfo(float).tiny  # shaking along the axis is no load
        return np.asarray(linalg.orth(responses[kept:] / sizes, _CORRECTION_TOLERANCE))


def real_product(real: Array, other: Array) -> Array:
    """A real matrix times a complex one, in half the time of a complex product."""
    return np.asarray((real @ np.ascontiguousarray(other, dtype=complex).view(float)).view(complex))


def _radial_decay(decay: Array, radius: float) -> Array:
    """−(d/dr) ln K₁(κ·r) = κ·K₀(κ·r)/K₁(κ·r) + 1/r. The scaled Bessel functions do not underflow."""
    from scipy.special import kve

    return np.asarray(decay * kve(0, decay * radius) / kve(1, decay * radius) + 1 / radius)
