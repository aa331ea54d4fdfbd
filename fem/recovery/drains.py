"""Where the drains of a 2D dam discharge."""

from fem.case.dam_case import DamCase
from fem.recovery.pieces import Shape

_NEAR_LINE = 0.05  # of the dam's height: drains lean, so their gallery may stand this far beside their line


def discharge_level(shape: Shape, case: DamCase, heel_x: float) -> float | None:
    """The y given as `loads.drain_level`, or else the floor of the lowest gallery on or near the line of drains."""
    loads = case.loads
    if loads.drain_level is not None or loads.drain_distance is None:
        return loads.drain_level
    drain_x = heel_x + shape.downstream * loads.drain_distance
    reach = _NEAR_LINE * shape.height
    floors = [floor for least_x, most_x, floor in galleries(shape) if least_x - reach <= drain_x <= most_x + reach]
    return min(floors, default=None)


def galleries(shape: Shape) -> list[tuple[float, float, float]]:
    """The least and greatest x of each opening, and the y of its floor, m."""
    return [(float(x.min()), float(x.max()), float(y.min())) for x, y in (wall.T for wall in shape.walls())]
