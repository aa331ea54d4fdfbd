"""Rules that combine the peaks of modes."""

from typing import Literal

import numpy as np

from fem.arrays import Array


def correlation(frequencies: Array, damping: Array, rule: Literal["cqc", "srss"]) -> Array:
    """ρ of the peak √(Σ ρᵢⱼ rᵢ rⱼ). CQC is Der Kiureghian's, for modes of unequal damping under white noise."""
    if rule == "srss":
        return np.eye(len(frequencies))
    damping = np.maximum(damping, 1e-9)  # undamped modes are uncorrelated unless their frequencies coincide
    r, a, b = frequencies[None, :] / frequencies[:, None], damping[:, None], damping[None, :]
    above = 8 * np.sqrt(a * b) * (a + r * b) * r**1.5
    return np.asarray(above / ((1 - r**2) ** 2 + 4 * a * b * r * (1 + r**2) + 4 * (a**2 + b**2) * r**2))
