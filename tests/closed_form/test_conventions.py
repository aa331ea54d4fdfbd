"""What every closed form promises: integrals that agree, broadcasting, finite extremes and clear refusals."""

import dataclasses
import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem import closed_form as cf
from fem.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

LOADS = [
    (cf.westergaard, {}),
    (cf.westergaard, {"length": 1.5, "frequency": 2.0, "bottom_reflection": 0.5}),
    (cf.westergaard, {"frequency": 0.5, "waves": 0.2, "bottom_reflection": 1.0}),
    (cf.vertical_shaking, {"frequency": 2.0, "bottom_reflection": 0.5}),
    (cf.westergaard_parabola, {}),
    (cf.von_karman, {}),
    (cf.brahtz_heilbron, {"deflection": 0.3, "height": 1.2, "frequency": 1.0}),
    (cf.zangar, {"angle": 60.0}),
    (cf.chwang, {"angle": 30.0}),
    (cf.chwang_housner, {"angle": 30.0}),
    (cf.cylinder, {"radius": 1.0, "frequency": 1.0, "waves": 0.2}),
    (cf.pier, {"radius": 1.0, "frequency": 2.0, "waves": 0.2}),
    (cf.semicircular_reservoir, {"radius": 1.0, "offset": 0.5, "frequency": 1.0, "waves": 0.2}),
    (cf.semicircular_trough, {}),
    (cf.triangular_trough, {}),
    (cf.hemisphere, {}),
    (cf.semicircular_canyon, {"offset": 0.5, "length": 2.0, "frequency": 1.0}),
    (cf.housner_tank, {"length": 0.625}),
    (cf.housner_pier, {"radius": 0.3125}),
    (cf.housner_sloping, {"angle": 30.0}),
    (cf.housner_canyon, {"width": 2.0, "bottom_width": 0.5, "angle": 60.0}),
    (cf.housner_stepped, {"step_depth": 0.5, "setback": 0.3}),
    (cf.housner_segmental, {"break_depth": 0.5, "angle": 60.0}),
    (cf.housner_flexible, {"lag": 0.4}),
]
every_load = pytest.mark.parametrize(("function", "keys"), LOADS, ids=[function.__name__ for function, _ in LOADS])


@every_load
@pytest.mark.parametrize("z", [0.5, 1.0])
def test_force_and_moment_are_the_integrals_of_the_pressure(function, keys, z):
    points, weights = np.polynomial.legendre.leggauss(12 if function is cf.semicircular_canyon else 24)
    angle = np.pi / 4 * (points + 1)
    starts = np.arange(0, z, 0.5)[:, None]  # the piecewise pressures all break at 0.5
    depths, spans = starts + np.sin(angle) ** 2 / 2, np.pi / 8 * np.sin(2 * angle) * weights
    if function is cf.semicircular_canyon:
        across = function(depths[..., None], **keys | {"offset": (points + 1) / 2}).pressure
        line_load = across @ weights / 2 * np.sqrt(1 - depths**2)
    else:
        breadth = {cf.hemisphere: np.sqrt(1 - depths**2), cf.housner_canyon: 1 - 0.75 * depths}.get(function, 1)
        line_load = function(depths, **keys).pressure * breadth
    load = function(z, **keys)
    assert load.force == pytest.approx(np.sum(line_load * spans), rel=2e-5)
    assert load.moment == pytest.approx(np.sum(line_load * spans * (z - depths)), rel=2e-5)


@every_load
def test_arguments_broadcast(function, keys):
    z, single = np.array([[0.0], [0.3], [1.0]]), function(0.3, **keys)
    harmonic = "frequency" in keys or "waves" in keys
    assert all(np.ndim(part) == 0 and np.iscomplexobj(part) == harmonic for part in dataclasses.astuple(single))
    assert function(np.empty(0), **keys).pressure.shape == (0,)
    for key, value in keys.items():
        load = function(z, **keys | {key: [value, value if key == "bottom_reflection" else 0.9 * value]})
        for part, expected in zip(dataclasses.astuple(load), dataclasses.astuple(single), strict=True):
            assert part.shape == (3, 2)
            assert part[1, 0] == pytest.approx(expected, rel=1e-5)


