"""The CSV tables of a 3D dam whose joints open, in SI."""

from itertools import product
from typing import Any

import numpy as np

from fem.pipeline.dam.result import DamResult
from fem.report.common.csv_file import Columns, coordinate_columns
from fem.report.jointed.readings import (
    COMPONENTS,
    JointReading,
    joint_readings,
    stress_pairs,
    stress_peak,
)
from fem.report.nonlinear.csv_tables import history_columns
from fem.report.nonlinear.readings import is_shaken
from fem.results.body import AXES
from fem.results.governing import SIGN
from fem.results.nonlinear import Nonlinear
from fem.results.thrust import CONTACTS


def jointed_tables(result: DamResult) -> dict[str, Columns]:
    """Each table by the stem of its file; none for a dam that cannot stand."""
    nonlinear = result.nonlinear
    assert nonlinear is not None
    if not nonlinear.stands_at_rest:
        return {}
    joints = joint_readings(nonlinear)
    tables = {
        "nonlinear-joints": _joints(joints),
        "nonlinear-joint-points": _points(joints),
        "nonlinear-stresses": _stresses(result),
    }
    if is_shaken(nonlinear):
        tables["nonlinear-history"] = _history(nonlinear)
    return tables


def _joints(joints: list[JointReading]) -> Columns:
    widest = np.array([joint.widest_point if joint.has_opened else [np.nan] * 3 for joint in joints])
    return {
        "joint": [joint.name for joint in joints],
        "area (m2)": [joint.response.lengths.sum() for joint in joints],
        "static opening (m)": [joint.static_openings.max() for joint in joints],
        "greatest opening (m)": [joint.response.max_opening for joint in joints],
        **coordinate_columns(widest),
        "time (s)": [joint.time_of_opening for joint in joints],
        "fraction open at rest": [joint.static_fraction for joint in joints],
        "fraction ever open": [joint.opened_fraction for joint in joints],
        "static slip (m)": [abs(joint.response.slip_history[0]) for joint in joints],
        "greatest slip (m)": [joint.slips.max() for joint in joints],
        "final slip (m)": [abs(joint.response.slip) for joint in joints],
        "greatest bearing stress (Pa)": [joint.greatest_bearing for joint in joints],
    }


def _points(joints: list[JointReading]) -> Columns:
    return {
        "joint": [joint.name for joint in joints for _ in joint.slips],
        **coordinate_columns(np.concatenate([joint.response.points for joint in joints])),
        "area (m2)": np.concatenate([joint.response.lengths for joint in joints]),
        "static opening (m)": np.concatenate([joint.static_openings for joint in joints]),
        "greatest opening (m)": np.concatenate([joint.response.openings for joint in joints]),
        "greatest slip (m)": np.concatenate([joint.slips for joint in joints]),
        "greatest bearing stress (Pa)": np.concatenate([joint.bearing for joint in joints]),
    }


def _stresses(result: DamResult) -> Columns:
    """The peaks clear of stress concentrations, positive in tension."""
    rows = []
    for (loads, pair), component, sense in product(stress_pairs(result).items(), COMPONENTS, SIGN):
        row: dict[str, Any] = {"loads": loads, "peak": f"{component} {sense}"}
        for analysis, envelope in pair._asdict().items():
            peak = stress_peak(result, envelope, component, sense)
            row[f"{analysis} total stress (Pa)"] = peak.stress
            row |= {f"{analysis} {axis} (m)": value for axis, value in zip(AXES, peak.place.point, strict=True)}
        rows.append(row)
    return {header: [row[header] for row in rows] for header in rows[0]}


def _history(nonlinear: Nonlinear) -> Columns:
    assert nonlinear.solid is not None
    columns = dict(history_columns(nonlinear))
    thrust = nonlinear.solid.thrust
    if thrust is not None and thrust.in_time is not None:
        for contact, forces in zip(CONTACTS, thrust.in_time.transpose(1, 2, 0), strict=True):
            for axis, values in zip(AXES, forces, strict=True):
                columns[f"dynamic {contact} thrust {axis} (N)"] = values
    return columns
