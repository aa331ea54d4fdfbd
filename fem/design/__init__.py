"""Beam and code methods, stability and performance criteria. A case's checks are in `result.design`."""

from fem.design.newmark import sliding_block
from fem.design.similitude import prototype_period

__all__ = ["prototype_period", "sliding_block"]
