"""The CSV tables of a dam's run, in SI."""

from typing import Any, TypeAlias

import numpy as np

from fem.pipeline.dam.result import DamResult
from fem.report.common.csv_file import Columns, coordinate_columns
from fem.report.dam.quantities import (
    SECTION_FORCES,
    SI_UNITS,
    envelopes,
    kind_of,
    nonlinear_envelopes,
    probe_quantities,
)
from fem.report.design.csv_tables import cut_columns, design_tables
from fem.report.suite.csv_table import suite_tables
from fem.results.analyses import DamSolution, FrequencyResponse, History, Modal, Modes, SpectrumResponse
from fem.results.body import AXES, FACES, Sections
from fem.results.thrust import ABUTMENTS, CONTACTS

_Row: TypeAlias = dict[str, Any]


def dam_tables(result: DamResult) -> dict[str, Columns]:
    """Each table by the stem of its file."""
    tables = {"peaks": _peaks(result), "probes": _probes(result), "nodes": _nodes(result)}
    if result.body.sections is not None:
        tables["sections"] = _sections(result, result.body.sections)
    if len(result.body.wet_nodes):
        tables["pressure"] = _pressure(result)
    if result.modal:
        tables["modes"] = _modes(result.modal)
    if result.spectrum:
        tables["spectrum"] = _spectrum(result.spectrum)
    if result.history:
        tables["history"] = _history(result.history)
    if result.frequency:
        tables["frequency"] = _frequency(result.frequency)
    return tables | _thrust_tables(result) | design_tables(result) | suite_tables(result)


def _as_columns(rows: list[_Row]) -> Columns:
    """A row that lacks a header gets an empty cell under it."""
    headers = dict.fromkeys(header for row in rows for header in row)
    return {header: [row.get(header) for row in rows] for header in headers}


def _peaks(result: DamResult) -> Columns:
    rows = []
    for analysis, envelope in (envelopes(result) | nonlinear_envelopes(result)).items():
        for name, peak in envelope.peaks.items():
            row = {
                "analysis": analysis,
                "peak": name,
                "total principal stress (Pa)": peak.stress,
                **coordinate_columns(peak.at),
                "time (s)": peak.time,
                "on a singular corner": "yes" if peak.singular else "no",
                "total face stress from section forces (Pa)": peak.face_stress,
                "tensile strength (Pa)": peak.strength,
                "time of face stress (s)": peak.face_stress_time,
            }
            rows.append(row)
    return _as_columns(rows)


def _probes(result: DamResult) -> Columns:
    rows = []
    for values in probe_quantities(result):
        row: _Row = {
            "probe": values.probe,
            "quantity": values.quantity,
            "unit": SI_UNITS[kind_of(values.quantity)],
            "static": values.static,
        }
        if values.spectrum is not None:
            row["spectrum dynamic peak"] = values.spectrum
        if result.history and values.history is not None:
            steps = {"max": values.history.argmax(), "min": values.history.argmin()}
            for extreme, step in steps.items():
                row[f"history dynamic {extreme}"] = values.history[step]
                row[f"time of {extreme} (s)"] = result.history.time[step]
        rows.append(row)
    return _as_columns(rows)


def _nodes(result: DamResult) -> Columns:
    columns = coordinate_columns(result.body.points)
    columns["singular"] = result.body.singular.astype(int)
    for analysis, envelope in (envelopes(result) | nonlinear_envelopes(result)).items():
        prefix = analysis if analysis.endswith("static") else f"{analysis} total"
        columns[f"{prefix} largest principal stress (Pa)"] = envelope.tension
        columns[f"{prefix} smallest principal stress (Pa)"] = envelope.compression
    if result.suite:
        columns["suite total largest principal stress (Pa)"] = result.suite.tension
        columns["suite total smallest principal stress (Pa)"] = result.suite.compression
    return columns


def _sections(result: DamResult, sections: Sections) -> Columns:
    columns = cut_columns(sections) | {"width (m)": sections.width}
    for analysis, envelope in envelopes(result).items():
        prefixes = ["static"] if analysis == "static" else [f"{analysis} total min", f"{analysis} total max"]
        for bound, prefix in enumerate(prefixes):
            for index, force in enumerate(SECTION_FORCES):
                columns[f"{prefix} {force.heading}"] = envelope.section_forces[:, index, bound]
            for index, face in enumerate(FACES):
                columns[f"{prefix} {face} normal stress (Pa)"] = envelope.face_stresses[:, index, bound]
    return columns


