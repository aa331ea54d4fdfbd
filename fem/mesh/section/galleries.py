"""The openings of a section as they are meshed: a round wall that was drawn with a few chords becomes round again.

Stress is singular between two chords, and too low along each, so neither is that of the wall that was meant.
All is in the section's `Frame`, with points as x + iy.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from fem.arrays import Array
from fem.mesh.core.nominal import RE_ENTRANT
from fem.mesh.core.plane import exterior_angles, nearest_on, sides
from fem.mesh.section.frame import Frame
from fem.warning import Quantity, Sentence

_LEAST_BEND = np.radians(1)
_GREATEST_BEND = np.radians(37)  # five chords to a half circle; an octagon, or a chamfer of 45°, is built as drawn
_UNEQUAL_CHORDS = 1.6  # the greatest ratio of two that follow one another on a curve
_CHORD_TURN = np.radians(5)  # as they are meshed
_CLEARANCE = 3  # of any other line from a curve, in the rise of an arc over its chord


def with_round_walls(openings: Sequence[Array], others: Sequence[Array], frame: Frame) -> tuple[list[Array], list[str]]:
    """The openings, which run clockwise, with arcs through the points of their curves; and a note of each such opening.

    One stays as it is drawn if another, or one of the `others` polygons, comes close to its curve.
    """
    meshed = list(openings)
    notes: list[str] = []
    for index, opening in enumerate(openings):
        sweeps = _sweeps(opening)
        if not sweeps.any():
            continue
        arcs = [_arc(start, end, sweep) for (start, end), sweep in zip(sides(opening), sweeps, strict=True)]
        rise = (np.abs(np.roll(opening, -1) - opening) / 2 * np.tan(sweeps / 4)).max()
        added = np.concatenate([arc[1:] for arc in arcs])
        if all(_gap(added, other) > _CLEARANCE * rise for other in [*others, *meshed[:index], *meshed[index + 1 :]]):
            meshed[index] = np.concatenate(arcs)
            notes.append(_note(opening, rise, frame))
    return meshed, notes


def _sweeps(opening: Array) -> Array:
    """The angle of the arc that stands for the side after each corner, in radians; zero for a side that stays.

    A curve is three or more like chords that bend the same way.
    """
    bends = -exterior_angles(opening)
    after = np.abs(np.roll(opening, -1) - opening)
    before = np.roll(after, 1)
    is_smooth = (bends > _LEAST_BEND) & (bends < _GREATEST_BEND)
    is_smooth &= np.maximum(before, after) < _UNEQUAL_CHORDS * np.minimum(before, after)
    on_curve = is_smooth & (np.roll(is_smooth, 1) | np.roll(is_smooth, -1))
    if not (bends[on_curve] > RE_ENTRANT).any():
        return np.zeros(len(opening))

    curvatures = np.where(on_curve, 2 * bends / (before + after), 0)
    ends_on_curve = on_curve.astype(int) + np.roll(on_curve, -1)
    return np.asarray(after * (curvatures + np.roll(curvatures, -1)) / np.maximum(ends_on_curve, 1))


def _arc(start: complex, end: complex, sweep: float) -> Array:
    """The points of an arc that turns clockwise by `sweep`, without its end."""
    count = ceil(sweep / _CHORD_TURN - 0.01)
    if count < 2:
        return np.array([start])
    turned = np.exp(-1j * sweep * np.arange(count) / count)
    return np.asarray(start + (end - start) * (turned - 1) / (np.exp(-1j * sweep) - 1))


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
