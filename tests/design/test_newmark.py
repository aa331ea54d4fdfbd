import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem import InputError
from fem.design import sliding_block


def in_small_steps(driving, resisting, dt, substeps=1500):
    fine = np.linspace(0, len(driving) - 1, (len(driving) - 1) * substeps + 1)
    pushes, holds = (np.interp(fine, np.arange(len(driving)), series).tolist() for series in (driving, resisting))
    slip = velocity = 0.0
    for push, hold in zip(pushes, holds, strict=True):
        free = velocity + push * dt / substeps
        velocity = max(abs(free) - hold * dt / substeps, 0) * (1 if free > 0 else -1)
        slip += velocity * dt / substeps
    return slip


@given(st.lists(st.tuples(st.integers(-10, 10), st.integers(0, 5)), min_size=2, max_size=12))
def test_it_matches_small_steps(samples):
    driving, resisting = np.array(samples, float).T
    slip = sliding_block(driving, resisting, 0.1)[-1]
    assert slip == pytest.approx(in_small_steps(driving, resisting, 0.1), abs=1e-3)
    assert sliding_block(-driving, resisting, 0.1)[-1] == pytest.approx(-slip, abs=1e-12)


@pytest.mark.parametrize(
    "arguments", [([1, 2], [1, 2, 3], 0.1), ([1, np.nan], 1, 0.1), ([1, 2], -1, 0.1), ([1, 2], 1, 0)]
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        sliding_block(*arguments)
