"""What compressibility adds to the incompressible water behind a dam, in a few dozen coordinates."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem.arrays import Array, Sparse
from fem.linalg.subspace import orthonormalising
from fem.physics.water.matrices import MODE_STARTS, Water, bed_admittance
from fem.physics.water.transmitting import TransmittingBoundary, real_product

_MODE_MARGIN = 1.2  # on the estimated number of modes in the band of frequencies
_SPARE_MODES = 12
_MOST_MODES = {2: 400, 3: 150}  # by dimension
_DOMINANT_MODES = 6  # the lowest, of the water and of the channel, which carry most of any response

# The fraction of a static pressure that the coordinates may leave out.
_FINE_TOLERANCE = 2e-3
_COARSE_TOLERANCE = 3e-2


@dataclass(frozen=True)
class WaterWaves:
    """The equation of `Water` for a pressure `shapes`·y, at s = iω:

        (I + s·q·C + (s/c)²·G + ΔT) y = loads·a + Δb

    The shapes make H + T(0) the identity and G diagonal. a holds the accelerations of the sources: shapes of the dam,
    then the ground's axes. ΔT and Δb are the changes from incompressible water in the channel's impedance and load.
    """

    shapes: Array  # (submerged nodes of the water, coordinates)
    compressibility: Array  # G/c², s²
    absorption: Array  # q·C, s
    loads: Array  # (coordinates, sources)
    channel: TransmittingBoundary | None  # acting on y; None if the reservoir is closed
    slowness: float  # 1/c, s/m
    admittance: float  # q, s/m
    density: float  # kg/m³
    resolved: float  # the frequency up to which the water's own modes were kept, rad/s

    def correction(self, s: complex) -> Array:
        """The compressible less the incompressible coordinates, for unit acceleration of each source at s = iω."""
        if self.channel is None and not self.admittance:
            # Each coordinate is then an undamped mode of its own frequency ωₙ.
            frequency_ratio_squared = -s * s * self.compressibility.diagonal()[:, None]  # (ω/ωₙ)²
            return np.asarray(frequency_ratio_squared / (1 - frequency_ratio_squared) * self.loads)

        s = complex(s)
        rotated = self._rotated
        powers = np.array([[1], [s], [s * s]])
        matrix = real_product(rotated.terms, powers).reshape(rotated.axes.shape)
        loads = rotated.loads.astype(complex)
        if rotated.channel is not None:
            impedance, load = rotated.channel.matrix_and_load(s * self.admittance, -((s * self.slowness) ** 2))
            felt, axes = load.shape
            matrix[:felt, :felt] += impedance
            loads[:felt, -axes:] += self.density * load
        compressible = real_product(rotated.axes, np.linalg.solve(matrix, loads))
        return np.asarray(compressible - self.loads)  # the incompressible coordinates equal `loads`

    @cached_property
    def _rotated(self) -> "_RotatedEquation":
        identity = np.eye(len(self.loads))
        axes, channel = identity, None
        if self.channel is not None:
            axes, interface = np.linalg.qr(self.channel.interface, mode="complete")
            channel = replace(self.channel, interface=interface[: interface.shape[1]])  # the other rows are zero
        terms = np.stack([identity, axes.T @ self.absorption @ axes, axes.T @ self.compressibility @ axes], axis=-1)
        loads = axes.T @ self.loads
        if channel is not None:
            incompressible = channel.modes().impedance()
            felt, dimension = incompressible.load.shape
            terms[:felt, :felt, 0] -= incompressible.matrix()
            loads[:felt, -dimension:] -= self.density * incompressible.load
        return _RotatedEquation(axes=axes, terms=terms.reshape(-1, 3), loads=loads, channel=channel)


@dataclass(frozen=True)
class _RotatedEquation:
    """That of `WaterWaves` in coordinates of which the channel feels only the first, so that its T is small."""

    axes: Array  # orthonormal: y is this times the new coordinates
    terms: Array  # (entries of the matrix, 3): the factors of 1, s and s², less the incompressible channel's T
    loads: Array  # less the incompressible channel's
    channel: TransmittingBoundary | None  # acting on those first coordinates


class Acoustics:
    """A compressible reservoir's own modes, from which its waves are built for any set of sources."""

    def __init__(
        self, water: Water, *, density: float, sound_speed: float, bottom_reflection: float, highest_frequency: float
    ) -> None:
        """Resolve waves up to `highest_frequency`, rad/s."""
        self._water = water
        self._density = density
        self._sound_speed = sound_speed
        self._admittance = bed_admittance(bottom_reflection, sound_speed)

        wavenumber = highest_frequency / sound_speed
        eigenvalues, self.modes = water.modes(_mode_count(water, wavenumber))
        self._resolved_wavenumber = float(np.sqrt(eigenvalues[-1]))

        self._channel = None
        if not water.closed:
            wavenumber = min(wavenumber, self._resolved_wavenumber)
            channel = water.transmitting_boundary.reduced(wavenumber, absorbing=self._admittance > 0)
            onto_section = water.submerged_section.placement[water.submerged].T
            self._channel = channel.acting_on(onto_section)

    def waves(self, loads: Array) -> WaterWaves:
        """The reduced equation for these loads on the submerged nodes, of which the last are the ground's axes."""
        water = self._water
        slowness = 1 / self._sound_speed
        shapes = self._basis(loads)
        modal_masses, eigenvectors = np.linalg.eigh(shapes.T @ (water.submerged_mass @ shapes))
        shapes = shapes @ eigenvectors
        return WaterWaves(
            shapes=shapes,
            compressibility=np.diag(modal_masses * slowness**2),
            absorption=shapes.T @ (water.submerged_bed_mass @ shapes) * self._admittance,
            loads=shapes.T @ loads,
            channel=self._channel.acting_on(shapes) if self._channel else None,
            slowness=slowness,
            admittance=self._admittance,
            density=self._density,
            resolved=self._resolved_wavenumber * self._sound_speed,
        )

    def _basis(self, loads: Array) -> Array:
        """The modes, with static-correction vectors for the loads and for what the channel and the bed add to them."""
        water = self._water
        energy = water.submerged_laplace
        no_vectors = np.empty((len(loads), 0))
        static = water.solve(loads)
        basis = _extended(no_vectors, np.hstack([self.modes, static]), energy, _FINE_TOLERANCE)

        from_ground = static[:, -water.space.dimension :]
        interface = self._channel.interface if self._channel else no_vectors
        dominant_loads = [interface[:, :_DOMINANT_MODES], water.submerged_mass @ from_ground]
        minor_loads = [interface[:, _DOMINANT_MODES:]]
        if self._admittance:
            dominant_loads.append(water.submerged_bed_mass @ np.hstack([from_ground, self.modes[:, :_DOMINANT_MODES]]))
            minor_loads.append(water.submerged_bed_mass @ np.hstack([static, self.modes[:, _DOMINANT_MODES:]]))
        basis = _extended(basis, water.solve(np.hstack(dominant_loads)), energy, _FINE_TOLERANCE)
        return _extended(basis, water.solve(np.hstack(minor_loads)), energy, _COARSE_TOLERANCE)


