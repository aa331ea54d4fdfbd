"""Dams in three dimensions: a slab against its section, a plate in water, and a triangular canyon."""

from typing import Any

import numpy as np

from fem.case.load import load_case
from fem.pipeline.solve import solve
from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.dams3d_exact import Plate, triangular_canyon

_ROCK = {"model": "massless", "youngs_modulus": 20e9, "poisson_ratio": 0.25, "support_distance": 103}
_SLABS: dict[str, dict[str, Any]] = {
    "none": {"reservoir.model": "none"},
    "westergaard": {"reservoir.model": "westergaard"},
    "incompressible": {"reservoir.model": "incompressible"},
    "compressible": {"reservoir.model": "compressible"},
    "compressible, massless rock": {"reservoir.model": "compressible", "foundation": _ROCK},
}


def _koyna(changes: dict[str, Any], *across: float) -> dict[str, float]:
    probes = [{"name": name, "at": [0, y, *across]} for name, y in (("crest", 103), ("neck", 66.5), ("wet", 30))]
    settings = {"dam.plane": "strain", "probe": probes, "motion.trim": [0, 5], "analysis.modes": 12}
    summary = solve(load_case("koyna", {**settings, "analysis.run": ["static", "modal", "history"], **changes})).summary
    history = summary["history"]["probes"]
    values = {
        "period 1, s": summary["modal"]["periods"][0],
        "period 2, s": summary["modal"]["periods"][1],
        "static crest ux, mm": summary["static"]["probes"]["crest"]["ux"] * 1e3,
        "least crest ux, mm": history["crest"]["ux"]["min"] * 1e3,
        "greatest σyy at the neck, MPa": history["neck"]["syy"]["max"] / 1e6,
        "greatest pressure at y = 30 m, kPa": history["wet"].get("pressure", {}).get("max", 0.0) / 1e3,
    }
    return {name: value for name, value in values.items() if value}


@comparison("A slab in 3D against its section in plane strain", "cross-check", "The same dam solved in 2D")
def slab_in_plane_strain() -> Outcome:
    """Koyna, 4 m wide between sliding walls, under the first 5 s of its record. The tetrahedra, the water with its
    channel and the rock are all meshed apart from the section's."""
    rows = []
    for label, changes in _SLABS.items():
        section = _koyna(changes)
        slab = _koyna({**changes, "dam.canyon": {"width": 4, "sides": "sliding"}, "mesh.size": 5}, 0.0)
        rows += [Row(f"{label}: {name}", value, slab[name], 0.01) for name, value in section.items()]
    return Outcome(rows)


@comparison("A plate that holds back water", "exact", "Kirchhoff's plate with the water as a series")
def plate_in_water() -> Outcome:
    """A concrete wall 20 m high, 16 m wide and 0.4 m thick, clamped at its foot and sliding on its side walls, with
    18 m of water. Some of the modes bend it across the valley as well. The compressible water is 10 m long, and sound
    is slowed to 50 m/s so that its resonances fall among the wall's."""
    plate = Plate(height=20, width=16, thickness=0.4, youngs_modulus=30e9, poisson_ratio=0.2, density=2400, depth=18)
    dam = {
        "outline": [[0, 0], [plate.thickness, 0], [plate.thickness, plate.height], [0, plate.height]],
        "canyon": {"width": plate.width, "sides": "sliding"},
        **{key: getattr(plate, key) for key in ("youngs_modulus", "poisson_ratio", "density")},
    }
    waters: dict[str, dict[str, float]] = {"incompressible": {}, "compressible": {"length": 10, "sound_speed": 50}}
    rows = []
    for model, water in waters.items():
        case = {"dam": dam, "reservoir": {"depth": plate.depth, "model": model, **water}, "mesh": {"size": 1.3}}
        periods = solve(load_case(case, {"analysis": {"run": ["modal"], "modes": 10}})).summary["modal"]["periods"]
        pairs = enumerate(zip(plate.frequencies(4, **water)[:4], periods[:4], strict=True), 1)
        rows += [Row(f"{model}: frequency {n}, Hz", exact, 1 / period, 0.01) for n, (exact, period) in pairs]
    return Outcome(rows)


@comparison("A gravity dam in a triangular canyon", "exact", "A double Fourier series, by images in the banks")
def dam_in_triangular_canyon() -> Outcome:
    """The pressure on a vertical face between 45° banks under slow shaking along the river, as p/(ρah)."""
    places = np.array([(0, 0), (0.5, 0), (0.5, 0.5), (0.75, -0.3)])
    changes = {
        "dam.canyon.profile": [[-103, 103], [0, 0], [103, 103]],
        "reservoir": {"depth": 100, "model": "incompressible"},
        "mesh.size": 12,
        "analysis": {"run": ["frequency"], "modes": 2, "max_frequency": 0.01},
        "probe": [{"name": f"y = {y:g}h, z = {z:g}h", "at": [0, 100 * y, 100 * z]} for y, z in places.tolist()],
    }
    result: Any = solve(load_case("koyna", changes))
    pairs = zip(result.frequency.probes["horizontal"].items(), triangular_canyon(*places.T), strict=True)
    return Outcome([Row(name, exact, -probe["pressure"][0].real / 1e5, 0.005) for (name, probe), exact in pairs])
