"""The run of ``bpega_mixed``: rounds of column generation, with evolution as the oracle."""

from contextlib import suppress

import numpy as np

from stackga import Mixture
from stackga.mixing import Commitment, Oracle, Query, StrategyGeneration, rate_mixture
from stackga.ties import TOLERANCE
from stackga_bpega.evolution import Evolution
from stackga_bpega.memory import BudgetSpent
from stackga_bpega.mixed.listing import FollowerListing
from stackga_bpega.mixed.options import MixedOptions
from stackga_bpega.mixed.oracles import EvolvedOracle, LeaderOracle, RoundOver
from stackga_bpega.mixed.rating import QueryRating

_RESERVE = 0.7
"""The share of what is left that a round keeps from the leader, to pay for checks."""


class MixedEvolution(Evolution):
    """A linear program exploits every reply that it does not know, so its mixture is overrated.

    A mixture may therefore be the answer only after a longer search for a reply to it: its check.
    """

    rating: QueryRating
    options: MixedOptions
    answer: Commitment
    """The best of the checked mixtures against the replies held. At first, a pure strategy."""

    def run(self) -> str:
        self.initialise()
        rating, most = self.rating, self.options.strategies_at_once
        self._search = StrategyGeneration(rating.table, None, None)
        self._leader = LeaderOracle(rating, self._breed_asked, most)
        self._follower = EvolvedOracle(rating, self._breed_asked, most)
        self._listing = FollowerListing(rating, self.options.listed_followers)
        self._checked: list[Mixture] = []
        self._is_answer_listed = False
        self._announce(self._search.best)
        try:
            self._report()
            self._listing.hold_all_if_few()
            self._run_rounds()
            reason = "stalled"
        except BudgetSpent as spent:
            reason = spent.reason
        self._conclude(has_stalled=reason == "stalled")
        return reason

    def _run_rounds(self) -> None:
        search, table, generations = self._search, self.rating.table, self.options.round_generations
        if not table.has_all_followers:
            search.follower_oracle = self._follower
        fruitless = 0
        while fruitless < self.options.stall_rounds:
            before = search.best.leader_utility
            reserve = 0 if table.has_all_followers else _RESERVE * self.memory.left
            self._leader.begin_round(generations, reserve)
            try:
                self._set_odds(self._leader)
            except RoundOver:
                self._set_odds()  # For the other replies, the leaders held will have to do.
            is_stuck = abs(search.best.leader_utility - before) <= TOLERANCE
            fruitless = fruitless + 1 if is_stuck else 0
            generations *= 2 if is_stuck else 1
            while not self._stands(search.best, thoroughly=is_stuck):
                self._set_odds()
                fruitless = 0

    def _set_odds(self, leader_oracle: Oracle | None = None) -> None:
        self._search.leader_oracle = leader_oracle
        self._search.run(self.memory.stop, on_iteration=self._accept_if_exact)
        self.memory.check_time()

    def _stands(self, best: Commitment, *, thoroughly: bool) -> bool:
        """Checks a mixture, and says whether it has kept its value.

        In a zero-sum game a missed reply costs little, so the next round may see to it.
        """
        table, query = self.rating.table, _reply_to(best.mixture)
        if table.has_all_followers:
            return True
        patience = range(self.options.check_generations)
        while table.add_followers(self._follower.search(query, patience).rows):
            if not (table.game.zero_sum or self._has_kept_value(best)):
                return False
        self._listing.check(query, screened=True)
        if table.game.zero_sum:
            if thoroughly:
                self._listing.check(query, screened=False)
            self._accept(best.mixture)
            return True
        is_listed = False
        if self._has_kept_value(best):
            is_listed = self._listing.check(query, screened=False)
            if not is_listed and self._must_end_listed():
                raise BudgetSpent  # More rounds would spend what the last listing needs.
        self._accept(best.mixture, is_listed=is_listed)
        return self._has_kept_value(best)

    def _conclude(self, *, has_stalled: bool) -> None:
        """Sets the odds once more without breeding, and checks them by listing if it can."""
        search, table = self._search, self.rating.table
        search.follower_oracle = None
        with suppress(BudgetSpent):
            self._set_odds()
            while not table.has_all_followers:
                if not self._listing.check(_reply_to(search.best.mixture), screened=False):
                    break
                self._accept(search.best.mixture, is_listed=not table.game.zero_sum)
                if self._has_kept_value(search.best):
                    break
                self._set_odds()
        use_latest = table.has_all_followers or not self._checked
        self._accept(search.best.mixture if use_latest else self.answer.mixture)
        if self.memory.stop.seconds_left() and self._must_end_listed():
            found = self._listing.best_listed(search.best.mixture, widely=has_stalled)
            to_beat = self.answer.leader_utility if self._is_answer_listed else -np.inf
            if found and found.leader_utility > to_beat + search.tolerance:
                self._announce(found)

    def _must_end_listed(self) -> bool:
        """Whether to answer only with a mixture that has met every reply."""
        table = self.rating.table
        if table.game.zero_sum or table.has_all_followers:
            return False
        return self._is_answer_listed or self._listing.is_within_reach(self._search.best.mixture)

    def _has_kept_value(self, best: Commitment) -> bool:
        now = rate_mixture(self.rating.table, best.mixture).leader_utility
        return now >= best.leader_utility - self._search.tolerance

    def _accept_if_exact(self) -> None:
        if self.rating.table.has_all_followers:
            self._announce(self._search.best)

    def _accept(self, mixture: Mixture, *, is_listed: bool = False) -> None:
        """Replies have come since the earlier mixtures were checked, so all are rated again.

        The highest rating tends to be the most mistaken, so a listed mixture ousts all unlisted.
        """
        if is_listed and not self._is_answer_listed:
            self._checked, self._is_answer_listed = [], True
        if is_listed or not self._is_answer_listed:
            self._checked.append(mixture)
        rated = (rate_mixture(self.rating.table, each) for each in reversed(self._checked))
        self._announce(max(rated, key=lambda each: each.leader_utility))

    def _announce(self, answer: Commitment) -> None:
        self.answer = answer
        self.reporter.announce_mixture(answer.mixture)

    def _breed_asked(self) -> None:
        self.advance([self.rating.population])
        self.limits.generation += 1
        self._report()

    def _report(self) -> None:
        support = len(self.answer.mixture.odds)
        curves = {"answer_utility": self.answer.leader_utility, "answer_support": support}
        self.limits.check(self.reporter.report(curves))


def _reply_to(mixture: Mixture) -> Query:
    return Query("follower", mixture.rows, np.zeros(len(mixture.odds)), mixture.odds)