def _pressure(result: DamResult) -> Columns:
    columns = coordinate_columns(result.body.points[result.body.wet_nodes])
    columns["static pressure (Pa)"] = result.static.fields.pressure
    if result.spectrum:
        columns["spectrum dynamic peak pressure (Pa)"] = result.spectrum.dynamic.pressure
    if result.history:
        columns["history dynamic min pressure (Pa)"] = result.history.pressure_range[:, 0]
        columns["history dynamic max pressure (Pa)"] = result.history.pressure_range[:, 1]
    return columns


def _modes(modal: Modal) -> Columns:
    rows = []
    for system, modes in (("wet", modal.wet), ("dry", modal.dry)):
        if modes is not None:
            rows += [_mode_row(system, modes, index) for index in range(len(modes.periods))]
    return _as_columns(rows)


def _mode_row(system: str, modes: Modes, index: int) -> _Row:
    dimension = len(modes.total_mass)
    mass_unit = "kg/m" if dimension == 2 else "kg"
    row = {
        "system": system,
        "mode": index + 1,
        "period (s)": modes.periods[index],
        "frequency (Hz)": 1 / modes.periods[index],
        "damping ratio": modes.damping[index],
    }
    for axis in range(dimension):
        row[f"participation {AXES[axis]}"] = modes.participation[index, axis]
    for axis in range(dimension):
        row[f"effective mass {AXES[axis]} ({mass_unit})"] = modes.effective_mass[index, axis]
    return row


def _spectrum(spectrum: SpectrumResponse) -> Columns:
    columns = {"period (s)": spectrum.periods, "damping ratio": spectrum.damping}
    for direction, accelerations in spectrum.accelerations.items():
        columns[f"{direction} spectral acceleration (m/s2)"] = accelerations
    return columns


def _history(history: History) -> Columns:
    columns = {"time (s)": history.time}
    for axis, acceleration in zip(AXES, history.ground.T, strict=False):
        columns[f"ground a{axis} (m/s2)"] = acceleration
    for name, quantities in history.probes.items():
        for quantity, values in quantities.items():
            unit = SI_UNITS[kind_of(quantity)]
            columns[f"dynamic {quantity} at {name} ({unit})"] = values
    if len(history.shapes.section_forces):  # a 3D dam has no cuts
        base_forces = history.shapes.section_forces[0] @ history.amplitudes.T
        for force, values in zip(SECTION_FORCES, base_forces, strict=True):
            columns[f"dynamic base {force.heading}"] = values
    if history.thrust is not None and history.thrust.in_time is not None:
        for contact, forces in zip(CONTACTS, history.thrust.in_time.transpose(1, 2, 0), strict=True):
            for axis, values in zip(AXES, forces, strict=True):
                columns[f"dynamic {contact} thrust {axis} (N)"] = values
    return columns


def _frequency(response: FrequencyResponse) -> Columns:
    columns = {"frequency (Hz)": response.frequencies}
    for direction, probes in response.probes.items():
        for name, quantities in probes.items():
            for quantity, values in quantities.items():
                heading = f"{direction} shaking: dynamic {quantity} at {name}"
                unit = SI_UNITS[kind_of(quantity)]
                columns[f"{heading} amplitude ({unit} per m/s2)"] = np.abs(values)
                columns[f"{heading} phase (degrees)"] = np.angle(values, deg=True)
    return columns


def _thrust_tables(result: DamSolution) -> dict[str, Columns]:
    """Of a 3D dam: a row for each band of each abutment, and a row for each resultant."""
    by_analysis = result.thrusts
    if not by_analysis:
        return {}
    levels = by_analysis["static"].levels
    bands: dict[str, Any] = {
        "abutment": np.repeat(ABUTMENTS, len(levels) - 1).tolist(),
        "from y (m)": np.tile(levels[:-1], len(ABUTMENTS)),
        "to y (m)": np.tile(levels[1:], len(ABUTMENTS)),
    }
    resultants: dict[str, Any] = {"contact": list(CONTACTS)}
    for analysis, thrust in by_analysis.items():
        prefixes = [analysis] if analysis.endswith("static") else [f"{analysis} total min", f"{analysis} total max"]
        for bound, prefix in enumerate(prefixes):
            for index, axis in enumerate(AXES):
                bands[f"{prefix} thrust {axis} (N/m)"] = thrust.per_metre[:, :, index, bound].ravel()
                resultants[f"{prefix} thrust {axis} (N)"] = thrust.resultants[:, index, bound]
    return {"thrust": bands, "thrust_resultants": resultants}
