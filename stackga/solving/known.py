"""The payoffs that a search has paid for, by the numbers of their strategies."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from stackga.core.basics.arrays import Floats, Rows
from stackga.core.player import Player

Numbers = Sequence[int]
"""Strategies, by their places in a catalogue."""

Block = tuple[Numbers, Numbers]
"""Some leaders, each of which meets some followers."""


class Catalogue:
    """Numbers one player's strategies in the order in which they are met.

    Parameters
    ----------
    player : Player
        Whose strategies they are.

    Attributes
    ----------
    efforts, costs : list of float
        Those of each strategy, by its number.

    Examples
    --------
    >>> import stackga
    >>> catalogue = Catalogue(stackga.ChoicePlayer(["gate", "dock", "vault"]))
    >>> catalogue.enter(np.array([[2], [0], [2]]))
    [0, 1, 0]
    """

    def __init__(self, player: Player) -> None:
        self.player = player
        self.efforts: list[float] = []
        self.costs: list[float] = []
        self._compact = np.min_scalar_type(player.levels.max())
        self.numbers: dict[bytes, int] = {}
        self.spellings: list[bytes] = []

    def enter(self, rows: Rows) -> list[int]:
        """Numbers each row, new or not.

        Parameters
        ----------
        rows : ndarray
            A strategy in each row.

        Returns
        -------
        list of int
        """
        numbers, new = [], []
        for i, key in enumerate(self.keys(rows)):
            number = self.numbers.setdefault(key, len(self.spellings))
            if number == len(self.spellings):
                self.spellings.append(key)
                new.append(i)
            numbers.append(number)
        if new:
            rows = rows[new]
            self.efforts += self.player.effort(rows).tolist()
            self.costs += self.player.cost(rows).tolist()
        return numbers

    def find(self, rows: Rows) -> list[int]:
        """Looks up each row's number.

        Parameters
        ----------
        rows : ndarray
            A strategy in each row.

        Returns
        -------
        list of int
            With -1 for a row that was never entered.
        """
        return [self.numbers.get(key, -1) for key in self.keys(rows)]

    def rows(self, numbers: Numbers) -> Rows:
        """Undoes ``enter``.

        Parameters
        ----------
        numbers : sequence of int
            Strategies that were entered.

        Returns
        -------
        ndarray
        """
        packed = np.frombuffer(b"".join([self.spellings[each] for each in numbers]), self._compact)
        return packed.reshape(len(numbers), len(self.player.labels)).astype(np.int64)

    def keys(self, rows: Rows) -> list[bytes]:
        """Spells each row as ``numbers`` and ``spellings`` hold it.

        Parameters
        ----------
        rows : ndarray
            A strategy in each row.

        Returns
        -------
        list of bytes
        """
        packed = np.ascontiguousarray(rows, self._compact)
        return packed.view(f"V{packed.shape[1] * packed.itemsize}").ravel().tolist()


class KnownPairs:
    """It only remembers. A ``Problem`` fills it, and an audit reads it."""

    def __init__(self, leader: Player, follower: Player) -> None:
        self.leaders, self.followers = Catalogue(leader), Catalogue(follower)
        self.lines: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
        """Both utilities, by leader and then by follower."""
        self.on_store: Callable[[Numbers, Numbers, Floats, Floats], None] | None = None
        """Hears of each new block, with the leader's utilities and the follower's."""

    def missing(self, leaders: Numbers, followers: Numbers) -> list[Block]:
        """The pairs that are new, each once."""
        distinct = dict.fromkeys(followers)
        blocks = defaultdict(list)
        for leader in dict.fromkeys(leaders):
            line = self.lines[leader]
            new = [follower for follower in distinct if follower not in line]
            if new:
                blocks[tuple(new)].append(leader)
        return [(lines, columns) for columns, lines in blocks.items()]

    def store(self, leaders: Numbers, followers: Numbers, own: Floats, other: Floats) -> None:
        for leader, first, second in zip(leaders, own.tolist(), other.tolist(), strict=True):
            self.lines[leader].update(zip(followers, zip(first, second, strict=True), strict=True))
        if self.on_store:
            self.on_store(leaders, followers, own, other)

    def table(self, leaders: Numbers, followers: Numbers) -> tuple[Floats, Floats]:
        """Both utilities of pairs that are all known."""
        lines = [self.lines[leader] for leader in leaders]
        pairs = [line[follower] for line in lines for follower in followers]
        both = np.fromiter(chain.from_iterable(pairs), float, 2 * len(pairs))
        both = both.reshape(len(leaders), len(followers), 2)
        return both[..., 0], both[..., 1]

    def recall(self, leader_rows: Rows, follower_rows: Rows) -> Floats:
        """Shaped (2, lines, columns), with NaN for a pair that is new. Nothing is entered."""
        both = np.full((len(leader_rows), len(follower_rows), 2), np.nan)
        followers = self.followers.find(follower_rows)
        for values, leader in zip(both, self.leaders.find(leader_rows), strict=True):
            line = self.lines.get(leader, {})
            met = [j for j, follower in enumerate(followers) if follower in line]
            if met:
                values[met] = [line[followers[j]] for j in met]
        return both.transpose(2, 0, 1)
