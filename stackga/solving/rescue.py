"""Makes an answer out of what a solver had shown when it was cut off."""

import operator
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Row
from stackga.core.basics.errors import InputError
from stackga.core.mixture import Mixture
from stackga.core.observer import Broadcast, combine
from stackga.core.result import Result
from stackga.solving.evaluator import AUDIT_WORK, AnySolver, Evaluator, audit_state
from stackga.solving.mixed_response import best_reply, mixed_result
from stackga.workers import interrupts

_AUDIT_SECONDS = 0.15
_SAMPLES = (1, 8, 64, 512)


class IncumbentTracker(Broadcast):
    """Stands in for the observer of one solve, and keeps its latest answer."""

    def __init__(self, solver: AnySolver, game: Any, seed: int, observer: Any) -> None:
        super().__init__([combine(observer)])
        self.result: Result | None = None
        self._solver, self._game, self._seed, self._given = solver, game, seed, observer
        self._started = time.perf_counter()
        self._evaluator: Evaluator | None = None
        self._incumbent: Row | None = None
        self._mixture: Mixture | None = None
        self._evaluations = 0
        self._inner: IncumbentTracker | None = None

    def __getattr__(self, name: str) -> Any:
        """A user's solver may know more of its observer than the events."""
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._given, name)

    def on_incumbent(self, evaluations: int, leader_row: Row) -> None:
        self._evaluations, self._incumbent = evaluations, np.array(leader_row)
        super().on_incumbent(evaluations, leader_row)

    def on_mixture(self, evaluations: int, mixture: Mixture) -> None:
        self._evaluations, self._mixture = evaluations, mixture
        super().on_mixture(evaluations, mixture)

    def on_evaluator(self, evaluator: Evaluator) -> None:
        if self._evaluator is None and evaluator.game is self._game:
            self._evaluator = evaluator

    def on_inner(self, inner: "IncumbentTracker") -> None:
        """The first with our leader is kept: a later one may know what the leader does not."""
        leaders = (getattr(each._game, "leader", None) for each in (self, inner))
        if self._inner is None and operator.is_(*leaders):
            self._inner = inner

    def rescued(self) -> Result | None:
        """The latest strategy with an audit of it; None when the solver has shown none."""
        with suppress(Exception):  # The interruption matters more than a game that fails.
            evaluator, spent = self._evaluator or Evaluator(self._game), self._spent()
            if result := self._audited_result(evaluator):
                seconds = time.perf_counter() - self._started
                return replace(result, evaluations=spent, seconds=seconds)
        return None

    def _audited_result(self, evaluator: Evaluator) -> Result | None:
        solver, seed, before = self._solver, self._seed, evaluator.evaluations

        def details(response: Response) -> dict[str, Any]:
            spent = evaluator.evaluations - before
            return {"audit": {"state": audit_state(response), "evaluations": spent}}

        if mixture := self._mixture:
            response = _mixture_response(evaluator, mixture, seed)
            entry = details(response)
            return mixed_result(evaluator, solver, seed, mixture, response, details=entry)
        for row in self._rows():
            if self._game.leader.feasible(row[None])[0]:
                response = _response(evaluator, row, seed)
                return evaluator.result(solver, seed, row, response, details=details(response))
        return None

    def _rows(self) -> Iterator[Row]:
        if self.result:
            with suppress(InputError):
                yield self._game.leader.row(self.result.leader.strategy)
        if self._incumbent is not None:
            yield self._incumbent
        if self._evaluator and self._evaluator.best:
            yield self._evaluator.best[0]
        if self._inner:
            yield from self._inner._rows()

    def _spent(self) -> int:
        own = self._evaluator.evaluations if self._evaluator else 0
        return max(own, self._evaluations, self._inner._spent() if self._inner else 0)


def _response(evaluator: Evaluator, row: Row, seed: int) -> Response:
    response = None
    if evaluator.best and evaluator.best[1].proven and (evaluator.best[0] == row).all():
        response = evaluator.best[1]
    else:
        with interrupts.cut_off(interrupts.RESCUE_BY):
            stop = Stop(time.monotonic() + _AUDIT_SECONDS, AUDIT_WORK)
            response = evaluator.best_response(row, stop)
    return response or _sampled_response(evaluator, Mixture.pure(row), seed)


def _mixture_response(evaluator: Evaluator, mixture: Mixture, seed: int) -> Response:
    response = None
    with interrupts.cut_off(interrupts.RESCUE_BY):
        stop = Stop(time.monotonic() + _AUDIT_SECONDS, AUDIT_WORK)
        response = best_reply(evaluator, mixture, stop)
    return response or _sampled_response(evaluator, mixture, seed)


def _sampled_response(evaluator: Evaluator, mixture: Mixture, seed: int) -> Response:
    """The strongest of a few responses at random. It proves nothing."""
    rng = np.random.default_rng(seed)

    def strongest(count: int) -> Response:
        replies = evaluator.game.follower.sample(rng, count)
        leader, follower = mixture.odds @ np.array(evaluator.payoffs(mixture.rows, replies))
        best = follower.argmax()
        return Response(replies[best], leader[best], follower[best], proven=False)

    found = [strongest(_SAMPLES[0])]
    with interrupts.cut_off(interrupts.RESCUE_BY):
        found.extend(map(strongest, _SAMPLES[1:]))
    return max(found, key=lambda response: response.follower_utility)
