"""A curved face whose coordinates are given with too few digits.

Rounding hardly changes the section, but it tilts each short edge. The gravity-method stress goes with 1 + m² of that
edge's batter m, and on an inward curve it is often what governs. So the lines and arcs that round to those
points are sought, and a curve that none fit is warned of.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.mesh.core.nominal import RE_ENTRANT, SCATTER_TURN, bends_of
from fem.mesh.core.plane import as_pairs, simplified
from fem.mesh.core.survey import Survey, fitted_to_rounded
from fem.mesh.section.frame import Frame
from fem.warning import Quantity, RunWarning

_STEPS = (1, 0.5, 0.3048, 0.25, 0.1524, 0.1, 0.05, 0.03048, 0.0254)  # to which metres and feet are rounded, m
_ON_GRID = 1e-3  # of a step
_SCATTER = 12**-0.5  # in steps: the standard deviation of a rounding error
_BAND = 1.5  # in steps: the width within which the rounded points of a line lie
_LONGEST_CHORD = 0.04  # of a curve, in heights of the dam
_COARSEST_FITTED = 0.0025  # step, in heights of the dam; with a coarser one the radius is a guess
_LEAST_BENDS = 3
_STRAIGHT = 1e-4  # radians
_LEAST_TILT = np.radians(2)  # of a chord by one step


@dataclass(frozen=True)
class RoundedCurve:
    """A run of a face's points that bends inward, with coordinates that are all multiples of one step."""

    first: int  # an index of the face's points
    last: int
    place: complex  # of its sharpest bend
    spacing: float  # of its points, m
    step: float  # m


def rounded_curves(face: Array, frame: Frame) -> Iterator[RoundedCurve]:
    """Of a face as it is drawn, in the frame."""
    is_long = np.abs(np.diff(face)) > _LONGEST_CHORD
    for run in np.split(np.arange(len(face)), 1 + np.flatnonzero(is_long)):
        chords = np.diff(face[run]) * frame.height
        bends = np.abs(bends_of(chords))
        bends = bends[bends > _STRAIGHT]
        if len(bends) < _LEAST_BENDS or np.median(bends) > SCATTER_TURN:
            continue
        step = _step(as_pairs(chords))
        spacing = float(np.median(np.abs(chords)))
        if step < _LEAST_TILT * spacing:
            continue

        vertices = simplified(as_pairs(face), _BAND * step / frame.height)
        turns = np.where(np.isin(vertices[1:-1], run), -bends_of(np.diff(face[vertices])), 0)
        if turns[turns > 0].sum() > RE_ENTRANT:
            yield RoundedCurve(int(run[0]), int(run[-1]), face[vertices[1 + turns.argmax()]], spacing, step)


def unrounded(face: Array, curves: Sequence[RoundedCurve], frame: Frame) -> list[Survey]:
    """The lines and arcs that fit these curves, with the long edge to either side, to within the rounding."""
    groups: list[list[RoundedCurve]] = []
    for curve in curves:
        if groups and curve.first == groups[-1][-1].last + 1:  # they share a long edge
            groups[-1].append(curve)
        else:
            groups.append([curve])

    surveys = []
    for group in groups:
        step = min(curve.step for curve in group) / frame.height
        if step > _COARSEST_FITTED:
            continue
        first, last = max(group[0].first - 1, 0), min(group[-1].last + 1, len(face) - 1)
        survey = fitted_to_rounded(face, first, last, _SCATTER * step)
        if survey is not None and survey.farthest < step:
            surveys.append(survey)
    return surveys


def outline_rounded(name: str, curve: RoundedCurve, frame: Frame) -> RunWarning:
    """The warning of a curve that no lines and arcs were found to fit."""
    return RunWarning(
        "outline-rounded",
        "caution",
        "Near {place:.5g} the {face} face bends inward, and its points, about {spacing:.2g} apart, seem to be "
        "rounded to {step:.3g}. That tilts the edges between them, and can move the stress there by 15% either "
        "way. Give dam.outline to the millimetre, or draw the design lines.",
        place=Quantity.place(frame.place(curve.place)),
        face=name,
        spacing=Quantity(curve.spacing, "length"),
        step=Quantity(curve.step, "length"),
    )


def _step(lengths: Array) -> float:
    """The greatest usual step of which all these lengths are multiples, m; zero if there is none."""
    for step in _STEPS:
        if np.abs(lengths / step - np.round(lengths / step)).max() < _ON_GRID:
            return step
    return 0.0
