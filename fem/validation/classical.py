"""The closed forms against exact values and the figures that their sources print."""

import numpy as np
import scipy

from fem import closed_form as cf
from fem.constants import GRAVITY
from fem.validation.comparison import Chart, Curve, Outcome, Row, comparison

_CATALAN = 0.915965594177219
_FIVE_DECIMALS = 1e-5  # with a scale of 1: a unit in the table's last place

# Angle: the pressure at the base and at mid-depth, the largest pressure, and the horizontal force.
_SLOPES = {
    90: (0.74245, 0.61026, 0.7425, 0.54275),
    75: (0.59499, 0.52190, 0.6103, 0.45519),
    60: (0.46741, 0.43741, 0.5056, 0.37444),
    45: (0.35063, 0.34975, 0.4078, 0.29469),
    30: (0.23799, 0.25101, 0.3050, 0.21058),
    15: (0.12346, 0.13206, 0.1821, 0.11564),
}
# Depth over radius: a tank's impulsive mass and a pier's added mass.
_CYLINDERS = {
    0.3: (0.17616, 0.14764),
    0.5: (0.30021, 0.22986),
    1.0: (0.54783, 0.38903),
    1.5: (0.68609, 0.50011),
    2.0: (0.76305, 0.57998),
    3.0: (0.84184, 0.68474),
}


@comparison("Westergaard's series", "exact", "Chwang (1978) eqs. 18 and 19; Agrawal (1963) eqs. 15 to 18")
def westergaard_series() -> Outcome:
    """At the base the incompressible series sum to Catalan's constant G, to ζ(3) and to Dirichlet's β(4). The charts
    show the resonances of compressible water, and Brahtz and Heilbron's correction for the reservoir's length."""
    base = cf.westergaard(1.0)
    force = 14 * scipy.special.zeta(3) / np.pi**3
    beta = (scipy.special.zeta(4, 0.25) - scipy.special.zeta(4, 0.75)) / 256
    rows = [
        Row("pressure, 8G/π²", 8 * _CATALAN / np.pi**2, float(base.pressure), 1e-10),
        Row("force, 14ζ(3)/π³", force, float(base.force), 1e-10),
        Row("moment", force - 32 * beta / np.pi**4, float(base.moment), 1e-10),
    ]
    frequency, length = np.linspace(0, 6, 121), np.geomspace(0.3, 6, 40)
    response = [
        Curve(
            f"α = {alpha}", frequency, np.abs(cf.westergaard(1.0, frequency=frequency, bottom_reflection=alpha).force)
        )
        for alpha in (1, 0.75, 0.5)
    ]
    ends = [
        Curve("far end fixed", length, cf.length_correction(length=length)),
        Curve("far end moving", length, cf.length_correction(length=length, far_end="moving")),
    ]
    return Outcome(
        rows,
        [
            Chart("Force of compressible water", "ωh/c", "|force| / ρah²", response),
            Chart("Finite reservoir (Agrawal figs. 11, 13, 30)", "length / h", "force / endless reservoir's", ends),
        ],
    )


@comparison("Chwang's sloping face", "exact", "Chwang (1978) eqs. 6 and 11b, tabulated independently")
def chwang_table() -> Outcome:
    """Pressure in ρah and horizontal force in ρah², each to a unit in the table's last place. Errors are absolute."""
    z = np.linspace(0, 1, 201) ** 2
    rows = []
    for angle, (base, middle, largest, force) in _SLOPES.items():
        load = cf.chwang([1.0, 0.5], angle=angle)
        peak = z[np.argmax(cf.chwang(z[::5], angle=angle).pressure) * 5]
        near = np.clip(peak + np.linspace(-0.03, 0.03, 31), 0, 1)
        rows += [
            Row(f"{angle}°, base", base, float(load.pressure[0]), _FIVE_DECIMALS, 1.0),
            Row(f"{angle}°, mid-depth", middle, float(load.pressure[1]), _FIVE_DECIMALS, 1.0),
            Row(f"{angle}°, largest", largest, float(cf.chwang(near, angle=angle).pressure.max()), 1e-4, 1.0),
            Row(f"{angle}°, force", force, float(load.force[0]), _FIVE_DECIMALS, 1.0),
        ]
    return Outcome(rows)


@comparison("Jacobsen's tank and pier", "exact", "Agrawal (1963) eqs. 76 and 77, tabulated independently")
def jacobsen_table() -> Outcome:
    """The tank's impulsive mass over the water's, and the pier's added mass over that displaced. Errors are
    absolute."""
    rows = []
    for slenderness, (tank, pier) in _CYLINDERS.items():
        for name, reference, model in (("tank", tank, cf.cylinder_masses), ("pier", pier, cf.pier_masses)):
            mass = float(model(radius=1 / slenderness).impulsive_mass)
            rows.append(Row(f"{name}, h/R = {slenderness:g}", reference, mass, _FIVE_DECIMALS, 1.0))
    return Outcome(rows)


@comparison("Spring–mass models in steady acceleration", "exact", "Hydrostatics of a tilted surface")
def spring_mass_statics() -> Outcome:
    """Under a steady acceleration all the masses together must give the force and moments of water with a tilted
    plane surface. The impulsive and convective masses come from different series. Both tanks are twice as long as they
    are deep."""
    rows = []
    for name, model, bottom in (
        ("rectangle", cf.rectangular_masses(length=2, modes=500), 1 / 3),
        ("cylinder", cf.cylinder_masses(radius=1, modes=500), 1 / 4),
    ):
        fixed, sprung = model.impulsive_mass, model.convective_mass
        walls = fixed * model.impulsive_height + sprung @ model.convective_height
        whole = fixed * model.impulsive_overturning_height + sprung @ model.convective_overturning_height
        rows += [
            Row(f"{name}, mass", 1.0, float(fixed + sprung.sum()), 1e-5),
            Row(f"{name}, moment on the walls", 0.5, float(walls), 1e-5),
            Row(f"{name}, moment with the bottom", 0.5 + bottom, float(whole), 1e-5),
        ]
    return Outcome(rows)


