"""Asks a game for one batch of payoffs. This runs in the solver's process or in a worker's."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple, TypeGuard

import numpy as np

from stackga.core.basics.arrays import Floats, Ints, Row, Rows
from stackga.core.basics.clock import clock
from stackga.core.basics.errors import InputError, is_interruption
from stackga.core.basics.random_state import random_state_kept
from stackga.core.basics.seeding import reseeded, takes_rng
from stackga.core.blame import blame, pair_name
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game

PairListener = Callable[[int, int, float, float, float], None]
"""Hears of each pair as it ends: its line and column, both utilities, and its seconds."""


class Batch(NamedTuple):
    leader_rows: Rows
    follower_rows: Rows
    seeds: Ints | None = None
    """For a noisy game, one for each pair."""


@dataclass
class Paid:
    """What a batch gave. After an error, it still holds the pairs that were finished."""

    utilities: Floats
    """Shaped (2, lines, columns), with NaN for a pair that was not finished."""
    seconds: float = 0.0
    estimates: int = 0
    """How many of the payoffs the game says that it sampled."""
    error: BaseException | None = None

    @classmethod
    def nothing(cls, batch: Batch, error: BaseException | None = None) -> "Paid":
        shape = (2, len(batch.leader_rows), len(batch.follower_rows))
        return cls(np.full(shape, np.nan), error=error)


def evaluate(game: Game, batch: Batch, on_pair: PairListener | None = None) -> Paid:
    """Only an interruption is raised. ``on_pair`` is for games that are asked pair by pair."""
    paid, started, estimates = Paid.nothing(batch), clock.now(), estimates_of(game)
    try:
        if goes_pair_by_pair(game):
            with nullcontext() if batch.seeds is None else random_state_kept():
                _pair_by_pair(game, batch, paid.utilities, on_pair)
        else:
            _at_once(game, batch.leader_rows, batch.follower_rows, paid.utilities)
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        paid.error = error
    paid.seconds, paid.estimates = clock.now() - started, estimates_of(game) - estimates
    return paid


def goes_pair_by_pair(game: Game) -> bool:
    return game.noisy or _is_plain_function(game)


def _is_plain_function(game: Game) -> TypeGuard[FunctionGame]:
    return getattr(game.payoffs, "__func__", None) is FunctionGame.payoffs


def estimates_of(game: Game) -> int:
    # The same as asking for the ability EstimatesPayoffs, which is too slow for every batch.
    return game.estimates if hasattr(game, "payoff_error") and hasattr(game, "estimates") else 0


def _pair_by_pair(game: Game, batch: Batch, table: Floats, on_pair: PairListener | None) -> None:
    ask = _one_pair_of(game)
    for i, leader_row in enumerate(batch.leader_rows):
        for j, follower_row in enumerate(batch.follower_rows):
            started = time.perf_counter()
            rng = None if batch.seeds is None else reseeded(int(batch.seeds[i, j]))
            leader, follower = ask(leader_row, follower_row, rng)
            table[0, i, j], table[1, i, j] = leader, follower
            if on_pair:
                on_pair(i, j, leader, follower, time.perf_counter() - started)


def _one_pair_of(game: Game) -> Callable[[Row, Row, np.random.Generator | None], Floats]:
    if _is_plain_function(game):
        return game._utilities
    wants_rng = takes_rng(game.payoffs)

    def ask(leader_row: Row, follower_row: Row, rng: np.random.Generator | None) -> Floats:
        table, extra = np.empty((2, 1, 1)), {"rng": rng} if wants_rng else {}
        _at_once(game, leader_row[None], follower_row[None], table, **extra)
        return table.ravel()

    return ask


def _at_once(
    game: Game, leader_rows: Rows, follower_rows: Rows, table: Floats, **extra: object
) -> None:
    try:
        answer = game.payoffs(leader_rows, follower_rows, **extra)
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) or is_interruption(error):
            raise
        first = pair_name(game, leader_rows[0], follower_rows[0])
        if table[0].size == 1:
            blame(error, first)
            raise
        failure = error
    else:
        table[...] = _checked(game, answer, leader_rows, follower_rows)
        return
    # Halving the batch finds the pair at fault, and keeps those before it.
    for lines, columns in halves(*table[0].shape):
        _at_once(game, leader_rows[lines], follower_rows[columns], table[:, lines, columns])
    blame(failure, f"a batch of {table[0].size:,} pairs that starts with {first}")
    raise failure


def halves(height: int, width: int) -> list[tuple[slice, slice]]:
    """The lines and columns of both halves of a table, in reading order."""
    whole, cut = slice(None), (height if height > 1 else width) // 2
    parts = slice(cut), slice(cut, None)
    return [(part, whole) if height > 1 else (whole, part) for part in parts]


def _checked(game: Game, answer: object, leader_rows: Rows, follower_rows: Rows) -> Floats:
    culprit, shape = f"{type(game).__name__}.payoffs", (len(leader_rows), len(follower_rows))
    try:
        leader, follower = (np.asarray(table, dtype=float) for table in answer)  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        raise InputError(f"{culprit} must return two arrays of numbers.") from None
    for table in (leader, follower):
        if table.shape != shape:
            raise InputError(f"{culprit} returned shape {table.shape}, not {shape}.")
    both = np.array((leader, follower))
    if not np.isfinite(both).all():
        _, i, j = np.argwhere(~np.isfinite(both))[0]
        pair = pair_name(game, leader_rows[i], follower_rows[j])
        raise InputError(f"{culprit} returned a utility that is NaN or infinite, for {pair}.")
    return both
