"""Classical solutions for water against rigid walls, as dimensionless, vectorised functions.

h is the water depth, and z the depth below the surface over h: 0 at the surface, 1 at the bottom. Lengths are in h,
angles in degrees to the horizontal, and `frequency` is ωh/c, with time as exp(+iωt). The acceleration a is that of the
wall into the water. A dam has its water upstream, so a ground acceleration aₓ downstream gives the pressure
−ρ·aₓ·h·`Load.pressure`.
"""

from fem.closed_form.load import Load
from fem.closed_form.rigid_dam import vertical_shaking, von_karman, westergaard, westergaard_parabola
from fem.closed_form.transient import kotsubo, kotsubo_period
from fem.closed_form.zangar_curve import zangar, zangar_angle, zangar_cm, zangar_code, zangar_coefficients

__all__ = [
    "Load",
    "kotsubo",
    "kotsubo_period",
    "vertical_shaking",
    "von_karman",
    "westergaard",
    "westergaard_parabola",
    "zangar",
    "zangar_angle",
    "zangar_cm",
    "zangar_code",
    "zangar_coefficients",
]
