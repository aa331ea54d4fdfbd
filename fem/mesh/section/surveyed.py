"""An outline whose surveyed stretches are replaced by the lines and arcs that fit them, and zones that follow it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fem.arrays import Array
from fem.mesh.core.line_fit import distances_along
from fem.mesh.core.plane import as_pairs, crosses_itself, nearest_on
from fem.mesh.core.survey import Survey, missed_roots, surveys_of
from fem.mesh.section.frame import NEAR, Frame
from fem.mesh.section.outline import Outline
from fem.mesh.section.remarks import corner_or_fillet, root_between_points
from fem.mesh.section.rounding import RoundedCurve, outline_rounded, rounded_curves, unrounded
from fem.warning import Quantity, RunWarning, Sentence

_BAND = 2  # round a fitted stretch, in the farthest offset of its points
_ON_FACE = 10 * NEAR  # a zone's corner that is typed with few digits


def without_scatter(
    outline: Outline, openings: Sequence[Array], zones: Sequence[Array], frame: Frame
) -> tuple[Outline, list[Array]]:
    """The outline and the zones that are meshed.

    A stretch stays as it is drawn if an opening, or a zone that does not reach it, lies within its scatter.
    """
    faces = {"downstream": outline.downstream, "upstream": outline.upstream}
    rounded = {name: list(rounded_curves(face, frame)) for name, face in faces.items()}
    surveys = {
        name: [survey for survey in _fits(face, rounded[name], frame) if _is_free(survey, openings, zones)]
        for name, face in faces.items()
    }
    fitted = {name: _with_fits(face, surveys[name]) for name, face in faces.items()}
    paths = [outline.base, fitted["downstream"], outline.crest, fitted["upstream"]]
    corners = np.concatenate([path[:-1] for path in paths])
    if any(surveys.values()) and crosses_itself(as_pairs(corners)):
        surveys = {name: [] for name in faces}

    warnings = [
        warning for name, face in faces.items() for warning in _doubts(name, face, rounded[name], surveys[name], frame)
    ]
    outline = replace(outline, warnings=tuple(warnings))
    every = [*surveys["downstream"], *surveys["upstream"]]
    if not every:
        return outline, list(zones)

    for survey in every:
        zones = [_following(zone, survey) for zone in zones]
    notes = [_note(name, found, frame) for name, found in surveys.items() if found]
    slack = _BAND * max(survey.farthest for survey in every)
    return replace(outline, corners=corners, notes=(*outline.notes, *notes), slack=slack), list(zones)


def _fits(face: Array, rounded: list[RoundedCurve], frame: Frame) -> list[Survey]:
    """Of a face's rounded curves, and of the surveyed stretches that are clear of them, in order."""
    curves = unrounded(face, rounded, frame)
    surveys = [
        survey
        for survey in surveys_of(face)
        if all(survey.last <= curve.first or curve.last <= survey.first for curve in curves)
    ]
    return sorted([*curves, *surveys], key=lambda survey: survey.first)


def _doubts(
    name: str, face: Array, rounded: list[RoundedCurve], surveys: list[Survey], frame: Frame
) -> Iterator[RunWarning]:
    """Of each place where a face's points leave its shape open."""
    for curve in rounded:
        if not any(survey.is_unrounded and survey.first <= curve.first < survey.last for survey in surveys):
            yield outline_rounded(name, curve, frame)
    for survey in surveys:
        for doubt in survey.doubts:
            yield corner_or_fillet(name, frame.place(doubt.place), doubt.turn, corners=int(doubt.is_corner))
    for root in missed_roots(face, [survey for survey in surveys if not survey.is_unrounded]):
        yield root_between_points(name, frame.place(root.place), frame.height * root.spacing, frame.height * root.depth)


def _is_free(survey: Survey, openings: Sequence[Array], zones: Sequence[Array]) -> bool:
    """Whether a stretch can be moved without meeting anything, and stays between the base and the crest."""
    held = [*openings, *(zone[_places(zone, survey.drawn)[1] > _ON_FACE] for zone in zones)]
    is_clear = all((_places(points, survey.fitted)[1] > _BAND * survey.farthest).all() for points in held)
    heights = survey.fitted[1:-1].imag
    return is_clear and bool(((heights > NEAR) & (heights < 1 - NEAR)).all())


def _with_fits(face: Array, surveys: list[Survey]) -> Array:
    for survey in reversed(surveys):
        face = np.concatenate([face[: survey.first], survey.fitted, face[survey.last + 1 :]])
    return face


def _following(zone: Array, survey: Survey) -> Array:
    """A zone's polygon, with its corners and sides that are on a surveyed stretch moved onto the fitted one."""
    on_drawn, gaps = _places(zone, survey.drawn)
    is_on = gaps <= _ON_FACE
    on_fitted, _ = _places(zone, survey.fitted)
    drawn_distances = distances_along(survey.drawn)
    fitted_distances = distances_along(survey.fitted)
    moved = np.where(is_on, np.interp(on_fitted, fitted_distances, survey.fitted), zone)

    # Both run anticlockwise. A side is along the face unless it leaves the band, as one across the concrete does.
    is_along = is_on & np.roll(is_on, -1) & (np.roll(on_drawn, -1) > on_drawn)
    for side in np.flatnonzero(is_along):
        ends = [side, (side + 1) % len(zone)]
        passed = survey.drawn[(drawn_distances > on_drawn[ends[0]]) & (drawn_distances < on_drawn[ends[1]])]
        is_along[side] = (_places(passed, zone[ends])[1] <= _BAND * survey.farthest).all()

    corners = []
    for index, corner in enumerate(moved):
        if not (is_along[index] and is_along[index - 1]):
            corners.append(corner)
        if is_along[index]:
            start, end = on_fitted[index], on_fitted[(index + 1) % len(zone)]
            is_passed = (fitted_distances >= start - NEAR) & (fitted_distances < end - NEAR)
            corners += list(survey.fitted[is_passed])
    polygon = np.array(corners, dtype=complex)
    return np.asarray(polygon[np.abs(polygon - np.roll(polygon, 1)) > NEAR])


def _places(points: Array, line: Array) -> tuple[Array, Array]:
    """For each point, the distance along a polyline to the nearest point of it, and the gap between the two."""
    nearest = nearest_on(points[:, None], line[:-1], line[1:])
    edges = np.abs(nearest - points[:, None]).argmin(axis=1)
    feet = nearest[np.arange(len(points)), edges]
    return distances_along(line)[edges] + np.abs(feet - line[edges]), np.abs(feet - points)


def _note(name: str, surveys: list[Survey], frame: Frame) -> str:
    levels = frame.origin[1] + frame.height * np.concatenate([survey.drawn for survey in surveys]).imag
    return Sentence(
        "Between y = {low:.1f} and {high:.1f} the points of the {name} face scatter by about {scatter:.2g}, as "
        "surveyed or rounded ones do. The straight lines and arcs that fit them were meshed in their place; the "
        "farthest point is {farthest:.2g} off. The concentration of stress at each small bump is left out, and so is "
        "any notch that falls between two points. A neck that was built as several flat facets passes for an arc, "
        "which can lower its stress by about 5%.",
        low=Quantity(levels.min(), "length"),
        high=Quantity(levels.max(), "length"),
        name=name,
        scatter=Quantity(frame.height * max(survey.scatter for survey in surveys), "length"),
        farthest=Quantity(frame.height * max(survey.farthest for survey in surveys), "length"),
    )
