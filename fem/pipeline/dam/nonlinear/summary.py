"""The values under `nonlinear` in `summary.json`, in SI."""

from dataclasses import asdict
from typing import Any

from fem.pipeline.summary import extremes_in_time
from fem.results.nonlinear import Crack, Energy, Flood, JointResponse, Nonlinear

_ENERGIES = ("input", "kinetic", "stored", "fracture", "friction", "damping", "radiated")


def nonlinear_summary(nonlinear: Nonlinear) -> dict[str, Any]:
    """What did not happen, or was not asked for, is None."""
    summary: dict[str, Any] = {
        "probes": _probes(nonlinear),
        "static_probes": _static_probes(nonlinear),
        "base_crack": float(nonlinear.base_crack),
        "cracks": [_crack(crack) for crack in nonlinear.cracks],
        "time_through": nonlinear.time_through,
        "joints": {name: _joint(joint) for name, joint in nonlinear.joints.items()},
        "energy": _energy(nonlinear.energy),
        "failure": asdict(nonlinear.failure) if nonlinear.failure else None,
        "flood": _flood(nonlinear.flood) if nonlinear.flood else None,
        "duration": float(nonlinear.time[-1]),
        "time_step": float(nonlinear.time_step),
        "mesh": {
            "size": float(nonlinear.size),
            "elements": len(nonlinear.triangles),
            "unknowns": nonlinear.points.size,
        },
    }
    if solid := nonlinear.solid:
        summary["static"] = {}  # for its stresses and its thrust at rest
        summary["instants"] = solid.instants
        summary["mesh"] = {"size": float(nonlinear.size), "joint_unknowns": solid.unknowns, "shapes": solid.shapes}
        if not nonlinear.stands_at_rest:  # it has no state to tell of
            summary["base_crack"] = None
            for joint in summary["joints"].values():
                joint |= dict.fromkeys(joint.keys() - {"level"})
    return summary


def _probes(nonlinear: Nonlinear) -> dict[str, Any]:
    probes = {}
    for name, quantities in nonlinear.probes.items():
        probes[name] = {
            key: extremes_in_time(nonlinear.time, values) | {"final": float(values[-1])}
            for key, values in quantities.items()
        }
    return probes


def _static_probes(nonlinear: Nonlinear) -> dict[str, Any]:
    probes = nonlinear.static_probes
    return {name: {key: float(value) for key, value in quantities.items()} for name, quantities in probes.items()}


def _crack(crack: Crack) -> dict[str, Any]:
    return {
        "origin": crack.origin.tolist(),
        "time": crack.time,
        "length": crack.length,
        "max_opening": crack.max_opening,
        "time_through": crack.time_through,
        "final_opening": float(crack.final_openings.max()),
        "slip": crack.slip,
        "ends": [{"on": on, "at": at.tolist()} for on, at in zip(crack.ends, crack.path[[0, -1]], strict=True)],
    }


def _joint(joint: JointResponse) -> dict[str, Any]:
    at_rest = {} if joint.static_openings is None else {"static_opening": float(joint.static_openings.max())}
    return {
        **at_rest,
        "slip": joint.slip,
        "max_opening": joint.max_opening,
        "max_slip": joint.max_slip,
        "level": float(joint.level),
        "broken_fraction": joint.broken_fraction,
    }


def _energy(energy: Energy) -> dict[str, float]:
    return {name: float(getattr(energy, name)[-1]) for name in _ENERGIES} | {"error": energy.error}


def _flood(flood: Flood) -> dict[str, Any]:
    return {
        "failure_level": flood.failure_level,
        "failure": asdict(flood.failure) if flood.failure else None,
        "levels": flood.levels.tolist(),
        "crest_sway": flood.crest_sway.tolist(),
        "base_crack": flood.base_crack.tolist(),
    }
