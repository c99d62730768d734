"""The abstract solver."""

import inspect
from abc import ABC, abstractmethod
from typing import Any

from stackga.core.basics.plain import flatten
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.plugin import Plugin
from stackga.core.result import Result
from stackga.solving.guard import guarded


class Solver(Plugin, ABC):
    """Finds the leader's strategy and the follower's response. It does no I/O.

    A subclass defines ``solve``, and asks for payoffs through an ``Evaluator``. If its ``Options``
    inherit ``stackga.evaluation.HeuristicOptions``, it also has ``workers`` and ``audit``.

    Parameters
    ----------
    **options
        The solver's options, which are checked against the class's ``Options``.

    Examples
    --------
    This solver commits to the first strategy, and finds the true response to it.

    >>> import stackga
    >>> from stackga.evaluation import Evaluator
    >>> class First(stackga.Solver):
    ...     def solve(self, game, seed=0, observer=None):
    ...         evaluator, row = Evaluator(game), next(game.leader.strategies())[0]
    ...         return evaluator.result(self, seed, row, evaluator.best_response(row))
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> result = First().solve(game)
    >>> result.status, result.bounds
    ('heuristic', (2.0, None))
    """

    kind = "solver"
    revision: int = 1
    """Raise it when the same game, options and seed may give another result than before."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        solve = inspect.getattr_static(cls, "solve")
        marks = ("is_guarded", "__isabstractmethod__")
        if inspect.isfunction(solve) and not any(hasattr(solve, mark) for mark in marks):
            cls.solve = guarded(solve)  # type: ignore[method-assign]

    @abstractmethod
    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        """Solves a game, without logging it.

        An interrupt reaches the caller with the best answer so far as its ``result``.

        Parameters
        ----------
        game : Game
            The game to solve.
        seed : int, default 0
            The same game and seed give the same result. The caller's random state is untouched.
        observer : Observer, optional
            Hears how the solve goes.

        Returns
        -------
        Result
            The answer, and how sure it is.

        Raises
        ------
        InputError
            If this solver cannot solve this game.
        """

    def params(self, game: Game, seed: int) -> dict[str, Any]:
        """The resolved spec of a solve, as a result holds it.

        Parameters
        ----------
        game : Game
            The game that is solved.
        seed : int
            The seed of the solve.

        Returns
        -------
        dict
            Every option of the game and of this solver, under flat keys such as "game.name".
        """
        return flatten({"game": game.spec(), "solver": self.spec(), "seed": seed})
