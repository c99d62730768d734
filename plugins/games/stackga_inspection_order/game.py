"""A generated game in which both players put sites in order."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import Game, Options, PermutationPlayer, Result
from stackga.arrays import Floats, Rows
from stackga.presentation import Section


class InspectionOrderOptions(Options):
    sites: Annotated[int, Field(ge=2, le=1000)] = 8
    """How many sites there are. Each player has the factorial of this many strategies."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """Decides where the sites and the two bases lie, and what each site is worth."""


class InspectionOrderGame(Game):
    """An inspector and a smuggler each visit every site once, in an order of their choice.

    The sites and the players' two bases lie at random in the unit square, and both players travel
    in straight lines at a speed of 1. At each site that the smuggler reaches first, it gains the
    site's worth times its lead over the inspector. The inspector, who leads, loses as much.

    Examples
    --------
    >>> game = InspectionOrderGame(sites=4)
    >>> game.leader.count()
    24.0
    """

    Options = InspectionOrderOptions
    options: InspectionOrderOptions
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        sites = self.options.sites
        self.leader, self.follower = (
            PermutationPlayer(f"site {i + 1}" for i in range(sites)) for _ in range(2)
        )
        # Unlike a Generator's, RandomState's numbers never change.
        random = np.random.RandomState(self.options.seed)
        places = random.random_sample((sites + 2, 2))
        self.distances: Floats = np.linalg.norm(places[:, None] - places, axis=-1)
        """Between the sites, which the inspector's base and then the smuggler's follow."""
        self.worth: Floats = random.uniform(1, 10, sites)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        inspected, smuggled = self._arrivals(leader_rows, -2), self._arrivals(follower_rows, -1)
        gains = np.zeros((len(leader_rows), len(follower_rows)))
        for site, worth in enumerate(self.worth):
            gains += worth * np.maximum(inspected[:, site, None] - smuggled[:, site], 0)
        return -gains, gains

    def report(self, result: Result) -> list[Section]:
        """The inspector's round, with the time at which each player reaches each site."""
        order = self.leader.row(result.leader.strategy)
        inspected = self._arrivals(order[None], -2)[0]
        smuggled = self._arrivals(self.follower.row(result.follower.strategy)[None], -1)[0]
        losses = self.worth * np.maximum(inspected - smuggled, 0)
        figures = np.column_stack([self.worth, inspected, smuggled, losses])
        rows = [[f"site {site + 1}", *(f"{each:.3f}" for each in figures[site])] for site in order]
        columns = ["Site", "Worth", "Inspector arrives", "Smuggler arrives", "Loss"]
        total = f"The inspector's utility is {result.leader.utility:.6g}."
        return [Section("The inspector's round", [total], columns, rows)]

    def _arrivals(self, orders: Rows, base: int) -> Floats:
        """When each order reaches each site."""
        previous = np.insert(orders[:, :-1], 0, base, axis=1)
        times = np.empty(orders.shape)
        np.put_along_axis(times, orders, self.distances[previous, orders].cumsum(axis=1), axis=1)
        return times
