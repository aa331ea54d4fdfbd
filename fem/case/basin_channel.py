"""The outline of the water in a 2D channel, from its face and bed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import dist

from fem.case.polygon import XY, clean_polygon

_TOLERANCE = 1e-6  # of the depth


@dataclass(frozen=True)
class ChannelOutline:
    """Lines that join end to end, anticlockwise from the heel. `far_end` is empty where the bed reaches the surface."""

    sides: dict[str, tuple[XY, ...]]  # wet_face, surface, far_end, bed
    endless: bool


def channel_outline(
    face: Sequence[XY], bed: Sequence[XY], depth: float, length: float | None, extent: float
) -> ChannelOutline:
    """Cut face and bed at the surface and at the far end, and refuse lines that enclose no water."""
    if len(face) == 1:
        raise ValueError("`face` needs at least two points, from the heel up")
    face = face or ((0.0, 0.0), (0.0, depth))
    face = face[::-1] if face[0][1] > face[-1][1] else face
    heel, tolerance = face[0], _TOLERANCE * depth
    level = heel[1] + depth
    wet, reached = _up_to(face, 1, level, tolerance)
    if not reached:
        rise = max(y for _, y in face) - heel[1]
        raise ValueError(f"depth = {depth:.10g} m is above `face`, which rises {rise:.10g} m from the heel")

    distances = [distance for distance, _ in bed]
    if distances != sorted(distances) or min(distances, default=0) < 0:
        raise ValueError("`bed`: the distances from the heel must be positive and must not decrease")
    reach = length or max([*distances, *(heel[0] - x for x, _ in wet)]) + extent
    line = [(0.0, 0.0), *bed, (max([reach, *distances]), bed[-1][1] if bed else 0.0)]
    line, ashore = _up_to(_up_to(line, 0, reach, tolerance)[0], 1, depth, tolerance)
    floor = [(heel[0] - distance, heel[1] + height) for distance, height in reversed(line)]
    corner = (floor[0][0], level)
    sides = {
        "wet_face": tuple(wet),
        "surface": (wet[-1], corner),
        "far_end": () if ashore else (corner, floor[0]),
        "bed": tuple(floor),
    }
    if corner[0] >= wet[-1][0] - tolerance:
        raise ValueError("`face` meets the bed or the far end by the waterline, which leaves the water no surface")
    try:
        clean_polygon([point for side in sides.values() for point in side[:-1]])
    except ValueError as error:
        raise ValueError(f"the outline made of `face`, `bed` and the far end {str(error).partition(';')[0]}") from None
    return ChannelOutline(sides, length is None and not ashore)


def _up_to(line: Sequence[XY], axis: int, limit: float, tolerance: float) -> tuple[list[XY], bool]:
    """The line without repeated points, as far as it first reaches `limit` on this axis; and whether it does."""
    kept = [line[0]]
    for start, end in pairwise(line):
        if end[axis] >= limit - tolerance:
            share = min(1.0, (limit - start[axis]) / (end[axis] - start[axis]))
            other = start[1 - axis] + share * (end[1 - axis] - start[1 - axis])
            return [*kept, (other, limit) if axis else (limit, other)], True
        if dist(kept[-1], end) > tolerance:
            kept.append(end)
    return kept, False
