"""Kadle and Chwang's circular and semicircular reservoirs: their printed values, and their figures redrawn."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from fem import closed_form as cf
from fem.arrays import Array
from fem.validation.comparison import Chart, Curve, Outcome, Row, comparison

_SOURCE = "Kadle and Chwang (1982) chapter IV"


def _profiles(title: str, load: Callable[..., cf.Load], key: str, values: Mapping[str, float]) -> Chart:
    z = np.linspace(0, 1, 41) ** 1.5
    curves = [Curve(label, load(z, **{key: value}).pressure.real, 1 - z) for label, value in values.items()]
    return Chart(title, "pressure / ρah", "height / h", curves)


def _labelled(symbol: str, *values: float) -> dict[str, float]:
    return {f"{symbol} = {value:g}": value for value in values}


def _sweep(title: str, frequency: Array, load: cf.Load) -> Chart:
    # Break the lines at the resonances, which would otherwise set the scale.
    force, moment = (np.where(np.abs(load.force) < 5, part.real, np.nan) for part in (load.force, load.moment))
    curves = [Curve("force / ρah²", frequency, force), Curve("moment / ρah³", frequency, moment, "dashed")]
    return Chart(title, "B = ωh/c", "coefficient", curves)


def _limits(load: cf.Load) -> list[Row]:
    printed = ("pressure", 0.742, load.pressure), ("force", 0.543, load.force), ("moment", 0.218, load.moment)
    return [Row(f"R/h = 10,000, {name}", value, float(computed), 0.0005 / value) for name, value, computed in printed]


@comparison(
    "Resonances with surface waves", "exact", "Kadle and Chwang (1982) eqs. 2.15 and 2.28, solved independently"
)
def round_reservoir_resonances() -> Outcome:
    """The first two acoustic resonances, as ωh/c, for R/h = 5 and C = 0.05."""
    circle = cf.cylinder_resonances(radius=5, waves=0.05, modes=2)
    half = cf.semicircular_reservoir_resonances(radius=5, waves=0.05, modes=2)
    roots = {"circle, first": 1.6938, "circle, second": 1.9673, "semicircle, J₂": 1.7625, "semicircle, J₀": 1.8222}
    return Outcome(
        [Row(*root, float(found), 5e-5) for root, found in zip(roots.items(), [*circle, *half], strict=True)]
    )


@comparison("Circular reservoir, by series", "published", _SOURCE)
def circular_reservoir_series() -> Outcome:
    """Resonances for R/h = 5, and the coefficients of a very large reservoir. The printed resonances with surface
    waves (C = 0.05) do not follow from the paper's eqs. 2.15 and 2.28, and are not judged."""
    calm, wavy = cf.cylinder_resonances(radius=5, waves=[0, 0.05], modes=2)
    rows = _limits(cf.cylinder(1.0, radius=1e4))
    for n, (without, printed) in enumerate([(1.6134, 1.7306), (1.8985, 1.9218)]):
        rows += [
            Row(f"resonance {n + 1}, ωh/c", without, float(calm[n]), 5e-5),
            Row(f"resonance {n + 1} with waves, as printed", printed, float(wavy[n]), None),
        ]
    radius, frequency = np.geomspace(0.1, 100, 60), np.linspace(0, 2.2, 331)
    base = [Curve("B = 0, C = 0", radius, cf.cylinder(1.0, radius=radius).pressure)]
    five = partial(cf.cylinder, radius=5)
    charts = [
        _profiles("Size of the circle (fig. 5)", cf.cylinder, "radius", _labelled("R/h", 0.2, 0.5, 1, 2, 100)),
        Chart("Pressure at the base (fig. 6)", "R/h", "pressure / ρah", base, log_x=True),
        _profiles("Compressibility, R/h = 5 (fig. 8)", five, "frequency", _labelled("B", 0, 0.8, 1.2, 1.5)),
        _sweep("Resonances, R/h = 5 (fig. 9)", frequency, five(1.0, frequency=frequency)),
        _sweep("Resonances, R/h = 5, C = 0.05 (fig. 11)", frequency, five(1.0, frequency=frequency, waves=0.05)),
        _profiles(
            "Surface waves, R/h = 5, B = 0.4 (fig. 14)",
            partial(five, frequency=0.4),
            "waves",
            _labelled("C", 0, 0.05, 0.2, 0.35),
        ),
    ]
    return Outcome(rows, charts)


@comparison("Semicircular reservoir, by series", "published", _SOURCE)
def semicircular_reservoir_series() -> Outcome:
    """The centre of the dam in a very large reservoir, and the first resonances of J₂ and J₀ for R/h = 5 and C = 0.05.
    As for the circle, the printed resonances do not follow from the paper's equations, and are not judged."""
    semicircle = cf.semicircular_reservoir
    found = cf.semicircular_reservoir_resonances(radius=5, waves=0.05, modes=2)
    rows = _limits(semicircle(1.0, radius=1e4))
    for n, (name, printed) in enumerate([("J₂", 1.7994), ("J₀", 1.8421)]):
        rows.append(Row(f"{name} resonance, as printed", printed, float(found[n]), None))
    radius, frequency = np.geomspace(0.2, 20, 25), np.linspace(0, 2.2, 177)
    base = semicircle(1.0, radius=radius)
    sizes = [Curve("force / ρah²", radius, base.force), Curve("moment / ρah³", radius, base.moment, "dashed")]
    five = partial(semicircle, radius=5)
    charts = [
        _profiles("Along the dam, R/h = 1 (fig. 15)", partial(semicircle, radius=1), "offset", _labelled("r/R", 0, 1)),
        _profiles("Size of the semicircle (fig. 16)", semicircle, "radius", _labelled("R/h", 0.5, 1, 2, 5)),
        Chart("Force and moment at the centre (fig. 17)", "R/h", "coefficient", sizes, log_x=True),
        _sweep("Resonances, R/h = 5, C = 0.05 (fig. 20)", frequency, five(1.0, frequency=frequency, waves=0.05)),
        _profiles(
            "Surface waves, R/h = 5, B = 0.4 (fig. 21)",
            partial(five, frequency=0.4),
            "waves",
            _labelled("C", 0, 0.05, 0.2, 0.35),
        ),
    ]
    return Outcome(rows, charts)
