"""Stocks the pool with attacks that differ in kind: each variable is a niche, with its own attack.

A climb sees only the weak spot that it stands on, so it misses those that need two variables.
"""

import numpy as np

import stackga
from stackga import ties
from stackga.arrays import Flags, Floats, Rows
from stackga.options import Probability
from stackga_bpega import moves
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.search_rating import SearchRating
from stackga_bpega.parts.slopes import MOST_PROBES, Slopes, agree, close

_TURNS_A_DEFENCE = 12
"""Variables that are chosen against one incumbent, since ranking them against a new one is dear."""
_NEAR, _NEAREST = 14, 8
"""A variable's nearest partners get their attacks cheaply, from pairs with its near ones alone."""


class Synergies(Part):
    """Tries the follower's variables in pairs, against a leader whose idleness hides nothing."""

    key = "synergies"
    needs_archive = True
    needs_levels = True
    rating: SearchRating

    class Options(stackga.Options):
        share: Probability = 0.35
        """The most of all evaluations that go to pairs. Half of them may be spent early on."""

    def __init__(self, rating: SearchRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._player = rating.memory, rating.followers.player
        self._nothing = np.zeros(len(self._player.labels), dtype=np.int64)
        self._costs = moves.step_costs(self._player, self._nothing)
        variables = moves.at_most(MOST_PROBES, np.flatnonzero(self._costs), self.rng)
        # As many levels as half of the budget buys, so that any two fit together.
        levels = np.maximum(ties.BUDGET / 2 // self._costs[variables], 1).astype(np.int64)
        levels = np.minimum(levels, self._player.levels[variables] - 1)
        singles = moves.shifted(self._nothing, variables, levels)
        self._singles = singles[self._player.feasible(singles) & (levels > 0)]
        able = self._player.feasible(self._nothing[None])[0] and rating.pool.leader_can_idle
        self._waiting = np.full(len(self._singles), able)
        """The variables that have not yet been paired with every other."""
        self._empty = self._waiting.copy()
        """The niches that have no attack yet."""
        self._spent, self._turn, self._defence = 0, 0, -1

    def propose(self) -> None:
        rating, memory = self.rating, self._memory
        for _ in rating.turn(self.options.share / 4):
            spent = memory.evaluations
            allowed = self.options.share * (spent + max(rating.budget, spent)) / 2
            useful = self._waiting.any() and rating.may_miss_attacks
            if not useful or self._spent >= allowed or rating.spare <= 0:
                break
            self._explore(self._most_exposed())
            self._spent += memory.evaluations - spent
        rating.confirm()

    def _most_exposed(self) -> int:
        """The strongest variable against a recent incumbent. Empty niches come first."""
        waiting = np.flatnonzero(self._empty if self._empty.any() else self._waiting)
        if self._turn % _TURNS_A_DEFENCE == 0:
            self._defence = self.rating.best.leader
        self._turn += 1
        singles = self._memory.followers.enter(self._singles[waiting])
        exposed = np.array(self._memory.against(self._defence, singles))
        return int(waiting[np.lexsort([self.rating.pool.undefended(singles), exposed])[-1]])

    def _explore(self, first: int) -> None:
        """Pairs one variable with all others, and then its best partners with one another."""
        self._waiting[first] = False
        synergy = self._build_on(first, np.ones(len(self._singles), dtype=bool))
        ranked = np.argsort(-synergy, kind="stable")[: (synergy > ties.TOLERANCE).sum()]
        near = np.isin(np.arange(len(synergy)), ranked[:_NEAR])
        for partner in ranked[:_NEAREST]:
            if self._empty[partner] and self._waiting.any():
                self._build_on(partner, near)

    def _build_on(self, first: int, among: Flags) -> Floats:
        """Pools the attack that a variable's pairs recommend, and gives what each partner adds."""
        singles, alone = self._singles, self._utility(self._singles)
        self._empty[first] = False
        pairs = np.maximum(singles, singles[first])
        allowed = among & self._player.feasible(pairs) & (np.arange(len(pairs)) != first)
        together, others = self._utility(pairs[allowed]), alone[allowed]
        added = others - self._utility(self._nothing[None])[0]
        informative = among.all() and 2 * close(added, 0.0).sum() < len(added)
        if informative and agree(alone[first] + added, together):
            self._waiting[:] = False  # One climb finds the best response to an additive utility.
        synergy = np.zeros(len(singles))
        synergy[allowed] = together - np.maximum(others, alone[first])
        synergy[first] = 1 + 2 * abs(synergy).sum()  # So that every packing holds it.
        above = synergy @ np.sign(singles) / np.maximum(singles.sum(axis=0), 1)
        slopes = Slopes(self._nothing, 0.0, np.full(len(above), np.nan), above, self._costs)
        self.rating.partners.learn(slopes, singles[first])
        if len(attack := best_packings(self._player, slopes, 1, self.rng)):
            self.rating.pool.add(self._memory.followers.enter(attack))
        return synergy

    def _utility(self, rows: Rows) -> Floats:
        return self.rating.pool.undefended(self._memory.followers.enter(rows) if len(rows) else [])
