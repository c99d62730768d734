"""One climb toward the follower's best response to one leader."""

import math

import numpy as np

from stackga import Player, ties
from stackga.arrays import Flags, Floats, Row, Rows
from stackga_bpega import moves
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.rating import Rating
from stackga_bpega.parts.slopes import Partners, agree, survey

_CONVINCING = 3
"""Exact predictions that show the follower's utility to be a sum."""


def has_own_moves(player: Player) -> bool:
    """Whether its neighbours are its own, as those of walks, paths and permutations are."""
    stock = type(player).random_neighbours is Player.random_neighbours
    return player.encoding != "levels" or not stock


def own_neighbours(player: Player, row: Row, count: int, rng: np.random.Generator) -> Rows:
    """The distinct feasible strategies among ``count`` random moves from ``row``."""
    near = player.random_neighbours(np.tile(row, (count, 1)), rng)
    distinct = np.array(list({each.tobytes(): each for each in near}.values()))
    return distinct[player.feasible(distinct)]


class Climber:
    """Measures the slopes where it stands, tries what they recommend, and moves to the best."""

    def __init__(
        self, rating: Rating, source: str, packings: int, jumps: int, partners: Partners
    ) -> None:
        self._memory, self._followers, self._source = rating.memory, rating.followers, source
        self._player, self._rng = rating.followers.player, rating.followers.rng
        self._packings, self._jumps, self._partners = packings, jumps, partners
        self._leader, self.top, self.height = -1, -1, -math.inf
        self.visited: set[tuple[int, int]] = set()
        """Each leader, with each response that a climb against it has stood on."""
        self._thorough = False
        self._predicted: float = 0
        """How many packings the slopes have predicted; -inf from the first that they did not."""

    @property
    def additive(self) -> bool:
        """The follower's utility has proved to be a sum over its levels, so one climb is exact."""
        return self._predicted >= _CONVINCING

    def measure_all_next(self) -> None:
        """The next step tries every variable, and not only the known partners."""
        self._thorough = True

    def climb(
        self, leader: int, start: int, enough: float = math.inf, least: float = -math.inf
    ) -> int | None:
        """The summit above ``start``; None once a step ends over ``enough`` or under ``least``."""
        self._leader, self.top, self.height = leader, start, -math.inf
        step = self._step_by_own_moves if has_own_moves(self._player) else self._step_by_slopes
        while True:
            self.visited.add((leader, start := self.top))
            is_summit = step(self._memory.followers.rows([start])[0])
            if not least <= self.height <= enough + ties.TOLERANCE:
                return None
            if is_summit or self.top == start:
                return self.top

    def _step_by_own_moves(self, row: Row) -> bool:
        self._utility(np.vstack([row, own_neighbours(self._player, row, self._jumps, self._rng)]))
        return False

    def _step_by_slopes(self, row: Row) -> bool:
        """Says whether the step is known to have ended on a summit."""
        player = self._player
        selective = self._predicted < 0 and player.unit_cost and not self._thorough
        among, self._thorough = self._partners.of(row) if selective else None, False
        slopes = survey(player, row, self._utility, self._rng, True if among is None else among)
        packings = best_packings(player, slopes, self._packings, self._rng)
        exact = agree(slopes.predict(packings), self._utility(packings))
        # A packing that was one of the probes would be predicted by any utility.
        tested = bool((abs(packings - row).sum(axis=1) > 2).any())
        self._predicted += tested if exact else -math.inf
        planned = self.top
        self._jump(row, among)
        if row.any() and np.isnan(slopes.below).all():  # It may trade levels, but drop none.
            self._utility(moves.neighbours(player, row, self._jumps, self._rng))
        if among is None:
            self._partners.learn(slopes, row)
        # Slopes that predicted their moves exactly would only recommend them again.
        return self.additive and self.top == planned

    def _jump(self, row: Row, among: Flags | None) -> None:
        """Tries levels that are not next to the present ones, since they may have no order."""
        levels = self._player.levels
        variables = np.repeat(np.arange(len(row)), levels)
        by = np.arange(len(variables)) - (levels.cumsum() - levels + row)[variables]
        wanted = abs(by) > 1 if among is None else (abs(by) > 1) & among[variables]
        far = moves.at_most(self._jumps, np.flatnonzero(wanted), self._rng)
        rows = moves.shifted(row, variables[far], by[far])
        self._utility(rows[self._player.feasible(rows)])

    def _utility(self, rows: Rows) -> Floats:
        if not len(rows):
            return np.empty(0)
        numbers, efforts = self._memory.followers.enter(rows), self._memory.followers.efforts
        spent, height = self._memory.evaluations, self.height
        utilities = np.array(self._memory.against(self._leader, numbers))
        for i in np.flatnonzero(ties.near_best(utilities)):
            gain = utilities[i] - self.height
            cheaper = efforts[numbers[i]] < efforts[self.top] - ties.TOLERANCE
            if gain > ties.TOLERANCE or (gain >= 0 and cheaper):
                self.top, self.height = numbers[i], utilities[i]
        new = self._memory.evaluations - spent
        self._followers.tally.count(self._source, new, new > 0 and self.height > height > -math.inf)
        return utilities
