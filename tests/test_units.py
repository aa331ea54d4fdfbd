import math
import subprocess
import sys

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem.errors import InputError
from fem.units import display_units, to_si

PINT = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("text", "unit", "for_pint"),
    [
        ("4.5e6 psi", "Pa", "4.5e6 psi"),
        ("4,500,000 PSI", "Pa", "4.5e6 psi"),
        ("4.5 × 10⁶ lb/in²", "Pa", "4.5e6 psi"),
        ("4500ksi", "Pa", "4500 ksi"),
        ("3 ksf", "Pa", "3 kip/ft**2"),
        ("31 Gpa", "Pa", "31 GPa"),
        ("31 000 N/mm2", "Pa", "31 GPa"),
        ("70.5 kgf/cm²", "Pa", "70.5 kgf/cm**2"),
        ("70,5 kg/cm2", "Pa", "70.5 kgf/cm**2"),
        ("20 t/m^2", "Pa", "20000 kgf/m**2"),
        ("2 bar", "Pa", "2 bar"),
        ("2 megapascals", "Pa", "2 MPa"),
        ("155 pcf", "kg/m^3", "155 lb/ft**3"),
        ("155 pcf", "N/m^3", "155 lbf/ft**3"),
        ("155 lbf/ft^3", "N/m^3", "155 lbf/ft**3"),
        ("155 lb/ft3", "N/m^3", "155 lbf/ft**3"),
        ("155 lb/ft3", "kg/m^3", "155 lb/ft**3"),
        ("4.8 slug/ft³", "kg/m^3", "4.8 slug/ft**3"),
        ("4.8 lbf·s²/ft⁴", "kg/m^3", "4.8 slug/ft**3"),
        ("2.4 t/m3", "kg/m^3", "2400 kg/m**3"),
        ("2.4 g/cm³", "kg/m^3", "2400 kg/m**3"),
        ("24 kN/m3", "kg/m^3", "24 kN/m**3/g0"),
        ("0.3 g", "m/s^2", "0.3 g0"),
        ("0.3g", "m/s^2", "0.3 g0"),
        ("30 %g", "m/s^2", "0.3 g0"),
        ("250 gal", "m/s^2", "2.5 m/s**2"),
        ("386 in/sec/sec", "m/s^2", "386 inch/s**2"),
        ("−2 m s⁻²", "m/s^2", "-2 m/s**2"),
        ("4720 ft/s", "m/s", "4720 ft/s"),
        ("338 ft.", "m", "338 ft"),
        ("338'", "m", "338 ft"),
        ("10 yd", "m", "30 ft"),
        ("1.234 m", "m", "1.234 m"),
        ("0,125 m", "m", "0.125 m"),
        ("1.5D2 cm", "m", "1.5 m"),
        ("5 ms", "s", "0.005 s"),
        ("45°", "degree", "45 degree"),
        ("45 deg", "degree", "45 degree"),
        ("0.5 rad", "degree", "0.5 rad"),
        ("12.5", "m", "12.5 m"),
    ],
)
def test_quantities_agree_with_pint(text, unit, for_pint):
    assert to_si(text, unit) == pytest.approx(PINT(for_pint).m_as(unit), rel=1e-12)


def test_hertz_count_cycles():
    assert to_si("10 rad/s", "Hz") == pytest.approx(10 / (2 * math.pi))
    assert to_si("60 rpm", "Hz") == pytest.approx(1)
    assert to_si("3 Hz", "Hz") == 3


@pytest.mark.parametrize(
    ("value", "unit", "message"),
    [
        (True, "m", "should be a number"),
        ([1], "m", "should be a number"),
        (math.nan, "m", "finite"),
        (10**400, "m", "finite"),
        ("1e308 km", "m", "finite"),
        ("nan m", "m", "not a number"),
        ("1,234 m", "m", "ambiguous"),
        ("2 ton/m3", "kg/m^3", "ambiguous"),
        ("30 mPa", "Pa", "milli"),
        ("3 1/s", "Hz", "cycles or radians"),
        ("3 Hz", "1/s", "cycles or radians"),
        ("3 kilohertz", "Hz", "not a known unit"),
        ("3 psi", "m", "wrong kind"),
        ("0.3 g", "m", "wrong kind"),
        ("10 ft 6 in", "m", "not a unit"),
        ("9**9**9 m", "m", "not a unit"),
        ("2 * 3 m", "m", "not a unit"),
        ("3 blorps", "m", "not a known unit"),
    ],
)
def test_refusals(value, unit, message):
    with pytest.raises(InputError, match=message):
        to_si(value, unit)


@given(st.lists(st.sampled_from([*"0129.,e-/*^ ²()°'", "m", "ft", "degC", "nan", "pi", "dB", "_", "kg"]), max_size=8))
def test_any_text_gives_a_number_or_our_error(parts):
    try:
        assert math.isfinite(to_si("1" + "".join(parts), "m"))
    except InputError as error:
        assert str(error)


def test_display_units():
    assert 1e6 * display_units("SI")["stress"].factor == pytest.approx(1)
    assert 1e6 * display_units("US")["stress"].factor == pytest.approx(145.0377)
    assert 1e6 * display_units("kgf")["stress"].factor == pytest.approx(10.19716)
    assert 1e6 * display_units("US")["force_per_length"].factor == pytest.approx(68.52177)
    assert 1e6 * display_units("US")["moment_per_length"].factor == pytest.approx(224.8089)
    assert 9.80665 * display_units("kgf")["acceleration"].factor == pytest.approx(1)


def test_everyday_units_load_neither_pint_nor_numpy():
    script = (
        "import sys, fem.case.motion, fem.units as u; u.to_si('155 pcf', 'kg/m^3'); u.display_units('US');"
        "sys.exit('pint' in sys.modules or 'numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
