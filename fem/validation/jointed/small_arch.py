"""A small arch with four joints: the cases that damfem and its peers both solve, and what is read from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.case.load import load_case

# On the crown, which is in the middle of a block.
PROBES = {"crest": [0, 100, 0], "upstream": [0, 60, 0], "downstream": [11.4, 60, 0], "water": [0, 30, 0]}
MASSLESS = {"foundation": {"model": "massless", "youngs_modulus": 20e9, "poisson_ratio": 0.25, "support_distance": 60}}
DURATION = 1.5  # s of the record

_START = 2.9  # s: the ground is nearly at rest then, just before the strongest shaking
_ARCH = {
    "dam": {
        "youngs_modulus": 30e9,
        "poisson_ratio": 0.2,
        "density": 2400,
        "thermal_expansion": 1e-5,
        "arch": {"elevation": [0, 100], "radius": [80, 130], "angle": [50, 100], "thickness": [18, 7], "joints": 4},
    },
    "reservoir": {"depth": 60, "model": "none"},
    "mesh": {"size": 40},
    "analysis": {"run": ["nonlinear"]},
    "probe": [{"name": name, "at": point} for name, point in PROBES.items()],
}
_WINTER = {"loads.temperature": -10, "mesh.size": 24}
_FRICTION = {"nonlinear.joint_friction_angle": 35}
_LIFTING = {"nonlinear.base_tensile_strength": 0}
# With the weight on a base that lifts, the sway on 24 m elements is up to 8% from that on 6 m ones, and differs by 4%
# between two ways of writing the contact.
_FINER = {"mesh.size": 12}
_AS_BUILT = {"loads.construction": "cantilevers"} | _LIFTING
_LOOSE = _FRICTION | _AS_BUILT | {"mesh.size": 24}  # on 40 m elements the two ways differ by 12% in the lesser sway
_ACROSS = {"record": "koyna", "column": "horizontal", "scale": 0.5}
SHAKEN = {
    "motion": {"record": "koyna", "trim": [_START, _START + DURATION], "scale": 1.5, "cross": _ACROSS},
    "damping": {"rayleigh": [2.0, 0.0008]},  # 5% at 4 Hz and 16 Hz
}
_IN_WATER = {"reservoir": {"depth": 90, "model": "compressible", "bottom_reflection": 0.75, "length": 100}}

CASES: dict[str, dict[str, Any]] = {
    "winter-keys": _WINTER,
    "winter-friction": _WINTER | _FRICTION | {"reservoir.depth": 80},
    "winter-friction-low": _WINTER | _FRICTION,
    "winter-lifting": _WINTER | _LIFTING | _FINER,
    "winter-friction-lifting": _WINTER | _FRICTION | _LIFTING | _FINER | {"reservoir.depth": 80},
    "winter-on-rock": _WINTER | MASSLESS | {"mesh.size": 40},
    "winter-cantilevers": _WINTER | _AS_BUILT,
    "shaken-cantilevers": SHAKEN | _AS_BUILT,
    "shaken-cantilevers-in-water": SHAKEN | _AS_BUILT | _IN_WATER | MASSLESS,
    "shaken-keys": SHAKEN,
    "shaken-friction": SHAKEN | _FRICTION,
    "shaken-friction-lifting": SHAKEN | _LOOSE,
    "shaken-friction-lifting-in-water": SHAKEN | _LOOSE | _IN_WATER | MASSLESS,
    "shaken-in-water": SHAKEN | _IN_WATER | MASSLESS,
}

_MM, _MPA, _KPA = 1e3, 1e-6, 1e-3


def small_arch(changes: dict[str, Any]) -> DamCase:
    """The dam, on rigid rock with keys and 60 m of still water, with these keys changed."""
    case = load_case(_ARCH, changes)
    assert isinstance(case, DamCase)
    return case


def static_values(probes: Mapping[str, Mapping[str, float]], openings: Mapping[str, float]) -> dict[str, float]:
    """What is compared at rest, from each probe's quantities and each joint's widest opening, in SI."""
    values = {
        "crest sway, mm": _MM * probes["crest"]["ux"],
        "σyy upstream, MPa": _MPA * probes["upstream"]["syy"],
    }
    for name in ("1", "2", "base"):  # the dam and its loads are symmetric
        if name in openings:
            values[f"opening of {_called(name)}, mm"] = _MM * openings[name]
    return values


def peak_values(probes: Mapping[str, Mapping[str, Array]], openings: Mapping[str, float]) -> dict[str, float]:
    """What is compared in an earthquake, from the probes' dynamic parts and each joint's widest opening, in SI."""
    values = {
        "crest sway downstream, mm": _MM * probes["crest"]["ux"].max(),
        "crest sway upstream, mm": -_MM * probes["crest"]["ux"].min(),
        "greatest σyy upstream, MPa": _MPA * probes["upstream"]["syy"].max(),
        "greatest σyy downstream, MPa": _MPA * probes["downstream"]["syy"].max(),
        "least σzz upstream, MPa": _MPA * probes["upstream"]["szz"].min(),
    }
    pressure = np.abs(probes["water"].get("pressure", 0.0)).max()
    if pressure:
        values["pressure, kPa"] = _KPA * pressure
    for name, opening in openings.items():
        values[f"opening of {_called(name)}, mm"] = _MM * opening
    return values


def _called(joint: str) -> str:
    return "the base" if joint == "base" else f"joint {joint}"
