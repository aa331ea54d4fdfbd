"""Zangar's fit to his electric-analogy measurements, and the rules that IS 1893 attaches to it."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, within
from fem.closed_form.rigid_dam import half_parabola, quarter_circle
from fem.errors import InputError

CODE_SHEAR = 0.726
CODE_MOMENT = 0.299
_PLUMB = 2e-3  # a batter under 1 in 500 is the rounding of a drawing, not a slope


def zangar_cm(angle: ArrayLike = 90.0) -> Array:
    """Zangar's largest pressure coefficient Cm for a face at `angle` degrees to the horizontal, 15 to 90.

    His chart is taken as the straight line between its ends, 0.735 and 0.165, after Agrawal (1963) section 2.26.
    """
    angle = within("angle", angle, 15, 90, "Zangar measured faces at these angles to the horizontal, in degrees")
    return np.asarray(0.735 - (0.735 - 0.165) * (90 - angle) / 75)[()]


def zangar(z: ArrayLike, *, angle: ArrayLike = 90.0) -> Load:
    """Zangar's curve p = (Cm/2)(z(2 − z) + √(z(2 − z))), exactly integrated; Deshpande (1975) eq. 2.2."""
    z = depth_ratio(z)
    return (half_parabola(z) + quarter_circle(z).scaled(0.5)).scaled(zangar_cm(angle))


def zangar_code(z: ArrayLike, *, angle: ArrayLike = 90.0) -> Load:
    """Zangar's curve with IS 1893's shear 0.726·p·z and moment 0.299·p·z²; Deshpande (1975) eqs. 2.3 and 2.4."""
    z = depth_ratio(z)
    pressure = zangar(z, angle=angle).pressure
    return Load(pressure, CODE_SHEAR * pressure * z, CODE_MOMENT * pressure * z**2)


def zangar_coefficients(z: ArrayLike) -> tuple[Array, Array]:
    """The exact shear/(p·z) and moment/(p·z²) of Zangar's curve, which the code fixes at 0.726 and 0.299."""
    z = np.maximum(depth_ratio(z), 1e-40)  # gives the limits 2/3 and 4/15 at the surface
    load = zangar(z)
    return load.force / (load.pressure * z), load.moment / (load.pressure * z**2)


def zangar_angle(face: ArrayLike, depth: float) -> float:
    """The angle to the horizontal, in degrees, of the plane face that stands for a compound one.

    `face` holds the points (x, y) of the upstream face from the heel to the crest, x downstream, and `depth` is the
    water's above the heel. A face that is vertical over half the dam's height or more counts as vertical; any other
    counts as the line from the heel to the waterline. Deshpande (1975) section 2.3.
    """
    points = within("face", face, -np.inf, np.inf)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2 or points[-1, 1] <= points[0, 1]:
        raise InputError("face must be two or more points [x, y], from the heel up to the crest")
    x, y = (points - points[0]).T
    height = y.max()
    if not 0 < depth <= height * (1 + 1e-9):
        raise InputError(f"depth = {depth:g} must be above 0 and no more than the face's height, {height:g}")
    run, rise = np.diff(x), np.diff(y)
    if rise[np.abs(run) <= _PLUMB * np.abs(rise)].sum() >= height / 2 * (1 - 1e-9):
        return 90.0
    level = min(depth, height)
    above = int(np.argmax(y >= level))
    offset = x[above] - run[above - 1] * (y[above] - level) / rise[above - 1]
    return 90.0 if abs(offset) <= _PLUMB * level else float(np.degrees(np.arctan2(level, offset)))
