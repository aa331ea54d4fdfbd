"""Housner's (1954) approximations for dams before endless, incompressible water, sections 9 to 13.

Each confines the water between membranes parallel to the face and makes its kinetic energy least, so that the force on
a rigid face is never too small. The formulas are derived from those constraints; docstrings note where print differs.
"""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, face_angle, size_ratio, within
from fem.closed_form.profiles import band, gauss, resultants
from fem.closed_form.rigid_dam import half_parabola
from fem.closed_form.series import superpose

_ROOT3 = np.sqrt(3)


def housner_sloping(z: ArrayLike, *, angle: ArrayLike) -> Load:
    """A plane face at 1° to 90° to the horizontal: eqs. 68 and 69 from 45° up, and eqs. 75 and 76 below.

    The constant c of the flat range is derived anew: the printed one has cos φ twice where the balance of the
    dividing membrane gives ± sin φ. With the derived one the two ranges give the same force at 45°.
    """
    z, phi = depth_ratio(z), face_angle(angle)
    sine, cosine, tangent = np.sin(phi), np.cos(phi), np.tan(np.minimum(phi, np.pi / 4))
    power = np.sqrt(1 + 3 * tangent**2) - 1
    share, lean = power / (power + 2), cosine**2 / sine
    c = -share / (2 * tangent**2 * (1 / _ROOT3 + sine / 2) + sine - lean * share)
    steep = phi >= np.pi / 4
    curved = np.where(steep, _ROOT3 / sine, power / tangent * (1 - c * lean))
    straight = np.where(steep, -cosine / sine, c * cosine)
    return band(z, 0.0, 1.0, [0.0, curved + straight, -curved / 2])


def housner_canyon(z: ArrayLike, *, width: ArrayLike, bottom_width: ArrayLike, angle: ArrayLike = 90.0) -> Load:
    """A face at 45° to 90° across a trapezoidal canyon, `width` wide at the surface; eqs. 78 and 79.

    A `bottom_width` of 0 is a triangle. The pressure is the mean across the canyon, and the force and moment are the
    whole face's over `width`. The method suits narrow canyons; its error grows with the banks' flare.
    """
    z, top, phi = depth_ratio(z), size_ratio("width", width)[..., None], face_angle(angle, 45.0)[..., None]
    floor = within("bottom_width", bottom_width, 0, np.inf, "in water depths")[..., None]
    ratio = within("bottom_width / width", floor / top, 0, 1, "a canyon narrows downward")
    flare = 1 + ((top - floor) / 2 * np.sin(phi)) ** 2 / 3
    points, weights = gauss(48)

    def breadth(height: Array, ratio: Array) -> Array:
        return np.asarray(ratio + (1 - ratio) * height)

    def rise(height: Array, ratio: Array) -> Array:
        """The area below `height` over the breadth there."""
        return np.asarray(height / 2 * (1 + ratio / np.maximum(breadth(height, ratio), 1e-300)))

    inertia = flare * (rise(points, ratio) ** 2 * breadth(points, ratio) * weights).sum(-1, keepdims=True)
    decay = np.sqrt((1 + ratio) / 2 / inertia)

    def pressure(depths: Array) -> Array:
        lift = depths * (rise(1 - depths[..., None] * points, ratio[..., None]) @ weights)
        return np.asarray((decay * flare * lift - depths * np.cos(phi)) / np.sin(phi))

    force, moment = resultants(z, lambda depths: pressure(depths) * breadth(1 - depths, ratio))
    return Load(pressure(z[..., None])[..., 0][()], force, moment)


def housner_stepped(z: ArrayLike, *, step_depth: ArrayLike, setback: ArrayLike) -> Load:
    """Two vertical faces, the upper one `setback` downstream of the lower from `step_depth` up; eqs. 80 and 81.

    The load on the level step itself is left out.
    """
    z, upper = depth_ratio(z), within("step_depth", step_depth, 1e-3, 1 - 1e-3, "in water depths")
    x = _ROOT3 * within("setback", setback, 0, 1e4, "in water depths") / upper
    lower = 1 - upper
    k11, k12, k22 = upper**3 / 3, upper**2 * lower / 2, upper * lower**2 + lower**3 / 3
    z11, z12, z22 = _two_layers(upper, lower, k11, k12, k22)
    shelf, tanh, sech = upper**2 / _ROOT3, np.tanh(x), 2 * np.exp(-x) / (1 + np.exp(-2 * x))
    edge = (shelf * sech - z12 * tanh) / (shelf + z11 * tanh)  # the upper layer's acceleration over the step's edge
    above, below = z11 * edge + z12, z12 * edge + z22
    squeeze_above, squeeze_below = _solve(k11, k12, k22, above, below)
    slope = 3 * (shelf * tanh + above * sech) / upper**2
    at_step = upper**2 / 2 * squeeze_above + upper * lower * squeeze_below
    on_top = band(z, 0.0, upper, [0.0, slope, -slope / (2 * upper)])
    return on_top + band(z, upper, 1.0, [at_step, lower * squeeze_below, -squeeze_below / 2])


