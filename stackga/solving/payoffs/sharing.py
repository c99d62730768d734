"""Shares one game's batches among workers, and sees that they play it and do not hang."""

from collections import Counter, deque
from collections.abc import Generator, Iterator

from stackga.core.abilities import Stop
from stackga.core.basics.errors import WorkerError, is_interruption
from stackga.core.game import Game
from stackga.provenance.reach import Reach
from stackga.solving.payoffs.batch import (
    Payoffs,
    Task,
    evaluate_in_worker,
    goes_pair_by_pair,
    halves,
)
from stackga.solving.payoffs.hangs import LOOK_SECONDS, HangWatch
from stackga.solving.payoffs.witness import Witness, is_due, telling_claims
from stackga.workers.executor import Death, Executor
from stackga.workers.interrupts import PAYOFF_BY

_SECONDS_TO_QUEUE_AHEAD = 0.25


class SharedPayoffs:
    def __init__(self, game: Game, executor: Executor, watch: HangWatch, witness: Witness) -> None:
        self._game, self._executor, self._watch, self._witness = game, executor, watch, witness
        self._batches: Counter[str] = Counter()
        """How many have come from the workers of each origin."""
        executor.share(game, Reach(game))

    def evaluate(
        self, tasks: Iterator[Task], stop: Stop, doubts_first: bool
    ) -> Generator[tuple[Task, Payoffs], None, None]:
        """Gives each as it ends. After an error no task is begun, and the earliest is raised."""
        executor, waiting = self._executor, enumerate(tasks)
        halved: deque[tuple[int, Task]] = deque()
        errors: dict[int, BaseException] = {}
        try:
            while not self._watch.report:
                is_quick = 0 < self._watch.slowest < _SECONDS_TO_QUEUE_AHEAD
                while not errors and executor.running < executor.size * (1 + is_quick):
                    entry = halved.popleft() if halved else next(waiting, None)
                    if entry is None:
                        break
                    executor.submit(entry, evaluate_in_worker, entry[1].batch)
                if not executor.running:
                    break
                ended = executor.take(LOOK_SECONDS)
                if ended is None:
                    self._look_for_hangs(stop, stop.interrupted())
                    continue
                (number, task), paid, origin = ended
                if isinstance(paid, Death) and self._is_divisible(task):
                    halved += [(number, task.part(*half)) for half in halves(*task.batch.shape)]
                elif isinstance(paid, BaseException):
                    errors[number] = self._explained(paid, task)
                else:
                    self._check(task, paid, origin, doubts_first and not number)
                    errors |= {number: paid.error} if paid.error else {}
                    yield task, paid
        except BaseException as error:
            if is_interruption(error):
                self._look_for_hangs(stop, is_interrupted=True)
            executor.abandon()
            raise
        if errors:
            raise errors[min(errors)]

    def _is_divisible(self, task: Task) -> bool:
        """Halving a batch finds the pair that crashes, where the worker could not report it."""
        return task.table[0].size > 1 and not goes_pair_by_pair(self._game)

    def _explained(self, error: BaseException, task: Task) -> BaseException:
        if not isinstance(error, Death):
            return error
        pair = task.batch.name_after(self._game, error.progress)
        return WorkerError(
            f"A worker process died, with exit code {error.exit_code}, on the payoff of {pair}."
        )

    def _check(self, task: Task, paid: Payoffs, origin: str, is_doubted: bool) -> None:
        self._batches[origin] += 1
        is_doubted = is_doubted or self._batches[origin] == 1 or is_due(self._batches.total())
        if is_doubted and not paid.estimates:
            for claim in telling_claims(task.batch, paid.utilities):
                self._witness.check_worker(claim)

    def _look_for_hangs(self, stop: Stop, is_interrupted: bool) -> None:
        if not is_interrupted and stop.seconds_left() and self._watch.limit.seconds_left():
            return
        stuck = []
        for (_, task), (done, silence, is_warm) in self._executor.activity():
            patience = PAYOFF_BY if is_interrupted else self._watch.patience(is_warm)
            if silence > patience:
                stuck.append(task.batch.name_after(self._game, done))
        if stuck:
            self._executor.abandon()
            self._watch.give_up(stuck, is_interrupted)
