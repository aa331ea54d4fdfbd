import numpy as np
import pytest
import record_files as files
from pydantic import ValidationError
from scipy import integrate, signal

from fem.case.motion import Motion
from fem.errors import InputError
from fem.motion import Record, ground_motion, response_spectrum
from fem.motion.measures import measures

G = 9.80665
A = files.shaking()


def shake(**keys):
    return ground_motion(Motion(**keys))


@pytest.fixture
def file(tmp_path):
    def file(text, name="a.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return file


def test_koyna():
    motion = shake(record="koyna")
    assert (motion.dt, motion.acceleration.shape, motion.warnings) == (0.01, (3, 1001), ())
    assert motion.acceleration[[0, 1], [313, 380]] / G == pytest.approx([-0.47378, 0.31156])
    assert not motion.acceleration[2].any()
    assert "Krishna" in motion.records["vertical"].credit


def test_parts_of_a_built_in_record():
    whole = shake(record="koyna").acceleration
    assert shake(record="koyna", directions="horizontal").acceleration == pytest.approx(whole * [[1], [0], [0]])
    scaled = shake(record="koyna", scale=2, vertical={"scale": 0.25, "flip": True})
    assert scaled.acceleration == pytest.approx(whole * [[2], [-0.5], [0]])
    across = shake(record="koyna", cross={"column": "horizontal"})
    assert across.acceleration == pytest.approx(whole[[0, 1, 0]])


def test_two_earthquakes_mix_only_on_request(file):
    path = file(files.table(A))
    alone = shake(record="koyna", horizontal={"file": path})
    assert list(alone.records) == ["horizontal"]
    assert "no vertical shaking" in alone.warnings[0]
    assert list(shake(horizontal=path, vertical={"record": "koyna"}).records) == ["horizontal", "vertical"]
    with pytest.raises(ValidationError, match="vertical names no record"):
        Motion(record="koyna", horizontal=path, vertical={"scale": 2})


@pytest.mark.parametrize(("step", "common"), [(0.02, 0.01), (0.004, 0.002), (0.0073, 0.0073 / 4)])
def test_components_of_different_step_and_length(file, step, common):
    vertical = file(files.table(A[:81], row="{:.4f},{}\n", dt=step), "v.csv")
    motion = shake(horizontal=file(files.table(A)), vertical=vertical)
    assert motion.dt == pytest.approx(common)
    expected = np.interp(motion.times, np.arange(81) * step + 1e-12, A[:81] / 100, right=0)
    assert motion.acceleration[1] == pytest.approx(expected, abs=1e-8)
    assert motion.duration == pytest.approx(2.02, abs=common)
    assert any("resampled" in note for note in motion.notes)


def test_scaling_to_a_target():
    motion = shake(record="koyna", horizontal={"pga": "0.2 g"}, vertical={"psa": "0.5 g", "psa_period": 0.3})
    assert motion.records["horizontal"].pga == pytest.approx(-0.2 * G)
    assert response_spectrum(motion.records["vertical"], 0.3) == pytest.approx(0.5 * G)


def test_trim():
    whole = shake(record="koyna").acceleration
    assert shake(record="koyna", trim=[1.1, 6]).acceleration == pytest.approx(whole[:, 110:601])
    warnings = " ".join(shake(record="koyna", horizontal={"trim": [3.13, 99]}).warnings)
    assert "sudden start" in warnings and "out of step" in warnings


def test_baseline_brings_the_ground_to_rest():
    record = shake(record="koyna", baseline="quadratic").records["horizontal"]
    times = np.linspace(0, 10, 100_001)
    velocity = integrate.cumulative_trapezoid(np.interp(times, record.times, record.acceleration), times, initial=0)
    displacement = integrate.cumulative_trapezoid(velocity, times)
    assert [velocity[-1], displacement[-1], displacement.mean()] == pytest.approx([0, 0, 0], abs=1e-3)
    assert record.pga == pytest.approx(-0.47378 * G, rel=0.02)


def test_filter_against_scipy(file):
    values = np.r_[np.zeros(3000), np.repeat(A, 10), np.zeros(3000)]
    path = file(files.table(values, row="{:.3f},{}\n", dt=0.001))
    filtered = shake(horizontal={"file": path, "high_pass": 2, "low_pass": "8 Hz"}).acceleration[0]
    sections = np.vstack([signal.butter(4, f, kind, fs=1000, output="sos") for f, kind in ((2, "high"), (8, "low"))])
    assert filtered == pytest.approx(signal.sosfiltfilt(sections, values / 100), abs=2e-3)


def test_measures_of_a_sine():
    omega, times = 2 * np.pi, np.arange(10_001) * 0.001
    measured = measures(Record(2 * np.sin(omega * times), 0.001))
    assert (measured.pgv, measured.pgd) == pytest.approx((4 / omega, 20 / omega), rel=1e-5)
    assert measured.arias_intensity == pytest.approx(np.pi / (2 * G) * 20)
    assert measured.significant_duration == pytest.approx(9, abs=0.01)


def test_slips_of_units_and_direction(file):
    path = file(files.table(A, "t,a\n"))
    with pytest.raises(InputError, match=r"motion.horizontal: .* 300 g"):
        shake(horizontal={"file": path, "units": "g"})
    assert "above the 2 g" in shake(record="koyna", scale=5).warnings[0]
    assert "below the 0.005 g" in shake(record="koyna", scale=0.01).warnings[0]
    assert "applied as the vertical" in shake(vertical=file(files.peer(A))).warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "needs record"),
        ({"record": "koyna", "directions": ["cross"]}, "no record"),
        ({"record": "koyna", "trim": [3, 1]}, "end after the start"),
        ({"record": "koyna", "trim": [11, 12]}, "leaves nothing"),
        ({"record": "koyna", "low_pass": 80}, "50 Hz"),
        ({"record": "koyna", "low_pass": 2, "vertical": {"high_pass": 3}}, "should be below"),
        ({"record": "koyna", "horizontal": {"psa": 3}}, "go together"),
        ({"record": "koyna", "horizontal": {"units": "cm/s"}}, "wrong kind"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises((ValidationError, InputError), match=message):
        shake(**keys)
