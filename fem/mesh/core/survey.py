"""The surveyed stretches of a face, and the lines and arcs from which their points scatter.

Straight edges from point to point would give the face a kink at each, and would cut across a corner or a fillet that
falls between two. Notches, steps and ledges that stand out of the scatter keep their own points.

A face is a polyline of points x + iy with the concrete on its left, on a dam of unit height.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fem.arrays import Array, Indices
from fem.mesh.core.bends import Curve, fitted_curve, may_be_chamfer, positions_on
from fem.mesh.core.line_fit import distances_along
from fem.mesh.core.nominal import ODD_SPACING, RE_ENTRANT, ROUNDING, SCATTER_TURN, bends_of
from fem.mesh.core.plane import as_pairs, cross, simplified

_LEAST_POINTS = 10
_LEAST_POINTS_BESIDE_FEATURE = 6
_LEAST_REVERSALS = 0.3  # of the turns, from one side to the other. Scatter alone gives 0.73.
_FEATURE_POINTS = 3  # opposite turns as close as this make a notch or a step
_LEAST_POINTS_ON_FILLET = 4  # to be sure of its radius
_LEAST_GAPS_BESIDE_CORNER = 2.5  # between points, up to the next bend, to be sure of its place
_CHORD_TURN = np.radians(2)
_SHARP_TURN = np.radians(60)  # as at a groove, however shallow; scatter does not make it

# In standard deviations of the scatter.
_SPREAD_OF_OFFSETS = np.sqrt(1.5)  # each from the chord between its neighbours
_SPREAD_OF_CHANGES = np.sqrt(5)  # from one such offset to the next
_STANDS_OUT = 4.5
_IN_LINE = 3.5
_WORST_FIT = 2.0  # the root mean square of the offsets

# Fractions of the dam's height.
_WIDEST_SPACING = 0.13
_FIT_SPACING = 0.007  # closer points share their unevenness, and tell no more
_MOST_SCATTER = 0.002
_FEATURE_LENGTH = 0.03
_LEAST_FEATURE = 0.0015  # in depth; a real survey has stray points
_LEAST_MISSED_DEPTH = 0.002  # 2% of a usual neck
_SHORTEST_ARC = 0.02  # a shorter one lies within the zone of a corner, and is taken as one
_LONGEST_CHORD = 0.02  # of an arc
_EDGE_SPACING = 0.04  # of the points that stand for a straight edge in a fit
_LEAST_EASING = 0.05  # over which the fitted line is led to an end point


@dataclass(frozen=True)
class Doubt:
    """An inward bend at which the points are too far apart to tell a corner from a fillet."""

    place: complex
    turn: float  # radians
    is_corner: bool  # as it was taken


@dataclass(frozen=True)
class MissedRoot:
    """An inward bend of a notch, a ledge or a neck, whose corner may lie between two surveyed points."""

    place: complex
    spacing: float  # of the points
    depth: float  # of such a corner, under the edge between them


@dataclass(frozen=True)
class Survey:
    """A stretch of a face, and the polyline that stands for it. The two have the same ends."""

    first: int  # an index of the face's points
    drawn: Array
    fitted: Array
    scatter: float  # the root mean square of the points' offsets from it
    farthest: float  # the greatest of them
    doubts: tuple[Doubt, ...] = ()
    is_feature: bool = False  # whether it keeps its own points, less some that are in line
    is_unrounded: bool = False  # whether its scatter is that of rounded coordinates

    @property
    def last(self) -> int:
        return self.first + len(self.drawn) - 1


def surveys_of(face: Array) -> list[Survey]:
    """The surveyed stretches that a few lines and arcs fit, in their order along the face."""
    if len(face) < _LEAST_POINTS:
        return []
    surveys = []
    for stretch in _close_points(face):
        scatter = _scatter(face[stretch])
        if scatter is None:
            continue
        fits = [_fitted(face, stretch[part], scatter) for part in _between_features(face[stretch], scatter)]
        fitted = [survey for survey in fits if survey is not None]
        # With less, the stretch is stepped or ragged, and is left to the nominal face.
        if sum(len(survey.drawn) for survey in fitted) >= len(stretch) / 2:
            surveys += fitted
    if not surveys:
        return []

    scatter = max(survey.scatter for survey in surveys)
    bounds = [0, *(index for survey in surveys for index in (survey.first, survey.last)), len(face) - 1]
    between = [_feature(face, first, last, scatter) for first, last in zip(bounds[::2], bounds[1::2], strict=True)]
    surveys += [feature for feature in between if len(feature.fitted) < len(feature.drawn)]
    return sorted(surveys, key=lambda survey: survey.first)


def fitted_to_rounded(face: Array, first: int, last: int, scatter: float) -> Survey | None:
    """The lines and arcs that fit a drawn stretch whose points are rounded, and whose long edges are straight."""
    drawn = face[first : last + 1]
    counts = np.ceil(np.abs(np.diff(drawn)) / _EDGE_SPACING).astype(int)
    on_edges = [np.linspace(*ends, count, endpoint=False) for ends, count in zip(pairwise(drawn), counts, strict=True)]
    points = np.concatenate([*on_edges, drawn[-1:]])
    survey = _fitted(points, np.arange(len(points)), scatter)
    if survey is None:
        return None
    doubts = tuple(doubt for doubt in survey.doubts if doubt.is_corner)  # nobody draws a chamfer with many points
    return replace(survey, first=first, drawn=drawn, doubts=doubts, is_unrounded=True)


def missed_roots(face: Array, surveys: list[Survey]) -> Iterator[MissedRoot]:
    """The worst of each place in a survey that no line or arc was fitted to, if it could matter."""
    is_fitted = np.zeros(len(face), dtype=bool)
    for survey in surveys:
        is_fitted[survey.first + 1 : survey.last] = not survey.is_feature
    if not is_fitted.any():
        return
    runs = np.concatenate([run for run in _close_points(face) if _scatter(face[run]) is not None])
    span = slice(runs[0], runs[-1] + 1)
    points = face[span]
    chords = np.diff(points)
    turns = np.where(is_fitted[span][1:-1], 0, np.maximum(-bends_of(chords), 0))

    # An edge across a corner shares the turn between its ends, and is farthest from it when they share alike.
    edge_turns = np.minimum(np.append(turns, 0) + np.append(0, turns), np.pi / 2)
    depths = np.abs(chords) / 2 * np.tan(edge_turns / 2)
    is_drawn = _is_long(face)[runs[0] : runs[-1]]
    edges = np.flatnonzero((edge_turns > RE_ENTRANT) & (depths > _LEAST_MISSED_DEPTH) & ~is_drawn)
    for group in np.split(edges, 1 + np.flatnonzero(np.diff(edges) > _LEAST_POINTS_BESIDE_FEATURE)):
        if len(group):
            edge = group[depths[group].argmax()]
            yield MissedRoot(points[edge] + chords[edge] / 2, abs(chords[edge]), depths[edge])


def _is_long(face: Array) -> Array:
    """For each edge, whether it is so long that it was drawn."""
    lengths = np.abs(np.diff(face))
    return np.asarray(lengths > min(ODD_SPACING * np.median(lengths), _WIDEST_SPACING))


def _close_points(face: Array) -> Iterator[Indices]:
    """The runs of points between the long edges."""
    for run in np.split(np.arange(len(face)), 1 + np.flatnonzero(_is_long(face))):
        if len(run) >= _LEAST_POINTS:
            yield run


def _scatter(points: Array) -> float | None:
    """The standard deviation of the points across the face; None unless they scatter as a survey's do."""
    offsets = _offsets(points)
    signs = np.sign(offsets) * (np.abs(offsets) > ROUNDING)
    if np.mean(signs[1:] * signs[:-1] < 0) < _LEAST_REVERSALS:
        return None
    if np.median(np.abs(bends_of(np.diff(points)))) > SCATTER_TURN:
        return None
    # Along an arc the offsets are all alike, so their changes are the scatter's alone, but for those at corners.
    spaced = points[_spaced(points)]
    changes = np.abs(np.diff(_offsets(spaced if len(spaced) >= _LEAST_POINTS else points)))
    usual = changes[changes <= _STANDS_OUT * np.median(changes)]
    scatter = float(np.sqrt(np.mean(usual**2))) / _SPREAD_OF_CHANGES
    return scatter if ROUNDING < scatter < _MOST_SCATTER else None


