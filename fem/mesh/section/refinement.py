"""Where a section's elements are smaller than the general size: at corners, at the water and in thin parts.

All is in the section's `Frame`, with points as x + iy.
"""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from fem.arrays import Array
from fem.mesh.core.chains import closed
from fem.mesh.core.nominal import RE_ENTRANT, nominal_face
from fem.mesh.core.plane import crossings, exterior_angles, sides
from fem.mesh.core.sizes import SizeField
from fem.mesh.section.frame import NEAR
from fem.mesh.section.outline import Outline

# Of the element size, per unit distance.
_GROWTH = 0.25
_FASTEST_GROWTH = 0.5

# Fractions of the general size.
_AT_CORNER = 0.2
_AT_WATERLINE = 0.25
_AT_TOE = 0.4
_LEAST_IN_THIN_PARTS = 0.15
_LEAST_AT_OPENING = 0.02

_BY_SHORT_SIDE = 1.5  # of that side's length
_ALONG_OPENING = 20  # elements
_ACROSS_THICKNESS = 3.3  # elements
_MOST_THICKNESS_SAMPLES = 1000

# The depth of the water, over an element's size.
_DEPTH_RATIO_AT_WATERLINE = 30
_DEPTH_RATIO_ON_WET_FACE = 10
_WET_SAMPLES_PER_DEPTH = 5
_MOST_WET_SAMPLES = 200


class _Refinement(NamedTuple):
    """A point, and the size of the elements there."""

    point: complex
    size: float


def section_sizes(
    outline: Outline, openings: Sequence[Array], water_levels: Sequence[float], default_size: float, size_ratio: float
) -> SizeField:
    """The sizes of the default mesh, all multiplied by `size_ratio`."""
    rings = [outline.corners, *openings]
    refinements = [
        _Refinement(outline.base[0], _AT_CORNER * default_size),
        _Refinement(outline.base[-1], _AT_TOE * default_size),
        *_at_corners(outline, openings, default_size),
        *_along_openings(openings, default_size),
        *(each for level in water_levels for each in _at_water(outline.upstream[::-1], level, default_size)),
        *_in_thin_parts(rings, default_size),
    ]
    return SizeField(
        sources=np.array([refinement.point for refinement in refinements]),
        wanted=np.array([refinement.size for refinement in refinements]) * size_ratio,
        growth=min(_GROWTH * size_ratio, _FASTEST_GROWTH),
        largest=default_size * size_ratio,
    )


def _at_corners(outline: Outline, openings: Sequence[Array], size: float) -> Iterator[_Refinement]:
    """Fine at the nominal re-entrant corners, where stress concentrates, and by sides much shorter than an element."""
    faces = [nominal_face(face, height=1.0) for face in (outline.downstream, outline.upstream)]
    on_rough = np.concatenate([face.points[face.on_rough] for face in faces])
    nominal_corners = np.concatenate([face.points[face.is_corner] for face in faces])
    for ring in [outline.corners, *openings]:
        is_drawn_corner = exterior_angles(ring) < -RE_ENTRANT
        for corner in ring[np.where(np.isin(ring, on_rough), np.isin(ring, nominal_corners), is_drawn_corner)]:
            yield _Refinement(corner, _AT_CORNER * size)
        for start, end in sides(ring):
            length = abs(end - start)
            if length < size / 2:
                yield _Refinement((start + end) / 2, max(_BY_SHORT_SIDE * length, _AT_CORNER * size))


def _along_openings(openings: Sequence[Array], size: float) -> Iterator[_Refinement]:
    """Enough elements along the wall of a gallery that is small beside the dam."""
    for opening in openings:
        wall = closed(opening)
        wanted = max(np.abs(np.diff(wall)).sum() / _ALONG_OPENING, _LEAST_AT_OPENING * size)
        if wanted < _AT_CORNER * size:
            yield from (_Refinement(corner, wanted) for corner in opening)


def _at_water(face: Array, level: float, size: float) -> Iterator[_Refinement]:
    """Fine at the waterline, where the pressure's slope is singular, and all over the face of shallow water.

    `face` runs from the heel up.
    """
    depth = level - face[0].imag
    if depth <= NEAR:
        return
    waterline = np.flatnonzero(face.imag >= level - NEAR)[0]
    yield _Refinement(face[waterline], min(_AT_WATERLINE * size, depth / _DEPTH_RATIO_AT_WATERLINE))

    wet_size = depth / _DEPTH_RATIO_ON_WET_FACE
    if wet_size < size:
        for point in _samples_along(face[: waterline + 1], depth / _WET_SAMPLES_PER_DEPTH):
            yield _Refinement(point, wet_size)


def _in_thin_parts(rings: Sequence[Array], size: float) -> Iterator[_Refinement]:
    """Three elements across the concrete, measured square to each side."""
    starts = np.concatenate(rings)
    ends = np.concatenate([np.roll(ring, -1) for ring in rings])
    perimeter = np.abs(ends - starts).sum()
    step = max(size / 3, perimeter / _MOST_THICKNESS_SAMPLES)

    for start, end in zip(starts, ends, strict=True):
        # A sharp tip is not a thin part, so the sides that adjoin this one do not count.
        is_apart = (starts != end) & (ends != start) & (starts != start)
        length = abs(end - start)
        inward_normal = 1j * (end - start) / length
        count = ceil(length / step)
        samples = start + (end - start) * (np.arange(count) + 0.5) / count
        for point in samples:
            distances, along_sides = crossings(point, point + inward_normal, starts, ends)
            is_opposite = is_apart & (distances > 0) & (np.abs(along_sides - 0.5) <= 0.5)
            thickness = distances[is_opposite].min(initial=np.inf)
            if thickness < _ACROSS_THICKNESS * size:
                yield _Refinement(point, max(thickness / _ACROSS_THICKNESS, _LEAST_IN_THIN_PARTS * size))


def _samples_along(path: Array, step: float) -> Array:
    distances = np.concatenate([[0], np.cumsum(np.abs(np.diff(path)))])
    count = min(_MOST_WET_SAMPLES, ceil(distances[-1] / step) + 1)
    return np.asarray(np.interp(np.linspace(0, distances[-1], count), distances, path))
