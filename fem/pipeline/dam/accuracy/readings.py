"""The values of a summary that converge, each with what is known of it from the one solve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.pipeline.dam.accuracy import sampling
from fem.pipeline.dam.result import DamResult
from fem.pipeline.dam.summary import part_of, path_of
from fem.results.body import AXES, Body
from fem.results.headline import MEASURES
from fem.results.places import is_on_corner
from fem.results.thrust import CONTACTS

PROBE_KINDS = {"u": "displacement", "a": "acceleration", "s": "stress", "p": "pressure"}  # by the first letter
_SLIP_SENSITIVITY = 10  # a slip grows far faster than the force, since only the excess over friction drives it
_MODES_RULED_BY_CORNERS = 8  # the error of a higher mode's period is that of its short waves
_AT_REST = ("static", "usual", "pseudo_static")


@dataclass(frozen=True)
class Reading:
    """One value of the summary, in SI."""

    value: float
    analysis: str  # that gives it
    kind: str  # such as "stress"; the values of one kind in one analysis err by a like fraction
    group: str  # the values of one group, such as a history's two extremes, err by a like amount
    scale: float  # the size of which its error is a fraction
    missed: float = 0.0  # by how much it may be passed between time steps


Readings = Iterator[tuple[str, Reading]]


def readings(result: DamResult) -> dict[str, Reading]:
    """By dotted key. Stresses at singular corners, and values without bound, are left out."""
    found = dict(_periods(result.summary.get("modal")))
    for analysis in ("static", "spectrum", "history"):
        if analysis in result.summary:
            found |= _probes(result, analysis)
    for analysis in result.envelopes:
        found |= _totals(result, analysis)
    found |= _open_joints(result)
    found |= _resonant_peaks(result)
    found |= _thrusts(result)
    found |= _planes(result)
    found |= _headlines(result)
    return {key: reading for key, reading in found.items() if np.isfinite(reading.value)}


def _periods(modal: Mapping[str, Any] | None) -> Readings:
    if modal is None:
        return
    for path, modes in (("modal", modal), ("modal.dry", modal["dry"])):
        for index, period in enumerate(modes["periods"]):
            key = f"{path}.periods.{index}"
            # Where waves radiate, the wet modes are sums of the dry ones, and the higher ones depend on their number.
            is_smooth = index >= _MODES_RULED_BY_CORNERS and (path == "modal.dry" or "resonance" not in modal)
            yield key, Reading(period, "modal", "higher period" if is_smooth else "period", f"periods.{index}", period)
    if resonance := modal.get("resonance"):
        for name in ("period", "damping"):
            key = f"modal.resonance.{name}"
            yield key, Reading(resonance[name], "resonance", name, key, resonance[name])


def _converging(body: Body, probes: Mapping[str, Mapping[str, Any]]) -> Iterator[tuple[str, str, str, Any]]:
    """Each probe's name, with the name, kind and value of each quantity but the stresses at a singular corner."""
    for name, quantities in probes.items():
        is_singular = is_on_corner(body, name)
        for quantity, value in quantities.items():
            kind = PROBE_KINDS[quantity[0]]
            if kind != "stress" or not is_singular:
                yield name, quantity, kind, value


def _probes(result: DamResult, analysis: str) -> Readings:
    for name, quantity, kind, value in _converging(result.body, result.summary[analysis]["probes"]):
        key = f"{analysis}.probes.{name}.{quantity}"
        if analysis != "history":
            yield key, Reading(value, analysis, kind, f"{analysis}.probes.{name}.{kind}", abs(value))
            continue
        assert result.history is not None
        series = result.history.probes[name]
        is_the_ground = kind == "acceleration" and not series[f"u{quantity[1]}"].any()  # its peaks are on its samples
        yield from _extremes(result, key, value, analysis, kind, None if is_the_ground else series[quantity])


def _extremes(
    result: DamResult, key: str, bounds: Mapping[str, float], analysis: str, kind: str, series: Array | None
) -> Readings:
    scale = max(abs(bounds["min"]), abs(bounds["max"]))
    beyond_band = 0.0 if series is None else sampling.beyond_band(result, series)
    for name, sign in (("min", -1), ("max", 1)):
        missed = 0.0 if series is None else sampling.missed_peak(sign * series)
        yield f"{key}.{name}", Reading(bounds[name], analysis, kind, key, scale, missed + beyond_band)


def _totals(result: DamResult, analysis: str) -> Readings:
    history = result.history if analysis == "history" else None
    path = f"{path_of(analysis)}.total"
    total = part_of(result.summary, analysis)["total"]
    missed_stresses = [0.0]
    for name, peak in total.items():
        if "stress" in peak and not peak["singular"]:
            missed = sampling.missed_stress(history, result.body, peak["at"], peak["time"])
            missed_stresses.append(missed)
            key = f"{path}.{name}.stress"
            yield key, Reading(peak["stress"], analysis, "peak", path, abs(peak["stress"]), missed)
    for name, bounds in total.items():
        if "max" in bounds:
            kind = "force" if name == "face_stress" else "peak"
            for key, reading in _extremes(result, f"{path}.{name}", bounds, analysis, kind, None):
                if not _is_on_singular_edge(result, analysis, name, key.endswith("max")):
                    yield key, replace(reading, missed=max(missed_stresses))
    for index, (name, bounds) in enumerate(total.get("base", {}).items()):
        series = history.amplitudes @ history.shapes.section_forces[0, index] if history else None
        yield from _extremes(result, f"{path}.base.{name}", bounds, analysis, "force", series)


