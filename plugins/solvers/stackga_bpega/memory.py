"""Remembers payoffs, so that no pair is evaluated twice and the budget is never exceeded."""

import math
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from stackga import Game, Player, Result, Solver
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import Evaluator
from stackga.result import Play

Numbers = Sequence[int]
"""Strategies, by their places in a catalogue."""

_Block = tuple[Numbers, Numbers]

_RACE_SHARE = 0.5
_FEWEST_CONTENDERS, _SAMPLES_A_CONTENDER = 16, 200


class BudgetSpent(BaseException):
    """The search must end. It is no ``Exception``, so that it passes through an operator."""

    def __init__(self, reason: str = "max_evaluations") -> None:
        self.reason = reason


class Pair(NamedTuple):
    """A strategy of the leader, by number, and the best response to it that the search knows."""

    leader: int
    follower: int
    leader_utility: float
    follower_utility: float


class Catalogue:
    """Numbers one player's strategies in the order in which they are met."""

    def __init__(self, player: Player) -> None:
        self.player = player
        self.efforts: list[float] = []
        self.costs: list[float] = []
        self._compact = np.min_scalar_type(player.levels.max())
        self.numbers: dict[bytes, int] = {}
        self.spellings: list[bytes] = []

    def enter(self, rows: Rows) -> list[int]:
        """The number of each row, new or not."""
        numbers, new = [], []
        for i, key in enumerate(self.keys(rows)):
            number = self.numbers.setdefault(key, len(self.spellings))
            if number == len(self.spellings):
                self.spellings.append(key)
                new.append(i)
            numbers.append(number)
        if new:
            self.efforts += self.player.effort(rows := rows[new]).tolist()
            self.costs += self.player.cost(rows).tolist()
        return numbers

    def find(self, rows: Rows) -> list[int]:
        """The number of each row, or -1 for one that was never entered."""
        return [self.numbers.get(key, -1) for key in self.keys(rows)]

    def rows(self, numbers: Numbers) -> Rows:
        packed = np.frombuffer(b"".join([self.spellings[each] for each in numbers]), self._compact)
        return packed.reshape(len(numbers), len(self.player.labels)).astype(np.int64)

    def keys(self, rows: Rows) -> list[bytes]:
        packed = np.ascontiguousarray(rows, self._compact)
        return packed.view(f"V{packed.shape[1] * packed.itemsize}").ravel().tolist()


