"""Linear and mixed-integer programs. Every one that stackga solves goes through here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Floats, Ints
from stackga.optimise.engine import Claim, Engine
from stackga.optimise.model import Model
from stackga.optimise.scaling import SPAN, Units, has_lopsided_knapsack, tightened, without_specks
from stackga.optimise.stacking import with_columns, with_rows

__all__ = ["Program", "Solution"]

_FEASIBLE = 1e-7 * SPAN
_CLOSED = 1e-7
_NO_GAP = 1e-8
_MILP_ERROR = 1e-10 * SPAN
_SIGNED = ("value", "bound", "duals", "reduced_costs")
_NO_PRESOLVE: dict[str, Any] = {"presolve": "off"}
_LP = _NO_PRESOLVE | {"small_matrix_value": 1e-12}
_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_LP_ATTEMPTS = (
    _LP | _TIGHT,
    _LP | _TIGHT | {"simplex_strategy": 4},
    _LP | {"solver": "ipm"},
    _LP,
    _LP | {"simplex_scale_strategy": 0},  # Tiny entries can mislead HiGHS's own scaling.
)
_MILP_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"mip_feasibility_tolerance": 1e-8},
    {"mip_feasibility_tolerance": 1e-9} | _NO_PRESOLVE,
    {"mip_feasibility_tolerance": 3e-7},
)


@dataclass(frozen=True)
class Solution:
    """What a ``Program`` found. Only what our own arithmetic bears out is kept of HiGHS's claims.

    Attributes
    ----------
    status : str
        ``optimal`` and ``infeasible`` are proofs; ``stopped``, ``unbounded`` and ``failed`` are
        not. A search that has only met its ``Stop.gap`` is ``stopped``.
    point : numpy.ndarray or None
        The best found. Integers are whole, and each row holds to 1e-7 of its largest term.
    value : float
        The objective at ``point``; infinitely bad without one.
    bound : float
        No point is better, whatever the status. Without integers it is worked out from the duals.
    duals : numpy.ndarray or None
        Without integers: how fast the objective grows as each row's bound rises.
    reduced_costs : numpy.ndarray or None
        Without integers: how ``bound`` changes as each column leaves the bound that it favours.
    error : float
        How far ``bound`` may be wrong: rounding, and with integers HiGHS's tolerances.

    Examples
    --------
    >>> program = Program(maximise=True)
    >>> _ = program.add_columns([3, 2])
    >>> _ = program.add_rows([[1, 1], [1, 3]], upper=[4, 9])
    >>> found = program.solve()
    >>> found.proven, found.point.tolist()
    (True, [4.0, 0.0])
    """

    status: str
    point: Floats | None
    value: float
    bound: float
    duals: Floats | None = None
    reduced_costs: Floats | None = None
    error: float = 0.0

    @property
    def proven(self) -> bool:
        """Whether the status is a proof, of the optimum or that there is no point."""
        return self.status in ("optimal", "infeasible")


class Program:
    """A linear or mixed-integer program, solved by HiGHS.

    It may be changed and solved again; without integers it then starts from its last basis. Bounds
    set the scale, so give a column true ones or none, never a huge stand-in for infinity.

    Parameters
    ----------
    maximise : bool
        Whether to maximise the objective rather than minimise it.
    settings : mapping, optional
        Options of HiGHS, for tuning its speed.

    Examples
    --------
    >>> program = Program(maximise=True)
    >>> _ = program.add_columns([3, 2])
    >>> _ = program.add_rows([[1, 1], [1, 3]], upper=[4, 9])
    >>> program.solve().value
    12.0
    """

    def __init__(self, *, maximise: bool = False, settings: Mapping[str, Any] | None = None):
        self._sign, self._settings = -1.0 if maximise else 1.0, dict(settings or {})
        none = np.empty(0)
        self._model = Model(none, none, none, none > 0, sparse.csr_array((0, 0)), none, none)
        self._kept: tuple[Engine, Units, Model] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_kept": None}

    def add_columns(
        self,
        costs: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        integer: ArrayLike = False,
        entries: Any = None,
    ) -> Ints:
        """Add a variable for each cost.

        Parameters
        ----------
        costs : array_like
            Their coefficients in the objective.
        lower, upper : array_like
            The bounds of each variable, or one for all.
        integer : array_like of bool
            Which of them must be whole.
        entries : array_like or sparse array, optional
            Their coefficients, with a line for each existing row.

        Returns
        -------
        numpy.ndarray
            The indices of the new columns.
        """
        costs, (height, width) = np.ravel(costs), self._model.matrix.shape
        entries = sparse.csr_array((height, len(costs))) if entries is None else entries
        matrix = with_columns(self._model.matrix, entries)
        costs = self._sign * costs
        self._grow(matrix, len(costs), costs=costs, lower=lower, upper=upper, integer=integer)
        return np.arange(width, width + len(costs))

    def add_rows(
        self,
        entries: Any,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        *,
        columns: ArrayLike | None = None,
    ) -> Ints:
        """Add a constraint for each line of ``entries``.

        Parameters
        ----------
        entries : array_like or sparse array
            The coefficients.
        lower, upper : array_like
            The bounds of each row's sum, or one for all.
        columns : array_like of int, optional
            The columns that ``entries`` spans, if not all.

        Returns
        -------
        numpy.ndarray
            The indices of the new rows.
        """
        height, matrix = (
            self._model.matrix.shape[0],
            with_rows(self._model.matrix, entries, columns),
        )
        self._grow(matrix, matrix.shape[0] - height, row_lower=lower, row_upper=upper)
        return np.arange(height, matrix.shape[0])

    def remove_rows(self, rows: ArrayLike) -> None:
        """Remove constraints. The rows after them move up.

        Parameters
        ----------
        rows : array_like of int
            Their indices.
        """
        kept = ~np.isin(np.arange(len(self._model.row_lower)), rows)
        self._model = self._model.with_rows(kept)
        if self._kept:
            engine, units, scaled = self._kept
            kept = kept[: len(units.rows)]
            engine.remove_rows(kept)
            self._kept = engine, replace(units, rows=units.rows[kept]), scaled.with_rows(kept)

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of variables.

        Parameters
        ----------
        columns : array_like of int
            Their indices.
        lower, upper : array_like
            The bounds of each variable, or one for all.
        """
        self._set(columns, lower=lower, upper=upper)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of constraints.

        Parameters
        ----------
        rows : array_like of int
            Their indices.
        lower, upper : array_like
            The bounds of each row's sum, or one for all.
        """
        self._set(rows, row_lower=lower, row_upper=upper)

    def set_costs(self, columns: ArrayLike, costs: ArrayLike) -> None:
        """Change coefficients of the objective.

        Parameters
        ----------
        columns : array_like of int
            The variables' indices.
        costs : array_like
            The new coefficient of each, or one for all.
        """
        self._set(columns, costs=self._sign * np.asarray(costs))

    def solve(self, stop: Stop | None = None, start: Floats | None = None) -> Solution:
        """Solve the program as it now stands.

        Parameters
        ----------
        stop : Stop, optional
            When to end early. With integers, its ``work`` counts nodes and its ``gap`` applies.
        start : numpy.ndarray, optional
            With integers, a point to begin from.

        Returns
        -------
        Solution
        """
        stop, model = stop or Stop(), self._model
        if not stop.seconds_left():
            found = _nothing("stopped")
        elif (model.lower > model.upper).any() or (model.row_lower > model.row_upper).any():
            found = _nothing("infeasible")
        else:
            found = self._solve_milp(stop, start) if model.integer.any() else self._solve_lp(stop)
        signed = {name: getattr(found, name) for name in _SIGNED}
        return replace(found, **{k: self._sign * v for k, v in signed.items() if v is not None})

    def _solve_lp(self, stop: Stop) -> Solution:
        model = self._model
        for attempt in _LP_ATTEMPTS:
            kept, self._kept = self._kept, None
            if kept and kept[2].matrix.shape == model.matrix.shape:
                engine, units, scaled = kept
                scaled = units.rebounded(scaled, model)
                engine.update(scaled)
            else:
                units = Units.of(model)
                scaled = units.scaled(model)
                engine = Engine(scaled, attempt | self._settings)
                if kept:
                    engine.resume(kept[0])
            found = _checked(engine.run(stop), model, units, scaled)
            if found.status != "failed":
                if attempt is _LP_ATTEMPTS[0] and not engine.abandoned:
                    self._kept = engine, units, scaled
                break
        return found

    def _solve_milp(self, stop: Stop, start: Floats | None) -> Solution:
        model = tightened(self._model)
        units = Units.of(model)
        scaled = units.scaled(model)
        limits: dict[str, Any] = {"mip_rel_gap": float(stop.gap), "mip_abs_gap": _NO_GAP}
        limits["mip_max_nodes"] = int(min(max(stop.work, 1), 2**31 - 1))
        relaxed, settings = without_specks(scaled), limits | self._settings
        if has_lopsided_knapsack(relaxed):
            settings |= _NO_PRESOLVE

        def run(attempt: dict[str, Any]) -> Solution:
            engine = Engine(relaxed, settings | attempt)
            if start is not None:
                engine.start_from(start / units.columns)
            return _checked(engine.run(stop), model, units, scaled)

        for attempt in _MILP_ATTEMPTS:
            found = run(attempt)
            if found.status == "infeasible" and (settings | attempt).get("presolve") != "off":
                # There is no certificate to check, so look once more for a point that refutes it.
                attempt = attempt | _NO_PRESOLVE
                if run(attempt | {"mip_max_nodes": 1}).point is not None:
                    found = run(attempt)
            if found.status != "failed" or not stop.seconds_left():
                break
        # HiGHS calls a point optimal once it is within the gap that was asked for.
        has_gap = settings["mip_rel_gap"] > 0 or settings["mip_abs_gap"] > _NO_GAP
        if found.status == "optimal" and has_gap and found.value - found.bound > found.error:
            return replace(found, status="stopped")
        return found

    def _grow(self, matrix: sparse.csr_array, count: int, **fields: Any) -> None:
        for name, values in fields.items():
            old = getattr(self._model, name)
            fields[name] = np.append(old, np.broadcast_to(_numbers(values, old.dtype), count))
        self._model = replace(self._model, matrix=matrix, **fields)

    def _set(self, at: Any, **fields: Any) -> None:
        for name, values in fields.items():
            fields[name] = getattr(self._model, name).copy()
            fields[name][at] = _numbers(values, float)
        self._model = replace(self._model, **fields)


def _checked(claim: Claim, model: Model, units: Units, scaled: Model) -> Solution:
    """Keeps of HiGHS's claim what our own arithmetic bears out."""
    linear, cost = not model.integer.any(), units.of_cost(model)
    if claim.status == "infeasible" and linear:
        # HiGHS gives no ray when a single row cannot be met.
        least, most = (scaled.row_sums(each) for each in scaled.term_ranges())
        alone = (least > scaled.row_upper + _FEASIBLE) | (most < scaled.row_lower - _FEASIBLE)
        refuted = alone.any() or (claim.duals is not None and scaled.refuted_by(claim.duals))
        return _nothing("infeasible" if refuted else "failed")
    if claim.status not in ("optimal", "stopped"):
        return _nothing(claim.status)
    found = Solution(claim.status, None, math.inf, claim.bound * cost, error=_MILP_ERROR * cost)
    if claim.duals is not None:
        floor, error, reduced = scaled.floor(claim.duals)
        duals, reduced = claim.duals * cost / units.rows, reduced * cost / units.columns
        found = Solution(claim.status, None, math.inf, floor * cost, duals, reduced, error * cost)
    if claim.point is not None:
        near = np.where(model.integer, claim.point.round(), claim.point)
        near = near.clip(scaled.lower, scaled.upper)
        if (scaled.violations(near) <= _FEASIBLE).all():
            point = near * units.columns
            value = float(model.costs @ point) + model.offset
            found = replace(found, point=point, value=value)
    if found.status != "optimal":
        return found
    if found.point is not None:
        size = float(abs(model.costs) @ abs(found.point)) + cost * SPAN
        if not linear or found.value - found.bound <= _CLOSED * size:
            return found
    return replace(found, status="failed")


def _nothing(status: str) -> Solution:
    return Solution(status, None, math.inf, math.inf if status == "infeasible" else -math.inf)


def _numbers(values: Any, kind: Any) -> Any:
    values = np.asarray(values, dtype=kind)
    if np.isnan(values).any():
        raise ValueError("A program's costs and bounds cannot be NaN.")
    return values
