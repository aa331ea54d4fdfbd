"""Where an envelope is at its worst, and what to believe there."""

import numpy as np

from fem.arrays import Array, Indices
from fem.results.body import Body
from fem.results.fields import Envelope, Peak

FACES = ("upstream", "downstream")


def find_peaks(body: Body, envelope: Envelope, static_pressure: Array) -> dict[str, Peak]:
    everywhere = np.arange(len(body.points))
    faces = [np.unique(body.faces[name]) for name in FACES]

    def peak(nodes: Indices, in_tension: bool) -> Peak:
        values = envelope.tension if in_tension else envelope.compression
        times = envelope.time_of_tension if in_tension else envelope.time_of_compression
        nodes = nodes if len(nodes) else everywhere
        node = int(nodes[(values[nodes] * (1 if in_tension else -1)).argmax()])
        side = _nearest_face(body, faces, node)
        return Peak(
            float(values[node]),
            body.points[node],
            node,
            None if times is None else float(times[node]),
            bool(body.singular[node]),
            None if side is None else _face_stress(body, envelope, static_pressure, node, side, in_tension),
            None if np.isnan(body.strength[node]) else float(body.strength[node]),
        )

    return {
        "tension": peak(everywhere, True),
        "compression": peak(everywhere, False),
        "tension_off_corners": peak(np.flatnonzero(~body.singular), True),
        **{
            f"{name}_tension": peak(nodes[~body.singular[nodes]], True)
            for name, nodes in zip(FACES, faces, strict=True)
        },
    }


def _nearest_face(body: Body, faces: list[Indices], node: int) -> int | None:
    if body.sections is None:
        return None
    gaps = [np.linalg.norm(body.points[nodes] - body.points[node], axis=1).min(initial=np.inf) for nodes in faces]
    return int(np.argmin(gaps)) if min(gaps) <= body.corner_radius else None


def _face_stress(body: Body, envelope: Envelope, pressure: Array, node: int, side: int, in_tension: bool) -> float:
    """σ·(1 + m²) + p·m² along a face of batter m under pressure p, from the stress σ normal to the cut."""
    assert body.sections is not None
    cuts, level = body.sections, body.points[node, 1]
    heights = (cuts.upstream, cuts.downstream)[side][:, 1]
    wet = side == 0 and len(pressure) > 0
    water = np.interp(heights, body.points[body.wet_nodes, 1], pressure, right=0.0) if wet else 0.0
    slope = cuts.batter[:, side] ** 2
    return float(
        np.interp(level, heights, envelope.face_stresses[:, side, int(in_tension)] * (1 + slope) + water * slope)
    )
