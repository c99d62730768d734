"""Rewrites a model so that HiGHS's tolerances, which are absolute, suit every row of it."""

from dataclasses import dataclass, replace

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.optimise.model import Model

SPAN = 1024.0
"""After scaling: about the largest term of a row, the largest cost, and a real column's reach."""
_NEGLIGIBLE = 1e-9 * SPAN
_LIGHT = 1e-4 * SPAN
_MARGIN = 1e-9


@dataclass(frozen=True)
class Units:
    """Powers of two, so that scaling rounds nothing."""

    columns: Floats
    rows: Floats

    @classmethod
    def of(cls, model: Model) -> "Units":
        sizes, at = abs(model.matrix.data), model.matrix.indices
        reach = np.where(model.integer, 1.0, model.reach)
        sides = abs(np.nan_to_num([model.row_lower, model.row_upper], posinf=0, neginf=0)).max(0)
        if not reach.all():
            # A column without bounds must be able to balance the rest of its rows.
            rest = _row_maxima(model, sizes * reach[at], sides.copy())[model.entry_rows]
            told = rest > 0
            logs = np.bincount(at[told], np.log2(rest[told] / sizes[told]), len(reach))
            typical = 2 ** (logs / np.bincount(at[told], minlength=len(reach)).clip(min=1))
            reach = np.where(reach > 0, reach, typical)
        largest = _row_maxima(model, sizes * reach[at], np.zeros(len(model.row_lower)))
        largest = np.where(largest > 0, largest, sides)
        return cls(np.where(model.integer, 1.0, _power(reach) / SPAN), _power(largest) / SPAN)

    def of_cost(self, model: Model) -> float:
        return float(_power(abs(model.costs * self.columns).max(initial=0))) / SPAN

    def scaled(self, model: Model) -> Model:
        factors = self.columns[model.matrix.indices] / self.rows[model.entry_rows]
        return self.rebounded(model.with_entries(model.matrix.data * factors), model)

    def rebounded(self, scaled: Model, model: Model) -> Model:
        """``scaled`` with the costs and bounds that ``model`` has now."""
        cost = self.of_cost(model)
        return replace(
            scaled,
            costs=model.costs * self.columns / cost,
            offset=model.offset / cost,
            lower=model.lower / self.columns,
            upper=model.upper / self.columns,
            row_lower=model.row_lower / self.rows,
            row_upper=model.row_upper / self.rows,
        )


def tightened(model: Model) -> Model:
    """The same integer program without the huge coefficients that only mean "never" or "always".

    They would set their row's scale, and so hide all of its other terms.
    """
    for _ in range(2):
        model = _negated(_without_fixed(_tighten_upper_sides(model)))
    return model


def without_specks(scaled: Model) -> Model:
    """A relaxation: terms too small for HiGHS to handle are dropped, and their rows widened."""
    least, most = scaled.term_ranges()
    speck = (abs(scaled.matrix.data) < _NEGLIGIBLE) & (most - least < _NEGLIGIBLE)
    speck |= abs(scaled.matrix.data) <= _NEGLIGIBLE / SPAN
    return replace(
        scaled.with_entries(np.where(speck, 0.0, scaled.matrix.data)),
        row_lower=scaled.row_lower - scaled.row_sums(np.where(speck, most, 0.0)),
        row_upper=scaled.row_upper - scaled.row_sums(np.where(speck, least, 0.0)),
    )


def has_lopsided_knapsack(scaled: Model) -> bool:
    """HiGHS's presolve can cut off feasible points of an integer row with very uneven weights."""
    real = scaled.row_sums(1.0 * ~scaled.integer[scaled.matrix.indices])
    light = scaled.row_sums(1.0 * (abs(scaled.matrix.data) < _LIGHT))
    return bool(((light > 0) & (real == 0)).any())


def _tighten_upper_sides(model: Model) -> Model:
    values, at, rows = model.matrix.data, model.matrix.indices, model.entry_rows
    least, most = model.term_ranges()
    from_zero = (model.integer & (model.lower == 0))[at]
    side = abs(model.row_upper)
    room = model.row_upper - model.row_sums(least) + _MARGIN * (side + model.row_sums(abs(least)))
    upper = model.upper.copy()
    upper[at[from_zero & (values > 0) & (values > room[rows])]] = 0.0
    # A term that satisfies its row all alone need be no larger than it takes to do so.
    side = np.where(np.isfinite(side), model.row_upper, 0.0)
    enough = 2 * (model.row_sums(abs(most)) + abs(side))[rows]
    ample = from_zero & np.isinf(model.row_lower)[rows] & (values < -enough) & (enough > 0)
    return replace(model.with_entries(np.where(ample, -enough, values)), upper=upper)


def _without_fixed(model: Model) -> Model:
    fixed = model.lower == model.upper
    values = np.where(fixed, model.lower, 0.0)
    shift = model.matrix @ values
    # Where only fixed columns remain, rounding alone must not make the row infeasible.
    noise = 1e-14 * (abs(model.matrix) @ abs(values))
    return replace(
        model.with_entries(np.where(fixed[model.matrix.indices], 0.0, model.matrix.data)),
        costs=np.where(fixed, 0.0, model.costs),
        offset=model.offset + float(model.costs @ values),
        row_lower=model.row_lower - shift - noise,
        row_upper=model.row_upper - shift + noise,
    )


def _negated(model: Model) -> Model:
    sides = {"row_lower": -model.row_upper, "row_upper": -model.row_lower}
    return replace(model, matrix=-model.matrix, **sides)  # type: ignore[arg-type]


def _row_maxima(model: Model, values: Floats, maxima: Floats) -> Floats:
    np.maximum.at(maxima, model.entry_rows, values)
    return maxima


def _power(sizes: Floats) -> Floats:
    return np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1.0))))
