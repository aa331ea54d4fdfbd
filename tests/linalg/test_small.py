import numpy as np
import pytest

from fem.linalg.small import determinants_of, inverses_of


@pytest.mark.parametrize("size", [2, 3])
def test_cofactors_give_what_lapack_does(size):
    matrices = np.random.default_rng(0).normal(size=(7, 4, size, size))
    assert determinants_of(matrices) == pytest.approx(np.linalg.det(matrices))
    assert inverses_of(matrices) == pytest.approx(np.linalg.inv(matrices))
