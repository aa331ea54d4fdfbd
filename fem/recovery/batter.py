"""The batter of the faces at the ends of the cuts, from which the gravity-method stress along a face follows."""

import numpy as np

from fem.arrays import Array
from fem.mesh.core.nominal import NominalFace
from fem.mesh.core.plane import as_complex, nearest_on
from fem.recovery.outline import Outline
from fem.results.governing import FLATTEST_BATTER

_SAME_X = 1e2  # in offsets
_FLATTEST_FACE = 4.0  # a greater batter is that of a berm, a deck or an apron, laid to a fall
_SAME_BATTER = 1.05  # the ratio of two that differ only by a survey's scatter
_LEAST_FACE = 0.1  # the rise of a face of the structure, in heights of the dam
_FROM_LEDGE_TO_FACE = (0.04, 0.15)  # the rise, in heights of the dam; the first is what the zone of a corner spans
_AS_LEDGE = 2  # times the flattest batter of a face


def face_batters(outline: Outline, ends: Array, on_base: Array, offset: float) -> Array:
    """The nominal face's horizontal run per unit rise at each of these points of the outline, (points, 2).

    A point `on_base` is the heel or the toe. The outline is read a tiny `offset` above and below each point.
    """
    faces = [chain.nominal for chain in outline.chains]
    rough_faces = [face for face in faces if face.is_rough.any()]
    height = float(np.ptp(outline.start[:, 1]))
    flattest = _flattest_in_survey(faces, height) if outline.is_surveyed else FLATTEST_BATTER
    batters = _drawn_batters(outline, ends, on_base, offset)
    for row, point in enumerate(as_complex(ends)):
        rough_batter = _rough_batter(rough_faces, point, _SAME_X * offset)
        if rough_batter is not None:
            batters[row] = rough_batter
        if batters[row] > _FLATTEST_FACE:
            batters[row] = _batter_beside_ledge(faces, point, batters[row], _FLATTEST_FACE)
        if batters[row] > flattest:
            batters[row] = _batter_of_flare(faces, point, batters[row], flattest, height)
    return batters


def _flattest_in_survey(faces: list[NominalFace], height: float) -> float:
    """The flattest batter of the structure's own faces. A flatter edge only joins two surveyed points."""
    batters = np.concatenate([_batters(face) for face in faces])
    rises = np.concatenate([np.abs(np.diff(face.points.imag)) for face in faces])
    flattest_first = np.argsort(-batters)
    is_beyond_ledges = np.cumsum(rises[flattest_first]) > _LEAST_FACE * height
    return min(_SAME_BATTER * float(batters[flattest_first[is_beyond_ledges.argmax()]]), FLATTEST_BATTER)


def _drawn_batters(outline: Outline, ends: Array, on_base: Array, offset: float) -> Array:
    """At a change of slope the flatter side decides, since the stress along a face grows with its batter."""
    shifts = np.column_stack([np.full(len(ends), offset), np.where(on_base, offset, -offset)])
    crossings = outline.crossings((ends[:, 1:] + shifts).ravel())
    point = crossings.level // 2
    gaps = np.abs(crossings.x - ends[point, 0])
    least_gaps = np.full(len(ends), np.inf)
    np.minimum.at(least_gaps, point, gaps)
    is_nearest = gaps <= least_gaps[point] + _SAME_X * offset
    batters = np.zeros(len(ends))
    np.maximum.at(batters, point[is_nearest], np.abs(crossings.run[is_nearest]))
    return batters


def _rough_batter(faces: list[NominalFace], point: complex, tolerance: float) -> float | None:
    """The batter of the nominal face, on its flatter side; None unless the point is on a rough stretch."""
    for face in faces:
        touching = _gaps(face, point) <= tolerance
        if face.is_rough[touching].any():
            return float(_batters(face)[touching].max())
    return None


def _batter_of_flare(faces: list[NominalFace], point: complex, batter: float, flattest: float, height: float) -> float:
    """The batter that counts on a run of edges flatter than `flattest`, such as a haunch or a flare at the toe.

    A tall one is a face of the structure, and keeps its own. A low one at a corner has `flattest` at most, and the
    flatter it is, the more it is a ledge, with the batter of the face beside it. Nowhere does the value jump.
    """
    rise = _rise_at_corner(faces, point, flattest)
    beside = _batter_beside_ledge(faces, point, batter, flattest)
    if_low = np.interp(batter, [flattest, _AS_LEDGE * flattest], [flattest, beside])
    return float(np.interp(rise / height, _FROM_LEDGE_TO_FACE, [if_low, batter]))


def _rise_at_corner(faces: list[NominalFace], point: complex, flattest: float) -> float:
    """Of the run of flat edges that is nearest to a point, m; infinite unless it has a corner."""
    if not faces:
        return np.inf
    face = min(faces, key=lambda face: _gaps(face, point).min())
    is_flat = _batters(face) > flattest
    edge = np.where(is_flat, _gaps(face, point), np.inf).argmin()
    runs = np.cumsum(~is_flat)
    edges = np.flatnonzero(is_flat & (runs == runs[edge]))
    if not len(edges):
        return np.inf
    ends = slice(edges[0], edges[-1] + 2)
    return float(np.ptp(face.points[ends].imag)) if face.is_corner[ends].any() else np.inf


def _batter_beside_ledge(faces: list[NominalFace], point: complex, batter: float, flattest: float) -> float:
    """The batter of the nearest edge that is no ledge: beam theory says nothing of the stress along a ledge."""
    if not faces:
        return batter
    face = min(faces, key=lambda face: _gaps(face, point).min())
    batters = _batters(face)
    steep = batters <= flattest
    if not steep.any():
        return batter
    return float(batters[steep][_gaps(face, point)[steep].argmin()])


def _gaps(face: NominalFace, point: complex) -> Array:
    """The distance from the point to each edge."""
    return np.asarray(np.abs(nearest_on(point, face.points[:-1], face.points[1:]) - point))


def _batters(face: NominalFace) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.abs(face.directions.real / face.directions.imag))
