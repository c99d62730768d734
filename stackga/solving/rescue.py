"""Makes an answer out of what a solver had shown when it was cut off."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from stackga.core.abilities import Response, Stop
from stackga.core.basics.errors import InputError, WorkerError
from stackga.core.mixture import Mixture
from stackga.core.result import Result
from stackga.solving.context import SolveContext
from stackga.solving.evaluator import AUDIT_WORK, Evaluator, audit_state
from stackga.solving.mixed_response import best_reply, mixed_result
from stackga.workers import interrupts

_AUDIT_SECONDS = 0.15
_SAMPLES = (1, 8, 64, 512)


def rescued(context: SolveContext) -> Result | None:
    """The latest strategy with an audit of it; None when the solver has shown none."""
    with suppress(Exception), context.limited(0):  # The cut matters more than a game that fails.
        evaluator = context.evaluator or Evaluator(context.game)
        spent, before = _spent(context), evaluator.evaluations
        mixture = context.mixture or next(_pure_answers(context))
        response = _audited(context, evaluator, mixture)
        audit = {"state": audit_state(response), "evaluations": evaluator.evaluations - before}
        solver, seed, details = context.solver, context.seed, {"audit": audit}
        if context.mixture:
            result = mixed_result(evaluator, solver, seed, mixture, response, details=details)
        else:
            result = evaluator.result(solver, seed, mixture.rows[0], response, details=details)
        return replace(result, evaluations=spent, seconds=time.perf_counter() - context.started)
    return None


def _pure_answers(context: SolveContext) -> Iterator[Mixture]:
    leader, rows = context.game.leader, []
    if context.result:
        with suppress(InputError):
            rows.append(leader.row(context.result.leader.strategy))
    if context.incumbent is not None:
        rows.append(context.incumbent)
    if context.evaluator and context.evaluator.best:
        rows.append(context.evaluator.best[0])
    yield from (Mixture.pure(row) for row in rows if leader.feasible(row[None])[0])
    if context.inner:
        yield from _pure_answers(context.inner)


def _spent(context: SolveContext) -> int:
    own = context.evaluator.evaluations if context.evaluator else 0
    return max(own, context.evaluations, _spent(context.inner) if context.inner else 0)


def _audited(context: SolveContext, evaluator: Evaluator, mixture: Mixture) -> Response:
    best, row, response = evaluator.best, mixture.rows[0], None
    if not context.mixture and best and best[1].proven and (best[0] == row).all():
        return best[1]
    context.watch.report = ""  # The pairs that are needed now may not hang.
    with interrupts.cut_off(interrupts.RESCUE_BY), suppress(WorkerError):
        stop = Stop(time.monotonic() + _AUDIT_SECONDS, AUDIT_WORK)
        response = (
            best_reply(evaluator, mixture, stop)
            if context.mixture
            else evaluator.best_response(row, stop)
        )
    context.watch.report = ""
    return response or _sampled_response(evaluator, mixture, context.seed)


def _sampled_response(evaluator: Evaluator, mixture: Mixture, seed: int) -> Response:
    """The strongest of a few responses at random. It proves nothing."""
    rng = np.random.default_rng(seed)

    def strongest(count: int) -> Response:
        replies = evaluator.game.follower.sample(rng, count)
        leader, follower = mixture.odds @ np.array(evaluator.payoffs(mixture.rows, replies))
        best = follower.argmax()
        return Response(replies[best], leader[best], follower[best], proven=False)

    found, stop = [strongest(_SAMPLES[0])], Stop.after(_AUDIT_SECONDS)
    with interrupts.cut_off(interrupts.RESCUE_BY), suppress(WorkerError):
        found.extend(strongest(count) for count in _SAMPLES[1:] if stop.seconds_left())
    return max(found, key=lambda response: response.follower_utility)
