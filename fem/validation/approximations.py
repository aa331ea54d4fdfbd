"""The error of each classical approximation, measured against an exact solution."""

from collections.abc import Callable, Mapping
from operator import attrgetter

import numpy as np
import scipy

from fem import closed_form as cf
from fem.arrays import Array
from fem.validation.comparison import Chart, Curve, Outcome, Row, comparison

_DEPTHS = np.sin(np.linspace(0, np.pi / 2, 41)) ** 2
_SLENDERNESS = np.linspace(0.1, 5, 50)
_MASS_FIELDS = {
    "impulsive mass": "impulsive_mass",
    "impulsive height": "impulsive_height",
    "impulsive height with the bottom": "impulsive_overturning_height",
    "convective mass": "convective_mass",
    "convective height": "convective_height",
    "convective height with the bottom": "convective_overturning_height",
    "sloshing period": "period",
}


def _reported(quantity: str, exact: Array | float, approximate: Array | float) -> Row:
    return Row(quantity, float(exact), float(approximate), None)


def _worst(quantity: str, at: str, values: Array, exact: Array, approximate: Array) -> Row:
    """The row at which the approximation errs most; `at` formats the value there."""
    n = np.argmax(np.abs(approximate / exact - 1))
    return _reported(f"{quantity}, worst at {at.format(values[n])}", exact[n], approximate[n])


def _pair(name: str, x: Array, exact: Array, approximate: Array) -> list[Curve]:
    return [Curve(f"{name}, exact", x, exact), Curve(f"{name}, approximate", x, approximate, "dashed")]


@comparison("Formulas for a vertical dam", "approximate", "Agrawal (1963) sections 2.22 to 2.27")
def vertical_dam_formulas() -> Outcome:
    """Pressure, force and moment at the base, against Westergaard's series for incompressible water."""
    exact = cf.westergaard(_DEPTHS)
    methods = {
        "Westergaard's parabola": cf.westergaard_parabola(_DEPTHS),
        "von Kármán": cf.von_karman(_DEPTHS),
        "Zangar": cf.zangar(_DEPTHS),
        "Housner": cf.housner_sloping(_DEPTHS, angle=90),
    }
    rows = [
        _reported(f"{name}, {part}", getattr(exact, part)[-1], getattr(load, part)[-1])
        for name, load in methods.items()
        for part in ("pressure", "force", "moment")
    ]
    curves = [Curve("exact series", exact.pressure, 1 - _DEPTHS)]
    curves += [Curve(name, load.pressure, 1 - _DEPTHS, "dashed") for name, load in methods.items()]
    return Outcome(rows, [Chart("Vertical dam (Agrawal fig. 7)", "pressure / ρah", "height / h", curves)])


@comparison("Formulas for a sloping dam", "approximate", "Chwang (1978); Housner (1954) section 9; Deshpande (1975)")
def sloping_dam_formulas() -> Outcome:
    """The horizontal force against Chwang's exact one, from 15° to 90°. Chwang puts the momentum method's largest
    error at about 4.5%. Zangar's Cm is taken as linear in the angle."""
    angles = np.arange(15.0, 91)
    exact = cf.chwang(1.0, angle=angles).force
    methods: dict[str, Callable[..., cf.Load]] = {
        "momentum method": cf.chwang_housner,
        "Housner": cf.housner_sloping,
        "Zangar": cf.zangar,
    }
    rows, charts = [], []
    profiles = {angle: cf.chwang(_DEPTHS, angle=angle).pressure for angle in (90, 60, 30, 15)}
    for (name, method), figure in zip(
        methods.items(), ("Chwang fig. 2", "Housner fig. 21", "Agrawal fig. 15"), strict=True
    ):
        force = method(1.0, angle=angles).force
        rows += [_reported(f"{name}, {angle}°", exact[angle - 15], force[angle - 15]) for angle in (75, 60, 45, 30)]
        rows.append(_worst(name, "{:g}°", angles, exact, force))
        curves = []
        for angle, pressure in profiles.items():
            curves.append(Curve(f"{angle}°, exact", pressure, 1 - _DEPTHS))
            curves.append(Curve(f"{angle}°, approximate", method(_DEPTHS, angle=angle).pressure, 1 - _DEPTHS, "dashed"))
        charts.append(Chart(f"Sloping face, {name} ({figure})", "pressure / ρah", "height / h", curves))
    angles = np.linspace(1, 90, 46)
    theta = np.radians(angles)
    exact, momentum = cf.chwang(1.0, angle=angles).force, cf.chwang_housner(1.0, angle=angles).force
    parts = {"horizontal": np.ones(theta.shape), "vertical": 1 / np.tan(theta), "normal": 1 / np.sin(theta)}
    forces = [curve for name, by in parts.items() for curve in _pair(name, angles, exact * by, momentum * by)]
    charts.append(Chart("Momentum method (Chwang fig. 3)", "angle to the horizontal, °", "force / ρah²", forces))
    return Outcome(rows, charts)


