"""The array types in use, and the precision of their figures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# Figures that agree to this share of their own scale are equal.
PRECISION = 1e-9
