"""All the state of one solve."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Row
from stackga.core.basics.plain import plain
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.core.mixture import Mixture
from stackga.core.observer import Broadcast, combine
from stackga.core.result import Result
from stackga.provenance.reach import is_users_game
from stackga.solving.options import HeuristicOptions, WorkerOptions
from stackga.solving.payoffs.batch import Batch, Calls, estimates_of
from stackga.solving.payoffs.dispatcher import Dispatcher
from stackga.solving.payoffs.hangs import HangWatch
from stackga.solving.payoffs.journal import Journal
from stackga.solving.payoffs.witness import Claim, telling_claims

_CURRENT: ContextVar["SolveContext | None"] = ContextVar("solve", default=None)


def current_context() -> "SolveContext | None":
    return _CURRENT.get()


class SolveContext:
    """The solver's limits, its ways to the game, and the best answer that it has shown.

    A solve within another uses the enclosing one's workers for the same game, unless it has its
    own. A logged run makes its context itself, to give it ``workers`` and a ``journal``.
    """

    def __init__(
        self,
        solver: Any,
        game: Any,
        seed: Any,
        workers: int | str = 1,
        journal: Journal | None = None,
    ) -> None:
        self.solver, self.game, self.seed, self.journal = solver, game, seed, journal
        self.enclosing = enclosing = current_context()
        self.outermost: SolveContext = enclosing.outermost if enclosing else self
        # These three are for the outermost solve and all those within it.
        self.calls: Calls = enclosing.calls if enclosing else Calls()
        self.watch: HangWatch = enclosing.watch if enclosing else HangWatch()
        self.revisions: dict[str, int] = enclosing.revisions if enclosing else {}
        self.revisions[solver.name or plain(type(solver))] = solver.revision

        options = solver.options
        self.audit = options.audit if isinstance(options, HeuristicOptions) else True
        self.budget = _limit(options, "max_evaluations")
        self.time_limit = time_limit_of(solver)
        own_workers = options.workers if isinstance(options, WorkerOptions) else 1
        self.workers = own_workers if workers == 1 else workers

        self.has_begun = False
        self.started = time.perf_counter()
        self.result: Result | None = None
        self.incumbent: Row | None = None
        self.mixture: Mixture | None = None
        self.evaluations = 0
        """As the solver last told its observer."""
        self.evaluator: Any = None
        """The first that the solver made for its game."""
        self.inner: SolveContext | None = None
        """The first solve within this one that has its leader. A later one may know too much."""
        if enclosing and enclosing.inner is None and _has_same_leader(game, enclosing.game):
            enclosing.inner = self
        self._earlier = replace(self.calls)
        self._dispatchers: list[Dispatcher] = []
        self._streams = 0

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Within it, evaluators belong to this solve. Its workers end with it."""
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)
            for dispatcher in self._dispatchers:
                dispatcher.close()

    def limited(self, seconds: float | None) -> Any:
        """Within it, a payoff that hangs is given up soon after these seconds."""
        return self.watch.limited(seconds, isinstance(self.game, Game) and is_users_game(self.game))

    def dispatcher(self, game: Game) -> Dispatcher:
        context: SolveContext | None = self
        while context:
            for known in context._dispatchers:
                if known.game is game and self.workers in (1, known.workers):
                    return known
            context = context.enclosing
        if self.enclosing and self.enclosing.game is game and self.workers == 1:
            return self.enclosing.dispatcher(game)
        top = self.outermost
        top._streams += 1
        dispatcher = Dispatcher(
            game,
            f"{self.seed} {top._streams}".encode(),
            self.workers if game is self.game else 1,
            top.journal if _pays_alike(game, top.game) else None,
            # Another kind of game wraps the outermost one, whose calls are those that count.
            self.calls if type(game) is type(top.game) else None,
            self.watch,
        )
        self._dispatchers.append(dispatcher)
        dispatcher.start()
        return dispatcher

    def claims(self) -> list[Claim]:
        """A few payoffs of a user's game, which another process could bear out."""
        ours = (each for each in self._dispatchers if each.game is self.game and not each.estimates)
        blocks = [block for each in ours for block in each.early_blocks]
        if not blocks or not is_users_game(self.game) or self.game.noisy or estimates_of(self.game):
            return []
        lines, columns, table = max(blocks, key=lambda block: block[2].size)
        return list(telling_claims(Batch(lines, columns), table))

    def spent(self) -> Calls:
        """The calls since this solve began."""
        return Calls(
            *(
                now - then
                for now, then in zip(astuple(self.calls), astuple(self._earlier), strict=True)
            )
        )


class ContextObserver(Broadcast):
    """Stands in for a solve's observer, and tells its context of each new answer."""

    def __init__(self, context: SolveContext, observer: Any) -> None:
        super().__init__([combine(observer)])
        self._context, self._given = context, observer

    def __getattr__(self, name: str) -> Any:
        """A user's solver may know more of its observer than the events."""
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._given, name)

    def on_incumbent(self, evaluations: int, leader_row: Row) -> None:
        self._context.evaluations, self._context.incumbent = evaluations, np.array(leader_row)
        super().on_incumbent(evaluations, leader_row)

    def on_mixture(self, evaluations: int, mixture: Mixture) -> None:
        self._context.evaluations, self._context.mixture = evaluations, mixture
        super().on_mixture(evaluations, mixture)


def time_limit_of(solver: Any) -> float | None:
    return _limit(solver.options, "time_limit")


def _limit(options: Any, key: str) -> Any:
    """Any solver may have an option of this name, and then means the usual thing by it."""
    limit = getattr(options, key, None)
    return limit if isinstance(limit, int if key == "max_evaluations" else int | float) else None


def _has_same_leader(game: Any, other: Any) -> bool:
    return isinstance(game, Game) and isinstance(other, Game) and game.leader is other.leader


def _pays_alike(game: Game, other: Game) -> bool:
    if type(game) is FunctionGame and type(other) is FunctionGame:
        return game.payoff is other.payoff and game.zero_sum == other.zero_sum
    return game is other
