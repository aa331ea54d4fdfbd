"""Changes of temperature against exact solutions: a free wall, a restrained slab, and a thick ring."""

from typing import Any

import numpy as np
from scipy import sparse

from fem.case.dam_case import DamCase
from fem.case.load import load_case
from fem.linalg.factor import factorise
from fem.physics.solid.elasticity import node_by_node
from fem.physics.solid.thermal import temperature_change, thermal_load, thermal_modulus
from fem.pipeline.dam.solve import build_model
from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.dam.runs import solve_case

_MODULUS = 30e9  # Pa
_POISSON = 0.2
_EXPANSION = 1e-5  # 1/K
_CONCRETE = {"youngs_modulus": _MODULUS, "poisson_ratio": _POISSON, "density": 2400, "thermal_expansion": _EXPANSION}

Readings = dict[str, dict[str, float]]


def _by_temperature(dam: dict[str, Any], size: float, temperature: Any, probes: dict[str, list[float]]) -> Readings:
    """What the change adds at each probe, in a dam that is otherwise under its weight alone."""
    case = {
        "dam": _CONCRETE | dam,
        "mesh": {"size": size},
        "analysis": {"run": ["static"]},
        "probe": [{"name": name, "at": at} for name, at in probes.items()],
    }
    before, after = (solve_case(case, {"loads.temperature": each}).static.probes for each in (0, temperature))
    return {name: {key: value - before[name][key] for key, value in after[name].items()} for name in probes}


def _rectangle(width: float, height: float) -> list[list[float]]:
    return [[0, 0], [width, 0], [width, height], [0, height]]


@comparison("Temperature in a free wall and a restrained slab", "exact", "Hooke's law with thermal strain")
def temperature_in_sections() -> Outcome:
    """A wall 4 m thick and 40 m high is 4 K colder upstream and 12 K colder downstream. Away from its foot it bends
    without stress; the error in that is relative to E·α·ΔT. A slab 2 m deep and 60 m long on rigid rock is 10 K colder,
    and cannot shorten. In plane strain α becomes (1 + ν)·α, and E becomes E/(1 − ν²)."""
    rows = []
    for plane in ("stress", "strain"):
        expansion = _EXPANSION if plane == "stress" else (1 + _POISSON) * _EXPANSION
        modulus = _MODULUS if plane == "stress" else _MODULUS / (1 - _POISSON**2)

        levels: dict[str, list[float]] = {"low": [0, 20], "middle": [0, 30], "crest": [0, 40]}
        faces = {"upstream": -4, "downstream": -12}
        wall = _by_temperature({"outline": _rectangle(4, 40), "plane": plane}, 2, faces, levels)
        curvature = (wall["low"]["ux"] - 2 * wall["middle"]["ux"] + wall["crest"]["ux"]) / 10**2
        strain = (wall["crest"]["uy"] - wall["low"]["uy"]) / 20
        slab = _by_temperature({"outline": _rectangle(60, 2), "plane": plane}, 1, -10, {"top": [30, 2]})["top"]
        rows += [
            Row(f"plane {plane}: wall's curvature, 1/km", 1e3 * expansion * 8 / 4, 1e3 * curvature, 1e-4),
            Row(f"plane {plane}: strain of its upstream face, 10⁻⁶", 1e6 * expansion * -4, 1e6 * strain, 1e-4),
            Row(f"plane {plane}: σyy there, MPa", 0, wall["middle"]["syy"] / 1e6, 1e-4, modulus * expansion * 8 / 1e6),
            Row(f"plane {plane}: slab's σxx, MPa", modulus * expansion * 10 / 1e6, slab["sxx"] / 1e6, 1e-3),
        ]
    return Outcome(rows)


@comparison("Temperature in a thick ring", "exact", "The long hollow cylinder under a radial change of temperature")
def temperature_in_a_ring() -> Outcome:
    """An arch of radii 15 m and 20 m slides on its abutments, between smooth level planes, and so is part of a long
    tube. It is 4 K colder upstream and 12 K colder downstream. With T̄ the mean change over the tube's section, a face
    of radius r and change T moves out by (1 + ν)·α·T̄·r, and has the arch stress E·α·(T̄ − T)/(1 − ν)."""
    radii = {"upstream": 20.0, "downstream": 15.0}
    changes = {"upstream": -4.0, "downstream": -12.0}
    outer, inner = radii.values()
    arch = {"elevation": [0, 3], "radius": outer, "angle": 30, "thickness": outer - inner}
    case = load_case({"dam": _CONCRETE | {"arch": arch}, "loads": {"temperature": changes}, "mesh": {"size": 1.2}})
    assert isinstance(case, DamCase)
    model = build_model(case)
    structure = model.static_structure

    # Each node has one unknown, its displacement along the radius: no other is caused, and the supports allow it.
    outward = (structure.space.points - [outer, 0, 0]) * [1, 0, 1]
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    radial = node_by_node(outward[:, :, None])
    change = temperature_change(structure, case)
    load = radial.T @ thermal_load(structure, case.dam, change)
    movement = factorise(sparse.csr_array(radial.T @ structure.stiffness @ radial))(load[:, None])
    fields = model.recovery.thermal_fields(structure, radial @ movement, change, thermal_modulus(structure, case.dam))

    centroid = 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)  # the radius at which the change is its mean
    mean = float(np.interp(centroid, [inner, outer], [changes["downstream"], changes["upstream"]]))
    rows = []
    for face, radius in radii.items():
        nodes = np.unique(model.recovery.body.faces[face])
        crown = nodes[np.abs(model.recovery.body.points[nodes, 2]) < 1e-6]
        outwards = (1 + _POISSON) * _EXPANSION * mean * radius
        stress = _MODULUS * _EXPANSION * (mean - changes[face]) / (1 - _POISSON)
        rows += [
            Row(f"{face}: outward movement, mm", 1e3 * outwards, -1e3 * fields.displacement[crown, 0].mean(), 1e-3),
            Row(f"{face}: arch stress, MPa", stress / 1e6, fields.stress[crown, 2].mean() / 1e6, 0.01),
        ]
    return Outcome(rows)
