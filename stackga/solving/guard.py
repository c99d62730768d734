"""Stands around every solver's ``solve``: gives it a context, and sees it to an answer."""

import inspect
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any

from stackga.core.basics.errors import WorkerError, interruption_in
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.solving.conclusion import concluded, cut_short
from stackga.solving.context import ContextObserver, SolveContext, current_context
from stackga.solving.payoffs.hangs import IF_SLOW
from stackga.solving.rescue import rescued
from stackga.workers import interrupts


def guarded(solve: Callable[..., Result]) -> Callable[..., Result]:
    signature = inspect.signature(solve)

    @wraps(solve)
    def guard(*args: Any, **kwargs: Any) -> Result:
        return _attended(solve, signature.bind_partial(*args, **kwargs))

    guard.is_guarded = True  # type: ignore[attr-defined]
    return guard


def _attended(solve: Callable[..., Result], call: inspect.BoundArguments) -> Any:
    """After an interrupt, a solve within another returns its best answer; the outermost raises."""
    context = _context_for(call)
    is_inner = context.enclosing is not None
    interruption = interrupts.pending() if is_inner else None
    if interruption:
        raise interruption  # Nothing new is begun.
    with interrupts.interruptible(), context.entered():
        result = None
        try:
            with (
                nullcontext() if is_inner else interrupts.solving(context.watch.is_stuck),
                context.limited(context.time_limit),
            ):
                result = solve(*call.args, **call.kwargs)
                if isinstance(result, Result) and isinstance(context.game, Game):
                    context.result = result = concluded(result, context)
        except BaseException as error:
            # A solver may well trip over a search that was cut short.
            interruption = interrupts.pending() or interruption_in(error)
            if not interruption and (is_inner or not context.watch.report):
                raise
            if not interruption:
                return _after_a_hang(context)
        interruption = interruption or interrupts.pending()
        return _after_an_interrupt(context, interruption) if interruption else result


def _context_for(call: inspect.BoundArguments) -> SolveContext:
    """It also puts its own observer into the call."""
    solver, *positional = call.args
    given = dict(zip(("game", "seed", "observer"), positional, strict=False))
    given |= call.kwargs | call.arguments
    context = current_context()
    if not (context and context.solver is solver and not context.has_begun):
        context = SolveContext(solver, given.get("game"), given.get("seed", 0))
    context.has_begun = True
    observer = ContextObserver(context, given.get("observer"))
    if "observer" in call.signature.parameters:
        call.arguments["observer"] = observer
    elif len(positional) > 2:  # Under another name, or among *args.
        positional[2] = observer
        call.arguments = call.signature.bind_partial(solver, *positional, **call.kwargs).arguments
    return context


def _after_a_hang(context: SolveContext) -> Result:
    report, answer = context.watch.report, rescued(context)
    if answer is None:
        raise WorkerError(f"{report} There was no answer yet. {IF_SLOW}") from None
    return cut_short(answer, context, "time_limit")


def _after_an_interrupt(context: SolveContext, interruption: BaseException) -> Result:
    answer = context.result
    if not context.enclosing:
        interrupts.wind_down(interruption)
        # There is time for one rescue, and the answer that counts is the outermost.
        answer = answer or rescued(context)
    if answer is None:
        raise interrupts.carrying(interruption, None)
    answer = cut_short(answer, context, "interrupt")
    if not context.enclosing:
        interrupts.pass_on(interrupts.carrying(interruption, answer))
    return answer
