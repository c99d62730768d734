"""Two payoff tables, and the names of their rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass

from stackga.arrays import Floats


@dataclass(frozen=True)
class Bimatrix:
    leader: Floats
    follower: Floats
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    """Rows and columns have no names when their source gives none."""
