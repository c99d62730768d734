"""Sends one game's batches to the journal, the workers or the game itself, and counts them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.basics.errors import warn
from stackga.core.basics.seeding import takes_rng
from stackga.core.game import Game
from stackga.solving.payoffs.batch import Batch, Paid, evaluate, goes_pair_by_pair
from stackga.solving.payoffs.batch_sizer import BatchSizer
from stackga.solving.payoffs.journal import Journal, pair_key
from stackga.solving.payoffs.pools import Death, Pool, open_pool

Block = tuple[Rows, Rows]
"""Some of the leader's rows, each of which meets some of the follower's."""

_FIRST_PAIRS = 8
_MOST_PAIRS = 1 << 18
_SECONDS_A_BATCH_OF_PAIRS = 0.005  # Enough to hide a message's cost, and little to lose.
_SECONDS_WORTH_A_RECORD = 2e-4
_SECONDS_TO_QUEUE_AHEAD = 0.25
_BLOCKS_KEPT = 256
_PAIRS_VERIFIED = 4


@dataclass
class Calls:
    """The payoffs of one solve, with those of the solves within it."""

    made: int = 0
    from_journal: int = 0

    @property
    def total(self) -> int:
        return self.made + self.from_journal


class _Task(NamedTuple):
    batch: Batch
    table: Floats
    """Where its utilities go: a view of its block's table."""
    keys: list[bytes] | None


