"""The one loop that solves many cells, here or in workers, and hands each over to be kept."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any, NamedTuple

from stackga.core.basics.errors import InputError, interruption_in, is_interruption, listing, warn
from stackga.core.observer import Observer
from stackga.files.scope import entered
from stackga.running.failure import Failure
from stackga.running.outcome import Outcome, perform
from stackga.running.setup import set_up
from stackga.running.spec.cells import Cell
from stackga.running.spec.labels import cell_name
from stackga.running.survey import Survey
from stackga.solving.payoffs.batch import Calls
from stackga.solving.payoffs.witness import Witness, is_due
from stackga.workers import interrupts
from stackga.workers.executor import Executor, require_workers
from stackga.workers.worker_main import Post

_AHEAD = 6
_MOST_WARNINGS = 20
# Seconds after an interrupt.
_SALVAGE_BY = interrupts.EXPLAIN_BY + 0.15
_LAST_CELL_BY = 1.6


class Job(NamedTuple):
    number: int
    cell: Cell
    arguments: tuple[Any, ...] = ()
    """For the task, after the cell, the spec's folder and any copies of its files."""


Keep = Callable[[int, Outcome], object]
"""Takes a job's number and its outcome. An interrupt waits for it."""


@contextmanager
def open_workers(count: int, scheduler: str | None, cells: int) -> Iterator[Executor | None]:
    """None if this process is to do the work."""
    if require_workers(count, scheduler) == 1:
        yield None
    else:
        with closing(Executor(scheduler or min(count, cells))) as executor:
            yield executor


class Pipeline:
    """``noun`` is what the user knows a cell as, and ``task`` gives a cell's Outcome."""

    def __init__(
        self,
        survey: Survey,
        executor: Executor | None,
        noun: str = "cell",
        task: Callable[..., Outcome] = perform,
    ) -> None:
        self._survey, self._executor, self._noun, self._task = survey, executor, noun, task
        self._waiting: Iterator[Job] = iter(())
        self._with_claims: Counter[str] = Counter()
        """How many outcomes have come from the workers of each origin."""
        self._warned: set[str] = set()
        if executor:
            scope = survey.scope
            executor.share((scope.base, scope.named), survey.for_workers(), scope.used)

    def begin(self, jobs: Iterable[Job]) -> None:
        """Workers start on these at once, so they need not wait for the store to open."""
        self._waiting = iter(jobs)
        self._top_up()

    def run(self, keep: Keep, on_kept: Keep, observer: Observer, done: int) -> None:
        """Solves what was begun, after ``done`` others. An interrupt keeps the answers so far."""
        executor, total = self._executor, len(self._survey.cells)
        try:
            observer.on_progress(done, total, f"{self._noun}s")
            outcomes = self._outcomes_of(executor) if executor else self._outcomes_here(keep)
            for job, unchecked in outcomes:
                outcome = self._checked(unchecked)
                with interrupts.uninterrupted():
                    keep(job.number, outcome)
                self._tell(job, outcome)
                on_kept(job.number, outcome)
                done += 1
                observer.on_progress(done, total, f"{self._noun}s")
        except BaseException as error:
            interruption = interruption_in(error)
            if interruption and executor:
                interrupts.wind_down(interruption)
                self._salvage([each[:2] for each in executor.stop(_SALVAGE_BY)], keep)
            raise

    def _outcomes_here(self, keep: Keep) -> Iterator[tuple[Job, Outcome]]:
        for job in self._waiting:
            try:
                outcome = _outcome(
                    self._task, job.cell, self._survey.scope.base, None, *job.arguments
                )
            except (KeyboardInterrupt, Exception, SystemExit) as error:  # Only ever an interrupt.
                interrupts.wind_down(interruption_in(error) or error)
                self._salvage([(job, getattr(error, "outcome", None))], keep)
                raise
            yield job, outcome

    def _outcomes_of(self, executor: Executor) -> Iterator[tuple[Job, Outcome]]:
        while self._top_up():
            ended = executor.take(1)
            if ended and isinstance(ended.value, BaseException):
                yield ended.key, Outcome.failed(Failure.of(ended.value))
            elif ended:
                self._compare_games(*ended)
                yield ended.key, ended.value

    def _top_up(self) -> bool:
        executor = self._executor
        if executor:
            for job in islice(self._waiting, max(_AHEAD * executor.size - executor.running, 0)):
                executor.submit(job, _in_worker, self._task, job.cell, job.arguments)
        return bool(executor and executor.running)

    def _checked(self, outcome: Outcome) -> Outcome:
        """The results of two versions of a file must not be mixed."""
        known = self._survey.digests
        changed = [name for name, used in outcome.digests.items() if known.get(name, used) != used]
        if not changed:
            return outcome
        return Outcome.failed(Failure(f"{listing(changed)} is not as it was at the start.", True))

    def _compare_games(self, job: Job, outcome: Outcome, origin: str) -> None:
        if not outcome.claims:
            return
        self._with_claims[origin] += 1
        if self._with_claims[origin] == 1 or is_due(self._with_claims.total()):
            try:
                setup = set_up(job.cell, self._survey.scope.base)
            except InputError:  # Its files have gone, and the workers have copies.
                return
            with entered(setup.scope):
                for claim in outcome.claims:
                    Witness(setup.game, Calls()).check_worker(claim)

    def _salvage(self, ended: list[tuple[Job, Any]], keep: Keep) -> None:
        """Those that were cut short come first, since the others can be had again by resuming."""
        outcomes = [(job, each) for job, each in ended if isinstance(each, Outcome)]
        outcomes.sort(key=lambda pair: not pair[1].recording.was_interrupted)
        for job, outcome in outcomes:
            if not outcome.recording.was_interrupted and interrupts.is_past(_LAST_CELL_BY):
                break
            if outcome.result:
                keep(job.number, self._checked(outcome))
            self._tell(job, outcome)

    def _tell(self, job: Job, outcome: Outcome) -> None:
        name = cell_name(job.cell.labels)
        messages = {each: f"{each} (First at {name}.)" for each in outcome.warnings}
        if outcome.failure:
            cause = outcome.failure.message
            messages = {cause: f"The {self._noun} {name} failed: {cause}"}
        for topic, message in messages.items():
            if topic not in self._warned and len(self._warned) <= _MOST_WARNINGS:
                self._warned.add(topic)
                is_last = len(self._warned) > _MOST_WARNINGS
                warn(f"There are more warnings in the other {self._noun}s." if is_last else message)


def _in_worker(post: Post, task: Callable[..., Outcome], cell: Cell, arguments: Any) -> Outcome:
    (folder, named), parcel = post.value, post.parcel
    copies = {name: parcel.copy_of(path) for name, path in named.items()} if parcel.root else None
    return _outcome(task, cell, parcel.copy_of(folder), copies, *arguments)


def _outcome(task: Callable[..., Outcome], *arguments: Any) -> Outcome:
    """Only an interruption is raised."""
    try:
        return task(*arguments)
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        return Outcome.failed(Failure.of(error))
