"""A program's numbers, and the checks that we make on them without HiGHS."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from stackga.core.basics.arrays import Flags, Floats, Ints

_ROUNDING = 1e-15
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

    @property
    def reach(self) -> Floats:
        """The largest size of each column; 0 for one that lacks a bound."""
        reach = np.maximum(abs(self.lower), abs(self.upper))
        return np.where(np.isinf(reach), 0.0, reach)

    def with_rows(self, kept: Flags) -> "Model":
        sides = {"row_lower": self.row_lower[kept], "row_upper": self.row_upper[kept]}
        return replace(self, matrix=self.matrix[kept], **sides)  # type: ignore[arg-type]

    def with_entries(self, values: Floats) -> "Model":
        """The same pattern with other values; zeros are dropped."""
        pattern = self.matrix.indices, self.matrix.indptr
        matrix = sparse.csr_array((values, *pattern), shape=self.matrix.shape, copy=True)
        matrix.eliminate_zeros()
        return replace(self, matrix=matrix)

    def row_sums(self, values: Floats) -> Floats:
        """``values`` has one number for each entry of the matrix."""
        return np.bincount(self.entry_rows, values, len(self.row_lower)).astype(float)

    def term_ranges(self) -> tuple[Floats, Floats]:
        """The least and the most that each entry can add to its row."""
        values, columns = self.matrix.data, self.matrix.indices
        ends = values * self.lower[columns], values * self.upper[columns]
        return np.minimum(*ends), np.maximum(*ends)

    def violations(self, point: Floats) -> Floats:
        activity = self.matrix @ point
        return np.maximum(self.row_lower - activity, activity - self.row_upper)

    def floor(self, duals: Floats) -> tuple[float, float, Floats]:
        """By weak duality no point costs less, however wrong the duals are.

        Also gives how far rounding may have raised that floor, and the reduced costs.
        """
        sides = np.where(duals > 0, self.row_lower, self.row_upper)
        duals, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (duals, sides))
        charges, at = duals[self.entry_rows] * self.matrix.data, self.matrix.indices
        reduced = self.costs - np.bincount(at, charges, len(self.costs))
        sizes = abs(self.costs) + np.bincount(at, abs(charges), len(self.costs))
        ends = np.where(reduced > 0, self.lower, self.upper)
        # A column without that bound has a reduced cost of 0 only up to rounding.
        ends[np.isinf(ends) & (abs(reduced) <= _DUAL_NOISE * sizes.max(initial=0))] = 0.0
        if np.isinf(ends).any():
            return -math.inf, 0.0, reduced
        doubted = np.where(abs(reduced) <= _ROUNDING * sizes, self.reach, abs(ends))
        error = _ROUNDING * float(abs(duals) @ abs(sides) + sizes @ doubted)
        return self.offset + float(duals @ sides + reduced @ ends), error, reduced

    def refuted_by(self, ray: Floats) -> bool:
        """Whether these multipliers of the rows prove that no point is feasible (Farkas)."""
        least, error, _ = replace(self, costs=0 * self.costs, offset=0.0).floor(ray)
        return least > error
