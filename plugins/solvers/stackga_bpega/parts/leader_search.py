"""Constraint generation for the leader: anneal on the cuts, try the finds, and cut again."""

import stackga
from stackga.options import Count, NonNegative, Probability
from stackga.ties import TOLERANCE
from stackga_bpega.parts.annealing import Annealer
from stackga_bpega.parts.climbing import has_own_moves, own_neighbours
from stackga_bpega.parts.cuts import Cuts
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.search_rating import SearchRating

_NEIGHBOURS = 32
_RADII = (2, 4, 8, None)
"""How many variables a round may change. Cuts are truest near where they were measured."""


class LeaderSearch(Part):
    key = "leader_search"
    needs_archive = True
    rating: SearchRating

    class Options(stackga.Options):
        rounds: Count = 6
        """The most rounds of annealing, or of the player's own moves, in one generation."""
        steps: Count = 3000
        """The steps of each annealing, which cost no evaluations."""
        finds: Count = 6
        """How many strategies each annealing puts forward."""
        cuts: Count = 200
        """The most cuts that are kept."""
        slack: NonNegative = 0.2
        """A cut is dropped if it overrates its response by over this share of the true change."""
        patience: Count = 8
        """After this many rounds in a row that predict no gain, half of the cuts are forgotten."""
        second_chances: Probability = 0.15
        """The share of a general-sum run for leaders that an unknown response may help."""

    def __init__(self, rating: SearchRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._annealer = rating.memory, Annealer(rating, self.rng)
        self._cuts = Cuts(rating.memory, self.rng, options.cuts)
        self._fruitless, self._spent_on_chances = 0, 0

    def propose(self) -> None:
        if self.rating.modelled or self.rating.spare <= 0:
            return
        if has_own_moves(self._memory.leaders.player):
            self._climb()
        else:
            self._generate_constraints()
        if not self._memory.opposed:
            self._give_second_chances()

    def _climb(self) -> None:
        """A plane over levels that are only names would mean nothing, so it tries neighbours."""
        leaders = self._memory.leaders
        for _ in self.rating.turn(rounds=self.options.rounds):
            row = leaders.rows([before := self.rating.best.leader])[0]
            if len(near := own_neighbours(leaders.player, row, _NEIGHBOURS, self.rng)):
                self.rating.challenge(leaders.enter(near), self.key)
            if self.rating.best.leader == before:
                break

    def _generate_constraints(self) -> None:
        for _ in self.rating.turn(rounds=self.options.rounds):
            self._fruitless = 0 if self._round() else self._fruitless + 1
            if self._fruitless and self._fruitless % self.options.patience == 0:
                if not self._cuts.linear:
                    self._cuts.forget_half()
                break
            if self._fruitless > 2 * self.options.patience:
                break
        self.rating.forecast = self._cuts.forecast if self._cuts else None

    def _round(self) -> bool:
        """Whether the cuts predicted a gain."""
        rating, cuts, before = self.rating, self._cuts, self.rating.best
        cuts.add(before.leader)
        rating.forecast = cuts.forecast
        radius = _RADII[self.rng.integers(len(_RADII))]
        start = self._memory.leaders.rows([before.leader])[0]
        found, predicted = self._annealer.finds(
            cuts.model(), start, self.options.steps, self.options.finds, radius
        )
        if not found:
            return False
        rating.challenge(found, self.key)
        # The model of a constant-sum game rates a leader by the follower's loss alone.
        hope = predicted[0] + self._memory.opposed * (
            before.leader_utility + before.follower_utility
        )
        hopeful = hope > before.leader_utility + TOLERANCE
        for leader in (found[0], rating.best.leader):
            cuts.check(leader, rating.best.follower_utility, self.options.slack)
        overrated = self._memory.utility(found)[0] < hope - TOLERANCE
        if hopeful and overrated:
            cuts.add(found[0])
        return hopeful

    def _give_second_chances(self) -> None:
        """In a general-sum game, a response not yet known may be one that helps the leader."""
        rating, memory = self.rating, self._memory
        for _ in self.rating.turn(rounds=self.options.rounds):
            waiting = list(rating.candidates - rating.verified)
            allowed = self.options.second_chances * memory.evaluations
            if not waiting or self._spent_on_chances >= allowed:
                break
            spent = memory.evaluations
            rating.verify(memory.fittest(waiting))
            self._spent_on_chances += memory.evaluations - spent
        rating.settle()
