import csv
from pathlib import Path

import numpy as np
import pytest
from record_files import shaking
from scipy.linalg import expm

from fem.errors import InputError
from fem.motion import Record, read_record, response_spectrum

SHARED = Path(__file__).parents[3] / "shared" / "records"
RECORD = Record(shaking(60) / 100, 0.02)


def stepped_peak(record, period, damping):
    """March through the record and a cycle beyond it in small steps of the matrix exponential."""
    omega, parts = 2 * np.pi / period, int(40 + 300 * record.dt / period)
    system = np.array([[0, 1, 0, 0], [-(omega**2), -2 * damping * omega, -1, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    state, peak = np.zeros(4), 0.0
    pieces = [
        (a, (b - a) / record.dt, record.dt, parts)
        for a, b in zip(record.acceleration, record.acceleration[1:], strict=False)
    ]
    for start, slope, length, count in [*pieces, (0, 0, period, 2000)]:
        step, state[2:] = expm(system * length / count), (start, slope)
        for _ in range(count):
            state = step @ state
            peak = max(peak, abs(state[0]))
    return omega**2 * peak


@pytest.mark.parametrize("damping", [0, 0.05, 0.999, 1, 4])
@pytest.mark.parametrize("period", [0.007, 0.02, 0.05, 0.3, 5, 300])
def test_against_small_steps(period, damping):
    assert response_spectrum(RECORD, period, damping) == pytest.approx(stepped_peak(RECORD, period, damping), rel=3e-4)


@pytest.mark.parametrize("dt", [0.001, 0.02, 0.05])
def test_short_periods_tend_to_the_peak(dt):
    record = Record(np.r_[0, RECORD.acceleration, 0], dt)
    assert response_spectrum(record, [0, 1e-30, dt / 1e6, dt / 100]) == pytest.approx(3.0, rel=2e-3)


def test_the_sample_rate_does_not_matter():
    finer = Record(np.interp(np.arange(59 * 7 + 1) / 7, np.arange(60), RECORD.acceleration), RECORD.dt / 7)
    periods, damping = np.geomspace(0.005, 10, 25), np.linspace(0, 0.3, 25)
    assert response_spectrum(finer, periods, damping) == pytest.approx(
        response_spectrum(RECORD, periods, damping), rel=2e-4
    )


@pytest.mark.parametrize(("period", "damping"), [(-1, 0.05), (np.nan, 0.05), (1, -0.05), (1, np.inf)])
def test_refusals(period, damping):
    with pytest.raises(InputError):
        response_spectrum(RECORD, period, damping)


@pytest.mark.skipif(not SHARED.is_dir(), reason="PEER's files are not part of the project")
@pytest.mark.parametrize(
    ("pattern", "heading"),
    [
        ("*TAF021.AT2", "RSN-15 Horizontal-1"),
        ("*TAF111.AT2", "RSN-15 Horizontal-2"),
        ("*TAF-UP.AT2", "RSN-15 Vertical"),
        ("*ELC180.AT2", "RSN-6 Horizontal-1"),
        ("*ELC-UP.AT2", "RSN-6 Vertical"),
    ],
)
def test_against_peers_table(pattern, heading):
    rows = list(csv.reader((SHARED / "taft/PEER_SearchResults.csv").read_text("latin-1").splitlines()))
    top = next(place for place, row in enumerate(rows) if f"{heading} pSa (g)" in row)
    column = rows[top].index(f"{heading} pSa (g)")
    periods, published = np.array([(row[0], row[column]) for row in rows[top + 1 : top + 112]], dtype=float).T
    used = (periods >= 0.1) & (periods <= 10)
    record = read_record(next(SHARED.rglob(pattern)))
    at_samples = response_spectrum(record, periods[used], between_samples=False)
    assert at_samples == pytest.approx(9.80665 * published[used], rel=0.005)
    # Ten samples a cycle can miss a peak by 1 − cos 18°.
    ratio = at_samples / response_spectrum(record, periods[used])
    assert np.all((ratio <= 1) & (ratio >= np.cos(np.pi / 10)))
