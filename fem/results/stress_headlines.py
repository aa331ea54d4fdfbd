"""The worst stresses and displacement of a dam, over every analysis that ran."""

from collections.abc import Mapping

import numpy as np

from fem.arrays import Array
from fem.results.analyses import DamSolution, History, SpectrumResponse, Static
from fem.results.body import Body
from fem.results.fields import Envelope
from fem.results.governing import Governing, demand, worst_compression_ratio
from fem.results.headline import Headline, Headlines, worst_headlines
from fem.results.nonlinear import Nonlinear
from fem.results.places import Place, place_of_node


def stress_headlines(solution: DamSolution) -> Headlines:
    """Tension and compression, their ratios to the strengths that are given, and the displacement."""
    analyses = {"history": solution.history, "spectrum": solution.spectrum, "static": solution.static}
    ran = {name: analysis for name, analysis in analyses.items() if analysis is not None}
    sets = []
    for name, analysis in ran.items():
        stresses = _stresses(solution.body, analysis.envelope, name)
        if is_solved_with_open_joints(solution, name):
            stresses["linear_tension"] = stresses.pop("tension")
            stresses.pop("tension_ratio", None)
        sets.append(stresses)
    # Under an earthquake the displacement is its own part, which the static one is no rival to.
    shaken = {name: analysis for name, analysis in ran.items() if name != "static"}
    for name, analysis in (shaken or ran).items():
        sets += _displacements(solution.body, analysis, name)
    if solution.nonlinear and solution.nonlinear.solid:
        sets += _with_open_joints(solution.body, solution.nonlinear, is_shaken=bool(shaken))
    return worst_headlines(sets)


def is_solved_with_open_joints(solution: DamSolution, analysis: str) -> bool:
    """Whether the nonlinear analysis of a 3D dam has carried the loads of this linear one to their end.

    Its tension then takes the place of the linear one, which the joints could not carry. A design spectrum is another
    earthquake, which it has not felt.
    """
    nonlinear = solution.nonlinear
    if nonlinear is None or nonlinear.solid is None or nonlinear.failure:
        return False
    if analysis != "spectrum":
        return analysis in ("static", "history")
    return solution.case.spectrum_is_the_records and solution.history is not None


def _with_open_joints(body: Body, nonlinear: Nonlinear, is_shaken: bool) -> list[Headlines]:
    """The stresses at rest and under any record, and the displacement that is of the linear analyses' kind."""
    solid = nonlinear.solid
    assert solid is not None
    if not nonlinear.stands_at_rest:
        return []
    sets = [_stresses(body, solid.static_envelope, "nonlinear_static")]
    crest = body.crest_nodes
    if solid.instants:
        time = solid.instants["displacement"]
        frames = nonlinear.frames
        sway = (frames.displacement[np.searchsorted(frames.time, time)] - frames.displacement[0])[crest, 0]
        sets.append(_stresses(body, solid.envelope, "nonlinear"))
        sets.append({"displacement": _farthest_on_crest(body, sway, "nonlinear", time)})
        sets += _of_probes(body, nonlinear.probes, "nonlinear", nonlinear.time)
    elif not is_shaken:
        sway = solid.static.displacement[crest, 0]
        sets.append({"displacement": _farthest_on_crest(body, sway, "nonlinear_static", None)})
        sets += _of_probes(body, nonlinear.static_probes, "nonlinear_static", None)
    return sets


def _stresses(body: Body, envelope: Envelope, loading: str) -> Headlines:
    def headline(value: float, governing: Governing) -> Headline:
        place = place_of_node(body, governing.node, governing.at)
        return Headline(value, place, loading, governing.time, method=_method(governing))

    tensions = demand(body, envelope, "tension")
    tension = tensions.worst()
    compression = demand(body, envelope, "compression").worst()
    headlines = {
        "tension": headline(tension.stress, tension),
        "compression": headline(-compression.stress, compression),
    }
    weakest = tensions.worst_ratio()
    if weakest is not None and weakest.ratio is not None:
        headlines["tension_ratio"] = headline(weakest.ratio, weakest)
    most_crushed = worst_compression_ratio(body, envelope)
    if most_crushed is not None:
        headlines["compression_ratio"] = headline(*most_crushed)
    return headlines


def _method(governing: Governing) -> str:
    if governing.on_corner:
        return "gravity method, at a corner"
    return "gravity method" if governing.by_gravity_method else ""


def _displacements(body: Body, analysis: History | SpectrumResponse | Static, loading: str) -> list[Headlines]:
    """Along the stream: the greatest anywhere on the crest, and that at each probe."""
    of_probes = _of_probes(body, analysis.probes, loading, analysis.time if isinstance(analysis, History) else None)
    return [{"displacement": _crest_displacement(body, analysis, loading)}, *of_probes]


def _of_probes(
    body: Body, probes: Mapping[str, Mapping[str, Array | float]], loading: str, times: Array | None
) -> list[Headlines]:
    sets = []
    for name, probe in probes.items():
        sizes = np.abs(np.atleast_1d(probe["ux"]))
        time = None if times is None else float(times[sizes.argmax()])
        place = Place(name, tuple(body.probes[name].tolist()))
        sets.append({"displacement": Headline(float(sizes.max()), place, loading, time)})
    return sets


def _crest_displacement(body: Body, analysis: History | SpectrumResponse | Static, loading: str) -> Headline:
    nodes = body.crest_nodes
    time = None
    if isinstance(analysis, History):
        time = analysis.instants["displacement"]  # when any node of the crest moves farthest
        step = np.abs(analysis.time - time).argmin()
        sway = analysis.shapes.displacement[nodes, 0] @ analysis.amplitudes[step]
    elif isinstance(analysis, SpectrumResponse):
        sway = analysis.dynamic.displacement[nodes, 0]
    else:
        sway = analysis.fields.displacement[nodes, 0]
    return _farthest_on_crest(body, sway, loading, time)


def _farthest_on_crest(body: Body, sway: Array, loading: str, time: float | None) -> Headline:
    worst = np.abs(sway).argmax()
    place = Place("crest", tuple(body.points[body.crest_nodes[worst]].tolist()), needs_level=body.dimension == 3)
    return Headline(float(abs(sway[worst])), place, loading, time)
