"""The loads, generators and branches behind a network's equations, per unit on 100 MVA.

Limits are kept as the source gives them, even if they are missing or contradict each other: only
a game that needs a limit can say that it is wrong.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stackga.arrays import Flags, Floats, Ints

Complexes = NDArray[Any]  # NumPy's stubs take a + 1j * b for real.


@dataclass(frozen=True, eq=False)
class Generators:
    """Those in service on supplied rows. A limit is NaN if missing, and infinite if it is none."""

    labels: tuple[str, ...]
    """For messages, such as "generator 3 at bus 32"."""
    rows: Ints
    regulates: Flags
    """Whether it holds its row's voltage. If not, its reactive output is fixed."""
    output: Floats
    """Active power."""
    fixed_q: Floats
    """Reactive power; 0 if it regulates."""
    p_max: Floats
    q_min: Floats
    q_max: Floats


@dataclass(frozen=True, eq=False)
class Branches:
    """In the order of ``Network.ends``."""

    labels: tuple[str, ...]
    """The row of the file's branch table, from 1, or a table and an index, such as "line 3"."""
    reactance: Floats
    """As the DC power flow has it: x times the tap ratio."""
    rating: Floats
    """Infinite if there is none."""


@dataclass(frozen=True, eq=False)
class Equipment:
    demand: Complexes
    """By row: the load alone, without any generation."""
    generators: Generators
    branches: Branches

    @property
    def growth(self) -> Complexes:
        """By row: the part of ``Network.power`` that grows with the load factor.

        It is active generation less all demand. The rest is fixed reactive generation.
        """
        made = np.bincount(self.generators.rows, self.generators.output, len(self.demand))
        return made - self.demand