def _offsets(points: Array) -> Array:
    """Of each inner point from the chord between its neighbours, to the left."""
    chords = points[2:] - points[:-2]
    return np.asarray(cross(chords, points[1:-1] - points[:-2]) / np.abs(chords))


def _spaced(points: Array) -> Indices:
    """The ends, and the first point in each `_FIT_SPACING` of the way."""
    _, firsts = np.unique(distances_along(points) // _FIT_SPACING, return_index=True)
    return np.append(firsts[:-1], len(points) - 1)


def _between_features(points: Array, scatter: float) -> Iterator[Indices]:
    """The runs of points between the places where the face turns clearly to one side, and at once to the other."""
    offsets = _offsets(points)
    clear = 1 + np.flatnonzero(np.abs(offsets) > max(_STANDS_OUT * _SPREAD_OF_OFFSETS * scatter, _LEAST_FEATURE))
    is_close = (np.diff(clear) <= _FEATURE_POINTS) | (np.abs(np.diff(points[clear])) < _FEATURE_LENGTH)
    start = 0
    runs = []
    for group in np.split(clear, 1 + np.flatnonzero(~is_close)):
        if len(np.unique(np.sign(offsets[group - 1]))) > 1:
            runs.append(np.arange(start, group[0] + 1))
            start = group[-1]
    runs.append(np.arange(start, len(points)))
    return (run for run in runs if len(run) >= _LEAST_POINTS_BESIDE_FEATURE)


def _fitted(face: Array, run: Indices, scatter: float) -> Survey | None:
    points = face[run]
    spaced = points[_spaced(points)]
    curve = fitted_curve(spaced, scatter, _SHORTEST_ARC)
    if curve is None:
        return None
    distances, offsets = positions_on(curve, points)
    spread = float(np.sqrt(np.mean(offsets**2)))
    farthest = float(np.abs(offsets).max())
    if spread > _WORST_FIT * scatter or farthest > max(_STANDS_OUT * max(scatter, spread), _LEAST_FEATURE):
        return None

    line, _ = curve.polyline(_CHORD_TURN, _LONGEST_CHORD)
    line = line[simplified(as_pairs(line), ROUNDING / 10)]
    line = _led_to(points[-1], _led_to(points[0], line)[::-1])[::-1]
    return Survey(int(run[0]), points, line, spread, farthest, tuple(_doubts(curve, distances, spaced, scatter)))


def _feature(face: Array, first: int, last: int, scatter: float) -> Survey:
    """A stretch as it is drawn, less the points that are in line but for their scatter, and would pass for steps."""
    points = face[first : last + 1]
    farthest = _IN_LINE * scatter
    is_kept = np.ones(len(points), dtype=bool)
    for start, end in pairwise(simplified(as_pairs(points), farthest)):
        is_curve = len(np.unique(np.sign(bends_of(np.diff(points[start : end + 1]))))) < 2
        is_kept[start + 1 : end] = is_curve
    is_kept[1:-1] |= np.abs(bends_of(np.diff(points))) > _SHARP_TURN
    return Survey(first, points, points[is_kept], scatter, farthest, is_feature=True)


def _led_to(start: complex, line: Array) -> Array:
    """The polyline, eased over so that it starts at this point."""
    distances = distances_along(line)
    fractions = np.maximum(1 - distances / min(_LEAST_EASING, distances[-1]), 0)
    return np.append(start, (line + fractions * (start - line[0]))[1:])


def _doubts(curve: Curve, distances: Array, points: Array, scatter: float) -> Iterator[Doubt]:
    """Of the inward bends, given how far along the curve each surveyed point is, and those that it was fitted to."""
    line, along = curve.polyline(_CHORD_TURN)
    for index, (place, half_length, turn) in enumerate(zip(curve.places, curve.half_lengths, curve.turns, strict=True)):
        if turn > -RE_ENTRANT:
            continue
        if half_length:
            is_doubtful = bool(np.count_nonzero(np.abs(distances - place) < half_length) < _LEAST_POINTS_ON_FILLET)
            if turn < -2 * RE_ENTRANT:
                is_doubtful = is_doubtful or may_be_chamfer(curve, points, index, scatter)
        else:
            gap = np.sort(np.abs(distances - place))[:2].sum()
            to_next_bend = np.delete(np.abs(curve.places - place) - curve.half_lengths, index).min(initial=np.inf)
            is_doubtful = gap > min(_SHORTEST_ARC, to_next_bend / _LEAST_GAPS_BESIDE_CORNER)
        if is_doubtful:
            yield Doubt(complex(np.interp(place, along, line)), -float(turn), is_corner=not half_length)
