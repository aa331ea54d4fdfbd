"""Accelerations that no earthquake has produced, which mostly come from a slip of units."""

from fem.constants import GRAVITY
from fem.errors import InputError

# In g. The strongest shaking yet recorded is about 4 g.
_WEAK, _STRONG, _IMPOSSIBLE = 0.005, 2.0, 10.0


def check_peak(peak: float, subject: str) -> tuple[str, ...]:
    """Warn of a peak ground acceleration (m/s²) that is unlikely, and refuse one that is impossible."""
    in_g = abs(peak) / GRAVITY
    finding = f"{subject} has a peak ground acceleration of {in_g:.3g} g"
    if not in_g <= _IMPOSSIBLE:
        raise InputError(f"{finding}, and no earthquake reaches {_IMPOSSIBLE:g} g; check its units and scale")
    if in_g > _STRONG:
        return (f"{finding}, above the {_STRONG:g} g that few earthquakes reach; check its units and scale.",)
    if in_g < _WEAK:
        return (f"{finding}, below the {_WEAK:g} g that could matter to a dam; check its units and scale.",)
    return ()
