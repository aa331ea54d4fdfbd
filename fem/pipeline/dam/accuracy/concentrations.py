"""The errors of stress that a second mesh does not show: at mild bends, and beside the singular edges of a solid.

A re-entrant bend of β may be too mild to be a corner, and so is judged. Beside it stress varies with the distance r as
r^−γ, with γ ≈ 2β/(π + β) (Williams 1952), so on elements of size h it grows as h^−γ. That ends only where concrete
ceases to be a continuum. The error counts the whole gain down to elements of a thousandth of the dam's height, about
the size of its aggregate.

A solid's elements are as large as the zone round its singular edges. Those that touch an edge carry its stress out of
the zone, by much the same amount on every such mesh. The true peak lies between theirs and that of the elements beyond.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fem.arrays import Array
from fem.mesh.core.face_chains import face_chains
from fem.mesh.core.topology import boundary_facets, is_among
from fem.physics.space import Space
from fem.pipeline.dam.accuracy.readings import Reading
from fem.pipeline.dam.result import DamResult
from fem.pipeline.dam.summary import path_of
from fem.recovery.corners import mild_bends
from fem.recovery.peaks import find_peaks
from fem.results.body import FACES
from fem.results.fields import Envelope, Extremes
from fem.results.places import nearest_node
from fem.results.stress_headlines import stress_headlines

_FINEST = 1e-3  # of the dam's height
_LEAST_BEND = {2: np.radians(0.5), 3: np.radians(2)}  # by dimension; curved facets of a smooth face meet at less
_ANALYSES = ("static", "spectrum", "history")

Stresses = TypeVar("Stresses", Envelope, Extremes)


def gains_at_bends(result: DamResult, readings: dict[str, Reading]) -> dict[str, float]:
    """By how much each reading may grow: one that is at a bend, or a peak that the stress at a bend may pass."""
    factors = _growth_factors(result)
    if (factors == 1).all():
        return {}

    def grown(envelope: Envelope) -> Envelope:
        return replace(
            envelope,
            tension=np.maximum(envelope.tension, factors * envelope.tension),
            compression=np.minimum(envelope.compression, factors * envelope.compression),
        )

    gains = _changes(result, grown)
    for probe, point in result.body.probes.items():
        gain = factors[nearest_node(result.body, point)] - 1
        of_probe = {key: each for key, each in readings.items() if f".probes.{probe}.s" in key}
        gains |= {key: gain * each.scale for key, each in of_probe.items() if each.kind == "stress"}
    return {key: float(gain) for key, gain in gains.items() if key in readings and gain > 0}


def excesses_at_edges(result: DamResult) -> dict[str, float]:
    """By how much each peak of a 3D dam passes that of the elements which touch no singular edge."""
    body = result.body
    if result.mesh.dimension == 2 or not len(body.corners):
        return {}
    _, places = np.unique(np.vstack([body.corners, body.points]), axis=0, return_inverse=True)
    of_corners, of_nodes = np.split(places.ravel(), [len(body.corners)])
    touches = np.isin(of_nodes, of_corners)[body.cells].any(axis=1)
    is_beside = np.zeros(len(body.points), dtype=bool)
    is_beside[body.cells[touches]] = True

    def without(stresses: Stresses, is_left_out: Array) -> Stresses:
        return replace(
            stresses,
            tension=np.where(is_left_out, stresses.tension.min(), stresses.tension),
            compression=np.where(is_left_out, stresses.compression.max(), stresses.compression),
        )

    def beyond(envelope: Envelope) -> Envelope:
        on_zone_edge = envelope.on_zone_edge
        if on_zone_edge is not None and body.zone_edge is not None:
            on_zone_edge = without(on_zone_edge, np.asarray(is_beside[body.zone_edge.nodes].any(axis=1)))
        return replace(without(envelope, is_beside), on_zone_edge=on_zone_edge)

    return {key: -change for key, change in _changes(result, beyond).items() if change < 0}


def _changes(result: DamResult, changed: Callable[[Envelope], Envelope]) -> dict[str, float]:
    """How much worse each peak and each headline of stress would be, if every envelope were so changed."""
    analyses = {name: getattr(result, name) for name in _ANALYSES if getattr(result, name) is not None}
    others = {name: replace(each, envelope=changed(each.envelope)) for name, each in analyses.items()}
    if result.nonlinear and (solid := result.nonlinear.solid):
        solid = replace(solid, static_envelope=changed(solid.static_envelope), envelope=changed(solid.envelope))
        others["nonlinear"] = replace(result.nonlinear, solid=solid)
    other_result = replace(result, **others)

    changes = {}
    for name, envelope in result.envelopes.items():
        for peak, after in find_peaks(result.body, other_result.envelopes[name]).items():
            sign = -1 if peak.endswith("compression") else 1
            changes[f"{path_of(name)}.total.{peak}.stress"] = sign * (after.stress - envelope.peaks[peak].stress)

    own = stress_headlines(result)
    for name, other in stress_headlines(other_result).items():
        headline = result.headlines.get(name, own[name])
        if headline.record and own[name].value > 0:  # the record that governs a suite stands for the others
            changes[f"headlines.{name}.value"] = headline.value * (other.value / own[name].value - 1)
        else:
            changes[f"headlines.{name}.value"] = other.value - headline.value
    return changes


def _growth_factors(result: DamResult) -> Array:
    """At each of the body's nodes, its stress on the finest elements over that on these; 1 off the bends."""
    mesh = result.mesh
    body = result.body
    cells = mesh.cells_of("dam")
    space = Space(mesh.points, cells)
    boundary = boundary_facets(cells)
    chains = face_chains(mesh, *FACES) if mesh.dimension == 2 else []
    is_held = is_among(boundary, mesh.facets("base")) | is_among(boundary, mesh.facets("symmetry"))
    bends, sizes = mild_bends(space, boundary, is_held, chains)
    bends[bends < _LEAST_BEND[mesh.dimension]] = 0

    finest = _FINEST * np.ptp(body.points[:, 1])
    of_space = np.maximum(sizes / finest, 1) ** (2 * bends / (np.pi + bends))
    factors = np.ones(len(body.points))
    factors[body.cells] = of_space[space.cells]
    return np.where(body.singular, 1.0, factors)
