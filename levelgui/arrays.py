"""Array type names, and index arithmetic."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Labels = NDArray[np.uint64]


def ranges(starts: Ints, sizes: Ints) -> Ints:
    """So many whole numbers from each start, all in one array."""
    stops = np.cumsum(sizes)
    numbers: Ints = np.arange(stops[-1] if len(stops) else 0) + np.repeat(starts - stops + sizes, sizes)
    return numbers
