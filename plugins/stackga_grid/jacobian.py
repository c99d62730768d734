"""The power flow's Jacobian: laid out and ordered once, then filled and factorised many times."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from stackga.arrays import Floats, Ints
from stackga_grid.network import Complexes

Solve = Callable[[Floats], Floats]

_MOST_DENSE = 100
# The pattern is symmetric: keeping to the diagonal leaves half as much fill.
_SUPERLU: dict[str, Any] = {
    "diag_pivot_thresh": 0.01,
    "relax": 1,
    "panel_size": 1,
    "options": {"SymmetricMode": True},
}


class Jacobian:
    """The derivatives of power at the ``free`` and ``loads`` rows by their angle and magnitude."""

    def __init__(self, admittance: sparse.csr_array, free: Ints, loads: Ints) -> None:
        self._admittance, self._entries = admittance, admittance.tocoo()
        self._size, count = len(free) + len(loads), admittance.shape[0]
        first, second = np.full(count, -1), np.full(count, -1)
        first[free], second[loads] = np.arange(len(free)), np.arange(len(free), self._size)
        # Each block has a term for each entry of the admittance, and one more on its diagonal.
        of, by = (np.concatenate([index, np.arange(count)]) for index in self._entries.coords)
        row = np.concatenate([first[of], first[of], second[of], second[of]])
        column = np.concatenate([first[by], second[by], first[by], second[by]])
        self._kept = np.flatnonzero((row >= 0) & (column >= 0))
        self._row, self._column = row[self._kept], column[self._kept]

    def factorise(self, voltage: Complexes) -> Solve | None:
        """A solver for the Jacobian at these voltages; None if it is singular."""
        terms = self._terms(voltage)
        if not np.isfinite(terms).all():
            return None
        return self._dense(terms) if self._size <= _MOST_DENSE else self._sparse(terms)

    def _terms(self, voltage: Complexes) -> Floats:
        of, by = self._entries.coords
        flows = voltage[of] * (self._entries.data * voltage[by]).conj()
        power, magnitude = voltage * (self._admittance @ voltage).conj(), np.abs(voltage)
        by_angle = 1j * np.concatenate([-flows, power])
        by_magnitude = np.concatenate([flows / magnitude[by], power / magnitude])
        blocks = [by_angle.real, by_magnitude.real, by_angle.imag, by_magnitude.imag]
        return np.concatenate(blocks)[self._kept]

    def _dense(self, terms: Floats) -> Solve | None:
        flat = np.bincount(self._row * self._size + self._column, terms, self._size**2)
        factors, pivots, singular = lapack.dgetrf(flat.reshape(self._size, self._size))
        return None if singular else lambda right: lapack.dgetrs(factors, pivots, right)[0]

    def _sparse(self, terms: Floats) -> Solve | None:
        rank, order = self._ordering
        ordered = sparse.csc_array((terms, (rank[self._row], rank[self._column])))
        try:
            factors = splu(ordered, "NATURAL", **_SUPERLU)
        except RuntimeError:
            return None
        return lambda right: factors.solve(right[order])[rank]

    @cached_property
    def _ordering(self) -> tuple[Ints, Ints]:
        """A minimum-degree order, which costs more than a factorisation, and its inverse."""
        dominant = np.where(self._row == self._column, float(len(self._row)), 1.0)
        pattern = sparse.csc_array((dominant, (self._row, self._column)))
        rank = splu(pattern, "MMD_AT_PLUS_A", **_SUPERLU).perm_c.copy()
        return rank, np.argsort(rank)
