"""What a reader must be told of how the nonlinear analysis is judged."""

from collections.abc import Iterator

from fem.case.dam_case import DamCase
from fem.results.analyses import DamSolution
from fem.results.nonlinear import Nonlinear
from fem.results.nonlinear_stresses import ElementStresses
from fem.warning import Quantity, RunWarning


def judging_assumptions(case: DamCase) -> Iterator[str]:
    """Which analysis the verdict takes each value from."""
    if not case.is_shaken_nonlinearly:
        return
    tension = "So is tension, since concrete does not crack without dam.fracture_energy."
    if case.dam.fracture_energy is not None:
        tension = (
            "Tension is that of the uncracked dam. Under the record of an extreme earthquake the cracks are judged "
            "in its place."
        )
    yield f"Compression and displacement are the worse of the linear and the nonlinear analysis. {tension}"
    if "stability" in case.analyses:
        yield (
            "The nonlinear analysis's slip and cracks take the place of the rigid blocks' wherever it models the "
            "plane. Factors of safety in the earthquake are still those of the rigid blocks, under the linear history."
        )


def nonlinear_warnings(solution: DamSolution, nonlinear: Nonlinear) -> Iterator[RunWarning]:
    """Of crushing, of lifts that nothing checks, of failure in a flood, and of values that scatter."""
    yield from ElementStresses(solution, nonlinear).crushing()
    if solution.case.has_unchecked_lifts:
        yield RunWarning(
            "lifts-not-checked",
            "serious",
            "[stability] gives every lift a strength, but those that are no joints are sound concrete here, and "
            "nothing checks them. Give stability.friction_angle, so that the stability check can.",
        )
    if nonlinear.flood and nonlinear.flood.failure and nonlinear.flood.failure_level is not None:
        yield RunWarning(
            "fails-in-flood",
            "serious",
            "In the rising flood the dam {fate} when the reservoir reaches y = {level:.2f}. The verdict is for the "
            "case's own water level; to judge a flood, give it a [[combination]].",
            fate=nonlinear.flood.failure.kind,
            level=Quantity(nonlinear.flood.failure_level, "length"),
        )
    if solution.motion and nonlinear.time_through is not None and "accuracy" not in solution.case.analyses:
        yield RunWarning(
            "results-scatter",
            "caution",
            "The dam is cracked through at {time:.2f} s. What follows scatters: swings, openings and slip may differ "
            'by 40% on another mesh, or with a slight change of strength. Add "accuracy" to analysis.run for their '
            "range.",
            time=nonlinear.time_through,
        )
