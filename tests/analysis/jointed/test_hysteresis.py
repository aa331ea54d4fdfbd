"""The passes that stand for hysteretic damping, on one oscillator whose complex stiffness is solved by the FFT."""

import numpy as np
import pytest
from scipy import signal

from fem.analysis.jointed.hysteresis import missed_forces, passes

STEP = 0.002  # s
TIME = np.arange(0, 8, STEP)
OMEGA = 2 * np.pi * 3


@pytest.mark.parametrize("loss_factor", [0.04, 0.1, 0.3])
def test_the_passes_reach_the_response_of_the_complex_stiffness(loss_factor):
    load = np.exp(-(((TIME - 2) / 0.4) ** 2)) * (np.sin(2 * np.pi * TIME) + np.sin(2 * np.pi * 6 * TIME))
    length = 16 * len(TIME)
    omega = 2 * np.pi * np.fft.rfftfreq(length, STEP)
    exact = np.fft.irfft(np.fft.rfft(load, length) / (OMEGA**2 * (1 + 1j * loss_factor) - omega**2))[: len(TIME)]

    loss, dashpot = loss_factor * OMEGA**2, loss_factor * OMEGA
    errors, missed = [], np.zeros(len(TIME))
    for _ in range(passes(loss_factor)):
        _, strain, _ = signal.lsim(([1], [1, dashpot, OMEGA**2]), load - missed, TIME)
        missed = missed_forces(strain[:, None], STEP, np.array([[loss]]), np.array([[dashpot]]))[:, 0]
        errors.append(np.abs(strain - exact).max() / np.abs(exact).max())
    assert errors[0] > loss_factor / 2
    assert errors[-1] < 0.01


def test_viscous_damping_takes_one_pass():
    assert passes(0.0) == 1
