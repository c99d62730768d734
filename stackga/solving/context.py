"""What the evaluators of one solve share."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.solving.options import HeuristicOptions, WorkerOptions
from stackga.solving.payoffs.dispatcher import Calls, Dispatcher
from stackga.solving.payoffs.journal import Journal


class SolveScope:
    """Holds the solver's ``audit`` and ``workers``, and a dispatcher for each game that it meets.

    A solve within another, of the same game, uses the enclosing one's workers unless it has its
    own. The count of calls and the journal are for the outermost solve's game and its copies.
    """

    def __init__(
        self,
        game: Any,
        seed: Any,
        options: Any,
        enclosing: "SolveScope | None" = None,
        workers: int | str = 1,
        journal: Journal | None = None,
    ) -> None:
        self.game, self.enclosing = game, enclosing
        self.outermost: SolveScope = enclosing.outermost if enclosing else self
        self.audit = options.audit if isinstance(options, HeuristicOptions) else True
        budget = getattr(options, "max_evaluations", None)
        self.budget = budget if isinstance(budget, int) else None
        own = options.workers if isinstance(options, WorkerOptions) else 1
        self.workers = own if workers == 1 or enclosing else workers
        self.on_evaluator: Callable[[Any], None] = lambda evaluator: None
        self.calls: Calls = enclosing.calls if enclosing else Calls()
        self._earlier = replace(self.calls)
        self._seed, self._journal = seed, journal
        self._dispatchers: list[Dispatcher] = []
        self._streams = 0

    def dispatcher(self, game: Game) -> Dispatcher:
        scope: SolveScope | None = self
        while scope:
            for known in scope._dispatchers:
                if known.game is game and self.workers in (1, known.workers):
                    return known
            scope = scope.enclosing
        if self.enclosing and self.enclosing.game is game and self.workers == 1:
            return self.enclosing.dispatcher(game)
        top = self.outermost
        top._streams += 1
        self._dispatchers.append(
            Dispatcher(
                game,
                f"{self._seed} {top._streams}".encode(),
                self.workers if game is self.game else 1,
                top._journal if _pays_alike(game, top.game) else None,
                # Another kind of game wraps the outermost one, whose calls are those that count.
                self.calls if type(game) is type(top.game) else None,
            )
        )
        return self._dispatchers[-1]

    def spent(self) -> Calls:
        """The calls since this solve began."""
        now, earlier = self.calls, self._earlier
        return Calls(now.made - earlier.made, now.from_journal - earlier.from_journal)

    def close(self) -> None:
        for dispatcher in self._dispatchers:
            dispatcher.close()


CURRENT_SCOPE: ContextVar[SolveScope | None] = ContextVar("solve_scope", default=None)


def _pays_alike(game: Game, other: Game) -> bool:
    if type(game) is FunctionGame and type(other) is FunctionGame:
        return game.payoff is other.payoff and game.zero_sum == other.zero_sum
    return game is other
