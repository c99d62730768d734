"""The abstract solver."""

from abc import ABC, abstractmethod
from typing import Any

from stackga.core.basics.plain import flatten
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.plugin import Plugin
from stackga.core.result import Result


class Solver(Plugin, ABC):
    """Finds the leader's strategy and the follower's response. It does no I/O."""

    kind = "solver"

    @abstractmethod
    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        """The same game and seed give the same result; the caller's random state is untouched."""

    def params(self, game: Game, seed: int) -> dict[str, Any]:
        """The resolved spec of a solve, flattened, as a result holds it."""
        return flatten({"game": game.spec(), "solver": self.spec(), "seed": seed})
