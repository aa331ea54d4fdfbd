"""Where the page has several values of one quantity, the sentences that say which is which."""

import numpy as np

from fem.pipeline.dam.result import DamResult
from fem.report.common.display import Units, number
from fem.report.common.page import Paragraph
from fem.report.dam.quantities import ALL_ANALYSES, ANALYSES, envelopes, nonlinear_envelopes
from fem.results.analyses import Modal
from fem.results.body import Body
from fem.results.fields import Envelope
from fem.results.governing import Governing, element_demand, gravity_method_demand
from fem.results.places import place_of_node


def tensions_explained(result: DamResult, units: Units) -> Paragraph | None:
    """The elements' peak, the gravity method's and a corner's own, in the analysis that gives the peak tension."""
    body = result.body
    tension = result.headlines.get("tension")
    by_analysis = envelopes(result) | nonlinear_envelopes(result)
    if tension is None or tension.loading not in by_analysis:
        return None
    if body.sections is None and not body.singular.any():
        return None
    envelope = by_analysis[tension.loading]
    elements = element_demand(body, envelope, "tension").worst()
    at_faces = gravity_method_demand(body, envelope, "tension")
    source = ALL_ANALYSES[tension.loading] + (f" under {result.suite.governing.label}" if result.suite else "")
    sentences = [
        f"Which tension is judged ({source}): away from corners the finite elements reach "
        f"{_stress_at(body, elements, units)}."
    ]
    if len(at_faces):
        sentences.append(
            "The gravity-method stress at the faces, from the section's force and moment, holds on corners too, "
            f"and reaches {_stress_at(body, at_faces.worst(), units)}. The greater of the two is judged."
        )
    sentences += _concentration(body, envelope, units)
    return Paragraph(" ".join(sentences))


def _stress_at(body: Body, peak: Governing, units: Units) -> str:
    return f"{units.text('stress', peak.stress)} ({place_of_node(body, peak.node, peak.at).words(units.system)})"


def _concentration(body: Body, envelope: Envelope, units: Units) -> list[str]:
    peak = envelope.peaks["tension"]
    if not peak.singular or peak.stress <= 0:
        return []
    place = place_of_node(body, peak.node).words(units.system)
    value = units.text("stress", peak.stress)
    return [f"The stress concentration of {value} ({place}) is mesh-dependent, more on a finer mesh, and not judged."]


def displacements_explained(result: DamResult, units: Units) -> Paragraph | None:
    """Under an earthquake, the displacement by each analysis, and the static part that is not in them."""
    headline = result.headlines.get("displacement")
    if headline and headline.loading == "nonlinear" and result.body.dimension == 3 and not result.suite:
        return Paragraph(f"The displacement is the earthquake's part alone. {sway_at_rest(result, units)}")
    if headline is None or headline.loading not in ("history", "spectrum") or result.suite:
        return None
    probes = [name for name, point in result.body.probes.items() if tuple(point) == headline.place.point]
    if not probes:
        return None
    analyses = {"history": result.history, "spectrum": result.spectrum, "static": result.static}
    sizes = {
        name: units.text("displacement", float(np.abs(analysis.probes[probes[0]]["ux"]).max()))
        for name, analysis in analyses.items()
        if analysis is not None
    }
    static = sizes.pop("static") + (" in the linear analysis" if result.nonlinear else "")
    dynamic = " and ".join(f"{size} by the {ANALYSES[name]}" for name, size in sizes.items())
    return Paragraph(
        f"The displacement ({headline.place.words(units.system)}) is along the stream, and is the earthquake's part "
        f"alone: {dynamic}. The static loads move that point by {static}."
    )


def sway_at_rest(result: DamResult, units: Units) -> str:
    """Of a 3D dam whose joints open, as a sentence."""
    assert result.nonlinear is not None and result.nonlinear.solid is not None
    sway = np.abs(result.nonlinear.solid.static.displacement[result.body.crest_nodes, 0]).max()
    return f"The static loads move the crest by up to {units.text('displacement', float(sway))} besides."


def periods_explained(modal: Modal) -> Paragraph:
    """The dam's period, and how those in the tables of modes differ from it."""
    dry = f"Without hydrodynamics the first period is {number(modal.dry.periods[0], 4)} s." if modal.wet else ""
    if not modal.resonance:
        water = " with the water" if modal.wet else ""
        return Paragraph(f"The fundamental period{water} is {number(modal.periods[0], 4)} s. {dry}".strip())
    return Paragraph(
        f"The resonant period is {number(modal.resonance.period, 4)} s, with {modal.resonance.damping:.1%} effective "
        "damping: there the whole system's response along the stream peaks. Waves carry energy away, so that system "
        "has no natural modes of its own. The modes below are those of a simpler one, which each table names; "
        f"their first period is {number(modal.periods[0], 4)} s. {dry}".strip()
    )


def peak_pressure(result: DamResult, units: Units) -> Paragraph | None:
    """The greatest hydrodynamic pressure on the dam, of either sign."""
    if result.history:
        sizes = np.abs(result.history.pressure_range).max(axis=1)
    elif result.spectrum:
        sizes = result.spectrum.dynamic.pressure
    else:
        return None
    if not sizes.any():
        return None
    index = sizes.argmax()
    place = place_of_node(result.body, int(result.body.wet_nodes[index])).words(units.system)
    source = ANALYSES["history" if result.history else "spectrum"]
    hydrostatic = units.text("pressure", result.static.fields.pressure[index])
    return Paragraph(
        f"The peak dynamic pressure of the {source} is {units.text('pressure', sizes[index])} ({place}). The "
        f"hydrostatic pressure there is {hydrostatic}."
    )
