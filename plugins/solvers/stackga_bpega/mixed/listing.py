"""Trying all of the follower's strategies, as far as the budget can afford it."""

from contextlib import suppress
from functools import cached_property
from itertools import compress

import numpy as np

from stackga import Mixture
from stackga.mixing import Commitment, Query, RestrictedGame, StrategyGeneration, chosen_reply
from stackga_bpega.memory import BudgetSpent, Numbers
from stackga_bpega.mixed.rating import QueryRating

_MOST_HELD = 200
_FEWEST_LEADERS = 200
"""All replies are held only if the budget pays for this many leaders to meet them."""
_SHARE_OF_WHAT_IS_LEFT = 0.5
_MOST_ADDED = 20


class FollowerListing:
    def __init__(self, rating: QueryRating, most_strategies: int) -> None:
        self._rating, self._memory = rating, rating.memory
        self._count = rating.followers.player.count()
        self._is_allowed = self._count <= min(
            most_strategies, self._memory.max_evaluations * _SHARE_OF_WHAT_IS_LEFT
        )

    def hold_all_if_few(self) -> None:
        """Then no mixture needs a check, since the restricted game has every reply."""
        most = min(_MOST_HELD, self._memory.left / _FEWEST_LEADERS)
        if self._is_allowed and self._count <= most:
            self._rating.table.add_followers(self._memory.followers.rows(self._followers))
            self._rating.table.has_all_followers = True

    def check(self, query: Query, *, screened: bool) -> bool:
        """Adds the best replies to the query's mixture. False if that would cost too much."""
        rating, memory = self._rating, self._memory
        if not self._is_allowed:
            return False
        rating.pose(query)
        followers, leaders = self._followers, memory.leaders.enter(query.opponents)
        if screened:
            if self._cost(rating.screen.probes, followers) > _SHARE_OF_WHAT_IS_LEFT * memory.left:
                return False
            followers = list(compress(followers, rating.screen.passes(followers)))
        share = _SHARE_OF_WHAT_IS_LEFT if screened or memory.game.zero_sum else 1
        if self._cost(leaders, followers) > share * memory.left:
            return False
        if followers:
            (own, other), odds = memory.table(leaders, followers), query.follower_weights
            efforts = np.array(memory.followers.efforts)[followers]
            # The true reply may only tie with a held one, and win by the tie rule.
            reply = followers[chosen_reply(odds @ own, odds @ other, odds @ abs(other), efforts)]
            better = rating.improving(followers, (odds @ other).tolist(), _MOST_ADDED)
            rating.table.add_followers(memory.followers.rows([reply, *better]))
        return True

    def is_within_reach(self, mixture: Mixture) -> bool:
        """Whether what is left pays for at least half of the mixture's listing."""
        leaders = self._memory.leaders.enter(mixture.rows)
        return self._is_allowed and self._cost(leaders, self._followers) <= 2 * self._memory.left

    def best_listed(self, hoped_for: Mixture, *, widely: bool) -> Commitment | None:
        """The best mixture of the leaders that have met every reply. It cannot be overrated.

        What is left of the budget first goes to the likeliest members of ``hoped_for``. ``widely``
        goes on to the other leaders held, for at most as much again as the search has spent. The
        reply to draw need not be the best one to any mixture tried, and so may not be held.
        """
        memory, followers = self._memory, self._followers
        held = memory.leaders.enter(self._rating.table.leaders)
        most = 2 * memory.evaluations if widely else 0
        with suppress(BudgetSpent):
            for leader in memory.leaders.enter(hoped_for.rows[np.argsort(-hoped_for.odds)]):
                memory.learn([leader], followers)
            for leader in reversed(held):
                if memory.evaluations + self._cost([leader], followers) <= most:
                    memory.learn([leader], followers)
        leaders = [each for each in held if not self._cost([each], followers)]
        if not leaders:
            return None
        efforts = np.array(memory.followers.efforts)[followers]
        outcomes = np.vstack([*memory.table(leaders, followers), efforts])
        distinct = np.sort(np.unique(outcomes, axis=1, return_index=True)[1])
        table = RestrictedGame(memory.game, self._rating.table.payoffs)
        table.add_leaders(memory.leaders.rows(leaders))
        table.add_followers(memory.followers.rows(followers)[distinct])
        table.has_all_leaders = table.has_all_followers = True
        search = StrategyGeneration(table, None, None)
        search.run(memory.stop)
        return search.best

    @cached_property
    def _followers(self) -> list[int]:
        catalogue = self._memory.followers
        return [each for rows in catalogue.player.strategies() for each in catalogue.enter(rows)]

    def _cost(self, leaders: Numbers, followers: Numbers) -> int:
        wanted = set(followers)
        return sum(len(wanted.difference(self._memory.opponents(each))) for each in leaders)
