"""The abstract solver."""

import inspect
from abc import ABC, abstractmethod
from typing import Any

from stackga.core.basics.plain import flatten
from stackga.core.game import Game
from stackga.core.guard import guarded
from stackga.core.observer import Observer
from stackga.core.plugin import Plugin
from stackga.core.result import Result


class Solver(Plugin, ABC):
    """Finds the leader's strategy and the follower's response. It does no I/O."""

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
        """The same game and seed give the same result; the caller's random state is untouched.

        An interrupt reaches the caller with the best answer so far as its ``result``.
        """

    def params(self, game: Game, seed: int) -> dict[str, Any]:
        """The resolved spec of a solve, flattened, as a result holds it."""
        return flatten({"game": game.spec(), "solver": self.spec(), "seed": seed})
