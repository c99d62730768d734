"""Remembers payoffs, so that no pair is evaluated twice and the budget is never exceeded."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from stackga import Game, Player
from stackga.arrays import Floats, Rows
from stackga.evaluation import Evaluator

Numbers = Sequence[int]
"""Strategies, by their places in a catalogue."""


class BudgetSpent(Exception):
    """The pairs asked for would take more evaluations than are left."""


class Catalogue:
    """Numbers one player's strategies in the order in which they are met."""

    def __init__(self, player: Player) -> None:
        self.player = player
        self.efforts: list[float] = []
        self._compact = np.min_scalar_type(player.levels.max())
        self._numbers: dict[bytes, int] = {}
        self._keys: list[bytes] = []

    def __len__(self) -> int:
        return len(self._keys)

    def enter(self, rows: Rows) -> list[int]:
        """The number of each row, new or not."""
        numbers, new = [], []
        for i, key in enumerate(self._keys_of(rows)):
            number = self._numbers.setdefault(key, len(self._keys))
            if number == len(self._keys):
                self._keys.append(key)
                new.append(i)
            numbers.append(number)
        if new:
            self.efforts += self.player.effort(rows[new]).tolist()
        return numbers

    def find(self, rows: Rows) -> list[int]:
        """The number of each row, or -1 for one that was never entered."""
        return [self._numbers.get(key, -1) for key in self._keys_of(rows)]

    def rows(self, numbers: Numbers) -> Rows:
        packed = np.frombuffer(b"".join([self._keys[each] for each in numbers]), self._compact)
        return packed.reshape(len(numbers), len(self.player.labels)).astype(np.int64)

    def _keys_of(self, rows: Rows) -> list[bytes]:
        packed = np.ascontiguousarray(rows, self._compact)
        return packed.view(f"V{packed.shape[1] * packed.itemsize}").ravel().tolist()


class PairMemory(Evaluator):
    """An evaluator that asks the game only for pairs that it has not seen."""

    def __init__(self, game: Game, budget: int | None) -> None:
        super().__init__(game)
        self.budget = math.inf if budget is None else budget
        self.leaders, self.followers = Catalogue(game.leader), Catalogue(game.follower)
        self._known: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)

    def table(self, leaders: Numbers, followers: Numbers) -> tuple[Floats, Floats]:
        """Both utilities of every pair."""
        self.learn(leaders, followers)
        lines = [self._known[leader] for leader in leaders]
        both = np.array([line[follower] for line in lines for follower in followers])
        both = both.reshape(len(leaders), len(followers), 2)
        return both[..., 0], both[..., 1]

    def learn(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates the pairs that are new: all of them, or none if the budget is too small."""
        distinct = list(dict.fromkeys(followers))
        blocks = defaultdict(list)
        for leader in dict.fromkeys(leaders):
            known = self._known[leader]
            if missing := [follower for follower in distinct if follower not in known]:
                blocks[tuple(missing)].append(leader)
        wanted = sum(len(columns) * len(lines) for columns, lines in blocks.items())
        if self.evaluations + wanted > self.budget:
            raise BudgetSpent
        for columns, lines in blocks.items():
            tables = super().payoffs(self.leaders.rows(lines), self.followers.rows(columns))
            self.store(lines, columns, *tables)

    def learn_each(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates each leader against the follower beside it."""
        groups = defaultdict(list)
        for leader, follower in zip(leaders, followers, strict=True):
            groups[follower].append(leader)
        for follower, group in groups.items():
            self.learn(group, [follower])

    def opponents(self, leader: int) -> Collection[int]:
        """The followers that it has met."""
        return self._known[leader].keys()

    def store(self, leaders: Numbers, followers: Numbers, own: Floats, other: Floats) -> None:
        """Keeps a new block: the leader's utilities, and the follower's."""
        for leader, first, second in zip(leaders, own.tolist(), other.tolist(), strict=True):
            self._known[leader].update(zip(followers, zip(first, second, strict=True), strict=True))

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """Serves the audit, whose millions of new pairs are neither kept nor charged."""
        both = np.empty((len(leader_rows), len(follower_rows), 2))
        followers = self.followers.find(follower_rows)
        for i, leader in enumerate(self.leaders.find(leader_rows)):
            known = self._known[leader]
            new = np.array([follower not in known for follower in followers])
            if not new.all():
                both[i, ~new] = [known[follower] for follower in followers if follower in known]
            if new.any():
                both[i, new] = np.vstack(super().payoffs(leader_rows[[i]], follower_rows[new])).T
        return both[..., 0], both[..., 1]
