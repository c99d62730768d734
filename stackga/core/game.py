"""The abstract game."""

import copy
from abc import ABC, abstractmethod
from typing import Self

from stackga.core.basics.arrays import Floats, Rows
from stackga.core.player import Player
from stackga.core.plugin import Plugin
from stackga.core.result import Result


class Game(Plugin, ABC):
    """The leader commits to a strategy; the follower sees it and responds.

    ``payoffs`` is all that a solver needs. ``stackga.abilities`` lists what a game may add.
    """

    kind = "game"
    leader: Player
    follower: Player
    zero_sum: bool = False
    """True promises that the two utilities always sum to 0, which allows faster proofs."""

    @abstractmethod
    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """Both utilities, the leader's first, each shaped ``(leader rows, follower rows)``."""

    def with_follower(self, follower: Player) -> Self:
        """The same game against a follower with another budget.

        The copy is shallow: override this if the game keeps anything derived from that budget.
        """
        game = copy.copy(self)
        game.follower = follower
        return game

    def can_explain(self, result: Result) -> bool:
        """Whether the game's own analysis, report and charts apply to this result.

        They are taken to need a pure strategy. Override this if they can read a mixed one.
        """
        return len(result.details.get("support", ())) <= 1
