"""Array type names."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Labels = NDArray[np.uint64]
