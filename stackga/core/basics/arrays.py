"""Names for the arrays that cross the interfaces."""

import numpy as np
from numpy.typing import NDArray

Row = NDArray[np.int64]
"""One strategy: a level for each of the player's variables."""

Rows = NDArray[np.int64]
"""Strategies, one a row."""

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