@every_load
def test_bad_values_are_refused_by_name(function, keys):
    for key in ["z", *keys]:
        for bad in (np.nan, np.inf, "deep", 1j, [1, [2]]):
            with pytest.raises(InputError, match=key):
                function(**{"z": 0.5} | keys | {key: bad})
    with pytest.raises(InputError, match=r"z = 1\.5 .* from 0 to 1"):
        function([0.5, 1.5], **keys)


@every_load
def test_shapes_that_do_not_broadcast_are_refused(function, keys):
    for key, value in keys.items():
        with pytest.raises(ValueError, match=r"broadcast|shape"):
            function([0.1, 0.2, 0.3], **keys | {key: [value, value]})


@pytest.mark.parametrize(
    "request_",
    [
        lambda: cf.westergaard(1, frequency=np.pi / 2),
        lambda: cf.westergaard(1, frequency=[1, 3 * np.pi / 2], length=2),
        lambda: cf.westergaard(1, frequency=np.hypot(np.pi / 2, np.pi / 2), length=2),
        lambda: cf.westergaard(1, frequency=np.hypot(np.pi / 2, np.pi / 2), length=2, far_end="moving"),
        lambda: cf.vertical_shaking(1, frequency=np.pi / 2),
        lambda: cf.cylinder(1, radius=5, frequency=cf.cylinder_resonances(radius=5)[1]),
        lambda: cf.cylinder(1, radius=1000, frequency=cf.cylinder_resonances(radius=1000)[0]),
        lambda: cf.cylinder(1, radius=0.01, frequency=cf.cylinder_resonances(radius=0.01)[0]),
        lambda: cf.cylinder(1, radius=5, waves=0.05, frequency=cf.cylinder_resonances(radius=5, waves=0.05)[0]),
        lambda: cf.cylinder(1, radius=1, waves=(cf.cylinder_masses(radius=1).period[0] / (2 * np.pi)) ** 2),
        lambda: cf.semicircular_reservoir(1, radius=5, frequency=cf.semicircular_reservoir_resonances(radius=5)[1]),
        lambda: cf.semicircular_canyon(1, frequency=1.8411837813406595),
    ],
)
def test_undamped_resonance_is_refused(request_):
    with pytest.raises(InputError, match="undamped resonance"):
        request_()


def test_the_cut_off_is_no_resonance_of_a_body_that_moves_whole():
    for body in (cf.cylinder, cf.pier, cf.semicircular_reservoir):
        below, at, above = body(1, radius=2, frequency=np.pi / 2 + np.array([-1e-7, 0, 1e-7])).pressure
        assert at == pytest.approx(below, rel=1e-4) and at == pytest.approx(above, rel=1e-4)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (lambda: cf.zangar(1, angle=10), "angle = 10 .* 15 to 90"),
        (lambda: cf.housner_segmental(1, break_depth=0.5, angle=30), "45 to 90"),
        (lambda: cf.housner_canyon(1, width=1, bottom_width=2), "narrows"),
        (lambda: cf.jacobsen_ayre(radius=0.3), "2.5 radii"),
        (lambda: cf.housner_elliptical_masses(length=1, width=3), "width / length = 3"),
        (lambda: cf.housner_lag(stiffness=0.1), "softer"),
        (lambda: cf.cylinder_masses(radius=1, modes=2.5), "whole number"),
        (lambda: cf.cylinder(1, radius=0), "radius = 0"),
        (lambda: cf.westergaard(1, length=2, far_end="open"), "'fixed' or 'moving'"),
        (lambda: cf.westergaard(1, frequency=1, waves=0.1, bottom_reflection=0.5), "cannot be combined"),
        (lambda: cf.semicircular_reservoir(1, radius=1000, waves=1e-3), "wavelengths"),
        (lambda: cf.kotsubo(1, acceleration=[1], step=0.1), "two or more"),
    ],
)
def test_requests_out_of_range_are_refused(request_, message):
    with pytest.raises(InputError, match=message):
        request_()


@given(st.floats(-2, 3))
def test_masses_stay_physical_at_any_proportion(exponent):
    for name in (name for name in cf.__all__ if name.endswith("_masses")):
        function = getattr(cf, name)
        keys = {key: 10**exponent for key in inspect.signature(function).parameters if key != "modes"}
        model = function(**keys)
        assert all(np.all(np.isfinite(part) & (part > 0)) for part in dataclasses.astuple(model))
        assert model.impulsive_mass < 1 and 0.35 < model.impulsive_height < 0.5
