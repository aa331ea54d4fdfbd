"""The one reduced system that every dynamic analysis solves, and its assembly from the dam, water and rock.

Its coordinates are q, the amplitudes of the dam's shapes; a, the ground's acceleration along the mesh's axes; and the
acoustic coordinates y, the amplitudes of the pressure that compressibility adds to that of incompressible water.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem import progress
from fem.analysis.modal.basis import Basis, with_static_correction
from fem.arrays import Array
from fem.case.settings import Damping
from fem.physics.rock.foundation import Support
from fem.physics.rock.radiating import RadiatingRock
from fem.physics.water.acoustic import WaterWaves
from fem.physics.water.reservoir import CompressibleWater, Hydrodynamics

if TYPE_CHECKING:
    from fem.physics.rock.water_coupling import WaterOnRock

_CORRECTED_MODES = 8  # the lowest modes, of dam and of water, whose forces on the dam get a static correction
_COORDINATES_FOR_THREADS = 120  # acoustic ones; with fewer, a frequency is solved in a millisecond or two


@dataclass(frozen=True)
class WaveTerms:
    """What the waves in the water and the rock add to a reduction at one frequency."""

    stiffness: Array  # (shapes, shapes)
    force: Array  # (shapes, dimension), per unit a
    acoustic: Array  # y per unit of [q̈, a]


@dataclass(frozen=True)
class Reduction:
    """mass·q̈ + ω²·q = −load·a, with the water incompressible and the rock massless; ω are the basis's frequencies.

    Waves in the water and in the rock are corrections to that, which depend on frequency: the substructure method
    of Fenves and Chopra (1984).
    """

    basis: Basis
    mass: Array  # of the dam and the incompressible water
    load: Array  # (shapes, dimension)
    dam_mass: Array
    dam_stiffness: Array  # without the rock's
    pressure: Array  # on the wet face, per unit of [q̈, a, y]
    water: WaterWaves | None  # None unless it is compressible
    rock: RadiatingRock | None
    rock_interface: Array  # (shapes, base tractions): the rock's interface coordinates under each shape
    water_on_rock: "WaterOnRock | None" = None  # if the two are coupled, it gives the waves of both

    @property
    def size(self) -> int:
        """The number of shapes."""
        return len(self.mass)

    @cached_property
    def stiffness(self) -> Array:
        """Of the dam and the massless rock."""
        return np.diag(self.basis.frequencies**2)

    @cached_property
    def acoustic_coupling(self) -> Array:
        """The force on each shape from each acoustic coordinate."""
        if self.water is None:
            return np.empty((self.size, 0))
        return -self.water.loads[:, : self.size].T / self.water.density

    @property
    def water_radiates(self) -> bool:
        """Whether the reservoir is compressible and semi-infinite."""
        return self.water is not None and self.water.channel is not None

    @property
    def radiates(self) -> bool:
        """Whether waves leave for ever, so that the system has no natural modes."""
        return self.rock is not None or self.water_radiates

    def rock_stiffness(self, s: complex) -> Array:
        """What radiating rock adds to the stiffness of the massless block, at s = iω."""
        assert self.rock is not None
        return np.asarray(self.rock_interface @ self.rock.stiffness_change(s) @ self.rock_interface.T)

    def wave_terms(self, s: complex) -> WaveTerms:
        """What the waves add at s = iω."""
        if self.water_on_rock is not None:
            return self._coupled_wave_terms(s)
        if self.water is None:
            sources = self.size + self.load.shape[1]
            acoustic = np.empty((0, sources), dtype=complex)
        else:
            acoustic = self.water.correction(s)
        force = self.acoustic_coupling @ acoustic  # per unit of [q̈, a]
        stiffness = -s * s * force[:, : self.size]
        if self.rock is not None:
            stiffness += self.rock_stiffness(s)
        return WaveTerms(stiffness=stiffness, force=force[:, self.size :], acoustic=acoustic)

    def _coupled_wave_terms(self, s: complex) -> WaveTerms:
        """The base's tractions t are those that make the rock follow the dam, with the water's push on the bed."""
        assert self.water_on_rock is not None and self.rock is not None
        response = self.water_on_rock.at(s)
        interface = self.rock_interface
        # Everything here is per unit of [q̈, a].
        unmatched_motion = -response.base_motion
        unmatched_motion[:, : self.size] += interface.T / (s * s)
        tractions = np.linalg.solve(response.compliance, unmatched_motion)
        acoustic = response.acoustic_by_source + response.acoustic_by_traction @ tractions
        force = self.acoustic_coupling @ acoustic - interface @ tractions
        stiffness = -s * s * force[:, : self.size] - interface @ self.rock.block_stiffness @ interface.T
        return WaveTerms(stiffness=stiffness, force=force[:, self.size :], acoustic=acoustic)


@dataclass(frozen=True)
class System:
    """A reduction with its damping."""

    reduction: Reduction
    viscous: Array
    hysteretic: Array  # the imaginary part of the stiffness

    @property
    def depends_on_frequency(self) -> bool:
        """Whether it needs the FFT, since it is more than a mass, a dashpot and a spring."""
        return bool(self.reduction.water or self.reduction.rock or self.hysteretic.any())

    @property
    def is_large(self) -> bool:
        """Whether `transfer` takes long enough for threads to pay."""
        water = self.reduction.water
        return water is not None and len(water.loads) >= _COORDINATES_FOR_THREADS

    @cached_property
    def _complex_stiffness(self) -> Array:
        return np.asarray(self.reduction.stiffness + 1j * self.hysteretic)

    def transfer(self, s: complex) -> Array:
        """[q, y] per unit ground acceleration along each axis, at s = iω with ω ≥ 0."""
        reduction = self.reduction
        waves = reduction.wave_terms(s)
        dynamic_stiffness = s * s * reduction.mass + s * self.viscous + self._complex_stiffness
        displacement = np.linalg.solve(dynamic_stiffness + waves.stiffness, waves.force - reduction.load)

        acoustic_by_dam = waves.acoustic[:, : reduction.size] @ (s * s * displacement)
        acoustic_by_ground = waves.acoustic[:, reduction.size :]
        return np.vstack([displacement, acoustic_by_dam + acoustic_by_ground])


def reduce(modes: Basis, support: Support, water: Hydrodynamics, water_coupling: bool = False) -> Reduction:
    """Project on `modes`: the wet ones under an added mass, the dry ones where the water is compressible."""
    structure = water.structure
    rock = support.rock
    ground_inertia = structure.mass @ structure.rigid + water.ground_mass()

    # Every load that the earthquake puts on the dam gets a static-correction vector.
    loads = [ground_inertia]
    if rock is not None:
        loads.append(rock.loads)
    if support.is_flexible:  # the dam's own damping then loads the base
        loads.append(structure.stiffness @ modes.shapes[:, :_CORRECTED_MODES])
    if isinstance(water, CompressibleWater):
        basis, waves = _basis_and_waves(modes, support, water, loads)
        acoustic_pressure = water.on_face @ waves.shapes
    else:
        basis = with_static_correction(modes, support, water.total_mass, np.hstack(loads))
        waves = None
        acoustic_pressure = np.empty((len(water.nodes), 0))

    shapes = basis.shapes
    added_mass = shapes.T @ water.added_mass(shapes)
    dam_mass = np.eye(len(added_mass))  # the shapes have unit mass, which includes the water's unless it has waves
    if waves is None:
        dam_mass -= added_mass
    dam_stiffness = np.diag(basis.frequencies**2)  # on rigid rock the dam has it all
    if support.is_flexible:
        dam_stiffness = shapes.T @ (structure.stiffness @ shapes)
    rock_interface = np.empty((shapes.shape[1], 0))
    if rock is not None:
        rock_interface = shapes.T @ rock.loads
    water_on_rock = None
    if water_coupling:
        from fem.physics.rock.water_coupling import condense

        assert rock is not None and waves is not None and isinstance(water, CompressibleWater)
        water_on_rock = condense(rock, water, waves, shapes)
    return Reduction(
        basis=basis,
        mass=dam_mass + added_mass,
        load=shapes.T @ ground_inertia,
        dam_mass=dam_mass,
        dam_stiffness=dam_stiffness,
        pressure=np.hstack([water.pressure(shapes), water.ground_pressure(), acoustic_pressure]),
        water=waves,
        rock=rock,
        rock_interface=rock_interface,
        water_on_rock=water_on_rock,
    )


def _basis_and_waves(
    dry_modes: Basis, support: Support, water: CompressibleWater, loads: list[Array]
) -> tuple[Basis, WaterWaves]:
    """The dry modes, corrected for `loads` and for the water's forces; and the waves that those shapes raise."""
    progress.step("Condensing the water")
    structure = water.structure
    acoustics = water.acoustics(dry_modes.frequencies[0])

    # In 3D the water outweighs the dam and reshapes all its modes; in 2D, only the lowest.
    reshaped_modes = dry_modes.shapes
    if structure.dimension == 2:
        reshaped_modes = dry_modes.shapes[:, :_CORRECTED_MODES]
    water_forces = [
        water.ground_mass(),
        water.added_mass(reshaped_modes),
        water.coupling @ acoustics.modes[:, :_CORRECTED_MODES],
    ]
    basis = with_static_correction(dry_modes, support, structure.mass.dot, np.hstack(loads + water_forces))
    return basis, water.waves(acoustics, basis.shapes)


def damped(reduction: Reduction, damping: Damping) -> System:
    """Add the case's damping. A modal ratio ξ gives Cᵢⱼ = 2ξ·Kᵢⱼ/√(ωᵢωⱼ), which is 2ξω where K is diagonal."""
    frequencies = reduction.basis.frequencies
    # Radiating rock has damping of its own, so there the ratio goes with the dam's fraction of the strain energy.
    stiffness = reduction.stiffness if reduction.rock is None else reduction.dam_stiffness
    viscous = 2 * damping.modal_ratio * stiffness / np.sqrt(np.outer(frequencies, frequencies))
    if damping.rayleigh is not None:
        mass_factor, stiffness_factor = damping.rayleigh
        viscous += mass_factor * reduction.dam_mass + stiffness_factor * reduction.dam_stiffness
    loss_factor = damping.hysteretic or 0.0
    return System(reduction=reduction, viscous=viscous, hysteretic=loss_factor * reduction.dam_stiffness)
