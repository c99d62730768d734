"""Sees to it that a user's function ends, even if it stalls or swallows the end of its run."""

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import InputError, warn
from stackga.core.basics.random_state import random_state_kept
from stackga.solving.problem import BudgetSpent, Problem

_IDLE_PAIRS = 20_000
_MOST_IDLE_A_CALL = 20
"""So that a function which asks for large tables still gets a thousand calls."""
_MOST_REFUSALS = 1000
_LONGEST_LOOP = 200
_PROGRESS_REPORTS = 200


class SupervisedProblem(Problem):
    """Once its run has ended, it stays ended."""

    _end: BaseException | None = None
    _idle = _refusals = _steps = 0
    _next_report = 0.0

    def run(self, search: Callable[[Problem], object]) -> str:
        """Calls the function, and says why it ended."""
        self._caller, tracer = sys._getframe(), sys.gettrace()
        try:
            search(self)
        except BudgetSpent as spent:
            self._end = self._end or spent
        except Exception:
            # A library may wrap the end in an error of its own, or trip over a swallowed one.
            if self._end is None:
                raise
        finally:
            del self._caller
            if self._refusals > _MOST_REFUSALS:
                sys.settrace(tracer)
        if self._end is not None and not isinstance(self._end, BudgetSpent):
            raise self._end
        if self._refusals:
            warn(
                "The solver's function caught the end of its run, and went on. Its answer is the "
                "one that it held then, so recommend each new best at once. To let the end pass, "
                "write 'except Exception:' in place of 'except:'."
            )
        reason = self._end.reason if self._end else "finished"
        if self._answer is None:
            how = f"was stopped ({reason})" if self._end else "returned"
            raise InputError(
                f"The solver's function {how} after {self.evaluations:,} evaluations, and had "
                "recommended nothing. Call problem.recommend(row) with each new best strategy, "
                f"before max_evaluations ({self.max_evaluations:,}) or time_limit is reached."
            )
        return reason

    def payoffs(self, leader_rows: Any, follower_rows: Any) -> tuple[Floats, Floats]:
        self._admit()
        spent = self.evaluations
        ours, theirs = super().payoffs(leader_rows, follower_rows)
        if self.evaluations == spent:
            self._idle += min(max(ours.size, 1), _MOST_IDLE_A_CALL) - 1
            return ours, theirs
        self._idle = 0
        if self.evaluations >= self._next_report:
            total = self.max_evaluations if np.isfinite(self.max_evaluations) else None
            self._next_report = self.evaluations + (total or spent) / _PROGRESS_REPORTS
            with random_state_kept():  # An observer that draws must not change the run.
                self._observer.on_progress(self.evaluations, total, "evaluations")
        return ours, theirs

    def pay(self, blocks: Any) -> list[Floats]:
        try:
            return super().pay(blocks)
        except BaseException as end:  # An error of the game's ends the run too, caught or not.
            self._end = end
            raise

    def recommend(self, leader_row: Any) -> None:
        # A first answer is always in time: it may come from a `finally` clause.
        if self._answer is not None:
            self._admit()
        super().recommend(leader_row)

    def _announce(self, leader: int) -> None:
        found = self._strongest(leader)
        curves = {"answer_utility": float(found.leader_utility)} if found else {}
        with random_state_kept():
            super()._announce(leader)
            self._observer.on_step(self._steps, {"evaluations": self.evaluations, **curves})
        self._steps += 1

    def _admit(self) -> None:
        """Raises the end of the run, if it has come."""
        if self._end is not None:
            self._refusals += 1
            if self._refusals > _MOST_REFUSALS and hasattr(self, "_caller"):
                _raise_later(self._caller, self._refusals % _LONGEST_LOOP)
            raise (
                self._end.with_traceback(None) if isinstance(self._end, BudgetSpent) else self._end
            )
        self._idle += 1
        try:
            self.check_time()
            # There is room to read all that is known twice over.
            if self._idle > _IDLE_PAIRS + 2 * self.evaluations:
                is_spent = self.evaluations >= self.max_evaluations
                raise BudgetSpent("max_evaluations" if is_spent else "stalled")
        except BudgetSpent as end:
            self._end = end
            raise


def _raise_later(caller: FrameType, lines: int) -> None:
    """Raises BudgetSpent in the function itself, after that many more of its lines.

    No exception passes a bare ``except`` in an endless loop. But some line of that loop lies
    outside its ``try``, and a trace function can raise there.
    """

    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines
        lines -= event == "line"
        if lines < 0:
            raise BudgetSpent
        return trace

    frame: FrameType | None = sys._getframe(3)
    while frame and frame is not caller:
        frame.f_trace, frame = trace, frame.f_back
    sys.settrace(lambda *_: None)
