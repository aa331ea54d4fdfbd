import numpy as np
import pytest
from scipy import sparse

from fem.linalg.pattern import Pattern


@pytest.mark.parametrize(("count", "columns"), [(0, 5), (1, 5), (256, 7), (2**17, 2**31 - 1)])
def test_entries_are_summed_as_scipy_sums_them(count, columns):
    """The last has too many places for a key to carry its position."""
    random = np.random.default_rng(0)
    shape = (max(count // 2, 1), columns)
    rows, at = random.integers(shape[0], size=count), columns - 1 - random.integers(5, size=count)
    entries = random.random(count)
    found = Pattern.of(rows, at, shape).matrix(entries)
    expected = sparse.csr_array((entries, (rows, at)), shape=shape)
    assert np.array_equal(found.indptr, expected.indptr) and np.array_equal(found.indices, expected.indices)
    assert found.data == pytest.approx(expected.data)