class PairMemory(Evaluator):
    """An evaluator that asks the game only for pairs that it has not seen."""

    def __init__(self, game: Game, budget: int | None) -> None:
        super().__init__(game)
        self.budget = self.search_budget(budget)
        self.leaders, self.followers = Catalogue(game.leader), Catalogue(game.follower)
        self._known: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
        self.stop = Stop()
        self._kept_back, self._began = 0.0, time.monotonic()

    @property
    def left(self) -> float:
        return self.budget - self.evaluations

    def keep_back_for_race(self) -> None:
        """In a noisy game, keeps part of the budget and the time to sample contenders again."""
        if self.game.noisy:
            self._kept_back = _RACE_SHARE * self.budget
            if math.isfinite(self.budget):
                self._kept_back = int(self._kept_back)
                self.budget -= self._kept_back

    def check_time(self) -> None:
        seconds = self.stop.seconds_left()
        if self._kept_back and math.isfinite(seconds):
            seconds -= _RACE_SHARE * (self.stop.deadline - self._began)
        if seconds <= 0:
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")

    def against(self, leader: int, followers: Numbers) -> list[float]:
        """Each follower's utility against one leader."""
        self.learn([leader], followers)
        known = self._known[leader]
        return [known[follower][1] for follower in followers]

    def table(self, leaders: Numbers, followers: Numbers) -> tuple[Floats, Floats]:
        """Both utilities of every pair."""
        self.learn(leaders, followers)
        lines = [self._known[leader] for leader in leaders]
        both = np.array([line[follower] for line in lines for follower in followers])
        both = both.reshape(len(leaders), len(followers), 2)
        return both[..., 0], both[..., 1]

    def learn(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates the pairs that are new: all of them, or none if the budget is too small."""
        blocks = self._missing(leaders, followers)
        if blocks and _size(blocks) > self.left:
            raise BudgetSpent
        self._evaluate(blocks)

    def _missing(self, leaders: Numbers, followers: Numbers) -> list[_Block]:
        distinct = dict.fromkeys(followers)
        blocks = defaultdict(list)
        for leader in dict.fromkeys(leaders):
            known = self._known[leader]
            if missing := [follower for follower in distinct if follower not in known]:
                blocks[tuple(missing)].append(leader)
        return [(lines, columns) for columns, lines in blocks.items()]

    def _evaluate(self, blocks: list[_Block]) -> None:
        """All at once, so that workers can share them. If the time runs out, some are kept."""
        if not blocks:
            return
        if self.evaluations:
            self.check_time()
        rows = [(self.leaders.rows(lines), self.followers.rows(each)) for lines, each in blocks]
        for (lines, columns), table in zip(blocks, self.tables(rows, self.stop), strict=True):
            if not math.isnan(table[0, -1, -1]):
                self.store(lines, columns, *table)
                continue
            for i, count in enumerate((~np.isnan(table[0])).sum(axis=1).tolist()):
                if count:
                    self.store(lines[i : i + 1], columns[:count], *table[:, i : i + 1, :count])
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")

    def unremembered(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """Payoffs that are charged but not kept."""
        if len(leader_rows) * len(follower_rows) > self.left:
            raise BudgetSpent
        self.check_time()
        return super().payoffs(leader_rows, follower_rows)

    def learn_each(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates each leader against the follower beside it."""
        groups = defaultdict(list)
        for leader, follower in zip(leaders, followers, strict=True):
            groups[follower].append(leader)
        blocks = [block for each, group in groups.items() for block in self._missing(group, [each])]
        fitting = bisect_right(
            list(accumulate(len(lines) for lines, _ in blocks)), max(self.left, 0)
        )
        self._evaluate(blocks[:fitting])
        if fitting < len(blocks):
            raise BudgetSpent

    def opponents(self, leader: int) -> Collection[int]:
        """The followers that it has met."""
        return self._known[leader].keys()

    def store(self, leaders: Numbers, followers: Numbers, own: Floats, other: Floats) -> None:
        """Keeps a new block: the leader's utilities, and the follower's."""
        for leader, first, second in zip(leaders, own.tolist(), other.tolist(), strict=True):
            self._known[leader].update(zip(followers, zip(first, second, strict=True), strict=True))

    def audited(self, solver: Solver, seed: int, best: Pair, details: dict[str, Any]) -> Result:
        """The result of a search that ended on ``best``, with the follower's true response."""
        row, reply = self.leaders.rows([best.leader])[0], self.followers.rows([best.follower])[0]
        found = Response(reply, best.leader_utility, best.follower_utility, proven=False)
        if self._kept_back:
            row, found = self._race(best.leader) or (row, found)
        response, audit = self.audit(row, found)
        sides = {
            "leader": (self.game.leader, row, found.leader_utility),
            "follower": (self.game.follower, found.row, found.follower_utility),
        }
        ended_on = {
            role: vars(Play(player.describe(levels), player.cost(levels[None])[0], utility))
            for role, (player, levels, utility) in sides.items()
        }
        details = {**details, "unaudited": ended_on, "audit": audit}
        return self.result(solver, seed, row, response, details=details)

    def _race(self, incumbent: int) -> tuple[Row, Response] | None:
        """Spends the rest of the budget or, without one, as much again as the search did."""
        budget = self.left + self._kept_back if math.isfinite(self.budget) else self.evaluations
        # The search kept the most promising leaders longest, so they have met the most followers.
        met = sorted(self._known, key=lambda each: (each != incumbent, -len(self._known[each])))
        entries = [
            (
                self.leaders.rows([each])[0],
                self.followers.rows(list(line)),
                np.array([*line.values()]).T,
            )
            for each in met[: max(_FEWEST_CONTENDERS, int(budget) // _SAMPLES_A_CONTENDER)]
            if (line := self._known[each])
        ]
        return self.race(entries, budget, self.stop)

    def unknown_responses(self, leader_row: Row) -> float:
        (leader,) = self.leaders.find(leader_row[None])
        return self.game.follower.count() - len(self._known[leader])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        return self._recalled(None, leader_rows, follower_rows)

    def payoffs_before(
        self, stop: Stop, leader_rows: Rows, follower_rows: Rows
    ) -> tuple[Floats, Floats]:
        return self._recalled(stop, leader_rows, follower_rows)

    def _recalled(
        self, stop: Stop | None, leader_rows: Rows, follower_rows: Rows
    ) -> tuple[Floats, Floats]:
        """Serves the audit, whose millions of new pairs are neither kept nor charged."""
        both = np.full((len(leader_rows), len(follower_rows), 2), np.nan)
        followers = self.followers.find(follower_rows)
        for line, leader in zip(both, self.leaders.find(leader_rows), strict=True):
            known = self._known[leader]
            if met := [j for j, follower in enumerate(followers) if follower in known]:
                line[met] = [known[followers[j]] for j in met]
        new = np.isnan(both[..., 0])
        blocks = [
            (row[None], follower_rows[each]) for row, each in zip(leader_rows, new, strict=True)
        ]
        for line, each, table in zip(both, new, self.tables(blocks, stop), strict=True):
            line[each] = table[:, 0].T
        # As in any table that was cut off, nothing follows the first gap.
        both[np.isnan(both[..., 0]).cumsum().reshape(new.shape) > 0] = np.nan
        return both[..., 0], both[..., 1]


def _size(blocks: list[_Block]) -> int:
    return sum(len(lines) * len(columns) for lines, columns in blocks)
