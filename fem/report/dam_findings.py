"""The headline figures of a dam's run."""

import numpy as np

from fem.pipeline.result import DamResult
from fem.report.design_tables import design_findings
from fem.report.display import Units, number, seconds
from fem.report.page import Finding, Tone
from fem.report.quantities import ANALYSES, envelopes
from fem.results.analyses import Modal
from fem.results.body import Body
from fem.results.fields import Envelope, Peak


def dam_findings(result: DamResult, units: Units) -> list[Finding]:
    """Periods, peak stresses, displacement and pressure, then what the design checks found."""
    (first, envelope), *others = envelopes(result).items()  # the static one is last
    found = [_period(result.modal)] if result.modal else []
    found += _tension(first, envelope, units)
    for name, other in others[:-1]:
        found += _tension(name, other, units)
    found.append(_peak(f"Peak compression, {ANALYSES[first]}", envelope.peaks["compression"], units))
    found += _along_faces(result.body, envelope, units)
    return [*found, *_displacement(result, units), *_pressure(result, units), *design_findings(result, units)]


def _along_faces(body: Body, envelope: Envelope, units: Units) -> list[Finding]:
    """3D: the range of arch and of cantilever stress."""
    found = []
    for direction, bounds in envelope.along.items():
        values = bounds[body.axes[direction].any(axis=1) & ~body.singular]
        if values.size:
            span = f"{units.number('stress', values.min())} to {units.text('stress', values.max())}"
            found.append(Finding(f"{direction.capitalize()} stress", span, "Along the faces, away from corners."))
    return found


def _period(modal: Modal) -> Finding:
    dry = f"Dry: {number(modal.dry.periods[0])} s." if modal.wet else ""
    if modal.resonance:
        note = f"From the frequency response, with {modal.resonance.damping:.1%} damping. {dry}"
        return Finding("Resonant period", f"{number(modal.resonance.period)} s", note.strip())
    following = f"Then {', '.join(map(number, modal.periods[1:4]))} s." if len(modal.periods) > 1 else ""
    return Finding("Fundamental period", f"{number(modal.periods[0])} s", f"{following} {dry}".strip())


def _tension(analysis: str, envelope: Envelope, units: Units) -> list[Finding]:
    peak, smooth = envelope.peaks["tension"], envelope.peaks.get("tension_off_corners")
    label = f"Peak tension, {ANALYSES[analysis]}"
    if peak.stress <= 0:
        return [Finding(label, "none", "The whole dam stays in compression.", "good")]
    found = [_peak(label, peak, units)]
    if peak.singular and smooth:
        found.append(_peak(f"Away from corners, {ANALYSES[analysis]}", smooth, units))
    return found


def _peak(label: str, peak: Peak, units: Units) -> Finding:
    when = "" if peak.time is None else f", {seconds(peak.time)} s"
    note = f"At {units.place(peak.at)}{when}"
    judged: float | None = peak.stress
    if peak.singular:
        judged = peak.face_stress
        note += ". On a singular corner, so it grows as the mesh is refined"
        if judged is not None:
            note += f"; the converged face stress there is {units.text('stress', judged)}"
    tone: Tone = "plain"
    if peak.strength and peak.stress > 0:
        strength = units.text("stress", peak.strength)
        if judged is not None and judged > 0:
            note += f": {judged / peak.strength:.2f} times the tensile strength of {strength}"
        else:
            note += f". The tensile strength is {strength}"
        tone = tension_tone(peak)
    return Finding(label, units.text("stress", peak.stress), f"{note}.", tone)


def tension_tone(peak: Peak) -> Tone:
    """Bad if a converged stress passes the strength; a caution if only a corner's own value does."""
    if not peak.strength or peak.stress <= 0:
        return "plain"
    converged = (peak.face_stress or 0.0) if peak.singular else peak.stress
    if converged > peak.strength:
        return "bad"
    return "caution" if peak.stress > peak.strength else "good"


def _displacement(result: DamResult, units: Units) -> list[Finding]:
    """At the probe that moves most along the stream."""
    if result.history:
        histories = {name: probe["ux"] for name, probe in result.history.probes.items() if "ux" in probe}
        steps = {name: np.abs(values).argmax() for name, values in histories.items()}
        moves = {name: histories[name][step] for name, step in steps.items()}
        notes = {name: f"Dynamic part, {{}}, {seconds(result.history.time[step])} s." for name, step in steps.items()}
    else:
        probes = (result.spectrum or result.static).probes
        moves = {name: probe["ux"] for name, probe in probes.items() if "ux" in probe}
        notes = dict.fromkeys(moves, "Dynamic part, either way." if result.spectrum else "Static, {}.")
    if not moves:
        return []
    name = max(moves, key=lambda each: abs(moves[each]))
    way = "downstream" if moves[name] * result.body.downstream > 0 else "upstream"
    return [Finding(f"Displacement at {name}", units.text("displacement", abs(moves[name])), notes[name].format(way))]


def _pressure(result: DamResult, units: Units) -> list[Finding]:
    if result.history:
        sizes = np.abs(result.history.pressure_range).max(axis=1)
    else:
        sizes = result.spectrum.dynamic.pressure if result.spectrum else np.zeros(0)
    if not sizes.any():
        return []
    index = sizes.argmax()
    place = units.place(result.body.points[result.body.wet_nodes[index]])
    note = f"At {place}, where the hydrostatic one is {units.text('pressure', result.static.fields.pressure[index])}."
    return [Finding("Peak dynamic pressure", units.text("pressure", sizes[index]), note)]
