"""Plane polygons as people type them: tidied, or refused with the place of the fault."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import dist

from fem.limits import MAX_OUTLINE_POINTS

XY = tuple[float, float]
Edge = tuple[XY, XY]

_TOLERANCE = 1e-8  # of the polygon's size


def edges(polygon: Sequence[XY]) -> Iterator[Edge]:
    return zip(polygon, [*polygon[1:], polygon[0]], strict=True)


def area(polygon: Sequence[XY]) -> float:
    """The area, positive if the corners run anticlockwise."""
    return sum(_turn(polygon[0], a, b) for a, b in edges(polygon)) / 2


def contains(polygon: Sequence[XY], point: XY) -> bool:
    x, y = point
    crossings = sum(
        (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0) for (x0, y0), (x1, y1) in edges(polygon)
    )
    return crossings % 2 == 1


def clean_polygon(points: Sequence[XY]) -> tuple[XY, ...]:
    """The same polygon without repeated or collinear points, anticlockwise from its lowest, then leftmost, corner."""
    if len(points) > MAX_OUTLINE_POINTS:
        raise ValueError(f"has {len(points):,} points; the limit is {MAX_OUTLINE_POINTS:,}")
    tolerance = _TOLERANCE * max((dist(points[0], point) for point in points), default=0.0)
    corners = [a for a, b in edges(points) if dist(a, b) > tolerance] if points else []
    index = 0
    while index < len(corners) and len(corners) > 2:
        before, here, after = corners[index - 1], corners[index], corners[(index + 1) % len(corners)]
        if _on_edge(here, (before, after), tolerance):
            del corners[index]
        else:
            index += 1
    if len(corners) < 3:
        raise ValueError("needs at least three corners that are not on one line")
    sides = list(edges(corners))
    for (i, first), (j, second) in combinations(enumerate(sides), 2):
        if 1 < j - i < len(sides) - 1 and _meet(first, second, tolerance):
            raise ValueError(
                f"crosses itself: the edge {_show(first)} meets the edge {_show(second)}; "
                "list the corners in their order around the section"
            )
    if abs(area(corners)) <= tolerance * dist(*sides[0]):
        raise ValueError("encloses no area")
    if area(corners) < 0:
        corners.reverse()
    start = corners.index(min(corners, key=lambda corner: (corner[1], corner[0])))
    return (*corners[start:], *corners[:start])


def check_openings(outline: Sequence[XY], openings: Sequence[Sequence[XY]]) -> None:
    """Refuse an opening that is not strictly inside the outline and clear of the others."""
    tolerance = _TOLERANCE * max(dist(outline[0], point) for point in outline)

    def touch(one: Sequence[XY], other: Sequence[XY]) -> bool:
        return any(_meet(a, b, tolerance) for a in edges(one) for b in edges(other))

    for number, opening in enumerate(openings, 1):
        if touch(outline, opening) or not contains(outline, opening[0]):
            raise ValueError(f"`openings`: opening {number} is not wholly inside the outline")
    for (i, one), (j, other) in combinations(enumerate(openings, 1), 2):
        if touch(one, other) or contains(one, other[0]) or contains(other, one[0]):
            raise ValueError(f"`openings`: openings {i} and {j} overlap")


def _turn(a: XY, b: XY, c: XY) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _on_edge(point: XY, edge: Edge, tolerance: float) -> bool:
    length = dist(*edge)
    return abs(_turn(*edge, point)) <= tolerance * length and max(dist(end, point) for end in edge) <= length


def _meet(one: Edge, other: Edge, tolerance: float) -> bool:
    (a, b), (c, d) = one, other
    if max(a[1], b[1]) + tolerance < min(c[1], d[1]) or max(c[1], d[1]) + tolerance < min(a[1], b[1]):
        return False
    if _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0:
        return True
    return any(_on_edge(end, other, tolerance) for end in one) or any(_on_edge(end, one, tolerance) for end in other)


def _show(edge: Edge) -> str:
    return " to ".join(f"({x:.10g}, {y:.10g})" for x, y in edge)