def _mode_count(water: Water, wavenumber: float) -> int:
    """How many modes cover the wavenumbers up to k, 1/m.

    By Weyl's law (1912), an area A has about A·k²/4π of them, and a volume V about V·k³/6π².
    """
    dimension = water.space.dimension
    volume = water.submerged_mass.sum()
    if dimension == 2:
        estimate = volume * wavenumber**2 / (4 * np.pi)
    else:
        # A slab narrower than a wave has the modes of its section.
        section_area = volume / np.ptp(water.space.points[:, 2])
        estimate = max(volume * wavenumber**3 / (6 * np.pi**2), section_area * wavenumber**2 / (4 * np.pi))
    wanted = int(_MODE_MARGIN * estimate) + _SPARE_MODES
    return min(wanted, _MOST_MODES[dimension], len(water.submerged) - MODE_STARTS)


def _extended(basis: Array, vectors: Array, energy: Sparse, tolerance: float) -> Array:
    """The basis, orthonormal in `energy`, with what it lacks of the vectors beyond the fraction `tolerance`."""
    loads = energy @ vectors
    sizes = np.sqrt(np.abs(np.einsum("ij,ij->j", vectors, loads)))
    missing = vectors - basis @ (basis.T @ loads)
    gram = missing.T @ (energy @ missing)
    return np.hstack([basis, missing @ orthonormalising(gram, tolerance, sizes)])
