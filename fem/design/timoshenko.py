"""Natural modes of a cantilever of any taper, with shear deformation and rotary inertia."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fem.arrays import Array
from fem.design.profile import STEPS, Strips

_SEGMENTS = STEPS // 2  # so that strips end at each segment's ends and middle


@dataclass(frozen=True)
class BeamModes:
    """Modes, longest period first, each with a deflection of 1 at the top."""

    periods: Array
    participation: Array
    heights: Array  # from the root to the top
    deflection: Array  # (heights, modes)
    rotation: Array


def beam_modes(strips: Strips, span: tuple[float, float], added: Array, shear_factor: float, count: int) -> BeamModes:
    """Solve Deshpande's eqs. 3.1 and 3.2 between the heights `span`; `added` holds rows of (height, mass).

    Masses are lumped as in his section 3.2. A cantilever is statically determinate, so its flexibility is an integral
    over the strips, and an eigensolver takes the place of his trial frequencies.
    """
    root, top = span
    length = top - root
    y = strips.points[:, 1] - root
    stations = (np.arange(_SEGMENTS) + 0.5) * length / _SEGMENTS

    def lumped(heights: Array, amounts: Array) -> Array:
        segment = np.clip(heights / length * _SEGMENTS, 0, _SEGMENTS - 1).astype(int)
        return np.bincount(segment, amounts * (heights > 0), _SEGMENTS)

    def below_both(compliance: Array) -> Array:
        sums = np.append(0, np.cumsum(compliance * strips.thickness * (y > 0)))[np.searchsorted(y, stations)]
        return np.asarray(np.minimum.outer(sums, sums))

    # By unit loads: ∫(yᵢ − y)(yⱼ − y)/EI + 1/κGA between forces, ∫(yᵢ − y)/EI across, ∫1/EI between couples.
    j0, j1, j2 = (below_both(y**power / strips.bending_stiffness) for power in range(3))
    across = stations[:, None] * j0 - j1
    sway = across * stations - stations[:, None] * j1 + j2 + below_both(1 / (shear_factor * strips.shear_stiffness))
    flexibility = np.block([[sway, across], [across.T, j0]])

    mass = lumped(y, strips.mass) + lumped(added[:, 0] - root, added[:, 1])
    roots = np.sqrt(np.concatenate([mass, lumped(y, strips.rotary_inertia)]))
    last = len(roots) - 1
    squares, vectors = linalg.eigh(roots[:, None] * flexibility * roots, subset_by_index=(last + 1 - count, last))
    shapes = (flexibility @ (roots[:, None] * vectors / squares))[:, ::-1]

    deflection, rotation = (
        np.vstack([np.zeros(count), part, 1.5 * part[-1] - 0.5 * part[-2]]) for part in np.split(shapes, 2)
    )
    tip = deflection[-1]
    heights = root + np.concatenate([[0], stations, [length]])
    participation = mass @ shapes[:_SEGMENTS] * tip
    return BeamModes(2 * np.pi * np.sqrt(squares[::-1]), participation, heights, deflection / tip, rotation / tip)
