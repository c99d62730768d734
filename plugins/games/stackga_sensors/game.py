"""The game: its map, payoffs and abilities."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import BudgetPlayer, Game, Options, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.options import Count, Positive, Probability

Size = Annotated[int, Field(ge=1, le=2000)]

_SUREST_DETECTION = 0.95
_VALUES = (20, 100)


class SensorOptions(Options):
    """The keys of `sensors`."""

    sites: Size = 30
    """How many places there are where a sensor can stand."""
    sensors: Count = 6
    """How many sensors the defender can place."""
    targets: Size = 30
    """How many targets there are."""
    raids: Count = 4
    """How many of the targets the raider can raid."""
    reach: Positive = 0.25
    """The distance, on a map of side 1, at which a sensor's chance of detection falls to 35%."""
    agreement: Probability = 0.7
    """How far the defender's losses follow the raider's prizes. At 1 they are the same."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """Decides the map and what each target is worth."""


class SensorGame(Game):
    """Place sensors on a random map; a raider, who values the targets differently, picks a few.

    A raid that no sensor detects gives the raider the target's prize, and costs the defender its
    loss. A detected raid is worth nothing to either.
    """

    Options = SensorOptions
    options: SensorOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        given = self.options
        self.leader = BudgetPlayer(range(1, given.sites + 1), unit_cost=1 / given.sensors)
        self.follower = BudgetPlayer(range(1, given.targets + 1), unit_cost=1 / given.raids)
        # Unlike a Generator's, RandomState's numbers never change.
        draw = np.random.RandomState(given.seed).uniform
        sites, targets = draw(size=(given.sites, 1, 2)), draw(size=(given.targets, 2))
        self.prizes, own_view = draw(*_VALUES, size=(2, given.targets))
        self.losses = given.agreement * self.prizes + (1 - given.agreement) * own_view
        distances = np.linalg.norm(sites - targets, axis=2)
        detection = _SUREST_DETECTION * np.exp(-((distances / given.reach) ** 2))
        self._log_misses = np.log1p(-detection)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        misses, raided = self._misses(leader_rows), follower_rows.T.astype(float)
        return -(misses * self.losses) @ raided, (misses * self.prizes) @ raided

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        misses = self._misses(leader_row[None])[0]
        gains = misses * self.prizes
        # The leader's loss, and then the position, decide between equal gains.
        richest = np.lexsort([-np.arange(len(gains)), misses * self.losses, -gains])
        richest = richest[: self._raids()]
        forgone = gains[richest][::-1].cumsum()[::-1]
        row = np.zeros(len(gains), dtype=np.int64)
        row[richest[forgone > ties.TOLERANCE]] = 1
        own, other = self.payoffs(leader_row[None], row[None])
        return Response(row, float(own[0, 0]), float(other[0, 0]), evaluations=1)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """The defender loses at least the targets that are clearly among the richest."""
        misses, left_out = self._misses(leader_rows), self.options.targets - self._raids()
        gains = misses * self.prizes
        bar = np.sort(gains, axis=1)[:, left_out - 1, None] if left_out else 0.0
        return -(misses * (gains > bar + ties.TOLERANCE)) @ self.losses

    def _misses(self, leader_rows: Rows) -> Floats:
        """For each placement and target, the chance that every sensor misses a raid."""
        return np.exp(leader_rows.astype(float) @ self._log_misses)

    def _raids(self) -> int:
        cost, targets = self.follower.unit_cost, self.options.targets
        return int(min(ties.BUDGET / cost, targets)) if cost else targets
