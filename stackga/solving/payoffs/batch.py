"""Asks a game for one batch of payoffs. This runs in the solver's process or in a worker's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from stackga.core.abilities import EstimatesPayoffs
from stackga.core.basics.arrays import Floats, Ints, Row, Rows
from stackga.core.basics.clock import clock
from stackga.core.basics.errors import InputError, is_interruption
from stackga.core.basics.seeding import reseeded, takes_rng
from stackga.core.blame import blame, pair_name
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.workers.worker_main import Post, portable

PairListener = Callable[[int, float, float], None]
"""Hears of each pair as it ends: its place in reading order, and both utilities."""


class Batch(NamedTuple):
    leader_rows: Rows
    follower_rows: Rows
    seeds: Ints | None = None
    """For a noisy game, one for each pair."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.leader_rows), len(self.follower_rows)

    def part(self, lines: slice, columns: slice) -> "Batch":
        seeds = None if self.seeds is None else self.seeds[lines, columns]
        return Batch(self.leader_rows[lines], self.follower_rows[columns], seeds)

    def pair(self, place: int) -> "Batch":
        line, column = divmod(place, len(self.follower_rows))
        return self.part(slice(line, line + 1), slice(column, column + 1))

    def name(self, game: Game) -> str:
        first, pairs = (
            pair_name(game, self.leader_rows[0], self.follower_rows[0]),
            np.prod(self.shape),
        )
        return first if pairs == 1 else f"a batch of {pairs:,} pairs that starts with {first}"

    def name_after(self, game: Game, done: int) -> str:
        """Names the pair that comes after ``done`` finished ones, if the game takes them singly."""
        is_known = goes_pair_by_pair(game) and done < np.prod(self.shape)
        return (self.pair(done) if is_known else self).name(game)


class Task(NamedTuple):
    batch: Batch
    table: Floats
    """Where its utilities go: a view of its block's table."""
    keys: list[bytes] | None = None
    """Each pair's key in the journal, if it has been worked out."""

    def part(self, lines: slice, columns: slice, keys: list[bytes] | None = None) -> "Task":
        return Task(self.batch.part(lines, columns), self.table[:, lines, columns], keys)


@dataclass
class Calls:
    """The payoffs of one solve, with those of the solves within it."""

    made: int = 0
    from_journal: int = 0
    witnessed: int = 0
    """Made apart from the others, to check the workers or the journal."""


@dataclass
class Payoffs:
    """What a batch gave. After an error, it still holds the pairs that were finished."""

    utilities: Floats
    """Shaped (2, lines, columns), with NaN for a pair that was not finished."""
    seconds: float = 0.0
    estimates: int = 0
    """How many of the payoffs the game says that it sampled."""
    error: BaseException | None = None


def evaluate(
    game: Game, batch: Batch, table: Floats, on_pair: PairListener | None = None
) -> Payoffs:
    """Fills ``table``, which is all NaN. An error of the game's is returned, not raised.

    ``on_pair`` is for games that are asked pair by pair.
    """
    paid, started, estimates = Payoffs(table), clock.now(), estimates_of(game)
    try:
        if goes_pair_by_pair(game):
            _pair_by_pair(game, batch, table, on_pair)
        else:
            _at_once(game, batch, table)
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        paid.error = error
    paid.seconds, paid.estimates = clock.now() - started, estimates_of(game) - estimates
    return paid


def evaluate_in_worker(post: Post, batch: Batch) -> Payoffs:
    """It reports how many pairs are done, so that the caller can name one that hangs or crashes."""
    table = np.full((2, *batch.shape), np.nan)
    paid = evaluate(post.value, batch, table, lambda place, *_: post.report(place + 1))
    paid.error = paid.error and portable(paid.error)
    return paid


def goes_pair_by_pair(game: Game) -> bool:
    return game.noisy or _is_plain_function(game)


def estimates_of(game: Game) -> int:
    return game.estimates if isinstance(game, EstimatesPayoffs) else 0


def halves(height: int, width: int) -> list[tuple[slice, slice]]:
    """The lines and columns of both halves of a table, in reading order."""
    whole, cut = slice(None), (height if height > 1 else width) // 2
    parts = slice(cut), slice(cut, None)
    return [(part, whole) if height > 1 else (whole, part) for part in parts]


def _is_plain_function(game: Game) -> TypeGuard[FunctionGame]:
    return getattr(game.payoffs, "__func__", None) is FunctionGame.payoffs


def _pair_by_pair(game: Game, batch: Batch, table: Floats, on_pair: PairListener | None) -> None:
    ask, width = _one_pair_of(game), len(batch.follower_rows)
    for i, leader_row in enumerate(batch.leader_rows):
        for j, follower_row in enumerate(batch.follower_rows):
            rng = None if batch.seeds is None else reseeded(int(batch.seeds[i, j]))
            leader, follower = ask(leader_row, follower_row, rng)
            table[0, i, j], table[1, i, j] = leader, follower
            if on_pair:
                on_pair(i * width + j, leader, follower)


def _one_pair_of(game: Game) -> Callable[[Row, Row, np.random.Generator | None], Sequence[float]]:
    if _is_plain_function(game):
        return game._utilities
    wants_rng = takes_rng(game.payoffs)

    def ask(leader_row: Row, follower_row: Row, rng: np.random.Generator | None) -> list[float]:
        table, extra = np.empty((2, 1, 1)), {"rng": rng} if wants_rng else {}
        _at_once(game, Batch(leader_row[None], follower_row[None]), table, **extra)
        return list(table.flat)

    return ask


def _at_once(game: Game, batch: Batch, table: Floats, **extra: object) -> None:
    try:
        answer = game.payoffs(batch.leader_rows, batch.follower_rows, **extra)
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) or is_interruption(error):
            raise
        failure = error
    else:
        table[...] = _checked(game, answer, batch)
        return
    # Halving the batch finds the pair at fault, and keeps those before it.
    for lines, columns in halves(*batch.shape) if table[0].size > 1 else ():
        _at_once(game, batch.part(lines, columns), table[:, lines, columns])
    blame(failure, batch.name(game))
    raise failure


def _checked(game: Game, answer: Any, batch: Batch) -> Floats:
    culprit, shape = f"{type(game).__name__}.payoffs", batch.shape
    try:
        first, second = answer
        leader, follower = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{culprit} must return two arrays of numbers.") from None
    for table in (leader, follower):
        if table.shape != shape:
            raise InputError(f"{culprit} returned shape {table.shape}, not {shape}.")
    both = np.array((leader, follower))
    if np.count_nonzero(np.isfinite(both)) < both.size:  # It is quicker than all().
        pair = batch.pair(int(np.isfinite(both).all(axis=0).argmin())).name(game)
        raise InputError(f"{culprit} returned a utility that is NaN or infinite, for {pair}.")
    return both