def _is_on_singular_edge(result: DamResult, analysis: str, name: str, is_greatest: bool) -> bool:
    """Whether an extreme of a 3D dam's arch or cantilever stress, which is over its whole faces, is in a zone."""
    stresses = result.envelopes[analysis].along.get(name)
    if stresses is None:
        return False
    node = stresses[:, 1].argmax() if is_greatest else stresses[:, 0].argmin()
    return bool(result.body.singular[node])


def _open_joints(result: DamResult) -> Readings:
    """Of the nonlinear analysis of a 3D dam, unless it fails. Each joint's movement may err as much as another's."""
    nonlinear = result.nonlinear
    if nonlinear is None or nonlinear.solid is None or nonlinear.failure:
        return
    summary = result.summary["nonlinear"]
    loading = "nonlinear" if nonlinear.solid.instants else "nonlinear_static"
    for name, joint in summary["joints"].items():
        for measure in ("static_opening", "max_opening", "max_slip"):
            value = joint[measure]
            group = f"nonlinear.{'base' if name == 'base' else 'joints'}.{measure}"
            analysis = "nonlinear_static" if measure == "static_opening" else loading
            yield f"nonlinear.joints.{name}.{measure}", Reading(value, analysis, measure, group, value)
    for name, quantity, kind, value in _converging(result.body, summary["static_probes"]):
        path = f"nonlinear.static_probes.{name}"
        yield f"{path}.{quantity}", Reading(value, "nonlinear_static", kind, f"{path}.{kind}", abs(value))
    if loading == "nonlinear":
        for name, quantity, kind, bounds in _converging(result.body, summary["probes"]):
            key = f"nonlinear.probes.{name}.{quantity}"
            yield from _extremes(result, key, bounds, loading, kind, nonlinear.probes[name][quantity])


def _thrusts(result: DamResult) -> Readings:
    """The resultants on the rock. The components of one err by a like amount."""
    for analysis, thrust in result.thrusts.items():
        suffixes = [""] if analysis.endswith("static") else [".min", ".max"]
        for contact, resultant in zip(CONTACTS, thrust.resultants, strict=True):
            path = f"{path_of(analysis)}.thrust.{contact}.resultant"
            scale = float(np.abs(resultant).max())
            for axis, bounds in zip(AXES, resultant.tolist(), strict=True):
                for suffix, value in zip(suffixes, bounds, strict=False):
                    yield f"{path}.{axis}{suffix}", Reading(value, analysis, "thrust", path, scale)


def _resonant_peaks(result: DamResult) -> Readings:
    if result.frequency is None:
        return
    for direction, probes in result.frequency.probes.items():
        for name, quantity, kind, values in _converging(result.body, probes):
            path = f"frequency.{direction}.probes.{name}"
            amplitudes = np.abs(values)
            peak = float(amplitudes.max())
            missed = sampling.missed_peak(amplitudes)
            yield f"{path}.{quantity}.max", Reading(peak, "frequency", kind, f"{path}.{kind}", peak, missed)


def _planes(result: DamResult) -> Readings:
    for loading, plane in result.summary.get("stability", {}).get("governing", {}).items():
        missed = sampling.missed_fraction_of_forces(result.history, result.body, plane["level"], plane.get("time"))
        for name in ("sliding_factor", "slip"):
            if (value := plane.get(name)) is not None:
                key = f"stability.governing.{loading}.{name}"
                yield key, Reading(value, _analysis_of(loading), name, key, abs(value), _missed(name, value, missed))


def _headlines(result: DamResult) -> Readings:
    """Those that a combination gives are read there."""
    for name, headline in result.headlines.items():
        if headline.combination:
            continue
        key = f"headlines.{name}.value"
        size = abs(headline.value)
        analysis = _analysis_of(headline.loading)
        kind = name
        if headline.place.cut is None and name not in ("displacement", "opening", "slip"):
            kind = "peak"
        missed = 0.0
        if analysis == "history" and result.history and np.isfinite(size):
            missed = _missed(name, size, sampling.missed_fraction(result.history, result.body, name, headline))
        scale = size if MEASURES[name].kind or name.endswith(("factor", "ratio")) else max(size, 1.0)  # of the width
        yield key, Reading(headline.value, analysis, kind, key, scale, missed)


def _missed(name: str, value: float, fraction: float) -> float:
    return abs(value) * fraction * (_SLIP_SENSITIVITY if name == "slip" else 1)


def _analysis_of(loading: str) -> str:
    if loading in _AT_REST:
        return "static"
    return "history" if loading == "dynamic" else loading
