"""The openings of a section as they are meshed: a round wall that was drawn with a few chords becomes round again.

Stress is singular between two chords, and too low along each, so neither is that of the wall that was meant.
All is in the section's `Frame`, with points as x + iy.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from fem.arrays import Array
from fem.mesh.core.nominal import RE_ENTRANT
from fem.mesh.core.plane import exterior_angles, nearest_on
from fem.mesh.section.frame import Frame
from fem.warning import Quantity, Sentence

_LEAST_BEND = np.radians(1)
_GREATEST_BEND = np.radians(37)  # five chords to a half circle; an octagon, or a chamfer of 45°, is built as drawn
_GREATEST_AT_TIP = np.radians(50)  # between two smooth bends, as at the end of an ellipse
_UNEQUAL_CHORDS = 1.6  # the greatest ratio of two that follow one another on a curve
_CHORD_TURN = np.radians(5)  # as they are meshed
_CLEARANCE = 3  # of any other line from a curve, in the rise of an arc over its chord


def with_round_walls(
    openings: Sequence[Array], outline: Array, zones: Sequence[Array], frame: Frame
) -> tuple[list[Array], list[str]]:
    """The openings, which run clockwise, with arcs through the points of their curves; and a note of each such opening.

    One stays as it is drawn if another, the outline or a zone's corner comes close to its curve.
    """
    meshed = list(openings)
    notes: list[str] = []
    for index, opening in enumerate(openings):
        leaving, arriving = _tangents(opening)
        if not leaving.any():
            continue
        following = np.roll(opening, -1)
        arcs = list(map(_arc, opening, following, leaving, arriving))
        rise = (np.abs(following - opening) / 2 * np.tan((leaving + arriving) / 4)).max()
        added = np.concatenate([arc[1:] for arc in arcs])
        gaps = [_gap(added, ring) for ring in [outline, *meshed[:index], *meshed[index + 1 :]]]
        gaps += [_gap(zone, opening) for zone in zones]
        if min(gaps) > _CLEARANCE * rise:
            meshed[index] = np.concatenate(arcs)
            notes.append(_note(opening, rise, frame))
    return meshed, notes


def _tangents(opening: Array) -> tuple[Array, Array]:
    """The angles between each side and its curve, at its start and at its end, in radians; zero for a side that stays.

    A curve is three or more like chords that bend the same way. Its tangent at a point is that of the circle through
    the point and its neighbours.
    """
    bends = -exterior_angles(opening)
    after = np.abs(np.roll(opening, -1) - opening)
    before = np.roll(after, 1)
    are_alike = np.maximum(before, after) < _UNEQUAL_CHORDS * np.minimum(before, after)
    is_smooth = are_alike & (bends > _LEAST_BEND) & (bends < _GREATEST_BEND)
    is_smooth |= np.roll(is_smooth, 1) & np.roll(is_smooth, -1) & are_alike & (bends > 0) & (bends < _GREATEST_AT_TIP)
    on_curve = is_smooth & (np.roll(is_smooth, 1) | np.roll(is_smooth, -1))
    if not (bends[on_curve] > RE_ENTRANT).any():
        return np.zeros(len(opening)), np.zeros(len(opening))

    leaving = np.where(on_curve, bends * after / (before + after), 0)
    arriving = np.roll(np.where(on_curve, bends - leaving, 0), -1)
    return np.where(leaving, leaving, arriving), np.where(arriving, arriving, leaving)


def _arc(start: complex, end: complex, leaving: float, arriving: float) -> Array:
    """The points, without the last, of the cubic that turns clockwise at these angles to its chord.

    If the two are equal it is a circular arc, to within 0.001% of the radius.
    """
    count = max(ceil((leaving + arriving + 3 * abs(leaving - arriving)) / _CHORD_TURN - 0.01), 1)
    handle = (end - start) / (3 * np.cos((leaving + arriving) / 4) ** 2)
    controls = [start, start + handle * np.exp(1j * leaving), end - handle * np.exp(-1j * arriving), end]
    t = np.arange(count) / count
    return np.asarray(np.column_stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls)


def _gap(points: Array, polygon: Array) -> float:
    """From the nearest of these points to a polygon's sides."""
    nearest = nearest_on(points[:, None], polygon, np.roll(polygon, -1))
    return float(np.abs(nearest - points[:, None]).min(initial=np.inf))


def _note(opening: Array, rise: float, frame: Frame) -> str:
    return Sentence(
        "The opening at {place:.5g} has a curve drawn as chords. It was meshed as arcs through the same points, which "
        "lie up to {rise:.2g} outside them.",
        place=Quantity.place(frame.place(opening.mean())),
        rise=Quantity(frame.height * rise, "length"),
    )
