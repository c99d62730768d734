"""Stands around every solver's ``solve``, so that an interrupt never costs the answer."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import TYPE_CHECKING, Any

from stackga.core.basics import interrupts
from stackga.core.basics.plain import plain
from stackga.core.evaluator import NEW_EVALUATOR_LISTENER
from stackga.core.rescue import Witness
from stackga.core.result import Result

if TYPE_CHECKING:
    from stackga.core.solver import Solver


@dataclass
class Solves:
    """The solves that have begun within a block, inner ones too."""

    revisions: dict[str, int] = field(default_factory=dict)
    """Of each solver, by name."""
    first: Witness | None = None


_ENCLOSING: ContextVar[Witness | None] = ContextVar("enclosing_solve", default=None)
_SOLVES: ContextVar[Solves | None] = ContextVar("solves", default=None)


def guarded(solve: Callable[..., Result]) -> Callable[..., Result]:
    """After an interrupt, a solve within another returns its best answer; the outermost raises."""
    takes_observer = "observer" in inspect.signature(solve).parameters

    @wraps(solve)
    def guard(solver: "Solver", /, *args: Any, **kwargs: Any) -> Result:
        given = dict(zip(("game", "seed", "observer"), args, strict=False)) | kwargs
        witness = Witness(solver, given.get("game"), given.get("seed", 0), given.get("observer"))
        if len(args) > 2:
            args = (*args[:2], witness, *args[3:])
        elif takes_observer:
            kwargs["observer"] = witness
        if solves := _SOLVES.get():
            solves.first = solves.first or witness
            solves.revisions[solver.name or plain(type(solver))] = solver.revision
        return _attend(witness, lambda: solve(solver, *args, **kwargs))

    guard.is_guarded = True  # type: ignore[attr-defined]
    return guard


def noting(solves: Solves) -> AbstractContextManager[None]:
    return _holding(_SOLVES, solves)


def _attend(witness: Witness, solve: Callable[[], Result]) -> Result:
    enclosing = _ENCLOSING.get()
    if enclosing:
        if interruption := interrupts.pending():
            raise interruption  # Nothing new is begun.
        enclosing.on_inner(witness)
    with interrupts.interruptible():
        result, interruption = _attempt(witness, solve, is_inner=enclosing is not None)
        witness.result = result if isinstance(result, Result) else None
        if interruption is None:
            return result  # type: ignore[no-any-return]
        if not enclosing:
            interrupts.wind_down(interruption)
        # There is time for one rescue, and the answer that counts is the outermost.
        answer = witness.result or (None if enclosing else witness.rescued())
        if answer is None:
            raise interrupts.carrying(interruption, None)
        answer = answer.as_interrupted()
        if not enclosing:
            interrupts.pass_on(interrupts.carrying(interruption, answer))
        return answer


def _attempt(
    witness: Witness, solve: Callable[[], Result], is_inner: bool
) -> tuple[Any, BaseException | None]:
    result = None
    try:
        with (
            nullcontext() if is_inner else interrupts.solving(),
            _holding(_ENCLOSING, witness),
            _holding(NEW_EVALUATOR_LISTENER, witness.on_evaluator),
        ):
            result = solve()
    except BaseException as error:
        # A solver may well trip over a search that was cut short.
        interruption = interrupts.pending() or interrupts.interruption_in(error)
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
