"""What the nonlinear analysis of a 3D dam takes for granted, and what it must warn of."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.jointed.hold_down import HoldDown
from fem.analysis.jointed.hysteresis import passes
from fem.analysis.jointed.joints import MOVED_AWAY
from fem.analysis.model import DamModel
from fem.physics.solid.jumps import BASE
from fem.results.analyses import DamSolution
from fem.results.nonlinear import LEAST_MOVEMENT
from fem.warning import Quantity, RunWarning

_ENERGY_ERROR = 0.01
_LIFTED = 0.1  # of the base's area, open under the static loads
_HELD_DOWN = 0.01  # of the moment of a block's weight
_KEY_DEPTH = 0.15  # m: that of small shear keys


def solid_assumptions(solution: DamSolution, model: DamModel) -> Iterator[str]:
    """As sentences for the report."""
    case = solution.case
    settings = case.nonlinear_settings
    yield "In the nonlinear analysis the concrete stays elastic, and no water enters a joint that opens."
    if case.dam.has_joints:
        shear = "Shear keys keep them from sliding, however far they open."
        if settings.joint_friction_angle is not None:
            shear = "They have no shear keys: they slide with Coulomb friction, and are free while they are open."
        foot = ", except along their foot on the rock" if settings.base_tensile_strength is None else ""
        yield f"The contraction joints open and close{foot}. {shear}"
    if settings.base_tensile_strength is None:
        yield "The base stays bonded to the rock. With nonlinear.base_tensile_strength it can lift."
    else:
        yield "The base can lift off the rock, but is keyed into it and never slides. No uplift acts under it."
        yield "Stress near a sharp bend in that base has no finite limit, and is not judged."
        if case.loads.construction == "cantilevers":
            yield "The cantilevers stay bonded to the rock until they are grouted, and only then can their base lift."
    yield (
        "Tension is judged as the nonlinear analysis gives it, since the linear analyses' passes through joints that "
        "would open; a design spectrum's is judged too. Compression and displacement are the worse of both."
    )
    yield f"The dam has failed if a joint opens or slides by {MOVED_AWAY:.0%} of its height."
    if not solution.history:
        return
    yield (
        "The nonlinear analysis has the damping of the linear one while the joints are closed. It acts on the "
        "concrete's strain, so none crosses an open joint. The strain that moving joints cause is damped in "
        "proportion to stiffness, and by about 1% at least, even if the case has no damping."
    )
    if case.damping.hysteretic:
        yield (
            "Hysteretic damping is not causal, so the nonlinear analysis steps through the record with dashpots, and "
            f"corrects their forces from the pass before (passes: {passes(case.damping.hysteretic)}). The strain that "
            "moving joints cause keeps a viscous ratio of η/2 at the fundamental period."
        )
    if model.reduction.water_radiates:
        yield "In the nonlinear analysis a chain of absorbing elements stands for the semi-infinite channel."


def solid_warnings(solution: DamSolution, unsettled_steps: int, held: HoldDown | None) -> Iterator[RunWarning]:
    """Of water that would get under the dam, keys and bonds that may not hold, and a solution out of balance."""
    nonlinear = solution.nonlinear
    assert nonlinear is not None
    if nonlinear.failure:
        return
    yield from _lifted_base(solution)
    yield from _parted_keys(solution)
    yield from _breaking_bond(solution)
    if held and held.ratio > _HELD_DOWN:
        yield RunWarning(
            "held-down-by-keyed-base",
            "serious",
            "{when}, the block whose base has its middle at {place:.0f} is on the point of tipping, or past it. Shear "
            "that no friction could carry holds it down, with {ratio:.1%} of the moment of its weight. The base never "
            "slides, even where it is open, so any bank or step under a block does that, however narrow. Its openings "
            "may be far too small, and a failure may be missed: check those keys, or the block as a 2D section.",
            when="At rest" if held.is_at_rest else "In the earthquake",
            place=Quantity.place(held.place.round() + 0.0),
            ratio=held.ratio,
        )
    if nonlinear.energy.error > _ENERGY_ERROR or unsettled_steps:
        yield RunWarning(
            "joints-unbalanced",
            "serious",
            "The energy is out of balance by {error:.1%} of the input (steps in which the joints' forces did not "
            "settle: {steps}). Do not rely on the nonlinear results: compare them with those on another mesh.size.",
            steps=unsettled_steps,
            error=nonlinear.energy.error,
        )


def _lifted_base(solution: DamSolution) -> Iterator[RunWarning]:
    assert solution.nonlinear is not None
    base = solution.nonlinear.joints.get(BASE)
    water_level = solution.body.water_level
    if base is None or water_level is None or solution.case.nonlinear_settings.base_tensile_strength is None:
        return
    assert base.static_openings is not None
    under_water = np.where(base.points[:, 1] < water_level, base.static_openings, 0)
    fraction = base.open_fraction(under_water)
    if fraction > _LIFTED:
        yield RunWarning(
            "base-open-without-uplift",
            "caution",
            "Under the static loads {fraction:.0%} of the base is open below the water's level, by up to "
            "{opening:.2g}. Water that got in would lift it further, and a 3D dam has no uplift here: check the grout "
            "curtain, and the heel under full head.",
            fraction=fraction,
            opening=Quantity(float(under_water.max()), "displacement"),
        )


def _breaking_bond(solution: DamSolution) -> Iterator[RunWarning]:
    assert solution.nonlinear is not None
    base = solution.nonlinear.joints.get(BASE)
    if base and solution.case.nonlinear_settings.base_tensile_strength and base.max_opening > LEAST_MOVEMENT:
        yield RunWarning(
            "base-bond-breaking",
            "caution",
            "The bond of the base has begun to break, by up to {opening:.2g}. Whether that runs on from its edge "
            "depends on the mesh. Run it with nonlinear.base_tensile_strength = 0 too.",
            opening=Quantity(base.max_opening, "displacement"),
        )


def _parted_keys(solution: DamSolution) -> Iterator[RunWarning]:
    assert solution.nonlinear is not None
    has_keys = solution.case.nonlinear_settings.joint_friction_angle is None
    keyed = {name: joint for name, joint in solution.nonlinear.joints.items() if has_keys or name == BASE}
    name = max(keyed, key=lambda name: keyed[name].max_opening, default=None)
    if name is not None and keyed[name].max_opening > _KEY_DEPTH:
        yield RunWarning(
            "keys-may-part",
            "caution",
            "The joint {name!r} opens by {opening:.2g}, and is still taken to hold in shear. Check that its keys are "
            "deeper than that; nonlinear.joint_friction_angle leaves them out of the contraction joints.",
            name=name,
            opening=Quantity(keyed[name].max_opening, "displacement"),
        )
