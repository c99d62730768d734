"""Stands around every solver's ``solve``, to give it workers and to rescue its answer."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

from stackga.core.basics.errors import interruption_in
from stackga.core.basics.plain import plain
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.solving.conclusion import concluded, with_calls
from stackga.solving.context import CURRENT_SCOPE, SolveScope
from stackga.solving.evaluator import AnySolver
from stackga.solving.payoffs.journal import Journal
from stackga.solving.rescue import IncumbentTracker
from stackga.workers import interrupts


@dataclass
class RunState:
    """What a logged run gives its outermost solve, and learns of that solve and those within."""

    revisions: dict[str, int] = field(default_factory=dict)
    """Of each solver, by name."""
    first: IncumbentTracker | None = None
    workers: int | str = 1
    """Unless it is 1, it replaces the solver's own option."""
    journal: Journal | None = None


_ENCLOSING: ContextVar[IncumbentTracker | None] = ContextVar("enclosing_solve", default=None)
_RUN: ContextVar[RunState | None] = ContextVar("run", default=None)


def guarded(solve: Callable[..., Result]) -> Callable[..., Result]:
    """After an interrupt, a solve within another returns its best answer; the outermost raises."""
    takes_observer = "observer" in inspect.signature(solve).parameters

    @wraps(solve)
    def guard(solver: AnySolver, /, *args: Any, **kwargs: Any) -> Result:
        given = dict(zip(("game", "seed", "observer"), args, strict=False)) | kwargs
        game, seed = given.get("game"), given.get("seed", 0)
        tracker = IncumbentTracker(solver, game, seed, given.get("observer"))
        if len(args) > 2:
            args = (*args[:2], tracker, *args[3:])
        elif takes_observer:
            kwargs["observer"] = tracker
        run, enclosing = _RUN.get() or RunState(), CURRENT_SCOPE.get()
        run.first = run.first or tracker
        run.revisions[solver.name or plain(type(solver))] = solver.revision
        scope = SolveScope(game, seed, solver.options, enclosing, run.workers, run.journal)
        scope.on_evaluator = tracker.on_evaluator

        def solve_in_scope() -> Result:
            with _holding(CURRENT_SCOPE, scope):
                result = solve(solver, *args, **kwargs)
                if not (isinstance(result, Result) and isinstance(game, Game)):
                    return result
                return concluded(result, scope)

        with closing(scope):
            return _attend(tracker, solve_in_scope, scope)

    guard.is_guarded = True  # type: ignore[attr-defined]
    return guard


def within_run(state: RunState) -> AbstractContextManager[None]:
    return _holding(_RUN, state)


def _attend(tracker: IncumbentTracker, solve: Callable[[], Result], scope: SolveScope) -> Result:
    enclosing = _ENCLOSING.get()
    if enclosing:
        if interruption := interrupts.pending():
            raise interruption  # Nothing new is begun.
        enclosing.on_inner(tracker)
    with interrupts.interruptible():
        result, interruption = _attempt(tracker, solve, is_inner=enclosing is not None)
        answer = tracker.result = result if isinstance(result, Result) else None
        if interruption is None:
            return result  # type: ignore[no-any-return]
        if not enclosing:
            interrupts.wind_down(interruption)
        # There is time for one rescue, and the answer that counts is the outermost.
        if not (answer or enclosing) and (answer := tracker.rescued()):
            answer = with_calls(answer, scope)
        if answer is None:
            raise interrupts.carrying(interruption, None)
        answer = answer.as_interrupted()
        if not enclosing:
            interrupts.pass_on(interrupts.carrying(interruption, answer))
        return answer


def _attempt(
    tracker: IncumbentTracker, solve: Callable[[], Result], is_inner: bool
) -> tuple[Any, BaseException | None]:
    result = None
    try:
        with nullcontext() if is_inner else interrupts.solving(), _holding(_ENCLOSING, tracker):
            result = solve()
    except BaseException as error:
        # A solver may well trip over a search that was cut short.
        interruption = interrupts.pending() or interruption_in(error)
        if interruption is None:
            raise
        return result, interruption
    return result, interrupts.pending()


@contextmanager
def _holding(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
