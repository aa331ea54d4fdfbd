"""The contents of `summary.json`, in SI."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.case.case import Case
from fem.motion import GroundMotion
from fem.results.analyses import DamSolution, History, Modal, Modes, SpectrumResponse
from fem.results.fields import Envelope, Peak
from fem.version import FORMAT, __version__


def common_summary(case: Case, motion: GroundMotion | None, unknowns: int, warnings: Iterable[str]) -> dict[str, Any]:
    """The keys that every kind of case has."""
    records = {
        direction: {"name": r.name, "checksum": r.checksum, "samples": r.samples, "dt": r.dt, "pga": r.pga}
        for direction, r in (motion.records.items() if motion else ())
    }
    return {
        "format": FORMAT,
        "version": __version__,
        "case": case.to_dict(),
        "records": records,
        "warnings": list(warnings),
        "mesh": {"unknowns": unknowns},
    }


def dam_summary(solution: DamSolution) -> dict[str, Any]:
    summary = common_summary(solution.case, solution.motion, solution.unknowns, solution.warnings)
    summary["mesh"]["elements"] = len(solution.mesh.cells)
    summary["static"] = {"probes": solution.static.probes, **_extremes(solution.static.envelope)}
    if solution.modal:
        summary["modal"] = _modal(solution.modal)
    if solution.spectrum:
        summary["spectrum"] = _spectrum(solution.spectrum)
    if solution.history:
        summary["history"] = _history(solution.history)
    if response := solution.frequency:
        summary["frequency"] = {
            direction: {
                "probes": {
                    name: {key: _resonant(response.frequencies, values) for key, values in series.items()}
                    for name, series in probes.items()
                }
            }
            for direction, probes in response.probes.items()
        }
    return summary


def _modal(modal: Modal) -> dict[str, Any]:
    def table(modes: Modes) -> dict[str, Any]:
        keys = ("periods", "damping", "participation", "effective_mass", "total_mass")
        return {key: getattr(modes, key).tolist() for key in keys}

    summary = {**table(modal.wet or modal.dry), "water": modal.wet_label, "dry": table(modal.dry)}
    if modal.resonance:
        summary["resonance"] = asdict(modal.resonance)
    return summary


def _spectrum(response: SpectrumResponse) -> dict[str, Any]:
    return {"method": response.method, "probes": response.probes, **_extremes(response.envelope)}


def _history(history: History) -> dict[str, Any]:
    def span(values: Array) -> dict[str, float]:
        most, least = values.argmax(), values.argmin()
        numbers = values[most], values[least], history.time[most], history.time[least]
        return dict(zip(("max", "min", "time_of_max", "time_of_min"), map(float, numbers), strict=True))

    probes = {name: {key: span(values) for key, values in series.items()} for name, series in history.probes.items()}
    return {"probes": probes, "instants": history.instants, **_extremes(history.envelope)}


def _resonant(frequencies: Array, values: Array) -> dict[str, float]:
    index = np.abs(values).argmax()
    return {"max": float(abs(values[index])), "frequency_of_max": float(frequencies[index])}


def _extremes(envelope: Envelope) -> dict[str, Any]:
    def peak(found: Peak) -> dict[str, Any]:
        keys = ("stress", "time", "singular", "face_stress", "strength")
        return {**{key: getattr(found, key) for key in keys}, "at": found.at.tolist()}

    def span(values: Array) -> dict[str, float]:
        return {"min": float(values[..., 0].min()), "max": float(values[..., 1].max())}

    total: dict[str, Any] = {name: peak(found) for name, found in envelope.peaks.items()}
    total |= {name: span(values) for name, values in envelope.along.items()}
    if len(envelope.section_forces):
        total["base"] = dict(zip(("normal", "shear", "moment"), map(span, envelope.section_forces[0]), strict=True))
        total["face_stress"] = span(envelope.face_stresses)
    return {"total": total}