class Dispatcher:
    """The values that it returns depend on neither the workers, the journal nor the clock."""

    def __init__(
        self,
        game: Game,
        stream: bytes = b"",
        workers: int | str = 1,
        journal: Journal | None = None,
        calls: Calls | None = None,
    ) -> None:
        self.game, self.workers, self.calls = game, workers, calls or Calls()
        self.estimates = 0
        """Sampled payoffs that this process's copy of the game has not counted."""
        self.early_blocks: list[tuple[Rows, Rows, Floats]] = []
        """The first blocks with their tables, for a later check that payoffs repeat."""
        self._stream, self._journal = stream, journal
        self._pool: Pool | None = None if workers == 1 else open_pool(game, workers)
        self._is_pairwise = goes_pair_by_pair(game)
        self._samples: Counter[bytes] = Counter()
        self._pairs, self._seconds, self._least_cost = 0, 0.0, math.inf
        self._sizer = BatchSizer(game, _MOST_PAIRS, 1 if self._is_pairwise else _FIRST_PAIRS)
        if self._pool and self._is_pairwise:
            self._sizer = BatchSizer(game, _MOST_PAIRS, 1, _SECONDS_A_BATCH_OF_PAIRS)

    @property
    def cost(self) -> float:
        """The seconds that a payoff takes in one process; 0 until one was timed.

        A game that takes whole batches is judged by its best, as small ones hide its speed.
        """
        if not self._pairs:
            return 0.0
        return self._seconds / self._pairs if self._is_pairwise else self._least_cost

    @property
    def seed(self) -> int:
        """For draws that must differ from solve to solve."""
        return int.from_bytes(pair_key(self._stream))

    def tables(
        self, blocks: Sequence[Block], stop: Stop | None = None, again: bool = False
    ) -> list[Floats]:
        """Both utilities of each block, shaped (2, lines, columns); NaN from where ``stop`` came.

        With ``again``, the journal does not answer for a pair with that pair's first payoff.
        """
        tables = [np.full((2, len(lines), len(columns)), np.nan) for lines, columns in blocks]
        if (pool := self._pool) is None:
            for task in self._tasks(blocks, tables, stop, again, shares=1):
                self._evaluate_here(task)
        else:
            self._evaluate_in(pool, self._tasks(blocks, tables, stop, again, pool.size))
        if len(self.early_blocks) < _BLOCKS_KEPT and self._pairs <= _MOST_PAIRS:
            for (lines, columns), table in zip(blocks, tables, strict=True):
                self.early_blocks.append((np.array(lines), np.array(columns), table.copy()))
        return tables

    def close(self) -> None:
        """Ends the workers. Whatever is asked later is evaluated in this process."""
        pool, self._pool, self.workers = self._pool, None, 1
        if pool:
            pool.close()

    def _tasks(
        self,
        blocks: Sequence[Block],
        tables: list[Floats],
        stop: Stop | None,
        again: bool,
        shares: int,
    ) -> Iterator[_Task]:
        """Each is cut when it is asked for, so its size follows the latest timings."""
        is_first, whole = True, [(slice(None), slice(None))]
        is_cut = bool(stop or self._journal or self.workers != 1)
        for (leader_rows, follower_rows), table in zip(blocks, tables, strict=True):
            cuts = self._sizer.batches(table.shape[1], table.shape[2], shares) if is_cut else whole
            for lines, columns in cuts if table.size else ():
                if stop and not is_first and not stop.seconds_left():
                    return
                is_first = False
                rows = leader_rows[lines], follower_rows[columns]
                task = self._task(*rows, table[:, lines, columns], again)
                yield from self._unknown(task) if task.keys else (task,)

    def _task(self, leader_rows: Rows, follower_rows: Rows, table: Floats, again: bool) -> _Task:
        batch, is_counted = Batch(leader_rows, follower_rows), again or self.game.noisy
        if not (is_counted or (self._journal and (self._is_pairwise or self._journal.earlier))):
            return _Task(batch, table, None)
        keys = _keys(batch)
        if is_counted:
            keys = list(map(self._next_sample, keys))
        if self.game.noisy:
            seeds = np.frombuffer(b"".join(key[:8] for key in keys), "<u8")
            batch = batch._replace(seeds=seeds.reshape(table.shape[1:]))
        return _Task(batch, table, keys)

    def _next_sample(self, key: bytes) -> bytes:
        """A pair's nth sample has the same key, and so seed, whenever and wherever it is drawn."""
        self._samples[key] += 1
        return pair_key(key, self._samples[key].to_bytes(8, "little"), self._stream)

    def _unknown(self, task: _Task) -> Iterator[_Task]:
        """Fills in what the journal has, and gives the rest."""
        journal, keys = self._journal, task.keys or ()
        if journal and not journal.is_verified and any(key in journal.earlier for key in keys):
            self._verify(journal, task)
        if not (journal and any(key in journal.earlier for key in keys)):
            yield task
            return
        for (i, j), key in zip(np.ndindex(task.table.shape[1:]), keys, strict=True):
            if record := journal.earlier.get(key):
                task.table[:, i, j] = record[:2]
                self.calls.from_journal += 1
                self.estimates += round(record[3])
                self._time(1, record[2])
            else:
                yield _Task(_single(task.batch, i, j), task.table[:, i : i + 1, j : j + 1], [key])

    def _verify(self, journal: Journal, task: _Task) -> None:
        """A game that has no fingerprint shows by a few payoffs that the journal is its own."""
        journal.is_verified = True
        if self.game.noisy and not takes_rng(self.game.payoffs):
            return
        places = zip(np.ndindex(task.table.shape[1:]), task.keys or (), strict=True)
        known = [(place, journal.earlier[key]) for place, key in places if key in journal.earlier]
        for place, record in known[-_PAIRS_VERIFIED:]:
            paid = evaluate(self.game, _single(task.batch, *place))
            self.calls.made += 1
            if paid.error:
                raise paid.error
            if not same_payoffs(paid.utilities.ravel(), np.array(record[:2])):
                journal.earlier.clear()
                warn("Nothing to resume: the game no longer pays what its journal says.")
                return

    def _evaluate_here(self, task: _Task) -> None:
        journal, keys, width = self._journal, task.keys, task.table.shape[2]
        if journal and keys and self._is_pairwise:
            paid = evaluate(
                self.game,
                task.batch,
                lambda i, j, a, b, cost: journal.write([(keys[i * width + j], a, b, cost, 0)]),
            )
        else:
            self._write(task, paid := evaluate(self.game, task.batch))
        self._take(task, paid)
        if paid.error:
            raise paid.error

    def _evaluate_in(self, pool: Pool, tasks: Iterable[_Task]) -> None:
        """After an error no task is begun, and those that are under way are kept."""
        waiting, ended = enumerate(tasks), SimpleQueue[Any]()
        running: dict[Any, tuple[int, _Task]] = {}
        errors: dict[int, BaseException] = {}
        while True:
            room = pool.size * (2 if 0 < self.cost < _SECONDS_TO_QUEUE_AHEAD else 1)
            while not errors and len(running) < room and (entry := next(waiting, None)):
                running[future := pool.submit(entry[1].batch)] = entry
                future.add_done_callback(ended.put)
            if not running:
                break
            with suppress(Empty):  # The timeout lets Windows deliver Ctrl-C.
                number, task = running.pop(future := ended.get(timeout=1))
                paid = pool.outcome(future)
                paid = paid.explained(self.game, task.batch) if isinstance(paid, Death) else paid
                self._write(task, paid)
                self._take(task, paid)
                self.estimates += paid.estimates
                if paid.error:
                    errors[number] = paid.error
        if errors:
            raise errors[min(errors)]

    def _write(self, task: _Task, paid: Paid) -> None:
        """Payoffs that come in batches, faster than they could be read back, are left out."""
        if not (self._journal and (pairs := int(np.isfinite(paid.utilities[0]).sum()))):
            return
        cost = paid.seconds / pairs
        if self._is_pairwise or cost >= _SECONDS_WORTH_A_RECORD:
            each, more = divmod(paid.estimates, pairs)
            utilities = paid.utilities.reshape(2, -1).T.tolist()
            keyed = enumerate(zip(task.keys or _keys(task.batch), utilities, strict=True))
            self._journal.write(
                [
                    (key, leader, follower, cost, each + (place < more))
                    for place, (key, (leader, follower)) in keyed
                    if not math.isnan(leader)
                ]
            )

    def _take(self, task: _Task, paid: Paid) -> None:
        task.table[:] = paid.utilities
        pairs = task.table.size // 2
        self.calls.made += pairs
        self._sizer.record(pairs, paid.seconds)
        self._time(pairs, paid.seconds)

    def _time(self, pairs: int, seconds: float) -> None:
        self._pairs += pairs
        self._seconds += seconds
        self._least_cost = min(self._least_cost, seconds / pairs)


def same_payoffs(first: Floats, second: Floats) -> bool:
    """Equal, but for the rounding that a numerical solver within the game may bring."""
    return np.allclose(first, second, rtol=1e-9, atol=1e-8)


def _keys(batch: Batch) -> list[bytes]:
    leaders, followers = ([row.tobytes() for row in np.asarray(rows, "<i8")] for rows in batch[:2])
    return [pair_key(leader, follower) for leader in leaders for follower in followers]


def _single(batch: Batch, i: int, j: int) -> Batch:
    seeds = None if batch.seeds is None else batch.seeds[i : i + 1, j : j + 1]
    return Batch(batch.leader_rows[i : i + 1], batch.follower_rows[j : j + 1], seeds)
