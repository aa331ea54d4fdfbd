"""A plane sloping face before endless, incompressible water: Chwang's exact load and the momentum method."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.closed_form.load import Load, depth_ratio, face_angle
from fem.closed_form.profiles import gauss, resultants


def chwang(z: ArrayLike, *, angle: ArrayLike) -> Load:
    """Exact load on a face at 1° to 90° to the horizontal; Chwang (1978) eqs. 6, 11b and 15.

    The vertical force is `force`·cot(angle), and the normal force `force`/sin(angle).
    """
    z, theta = np.broadcast_arrays(depth_ratio(z), face_angle(angle))
    alpha = theta / np.pi
    return Load(_chwang_pressure(z, alpha), *resultants(z, lambda depths: _chwang_pressure(depths, alpha[..., None])))


def _chwang_pressure(z: Array, alpha: Array) -> Array:
    # Eq. 6 is an incomplete beta function of ξ. On flat faces ξ underflows, so its logarithm is carried instead.
    log_xi = np.log(np.maximum(z, 1e-300) / np.sinc(alpha)) / alpha
    inverse = scipy.special.betaincinv(alpha, 1 - alpha, np.where(log_xi < -40, 1.0, z))
    log_xi = np.where(log_xi < -40, log_xi, np.log(inverse))
    # With u = ln tan θ the trapezoidal rule converges exponentially, and its slow tail is a geometric series.
    step, end = 0.4, 24.0
    total = np.pi / 2 * np.exp(alpha * (log_xi - 2 * end)) / -np.expm1(-2 * alpha * step)
    for u in end - step * np.arange(1, 130):
        total = total + np.arctan(np.exp(u)) * np.exp(-alpha * np.logaddexp(0, 2 * u - log_xi))
    return np.asarray((4 / np.pi**2 * step * total - z / np.tan(np.pi * alpha)) * (z > 0))[()]


def chwang_housner(z: ArrayLike, *, angle: ArrayLike) -> Load:
    """The momentum method for a face at 1° to 90° to the horizontal, which Chwang (1978) compares with `chwang`.

    Derived here by von Kármán's balance. A width b of water moves with the face, whose batter is β = cot(angle). At
    the height y, continuity and horizontal momentum give p = b − βy, and vertical momentum (pb)′ − βp = −y.
    """
    z, theta = np.broadcast_arrays(depth_ratio(z), face_angle(angle))
    batter = 1 / np.tan(theta)
    spread = np.sqrt(np.where(batter**2 == 8, 1e-15, batter**2 - 8) + 0j)
    low, high = np.zeros(z.shape), (2 * np.log((batter + spread) / np.sqrt(8)) / spread).real
    for _ in range(55):
        middle = (low + high) / 2
        above = _momentum_path(middle, batter, spread)[0] > 1 - z
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    points, weights = gauss(32)
    height, pressure = _momentum_path(low[..., None] * points, batter[..., None], spread[..., None])
    forces = pressure * (2 * pressure + batter[..., None] * height) * low[..., None] * weights
    moments = forces * (height - 1 + z[..., None])
    return Load(_momentum_path(low, batter, spread)[1], forces.sum(-1), moments.sum(-1))


def _momentum_path(t: Array, batter: Array, spread: Array) -> tuple[Array, Array]:
    """Height and pressure along dy/dt = −(2p + βy), which makes the balance linear: y″ + βy′ + 2y = 0."""
    decay = np.exp(-batter * t / 2)
    pressure = (2 * decay * np.sinh(spread * t / 2) / spread).real
    return (decay * np.cosh(spread * t / 2)).real - batter * pressure / 2, pressure
