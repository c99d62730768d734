"""A program's numbers, and the checks that we make on them without HiGHS."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from stackga.core.basics.arrays import Flags, Floats, Ints

_ROUNDING = 1e-13
_DUAL_NOISE = 1e-9


@dataclass(frozen=True)
class Model:
    """Minimise ``costs @ x`` with ``row_lower <= matrix @ x <= row_upper``, x within its bounds."""

    costs: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0

    @cached_property
    def entry_rows(self) -> Ints:
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.matrix.indptr))

    def with_entries(self, values: Floats) -> "Model":
        """The same pattern with other values; zeros are dropped."""
        pattern = self.matrix.indices, self.matrix.indptr
        matrix = sparse.csr_array((values, *pattern), shape=self.matrix.shape, copy=True)
        matrix.eliminate_zeros()
        return replace(self, matrix=matrix)

    def row_sums(self, values: Floats) -> Floats:
        """``values`` has one number for each entry of the matrix."""
        return np.bincount(self.entry_rows, values, len(self.row_lower))

    def term_ranges(self) -> tuple[Floats, Floats]:
        """The least and the most that each entry can add to its row."""
        values, columns = self.matrix.data, self.matrix.indices
        ends = values * self.lower[columns], values * self.upper[columns]
        return np.minimum(*ends), np.maximum(*ends)

    def violations(self, point: Floats) -> Floats:
        activity = self.matrix @ point
        return np.maximum(self.row_lower - activity, activity - self.row_upper)

    def floor(self, duals: Floats) -> float:
        """By weak duality no point costs less, however wrong the duals are."""
        return self.offset + self._lagrangian(self.costs, duals)[0]

    def refuted_by(self, ray: Floats) -> bool:
        """Whether these multipliers of the rows prove that no point is feasible (Farkas)."""
        least, size = self._lagrangian(np.zeros(len(self.costs)), ray)
        return least > _ROUNDING * size

    def _lagrangian(self, costs: Floats, duals: Floats) -> tuple[float, float]:
        """The least of the Lagrangian, and the size of the terms that make it up."""
        sides = np.where(duals > 0, self.row_lower, self.row_upper)
        duals, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (duals, sides))
        charges = duals[self.entry_rows] * self.matrix.data
        reduced = costs - np.bincount(self.matrix.indices, charges, len(costs))
        ends = np.where(reduced > 0, self.lower, self.upper)
        # A column without that bound has a reduced cost of 0 only up to rounding.
        scale = max(abs(costs).max(initial=0), abs(charges).max(initial=0))
        ends[np.isinf(ends) & (abs(reduced) <= _DUAL_NOISE * scale)] = 0.0
        terms = np.concatenate([duals * sides, reduced * ends])
        return float(terms.sum()), float(abs(terms).sum())
