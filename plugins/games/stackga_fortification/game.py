"""The game: its map and payoffs."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from stackga import BudgetPlayer, Game, Options
from stackga.arrays import Floats, Rows
from stackga.options import Count

Size = Annotated[int, Field(ge=1, le=2000)]

_DEMANDS = (1, 10)


class FortificationOptions(Options):
    facilities: Size = 20
    """How many facilities there are."""
    customers: Size = 40
    """How many customers they serve."""
    fortified: Count = 3
    """The most facilities that the defender may fortify."""
    attacks: Count = 3
    """The most facilities that the attacker may strike. It must be less than ``facilities``."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """Draws the map and the demands. A seed gives the same game in every version of NumPy."""

    @model_validator(mode="after")
    def _one_survives(self) -> Self:
        if self.attacks >= self.facilities:
            raise ValueError("attacks must be fewer than facilities, so that one is left to serve")
        return self


class FortificationGame(Game):
    """Fortify a few facilities on a random map; an attacker then destroys a few of the others.

    Facilities and customers lie in a unit square, and each customer has a demand from 1 to 10.
    The attacker gets the sum of each demand times its distance to the nearest facility that is
    left, and the defender loses as much.
    """

    Options = FortificationOptions
    options: FortificationOptions
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        given = self.options
        labels = range(1, given.facilities + 1)
        self.leader = BudgetPlayer(labels, unit_cost=1 / given.fortified)
        self.follower = BudgetPlayer(labels, unit_cost=1 / given.attacks)
        # Unlike a Generator's, RandomState's numbers never change.
        draw = np.random.RandomState(given.seed).uniform
        sites, homes = draw(size=(given.facilities, 1, 2)), draw(size=(given.customers, 2))
        self.costs = np.linalg.norm(sites - homes, axis=2) * draw(*_DEMANDS, size=given.customers)
        """Of serving each customer (a column) from each facility (a line)."""
        self._nearest = self.costs.argsort(axis=0)
        self._extra_costs = np.diff(np.sort(self.costs, axis=0), axis=0)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        destroyed = (leader_rows[:, None] == 0) & (follower_rows > 0)
        total = np.full(destroyed.shape[:2], self.costs.min(axis=0).sum())
        unserved = np.ones((*total.shape, self.options.customers), dtype=bool)
        # A customer moves on to its next nearest facility while all nearer ones are destroyed.
        for facilities, extra in zip(self._nearest, self._extra_costs, strict=False):
            unserved &= destroyed[..., facilities]
            if not unserved.any():
                break
            total += (unserved * extra).sum(axis=2)
        return -total, total
