"""Names for the array types that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]  # real or complex
Indices: TypeAlias = NDArray[np.intp]
Sparse: TypeAlias = Any  # a scipy.sparse matrix; SciPy ships no types
