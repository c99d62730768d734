"""Three ways to answer a mixture: the game's own search, enumeration, and the GA."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal, Protocol

import numpy as np

from stackga import ChoicePlayer, Game, Mixture, Player, Solver, ties
from stackga.abilities import HasFollowerOracle, HasLeaderOracle, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import Evaluator

Role = Literal["leader", "follower"]

_MOST_LISTED_LEVELS = 1 << 27
_MOST_KEPT_PAYOFFS = 1 << 26
_RUNNERS_UP = 3
_ROUNDING = 1e-15


@dataclass(frozen=True)
class Side:
    """One player's view of the game."""

    evaluator: Evaluator
    role: Role

    @property
    def player(self) -> Player:
        return getattr(self.evaluator.game, self.role)

    def utilities(self, rows: Rows, opponents: Rows, stop: Stop | None = None) -> Floats:
        """A line for each of its own rows; NaN from where ``stop`` came."""
        pay = partial(self.evaluator.payoffs_before, stop) if stop else self.evaluator.payoffs
        return pay(rows, opponents)[0] if self.role == "leader" else pay(opponents, rows)[1].T

    def expected(self, rows: Rows, against: Mixture) -> Floats:
        return self.utilities(rows, against.rows) @ against.odds


@dataclass(frozen=True)
class Reply:
    rows: Rows
    """The best found, first; then others that are worth adding. There may be none."""
    ceiling: float = math.inf
    """No strategy expects more."""


class Oracle(Protocol):
    method: str

    def answer(self, against: Mixture, stop: Stop) -> Reply: ...


def oracle_for(side: Side, most_listed: int, search: Solver, rng: np.random.Generator) -> Oracle:
    ability = HasLeaderOracle if side.role == "leader" else HasFollowerOracle
    if isinstance(side.evaluator.game, ability):
        return GameOracle(side)
    count = side.player.count()
    if count <= most_listed and count * len(side.player.labels) <= _MOST_LISTED_LEVELS:
        return Enumeration(side)
    return Search(side, search, rng)


class GameOracle:
    method = "game"

    def __init__(self, side: Side) -> None:
        self._side = side

    def answer(self, against: Mixture, stop: Stop) -> Reply:
        side = self._side
        found = getattr(side.evaluator.game, f"{side.role}_oracle")(
            against.rows, against.odds, stop
        )
        rows = _no_rows(side.player) if found.row is None else np.array([found.row], dtype=np.int64)
        return Reply(rows, found.ceiling)


class Enumeration:
    """Pays once for every strategy against each opponent that enters a mixture."""

    method = "enumeration"

    def __init__(self, side: Side) -> None:
        self._side, player = side, side.player
        compact = np.min_scalar_type(player.levels.max())
        batches = [(rows.astype(compact), player.effort(rows)) for rows in player.strategies()]
        self._rows, self._efforts = (np.concatenate(part) for part in zip(*batches, strict=True))
        self._columns: dict[bytes, Floats] = {}

    def answer(self, against: Mixture, stop: Stop) -> Reply:
        keys = [row.tobytes() for row in against.rows]
        if len(self._columns) * len(self._rows) > _MOST_KEPT_PAYOFFS:
            self._columns = {key: self._columns[key] for key in keys if key in self._columns}
        expected = np.zeros(len(self._rows))
        for key, opponent, chance in zip(keys, against.rows, against.odds, strict=True):
            if key not in self._columns:
                if (column := self._column(opponent, stop)) is None:
                    return Reply(_no_rows(self._side.player))
                self._columns[key] = column
            expected += chance * self._columns[key]
        best = ties.choose(self._rows, expected, self._efforts)
        # A large support needs many more strategies, and one LP can take them all in.
        top = np.argsort(-expected, kind="stable")[: _RUNNERS_UP + len(keys) // 2]
        rows = self._rows[list(dict.fromkeys([best, *top]))].astype(np.int64)
        # Large payoffs that cancel leave an error, which the ceiling must cover.
        size = sum(p * abs(self._columns[key]) for key, p in zip(keys, against.odds, strict=True))
        error = _ROUNDING * math.sqrt(len(keys) - 1) * size
        return Reply(rows, float((expected + error).max()))

    def _column(self, opponent: Row, stop: Stop) -> Floats | None:
        parts, size = [], self._side.player.batch_size(None)
        for start in range(0, len(self._rows), size):
            if not stop.seconds_left():
                return None
            rows = self._rows[start : start + size].astype(np.int64)
            parts.append(self._side.utilities(rows, opponent[None], stop)[:, 0])
        column = np.concatenate(parts)
        return None if np.isnan(column).any() else column


class Search:
    """Another solver's best try, which bounds nothing."""

    method = "search"

    def __init__(self, side: Side, solver: Solver, rng: np.random.Generator) -> None:
        self._side, self._solver, self._rng = side, solver, rng

    def answer(self, against: Mixture, stop: Stop) -> Reply:
        if not stop.seconds_left():
            return Reply(_no_rows(self._side.player))
        seed = int(self._rng.integers(1 << 31))
        found = self._solver.solve(_Answering(self._side, against), seed)
        return Reply(self._side.player.row(found.leader.strategy)[None])


class _Answering(Game):
    """The side leads, and its opponent has no choice but the mixture."""

    zero_sum = True

    def __init__(self, side: Side, against: Mixture) -> None:
        self._side, self._against = side, against
        self.leader, self.follower = side.player, ChoicePlayer(["mixture"])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        expected = self._side.expected(leader_rows, self._against)
        table = np.repeat(expected[:, None], len(follower_rows), axis=1)
        return table, -table


def _no_rows(player: Player) -> Rows:
    return np.empty((0, len(player.labels)), dtype=np.int64)