@comparison("IS 1893's hydrodynamic shear and moment", "approximate", "Deshpande (1975) section 4.8")
def zangar_code_constants() -> Outcome:
    """The constants 0.726 and 0.299 against the integrals of Zangar's curve. Deshpande finds the moment 54% too high
    at a tenth of the depth; his eq. 4.27a has a slip of sign."""
    rows = []
    for z in (1.0, 0.4, 0.1):
        exact, code = cf.zangar(z), cf.zangar_code(z)
        rows.append(
            _reported(f"shear / pz at z = {z:g}", *(each.force / (each.pressure * z) for each in (exact, code)))
        )
        rows.append(
            _reported(f"moment / pz² at z = {z:g}", *(each.moment / (each.pressure * z**2) for each in (exact, code)))
        )
    depths = np.linspace(0.01, 1, 34)
    shear, moment = cf.zangar_coefficients(depths)
    code = cf.zangar_code(depths)
    curves = _pair("shear", depths, shear, code.force / (code.pressure * depths))
    curves += _pair("moment", depths, moment, code.moment / (code.pressure * depths**2))
    return Outcome(rows, [Chart("Shear and moment (Deshpande fig. 4.12)", "depth / h", "coefficient", curves)])


def _masses(exact: cf.Masses, housner: cf.Masses, ratio: str, fields: Mapping[str, str], title: str) -> Outcome:
    values = {name: [attrgetter(field)(each).ravel() for each in (exact, housner)] for name, field in fields.items()}
    rows = [_worst(name, ratio + " = {:.1f}", _SLENDERNESS, *pair) for name, pair in values.items()]
    charts = []
    for word, label in (("mass", "mass / water's mass"), ("height", "height / h")):
        shown = [name for name in values if name.endswith(word)]
        curves = [curve for name in shown for curve in _pair(name, _SLENDERNESS, *values[name])]
        charts.append(Chart(title.format(word), ratio, label, curves))
    return Outcome(rows, charts)


@comparison("Housner's rectangular tank", "approximate", "Housner (1954) sections 2 and 3")
def housner_rectangle() -> Outcome:
    """Against Graham and Rodriguez's series, for depths of 0.1 to 5 half-lengths l."""
    length = 2 / _SLENDERNESS
    exact, housner = cf.rectangular_masses(length=length, modes=1), cf.housner_rectangular_masses(length=length)
    return _masses(exact, housner, "h/l", _MASS_FIELDS, "Rectangular tank, {} (Housner figs. 5, 6)")


@comparison("Housner's cylindrical tank", "approximate", "Housner (1954) sections 4 and 5")
def housner_cylinder() -> Outcome:
    """Against Jacobsen's series and the exact sloshing mode, for depths of 0.1 to 5 radii."""
    radius = 1 / _SLENDERNESS
    exact, housner = cf.cylinder_masses(radius=radius, modes=1), cf.housner_cylinder_masses(radius=radius)
    return _masses(exact, housner, "h/R", _MASS_FIELDS, "Cylindrical tank, {} (Housner figs. 12, 13)")


@comparison("Housner's pier", "approximate", "Housner (1954) section 8")
def housner_pier() -> Outcome:
    """Against Jacobsen's series, for depths of 0.1 to 5 radii."""
    radius, fields = 1 / _SLENDERNESS, {"added mass": "impulsive_mass", "impulsive height": "impulsive_height"}
    exact, housner = cf.pier_masses(radius=radius), cf.housner_pier_masses(radius=radius)
    return _masses(exact, housner, "h/R", fields, "Pier, {} (Housner figs. 12, 13)")


