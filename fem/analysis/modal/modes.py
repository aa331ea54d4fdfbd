"""Natural modes, dry and wet, with their participation."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from fem.analysis.modal.oscillators import natural_oscillators
from fem.analysis.modal.system import System, damped, reduce
from fem.analysis.model import DamModel
from fem.arrays import Array
from fem.forks import side_by_side
from fem.physics.water.reservoir import CompressibleWater, Hydrodynamics
from fem.results.analyses import Modal, Modes

_MASS_TOLERANCE = 1e-3  # of the iteration for the total mass, whose error is about its square
_MOST_ITERATIONS = 200


def solve_modal(model: DamModel) -> Modal:
    """The dry modes; the wet ones, if the water has a dynamic effect; and the resonance of a system that radiates."""
    return model.shared_with_damping("modal analysis", lambda: _modal(model))


def _modal(model: DamModel) -> Modal:
    reduction = model.reduction
    dry_modes = model.dry_modes
    resonance = None
    if reduction.radiates:
        _, resonance = model.equivalent

    def dry() -> Modes:
        no_water = Hydrodynamics(model.structure)
        return _modes(model, no_water, damped(reduce(dry_modes, model.support, no_water), model.case.damping))

    def wet() -> Modes | None:
        return _modes(model, model.water, model.system) if model.water.has_mass else None

    of_dry, of_wet = side_by_side([dry, wet]) if model.system.is_large else (dry(), wet())
    assert of_dry is not None

    label = model.water.description
    if reduction.water_radiates:
        label = "the water taken as incompressible, since a semi-infinite reservoir has no modes"
    if reduction.rock:
        label += "; the rock taken as massless"
    return Modal(dry=of_dry, wet=of_wet, wet_label=label, resonance=resonance)


def _modes(model: DamModel, water: Hydrodynamics, system: System) -> Modes:
    """The natural modes of a system that was reduced with this water, as fields on the mesh."""
    oscillators = natural_oscillators(system)
    shapes = system.reduction.basis.shapes @ oscillators.shapes
    acceleration = -shapes * oscillators.frequencies**2
    face_pressure = water.pressure(acceleration)
    water_pressure = water.water_pressure(acceleration)

    waves = system.reduction.water
    if waves is not None:
        assert isinstance(water, CompressibleWater) and water_pressure is not None
        acoustic_pressure = waves.shapes @ oscillators.acoustic
        face_pressure += water.on_face @ acoustic_pressure
        water_pressure += water.on_mesh(acoustic_pressure)

    displacement = model.recovery.displacement(shapes)
    scale = _unit_scale(displacement, model.structure.directions)
    if water_pressure is not None:
        water_pressure *= scale
    return Modes(
        periods=2 * np.pi / oscillators.frequencies,
        damping=oscillators.damping,
        participation=oscillators.participation / scale[:, None],
        effective_mass=oscillators.participation**2,
        total_mass=_total_mass(water, system),
        displacement=displacement * scale,
        pressure=face_pressure * scale,
        water_pressure=water_pressure,
    )


def _unit_scale(displacement: Array, directions: Array) -> Array:
    """For each mode, the factor that makes its largest displacement 1, and mainly downstream, up or along +z."""
    modes = np.arange(displacement.shape[2])
    distance = np.linalg.norm(displacement, axis=1)  # (nodes, modes)
    largest = displacement[distance.argmax(axis=0), :, modes] @ directions  # (modes, directions)
    main_component = largest[modes, np.abs(largest).argmax(axis=1)]
    return np.asarray(np.sign(main_component) / distance.max(axis=0))


def _total_mass(water: Hydrodynamics, system: System) -> Array:
    """The sum of all the modes' effective masses along each axis, kg."""
    waves = system.reduction.water
    if waves is None or system.reduction.water_radiates:
        return _total_with_added_mass(water)
    # A closed compressible reservoir: its acoustic modes carry the rest of the water that the walls push.
    structure = water.structure
    dam_mass = (structure.rigid * ((structure.mass + water.matrix) @ structure.rigid)).sum(axis=0)  # with tailwater
    ground_loads = waves.loads[:, -structure.dimension :]
    return np.asarray(dam_mass + (ground_loads**2).sum(axis=0) / waves.density)


def _total_with_added_mass(water: Hydrodynamics) -> Array:
    """Lᵀ·M⁻¹·L, for the ground's load L and the mass M of dam and water; a shaken bed parts it from the rigid mass.

    M·u = L is solved roughly, and u·(2L − M·u), which is stationary at the solution, gives the value.
    """
    structure = water.structure
    loads = structure.mass @ structure.rigid + water.ground_mass()
    shape = (structure.size, structure.size)
    diagonal = structure.mass.diagonal()
    mass = LinearOperator(shape, water.total_mass, dtype=float)
    preconditioner = LinearOperator(shape, lambda force: force / diagonal, dtype=float)

    totals = []
    for load, translation in zip(loads.T, structure.rigid.T, strict=True):
        u, _ = cg(mass, load, x0=translation, rtol=_MASS_TOLERANCE, maxiter=_MOST_ITERATIONS, M=preconditioner)
        totals.append(u @ (2 * load - water.total_mass(u)))
    return np.array(totals)
