"""One block without keys that tips out from between its neighbours, against a rigid body."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fem.arrays import Array
from fem.constants import GRAVITY
from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.dam.runs import solve_case
from fem.validation.nonlinear.linear_limit import ENERGY_TOLERANCE

_HEIGHT, _RADIUS, _THICKNESS = 50.0, 100.0, 8.0  # m
_HALF_ANGLE = 3.0  # of the block, degrees
_NEARLY_RIGID = 3e12  # Pa
_TIME = np.arange(0, 2, 0.01)  # s
_PULSE = 0.3 * np.clip(np.minimum(_TIME, 1 - _TIME) / 0.2, 0, 1)  # g, downstream
_TOLERANCE = 0.05


@comparison("A block that tips out of an arch", "exact", "Housner's rigid block that rocks, at small angles")
def tipping_block() -> Outcome:
    """A cylindrical arch is 50 m high and 8 m thick, with a radius of 100 m and an empty reservoir. Its middle block
    spans 6° between smooth joints, on a base that lifts. A pulse of 0.3 g for 1 s tips it upstream, out of the arch.
    The theory takes it as rigid, so the concrete is a hundred times as stiff as usual."""
    arch = {"elevation": [0, _HEIGHT], "radius": _RADIUS, "angle": 70, "thickness": _THICKNESS}
    concrete = {"youngs_modulus": _NEARLY_RIGID, "poisson_ratio": 0.2, "density": 2400}
    tables = {
        "dam": concrete | {"arch": arch | {"joints": [-_HALF_ANGLE, _HALF_ANGLE]}},
        "mesh": {"size": 16},
        "analysis": {"run": ["nonlinear"], "modes": 10},
        "nonlinear": {"base_tensile_strength": 0, "joint_friction_angle": 0},
        "motion": {"horizontal": {"acceleration": _PULSE, "dt": _TIME[1], "units": "g"}},
        "probe": [{"name": "crest", "at": [_THICKNESS / 2, _HEIGHT, 0]}],
    }
    nonlinear = solve_case(tables, {}).nonlinear
    assert nonlinear is not None
    tilt = _rigid_tilt().max()
    toe = _RADIUS - (_RADIUS - _THICKNESS) * np.cos(np.radians(_HALF_ANGLE))
    return Outcome(
        [
            Row("crest sway upstream, m", tilt * _HEIGHT, -nonlinear.probes["crest"]["ux"].min(), _TOLERANCE),
            Row("lift of the toe, m", tilt * toe, nonlinear.joints["base"].max_opening, _TOLERANCE),
            Row("imbalance of energy", 0.0, nonlinear.energy.error, ENERGY_TOLERANCE, scale=1.0),
        ]
    )


def _rigid_tilt() -> Array:
    """About the heel at the crown, rad, from when it lifts. It holds until the block lands again."""
    across = (np.arange(100) + 1 / 2) / 100
    radius, angle = np.meshgrid(_RADIUS - _THICKNESS * across, np.radians(_HALF_ANGLE) * across)
    from_heel = _RADIUS - radius * np.cos(angle)
    arm = np.average(from_heel, weights=radius)
    inertia = np.average(from_heel**2, weights=radius) + _HEIGHT**2 / 3  # per unit of mass

    time = np.linspace(0, _TIME[-1], 20 * len(_TIME))
    moment = GRAVITY * (np.interp(time, _TIME, _PULSE) * _HEIGHT / 2 - arm)
    has_lifted = np.maximum.accumulate(moment) > 0
    rate = cumulative_trapezoid(has_lifted * moment / inertia, time, initial=0)
    return np.asarray(cumulative_trapezoid(rate, time, initial=0))
