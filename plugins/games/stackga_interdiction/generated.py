"""Knapsack interdiction on an instance drawn from a seed."""

from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Options
from stackga.options import Probability
from stackga_interdiction.game import InterdictionGame
from stackga_interdiction.instance import MOST_ITEMS, Instance

_LARGEST = 100


class GeneratedOptions(Options):
    items: Annotated[int, Field(ge=1, le=MOST_ITEMS)] = 30
    """How many items there are."""
    leader_share: Probability = 0.3
    """The leader's capacity, as a share of the sum of its weights."""
    follower_share: Probability = 0.3
    """The follower's capacity, as a share of the sum of its weights."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """Which instance is drawn. It is independent of the solver's seed."""


class GeneratedInterdiction(InterdictionGame):
    """Knapsack interdiction with random weights and profits from 1 to 100.

    Each player's capacity is a share of the sum of its weights.
    """

    Options = GeneratedOptions  # type: ignore[assignment]
    options: GeneratedOptions  # type: ignore[assignment]

    def _instance(self) -> Instance:
        given = self.options
        # Unlike a Generator's, RandomState's numbers never change.
        draws = np.random.RandomState(given.seed).random_sample((3, given.items))
        follower, leader, profits = (draws * _LARGEST).astype(np.int64) + 1
        return Instance(
            round(given.follower_share * int(follower.sum())),
            round(given.leader_share * int(leader.sum())),
            follower,
            leader,
            profits,
        )
