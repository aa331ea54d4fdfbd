"""A dam's case as matrices and shapes, each built when first needed and shared through a memo."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from fem import progress
from fem.analysis.memo import Memo
from fem.analysis.modal.basis import Basis, natural_modes
from fem.analysis.modal.fitted import FittedModes, fit_modes
from fem.analysis.modal.fourier import Transfer, sample_transfer, window_decay
from fem.analysis.modal.fundamental import equivalent_oscillator
from fem.analysis.modal.oscillators import Oscillators
from fem.analysis.modal.system import Reduction, System, damped, reduce
from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.forks import in_copy
from fem.mesh.core.digest import solid_digests
from fem.mesh.core.mesh import Mesh
from fem.physics.rock.foundation import Support, support
from fem.physics.rock.reflection import rock_reflection
from fem.physics.solid.structure import Structure, are_alike, dynamic_ratios
from fem.physics.water.matrices import FarEnd, Water
from fem.physics.water.reservoir import CompressibleWater, Hydrodynamics, hydrodynamics
from fem.recovery.fields import Recovery
from fem.results.analyses import Resonance
from fem.results.body import AXES
from fem.results.fields import Fields

Part = TypeVar("Part")

_WATER_CELLS_FOR_COPY = 4_000  # fewer take under a second, and may have factors that cannot be sent


class DamModel:
    """Everything that the analyses of one case on one mesh share.

    Each part is kept in the memo under a key that holds all it depends on, so a study that varies the record reuses
    the modes, and one that varies the water reuses the factored stiffness. What is dry is keyed by the
    elements of dam and rock alone, so meshes that differ only in their water share it too.
    """

    def __init__(self, case: DamCase, mesh: Mesh, memo: Memo | None = None, mesh_key: Hashable = None) -> None:
        """Models that share a `memo` need a `mesh_key` that tells their meshes apart."""
        self.case = case
        self.mesh = mesh
        self._memo = memo or Memo()
        self._mesh_key = mesh_key
        dam, rock = self._memo.get("digests", mesh_key, lambda: solid_digests(mesh))
        self._dam_key = (dam, case.dam.without_strengths(), case.mass)
        self._dry_key = (*self._dam_key, rock, case.foundation)
        self._wet_key = (mesh_key, *self._dry_key, case.reservoir, case.loads.tailwater, case.analysis.modes)
        self._damped_key = (self._wet_key, case.damping)

    @cached_property
    def static_structure(self) -> Structure:
        """The dam's own matrices, with its static modulus."""
        shared = self._part("structure", self._dam_key, lambda: Structure(self.mesh, self.case.dam, self.case.mass))
        return shared.on(self.mesh)

    @cached_property
    def structure(self) -> Structure:
        """Those with its dynamic modulus, which every analysis but the static one uses."""
        ratios = dynamic_ratios(self.case.dam)
        if (ratios == 1).all():
            return self.static_structure
        shared = self._part("dynamic structure", self._dam_key, lambda: self.static_structure.stiffened(ratios))
        return shared.on(self.mesh)

    @cached_property
    def static_support(self) -> Support:
        """The dam with its static modulus on its rock, factored."""
        foundation = self.case.foundation
        if foundation.model == "radiating" and (dynamic_ratios(self.case.dam) != 1).any():
            foundation = foundation.model_copy(update={"model": "massless"})  # no wave will be asked of this one

        def build() -> Support:
            return support(self.static_structure, foundation)

        shared = self._part("support", self._dry_key, build, step="Assembling and factoring the stiffness")
        return shared.under(self.static_structure)

    @cached_property
    def support(self) -> Support:
        """The same with its dynamic modulus. It is factored anew only if it is no multiple of the static one."""
        ratios = dynamic_ratios(self.case.dam)
        if (ratios == 1).all():
            return self.static_support
        if self.case.foundation.model == "rigid" and are_alike(ratios):
            return self.static_support.stiffened(ratios[0])

        def build() -> Support:
            return support(self.structure, self.case.foundation)

        shared = self._part("dynamic support", self._dry_key, build, step="Factoring the dynamic stiffness")
        return shared.under(self.structure)

    @cached_property
    def water(self) -> Hydrodynamics:
        """The reservoir's dynamic effect on the dam."""
        reservoir = self.case.reservoir
        tailwater = self.case.loads.tailwater
        if reservoir is not None and self.case.foundation.water_coupling:
            # The waves come from the coupled system. The rock's own α only shapes the pressure's coordinates.
            reflection = rock_reflection(self.case.foundation, reservoir, self.structure.plane_stress)
            reservoir = reservoir.model_copy(update={"bottom_reflection": reflection})

        def build() -> Hydrodynamics:
            return hydrodynamics(self.structure, reservoir, tailwater, self.water_matrices)

        return self._part("hydrodynamics", (self._mesh_key, self._dam_key, reservoir, tailwater), build)

    def water_matrices(self, far_end: FarEnd) -> Water:
        """Those of the meshed water, with this far end."""
        return self._part("water", (self._mesh_key, far_end), lambda: Water(self.mesh, far_end))

    @property
    def couples_water_and_rock(self) -> bool:
        """Whether the case asks for that, and has water to couple."""
        return self.case.foundation.water_coupling and self.water.has_waves

    @cached_property
    def recovery(self) -> Recovery:
        """What turns displacements into stresses, section forces and probes' readings."""
        case = self.case
        still_water = None
        if case.reservoir:
            still_water = (case.reservoir.depth, case.reservoir.density)
        key = (self._mesh_key, case.dam, still_water, case.loads, case.mass, case.anchor, case.cut_places(), case.probe)
        return self._part("recovery", (key, self._body_key), lambda: Recovery(self.structure, case))

    @cached_property
    def dry_modes(self) -> Basis:
        """The modes without water, on the rock less its mass."""
        count = self.case.analysis.modes
        supported = self.support  # built first, so that the steps are announced in order

        def build() -> Basis:
            mass = self.structure.mass
            with self._preparing_water():
                return natural_modes(self.structure, supported, mass.dot, count)

        return self._part("dry modes", (self._dry_key, count), build, step="Finding the dry modes")

    @cached_property
    def wet_modes(self) -> Basis:
        """The modes with the water's added mass."""
        if not self.water.has_mass:
            return self.dry_modes
        supported = self.support

        def build() -> Basis:
            return natural_modes(self.structure, supported, self.water.total_mass, self.case.analysis.modes)

        return self._part("wet modes", self._wet_key, build, step="Finding the wet modes")

    @cached_property
    def reduction(self) -> Reduction:
        """Dam, water and rock in a few coordinates."""
        modes = self.dry_modes if self.water.has_waves else self.wet_modes

        def build() -> Reduction:
            return reduce(modes, self.support, self.water, self.couples_water_and_rock)

        return self._part("reduction", self._wet_key, build)

    @cached_property
    def system(self) -> System:
        """The reduction with the case's damping."""
        return damped(self.reduction, self.case.damping)

    @cached_property
    def shapes(self) -> Fields:
        """The fields of the reduction's shapes, without pressure."""
        recovery = self.recovery
        shapes = self.reduction.basis.shapes

        def build() -> Fields:
            no_pressure = np.zeros((len(recovery.body.wet_nodes), shapes.shape[1]))
            return recovery.fields(shapes, no_pressure)

        # The singular nodes tell rough faces apart, and a body whose blocks have nodes of their own.
        key = (self._wet_key, self.case.cut_places(), recovery.body.singular.tobytes())
        return self._part("modal stresses", key, build, step="Recovering modal stresses")

    @cached_property
    def equivalent(self) -> tuple[Oscillators, Resonance]:
        """The fundamental resonance of a system that radiates, and the oscillator that stands for it."""
        system = self.system

        def build() -> tuple[Oscillators, Resonance]:
            return equivalent_oscillator(system)

        return self._part("resonance", self._damped_key, build, step="Finding the resonance")

    @cached_property
    def fitted_modes(self) -> FittedModes:
        """All the resonances of a system that radiates."""
        system = self.system
        return self._part("fitted modes", self._damped_key, lambda: fit_modes(system), step="Fitting the modes")

    @property
    def unknowns(self) -> int:
        """How many displacements and pressures are free."""
        return self.static_support.unknowns + self.water.unknowns

    def transfer(self, duration: float, dt: float) -> Transfer:
        """The sampled frequency response for records of about this duration and of this step, s."""
        decay = window_decay(self.system, duration)
        sampled: dict[tuple[float, float], Transfer] = self._part("transfer", self._damped_key, dict)
        if (decay, dt) not in sampled:
            sampled[decay, dt] = sample_transfer(self.system, decay, dt)
        return sampled[decay, dt]

    def probe_series(
        self, displacement: Array, acceleration: Array, ground: Array, acoustic: Array
    ) -> dict[str, dict[str, Array]]:
        """Each probe's quantities from the reduction's q, q̈, a and y, with a row for each instant or frequency."""
        shapes = replace(self.shapes, pressure=self.reduction.pressure)
        pressure_coordinates = np.hstack([acceleration, ground, acoustic])
        series: dict[str, dict[str, Array]] = {}
        for name, probe in self.recovery.probes.items():
            per_coordinate = probe.read(shapes)
            series[name] = {}
            for quantity, values in per_coordinate.items():
                coordinates = pressure_coordinates if quantity == "pressure" else displacement
                series[name][quantity] = coordinates @ values
            for axis, ground_acceleration in zip(AXES, ground.T, strict=False):
                relative_acceleration = acceleration @ per_coordinate[f"u{axis}"]
                series[name][f"a{axis}"] = relative_acceleration + ground_acceleration
        return series

    def shared(self, kind: str, build: Callable[[], Part], wet: bool = True, key: Hashable = None) -> Part:
        """A part that an analysis builds from the dam and its rock, and if `wet` from its water too, but no damping.

        `key` holds whatever else it depends on.
        """
        return self._part(kind, (self._wet_key if wet else self._dry_key, key), build)

    def shared_with_damping(self, kind: str, build: Callable[[], Part]) -> Part:
        """A part that an analysis builds from the damped `system`, and from no load or record.

        It may lie on the body's nodes, which are doubled at the joints of a dam whose blocks move apart.
        """
        return self._part(kind, (self._damped_key, self._body_key), build)

    @property
    def _body_key(self) -> tuple[bool, bool]:
        """What the nodes and the singular edges of a 3D dam's body depend on, beside its mesh."""
        return self.case.has_separate_blocks, self.mesh.dimension == 3 and self.case.has_lifting_base

    @contextmanager
    def _preparing_water(self) -> Iterator[None]:
        """During the block a second process, where one is allowed, factors a large reservoir and finds its modes."""
        is_large = self.mesh.dimension == 3 and len(self.mesh.regions.get("water", ())) >= _WATER_CELLS_FOR_COPY
        water = self.water if is_large else None
        if not isinstance(water, CompressibleWater):
            yield
            return

        def prepare() -> Water:
            water.ground_mass()
            fundamental = natural_modes(self.structure, self.support, self.structure.mass.dot, 1).frequencies[0]
            water.acoustics(fundamental)  # which sets how many modes it needs
            return water.water

        with in_copy(prepare) as prepared:
            yield
            if twin := prepared():
                water.water.take_from(twin)

    def _part(self, kind: str, key: Hashable, build: Callable[[], Part], step: str | None = None) -> Part:
        """The memo's part. `step` is announced only if it has to be built."""

        def announce_and_build() -> Part:
            if step:
                progress.step(step)
            return build()

        return self._memo.get(kind, key, announce_and_build)