def housner_segmental(z: ArrayLike, *, break_depth: ArrayLike, angle: ArrayLike) -> Load:
    """A face that is vertical down to `break_depth` and slopes at 45° to 90° below it; section 12."""
    z, upper = depth_ratio(z), within("break_depth", break_depth, 1e-3, 1 - 1e-3, "in water depths")
    phi = face_angle(angle, 45.0)
    lower, stretch = 1 - upper, 1 / np.sin(phi) ** 2
    k11, k12, k22 = upper**3 / 3, upper**2 * lower / 2, upper * lower**2 + stretch * lower**3 / 3
    z11, z12, z22 = _two_layers(upper, lower, k11, k12, k22)
    above, below = _solve(k11, k12, k22, z11 + z12, z12 + z22)
    at_break = upper**2 / 2 * above + upper * lower * below
    on_top = band(z, 0.0, upper, [0.0, upper * above + lower * below, -above / 2])
    return on_top + band(z, upper, 1.0, [at_break, stretch * lower * below - 1 / np.tan(phi), -stretch * below / 2])


def _two_layers(m1: Array, m2: Array, k11: Array, k12: Array, k22: Array) -> tuple[Array, Array, Array]:
    """The forces Z·u that drive two endless layers with Ku″ = Mu, from the square root of a 2 × 2 matrix."""
    root = np.sqrt((k11 * k22 - k12**2) / (m1 * m2))
    scale = np.sqrt(k11 / m1 + k22 / m2 + 2 * root)
    return (k11 + root * m1) / scale, k12 / scale, (k22 + root * m2) / scale


def _solve(k11: Array, k12: Array, k22: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """The rates −u′ at which the layers are squeezed under their forces."""
    determinant = k11 * k22 - k12**2
    return (k22 * first - k12 * second) / determinant, (k11 * second - k12 * first) / determinant


def housner_flexible(z: ArrayLike, *, lag: ArrayLike) -> Load:
    """A vertical wall that moves as 1 − β + β sin(πz/2): its top falls short of the base by `lag` β; section 13.

    A negative `lag`, down to −1, is a top that overshoots. The factor √(A/B) is integrated from that shape; the printed
    polynomials for A and B do not follow from it, and give less than half the exact force at β = 0.5.
    """
    z, beta = depth_ratio(z), within("lag", lag, -1, 1, "over the base's amplitude")
    stiff = 1 - beta
    a = stiff**2 + 4 / np.pi * stiff * beta + beta**2 / 2
    b = stiff**2 / 3 + 16 / np.pi**3 * stiff * beta + 2 / np.pi**2 * beta**2
    bent = superpose(z, np.array([np.pi / 2]), np.array([4 / np.pi**2]))
    return (half_parabola(z).scaled(stiff) + bent.scaled(beta)).scaled(np.sqrt(a / b))


def housner_lag(*, stiffness: ArrayLike) -> Array:
    """The `lag` β at which Kβ equals the force, for the wall's `stiffness` K = (π/2)⁴EI/(ρω²h⁵); section 13.

    This is Housner's relation, in which bending always relieves the wall. In steady shaking below the wall's first
    resonance the top overshoots instead and the load grows, so do not take this relief in a design.
    """
    softest = float(housner_flexible(1.0, lag=1.0).force)
    k = within("stiffness", stiffness, softest, np.inf, "the top of a softer wall would move against its base")
    lag = np.zeros(k.shape)
    for _ in range(60):  # a contraction, by a half or better
        lag = np.minimum(housner_flexible(1.0, lag=lag).force / k, 1.0)
    return np.asarray(lag)[()]