@comparison("Semicircular and triangular troughs", "exact", "Werner and Sundquist, in Agrawal (1963) eqs. 82 and 83")
def trough_series() -> Outcome:
    """The closed expressions against the series summed term by term, on the wall at mid-depth. Eq. 82 is summed
    without its printed sign, which measures the angle from the vertical, and eq. 83 with its last term as a product."""
    n = np.arange(1, 20001)
    round_wall = 4 / np.pi * np.sum(np.sin(n * np.pi / 3) / (4 * n**2 - 1))
    k = np.pi * n[:40]
    flat_wall = 0.5 - 4 * np.sum((-1.0) ** (n[:40] - 1) * np.sinh(k / 2) * np.sin(k / 2) / (k * np.sinh(k)))
    rows = [
        Row("semicircular trough", float(round_wall), float(cf.semicircular_trough(0.5).pressure), 1e-6),
        Row("triangular trough", float(flat_wall), float(cf.triangular_trough(0.5).pressure), 1e-6),
    ]
    z = np.sin(np.linspace(0, np.pi / 2, 25)) ** 2
    curves = [
        Curve("semicircular canyon, centre line", cf.semicircular_canyon(z).pressure, 1 - z),
        Curve("semicircular trough", cf.semicircular_trough(z).pressure, 1 - z),
        Curve("hemisphere", cf.hemisphere(z).pressure, 1 - z),
        Curve("triangular trough", cf.triangular_trough(z).pressure, 1 - z),
    ]
    return Outcome(rows, [Chart("Vessels (Agrawal figs. 38 to 41, 49)", "pressure / ρah", "height / h", curves)])


@comparison("Sloshing in a box, by formula", "published", "Code_Aster case V8.21.101")
def sloshing_formula() -> Outcome:
    """The first five frequencies, in Hz, of a box 0.8 m long with 0.3 m of water. The source takes g = 9.81 m/s²,
    which accounts for −0.017%."""
    period = cf.sloshing_period(wavenumber=np.arange(1, 6) * np.pi * 0.3 / 0.8) * np.sqrt(0.3 / GRAVITY)
    printed = 0.89825, 1.38452, 1.70952, 1.97551, 2.20885
    return Outcome([Row(f"mode {n + 1}", value, float(1 / period[n]), 2e-4) for n, value in enumerate(printed)])


@comparison("Housner's printed figures", "published", "Housner (1954) sections 6, 8 and 11")
def housner_printed() -> Outcome:
    """Our derivations against his numbers, which are good to about 2%: his stepped dam has the decay rate 0.812 where
    its equations give 0.806. Its forces are in ρa(h/2)², with the step at mid-depth. His force on the lower face behind
    an endless step is 9% below what his equations give, and is not judged."""
    rows = []
    for ratio, printed in ((1.0, 1.84), (0.6, 1.88), (1e-3, 1.90)):
        period = cf.housner_elliptical_masses(length=2000, width=2000 * ratio).period[0]
        rows.append(Row(f"shallow ellipse, b/a = {ratio:g}, ωa/√(gh)", printed, float(2000 * np.pi / period), 0.005))
    rows.append(
        Row("pier, h/R = 4, eq. 67", 1 - 0.832 / 4, float(cf.housner_pier_masses(radius=0.25).impulsive_mass), 1e-3)
    )
    table = {
        0: (0.805, 1.449),
        0.2: (0.752, 1.312),
        0.4: (0.707, 1.186),
        0.6: (0.681, 1.16),
        0.8: (0.657, 1.12),
        100: (0.577, 0.936),
    }
    for setback, (upper, lower) in table.items():
        above, whole = 4 * cf.housner_stepped([0.5, 1.0], step_depth=0.5, setback=setback / 2).force
        name = "endless step" if setback == 100 else f"step of {setback / 2:g}h"
        rows.append(Row(f"{name}, upper face", upper, float(above), 0.025))
        rows.append(Row(f"{name}, lower face", lower, float(whole - above), None if setback == 100 else 0.025))
    z = np.sort(np.append(np.linspace(0, 1, 41), 0.5 + 1e-9))
    curves = [
        Curve(f"setback {setback:g}h", cf.housner_stepped(z, step_depth=0.5, setback=setback).pressure, 1 - z)
        for setback in (0, 0.2, 0.4, 2)
    ]
    return Outcome(rows, [Chart("Stepped dam (Housner fig. 26)", "pressure / ρah", "height / h", curves)])


@comparison("Brahtz and Heilbron's flexible dam", "published", "Agrawal (1963) section 2.17")
def brahtz_heilbron_example() -> Outcome:
    """A dam 375 ft high with 300 ft of water deflects 0.325 in at the top under 0.1 g at a period of 1 s. The pressure
    at the base rises by nearly 14%."""
    ground, frequency = 0.1 * GRAVITY / (2 * np.pi) ** 2, 2 * np.pi * 300 * 0.3048 / 1440
    bent = cf.brahtz_heilbron(1.0, deflection=0.325 * 0.0254 / ground, height=375 / 300, frequency=frequency)
    ratio = bent.pressure / cf.westergaard(1.0, frequency=frequency).pressure
    return Outcome([Row("flexible over rigid", 1.14, float(ratio.real), 0.005)])