@comparison("Jacobsen and Ayre's fits", "approximate", "Agrawal (1963) eqs. 116 to 118")
def jacobsen_ayre_fits() -> Outcome:
    """Against Jacobsen's series, for depths of 0.1 to 2.5 radii. The source claims 5%."""
    slenderness = _SLENDERNESS[:25]
    exact, (mass, height) = cf.cylinder_masses(radius=1 / slenderness), cf.jacobsen_ayre(radius=1 / slenderness)
    return Outcome(
        [
            _worst("impulsive mass", "h/R = {:.1f}", slenderness, exact.impulsive_mass, mass),
            _worst("impulsive height", "h/R = {:.1f}", slenderness, exact.impulsive_height, height),
        ]
    )


def triangular_canyon_force() -> float:
    """The exact mean pressure, in ρah, on a vertical dam in an endless canyon with banks at 45°.

    The section and its image in the surface make a square, whose modes are cos(mπξ) cos(nπη) with m + n odd.
    """
    m, n = np.meshgrid(np.arange(1, 600, 2.0), np.arange(0, 600, 2.0))
    share = (4 / (np.pi**2 * (n**2 - m**2))) ** 2 * np.where(n > 0, 4, 2)
    return float(2 * np.sum(share * np.sqrt(2) / (np.pi * np.hypot(m, n))))


@comparison("Canyons by formula", "approximate", "Housner (1954) section 10; Kotsubo, in Agrawal (1963) eq. 59")
def canyon_formulas() -> Outcome:
    """Vertical dams in a triangular canyon with banks at 45°, and in a semicircular one. Pressures are means over the
    face, in ρah, and periods are in h/c. Kotsubo's 70% of the rectangular canyon's pressure comes from models."""
    triangle, rectangle = triangular_canyon_force(), cf.westergaard(1.0).force
    rows = [
        _reported("triangle, Housner's eq. 79", triangle, 2 * cf.housner_canyon(1.0, width=2, bottom_width=0).force),
        _reported("triangle, Housner's slices", triangle, 2 / 3 * cf.housner_sloping(1.0, angle=90).force),
        _reported("triangle, Kotsubo's 70%", triangle, 0.7 * rectangle),
        _reported("triangle, Kotsubo's period", 2 * np.sqrt(2), cf.kotsubo_period(mean_depth=0.5)),
        _reported(
            "semicircle, Kotsubo's period",
            2 * np.pi / scipy.special.jnp_zeros(1, 1)[0],
            cf.kotsubo_period(mean_depth=np.pi / 4),
        ),
    ]
    flare = np.linspace(1, 60, 30)
    pressure = 2 * cf.housner_canyon(1.0, width=2 * np.tan(np.radians(flare)), bottom_width=0).force
    curves = [
        Curve("exact", np.array([45.0]), np.array([triangle]), "points"),
        Curve("eq. 79", flare, pressure),
        Curve("vertical slices", flare, np.full(flare.shape, rows[1].computed), "dashed"),
    ]
    chart = Chart("Triangular canyon (Housner fig. 24)", "banks to the vertical, °", "mean pressure / ρah", curves)
    return Outcome(rows, [chart])


@comparison("Housner's flexible wall", "approximate", "Housner (1954) section 13")
def housner_flexible_wall() -> Outcome:
    """The force on a wall whose top falls short of its base by β, against the exact series for the same shape. The
    formula as printed is shown to be wrong, and is not offered."""
    lag = np.linspace(0, 1, 21)
    exact = (1 - lag) * cf.westergaard(1.0).force + lag * 4 / np.pi**2
    derived = cf.housner_flexible(1.0, lag=lag).force
    printed = np.sqrt((1 - 1.68 * lag + 1.18 * lag**2) / (1 + 2.44 * lag + 1.63 * lag**2) / 3) * (1 - 0.22 * lag)
    rows = [_reported(f"β = {lag[n]:g}", exact[n], derived[n]) for n in (0, 5, 10, 20)]
    rows.append(_reported("β = 0.5, as printed", exact[10], printed[10]))
    curves = [*_pair("force", lag, exact, derived), Curve("as printed", lag, printed, "points")]
    return Outcome(rows, [Chart("Flexible wall (Housner fig. 28)", "β", "force / ρah²", curves)])
