from dataclasses import replace

import numpy as np
import pytest
from small_runs import full_run

from fem.report.dam_findings import dam_findings, tension_tone
from fem.report.display import Units
from fem.results.fields import Peak

CORNER = Peak(9e6, np.array([0.0, 0.0]), 0, 4.25, singular=True, face_stress=3e6, strength=2e6)


def test_a_peak_on_a_corner_comes_with_the_stress_that_converges(tmp_path_factory):
    result, _ = full_run(tmp_path_factory)
    envelope = replace(result.history.envelope, peaks=result.history.envelope.peaks | {"tension": CORNER})
    found = dam_findings(replace(result, history=replace(result.history, envelope=envelope)), Units())
    peak, beside = found[1:3]
    assert peak.value == "9.00 MPa"
    for words in ("(0, 0) m", "4.250 s", "singular corner", "face stress there is 3.00 MPa", "1.50 times"):
        assert words in peak.note
    assert "Away from corners" in beside.label


@pytest.mark.parametrize(
    ("changes", "tone"),
    [
        ({}, "bad"),
        ({"face_stress": 1e6}, "caution"),
        ({"face_stress": 1e6, "singular": False}, "bad"),
        ({"strength": 10e6}, "good"),
        ({"strength": None}, "plain"),
    ],
)
def test_the_verdict_rests_on_a_converged_stress(changes, tone):
    assert tension_tone(replace(CORNER, **changes)) == tone
