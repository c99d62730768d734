"""Sends one game's batches to the journal, the workers or the game itself, and counts them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from itertools import starmap

import numpy as np

from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.clock import clock
from stackga.core.basics.errors import WorkerError, is_interruption
from stackga.core.game import Game
from stackga.provenance.reach import is_users_game
from stackga.solving.payoffs.batch import Batch, Calls, Payoffs, Task, evaluate, goes_pair_by_pair
from stackga.solving.payoffs.batch_sizer import BatchSizer
from stackga.solving.payoffs.generators import GeneratorGuard
from stackga.solving.payoffs.hangs import HangWatch, Overdue
from stackga.solving.payoffs.journal import Journal, pair_key, pair_keys
from stackga.solving.payoffs.sharing import SharedPayoffs
from stackga.solving.payoffs.witness import Claim, Witness, is_due, telling_claims
from stackga.workers.executor import Executor
from stackga.workers.interrupts import pending

Block = tuple[Rows, Rows]
"""Some of the leader's rows, each of which meets some of the follower's."""

_FIRST_PAIRS = 8
_MOST_PAIRS = 1 << 18
_SECONDS_A_BATCH_OF_PAIRS = 0.005  # Enough to hide a message's cost, and little to lose.
_SECONDS_WORTH_A_RECORD = 2e-4
_BLOCKS_KEPT = 256


class Dispatcher:
    """The values that it returns depend on neither the workers, the journal nor the clock."""

    def __init__(
        self,
        game: Game,
        stream: bytes = b"",
        workers: int | str = 1,
        journal: Journal | None = None,
        calls: Calls | None = None,
        watch: HangWatch | None = None,
    ) -> None:
        self.game, self.workers, self.calls = game, workers, calls or Calls()
        self.estimates = 0
        """Sampled payoffs that this process's copy of the game has not counted."""
        self.early_blocks: list[tuple[Rows, Rows, Floats]] = []
        """The first blocks with their tables, for a later check that payoffs repeat."""
        self.watch = watch or HangWatch()
        self._stream, self._journal, self._witness = stream, journal, Witness(game, self.calls)
        self._is_pairwise, self._is_users = goes_pair_by_pair(game), is_users_game(game)
        self._generators: AbstractContextManager[None] = nullcontext()
        if self._is_users or game.noisy:
            self._generators = GeneratorGuard()
        self._samples: Counter[bytes] = Counter()
        self._batches_recalled = 0
        self._pairs, self._seconds, self._least_cost = 0, 0.0, math.inf
        self._sizer = BatchSizer(game, _MOST_PAIRS, 1 if self._is_pairwise else _FIRST_PAIRS)
        self._executor: Executor | None = None
        if workers != 1 and self._is_pairwise:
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

    def start(self) -> None:
        """Starts the workers, if there are to be any, and sends them the game."""
        if self.workers != 1:
            self._executor = Executor(self.workers, "solver.workers: this game")
            self._shared = SharedPayoffs(self.game, self._executor, self.watch, self._witness)

    def close(self) -> None:
        """Ends the workers. Whatever is asked later is evaluated in this process."""
        executor, self._executor, self.workers = self._executor, None, 1
        if executor:
            executor.close()

    def tables(
        self, blocks: Sequence[Block], stop: Stop | None = None, again: bool = False
    ) -> list[Floats]:
        """Both utilities of each block, shaped (2, lines, columns); NaN from where ``stop`` came.

        With ``again``, the journal neither answers nor is written. A payoff that hangs counts as
        the coming of ``stop``, and without one it is a WorkerError.
        """
        tables = [np.full((2, len(lines), len(columns)), np.nan) for lines, columns in blocks]
        journal = None if again else self._journal
        tasks = self._tasks(blocks, tables, stop, journal)
        with self._generators:
            if self._executor is None:
                for task in tasks:
                    self._evaluate_here(task, journal)
            else:
                self._evaluate_in_workers(tasks, stop or Stop(), journal, again)
        if self.watch.report and stop is None:
            raise WorkerError(self.watch.report)
        if self.watch.report:
            _blank_after_the_first_gap(tables)
        if len(self.early_blocks) < _BLOCKS_KEPT and self._pairs <= _MOST_PAIRS:
            for (lines, columns), table in zip(blocks, tables, strict=True):
                self.early_blocks.append((np.array(lines), np.array(columns), table.copy()))
        return tables

    def doubt_journal(self, leader_row: Row, follower_rows: Rows) -> None:
        """Raises a StaleJournal unless those of these pairs that the journal gave still hold."""
        if self._journal and self._journal.earlier:
            batch, earlier = Batch(leader_row[None], follower_rows), self._journal.earlier
            for place, key in enumerate(pair_keys(batch)):
                if key in earlier:
                    self._witness.check_journal(
                        Claim(batch.pair(place), np.array(earlier[key][:2]))
                    )

    def _tasks(
        self,
        blocks: Sequence[Block],
        tables: list[Floats],
        stop: Stop | None,
        journal: Journal | None,
    ) -> Iterator[Task]:
        """Each is cut when it is asked for, so its size follows the latest timings."""
        is_first, shares = True, self._executor.size if self._executor else 1
        is_cut = stop or journal or self._executor or self.watch.limit.deadline < math.inf
        for block, table in zip(blocks, tables, strict=True):
            whole = Task(Batch(*block), table)
            parts: Iterable[Task] = [whole] if table.size else []
            if is_cut and (shares > 1 or table.size // 2 > self._sizer.pairs):
                parts = starmap(whole.part, self._sizer.batches(*whole.batch.shape, shares))
            for task in parts:
                if self.watch.report or (stop and not is_first and not stop.seconds_left()):
                    return
                is_first = False
                if self.game.noisy:
                    task = self._seeded(task)
                if journal and journal.earlier:
                    yield from self._unknown(journal, task)
                else:
                    yield task

    def _seeded(self, task: Task) -> Task:
        """A pair's nth sample has the same key, and so seed, whenever and wherever it is drawn."""
        keys = []
        for key in pair_keys(task.batch):
            self._samples[key] += 1
            keys.append(pair_key(key, self._samples[key].to_bytes(8, "little"), self._stream))
        seeds = np.frombuffer(b"".join(key[:8] for key in keys), "<u8").reshape(task.batch.shape)
        return Task(task.batch._replace(seeds=seeds), task.table, keys)

    def _unknown(self, journal: Journal, task: Task) -> list[Task]:
        """Fills in what the journal has, and gives the rest."""
        keys, rest = task.keys or pair_keys(task.batch), []
        if journal.earlier.keys().isdisjoint(keys):
            return [task._replace(keys=keys)]
        for place, key in enumerate(keys):
            i, j = divmod(place, task.table.shape[2])
            if key not in journal.earlier:
                rest.append(task.part(slice(i, i + 1), slice(j, j + 1), [key]))
                continue
            *utilities, seconds, estimates = journal.earlier[key]
            task.table[:, i, j] = utilities
            self.calls.from_journal += 1
            self.estimates += round(estimates)
            self._time(1, seconds)
        self._batches_recalled += 1
        if not journal.is_vouched_for and is_due(self._batches_recalled):
            for claim in telling_claims(task.batch, task.table):
                self._witness.check_journal(claim)
        return rest

    def _evaluate_here(self, task: Task, journal: Journal | None) -> None:
        """A payoff that ends after an interrupt is not journalled: Ctrl-C may have spoilt it."""
        watch, done, began = self.watch, 0, clock.now()
        keys = (task.keys or pair_keys(task.batch)) if journal and self._is_pairwise else []

        def on_pair(place: int, leader: float, follower: float) -> None:
            nonlocal done, began
            seconds, done = clock.now() - began, place + 1
            watch.slowest = max(watch.slowest, seconds)
            if journal and not pending():
                journal.write([(keys[place], leader, follower, seconds, 0)])
            began = watch.began = clock.now()

        watch.began = began if self._is_users else None
        try:
            paid = evaluate(self.game, task.batch, task.table, on_pair)
            watch.began = None
        except BaseException as error:
            is_stuck, watch.began = watch.is_stuck(), None
            self.calls.made += done + 1
            if not (isinstance(error, Overdue) or (is_stuck and pending())):
                raise
            watch.give_up([task.batch.name_after(self.game, done)], is_interruption(error))
            return
        self._take(
            task, paid, journal if journal and not (self._is_pairwise or pending()) else None
        )
        if paid.error:
            raise paid.error

    def _evaluate_in_workers(
        self, tasks: Iterator[Task], stop: Stop, journal: Journal | None, again: bool
    ) -> None:
        # The first pair that is asked for again is the answer's own, so it is worth a check.
        with closing(self._shared.evaluate(tasks, stop, doubts_first=again)) as answers:
            for task, paid in answers:
                task.table[:] = paid.utilities
                self.estimates += paid.estimates
                self._take(task, paid, journal)

    def _take(self, task: Task, paid: Payoffs, journal: Journal | None) -> None:
        pairs = task.table.size // 2
        self.calls.made += pairs
        self._sizer.record(pairs, paid.seconds)
        self._time(pairs, paid.seconds)
        a_call = paid.seconds / pairs if self._is_pairwise else paid.seconds
        self.watch.slowest = max(self.watch.slowest, a_call)
        # Payoffs that come in batches, faster than they could be read back, are left out.
        finished = np.isfinite(paid.utilities[0]).sum() if paid.error else pairs
        if journal and (self._is_pairwise or paid.seconds >= _SECONDS_WORTH_A_RECORD * finished):
            journal.write_batch(task.keys or pair_keys(task.batch), paid)

    def _time(self, pairs: int, seconds: float) -> None:
        self._pairs += pairs
        self._seconds += seconds
        self._least_cost = min(self._least_cost, seconds / pairs)


def _blank_after_the_first_gap(tables: list[Floats]) -> None:
    """Workers end their batches in any order, but a table that is cut off ends at one place."""
    has_gap = False
    for table in tables:
        is_late = has_gap | (np.isnan(table[0]).cumsum().reshape(table.shape[1:]) > 0)
        table[:, is_late] = np.nan
        has_gap = has_gap or bool(is_late.any())
