"""The abstract player."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from stackga.core.basics.arrays import Flags, Floats, Ints, Row, Rows
from stackga.core.basics.errors import InputError, suggestion
from stackga.core.ties import BUDGET

_BATCH_CELLS = 1 << 20


class Player(ABC):
    """Labelled decision variables, each taking a level from 0 to ``levels[i] - 1``."""

    unit_cost: float | None = None
    """What a unit of effort costs, or None for a player without a budget."""

    def __init__(self, labels: Sequence[object], levels: int | Sequence[int] | Ints) -> None:
        self.labels = tuple(str(label) for label in labels)
        if not self.labels:
            raise InputError("A player needs at least one variable.")
        if len(set(self.labels)) != len(self.labels):
            raise InputError("A player's labels must all differ.")
        counts = np.asarray(levels)
        if counts.dtype.kind not in "iu" or counts.shape not in ((), (len(self.labels),)):
            raise InputError("A player's levels must be one whole number, or one for each label.")
        if counts.min() < 1:
            raise InputError("Each of a player's variables needs at least one level.")
        self.levels: Ints = np.broadcast_to(counts, len(self.labels)).astype(np.int64)

    @abstractmethod
    def cost(self, rows: Rows) -> Floats:
        """The share of the budget that each strategy spends."""

    @abstractmethod
    def count(self) -> float:
        """How many strategies are feasible. It sizes searches, so a close estimate will do."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Rows:
        """Feasible strategies drawn at random."""

    @abstractmethod
    def strategies(self, batch: int | None = None) -> Iterator[Rows]:
        """Every feasible strategy once, in lexicographic order, at most ``batch`` at a time."""

    def with_unit_cost(self, unit_cost: float) -> "Player":
        """The same player with another unit cost."""
        raise InputError(f"A {type(self).__name__} has no budget, so it has no unit cost to set.")

    def effort(self, rows: Rows) -> Floats:
        """The cost at a unit cost of 1. Ties go to the smaller effort."""
        return self.cost(rows)

    def feasible(self, rows: Rows) -> Flags:
        rows = np.asarray(rows)
        in_range = ((rows >= 0) & (rows < self.levels)).all(axis=-1)
        return in_range & (self.cost(rows) <= BUDGET)

    def fractions(self, rows: Rows) -> Floats:
        """Levels as shares of full effort, from 0 to 1."""
        return np.asarray(rows) / np.maximum(self.levels - 1, 1)

    def describe(self, row: Row) -> dict[str, float]:
        """The strategy as a result shows it: by label, without zeros."""
        shares = self.fractions(row)
        return {self.labels[i]: float(shares[i]) for i in np.flatnonzero(row)}

    def row(self, strategy: Mapping[str, float]) -> Row:
        """The inverse of ``describe``."""
        positions = {label: i for i, label in enumerate(self.labels)}
        row = np.zeros(len(self.labels), dtype=np.int64)
        for label, share in strategy.items():
            if str(label) not in positions:
                raise InputError(f"Unknown variable '{label}'. {suggestion(label, positions)}")
            i = positions[str(label)]
            level = share * (self.levels[i] - 1)
            if not 0 <= share <= 1 or abs(level - round(level)) > 1e-6:
                raise InputError(f"{share} is not one of the {self.levels[i]} levels of '{label}'.")
            row[i] = round(level)
        return row

    def batch_size(self, batch: int | None) -> int:
        """``batch``, lowered so that a batch of wide rows stays small in memory."""
        most = max(_BATCH_CELLS // len(self.labels), 16)
        return most if batch is None else max(min(batch, most), 1)
