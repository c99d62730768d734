"""A solver's result, read back as strategies of its game."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stackga.core import ties
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.choice_player import ChoicePlayer
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.core.targets import HasTargets
from stackga.testing import brute
from stackga.testing.outcome import require

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Answer:
    game: Game
    result: Result

    def require(self, holds: object, complaint: str) -> None:
        require(holds, f"on the game '{self.game.spec()['name']}', {complaint}")

    @cached_property
    def mix(self) -> tuple[Rows, Floats]:
        """The leader's strategies and their chances."""
        leader, strategy = self.game.leader, self.result.leader.strategy
        if support := self.result.details.get("support"):
            rows = np.array([leader.row(entry["strategy"]) for entry in support])
            return rows, np.array([entry["probability"] for entry in support])
        if isinstance(leader, ChoicePlayer) and len(leader.labels) == 1 and len(strategy) > 1:
            rows = np.array([leader.row({name: 1.0}) for name in strategy])
            return rows, np.array(list(strategy.values()))
        if isinstance(self.game, HasTargets):
            covers, chances = _covers(np.array([strategy.get(name, 0) for name in leader.labels]))
            return covers * (leader.levels - 1), chances
        return leader.row(strategy)[None], np.ones(1)

    @property
    def reply(self) -> Rows:
        return self.game.follower.row(self.result.follower.strategy)[None]

    def pays(self, follower_rows: Rows) -> Floats:
        """Both players' expected utilities against each row."""
        rows, chances = self.mix
        return chances @ np.array(self.game.payoffs(rows, follower_rows))

    @cached_property
    def truth(self) -> Floats:
        """Both utilities under the real best response."""
        rows = brute.listed(self.game.follower)
        favour, utility = paid = self.pays(rows)
        return paid[:, ties.choose(rows, utility, self.game.follower.effort(rows), favour)]


def _covers(coverage: Floats) -> tuple[Rows, Floats]:
    """Sets of fully covered targets, and chances of them that average to ``coverage``."""
    edges = np.append(0, coverage.cumsum())
    cuts = np.append(np.sort(edges % 1), 1)
    chances = np.diff(cuts)
    covers = np.diff(np.floor(edges - (cuts[:-1] + chances / 2)[:, None])).astype(np.int64)
    return covers[chances > _ROUNDING], chances[chances > _ROUNDING]
