"""Makes a plan's runs in the workers, and hands each to a keeper as it ends."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.observer import Observer
from stackga.running.failure import Failure, ReportedError
from stackga.running.outcome import Outcome
from stackga.running.spec.cells import Cell
from stackga.running.spec.labels import cell_name, short_labels
from stackga.running.survey import Survey
from stackga.studies.compare.judge.answers import JudgedRun
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.run.task import JudgedOutcome, Request, solve_and_judge
from stackga.studies.sweep.results import FailedCell
from stackga.studies.sweep.workers import Workers
from stackga.workers.interrupts import uninterrupted

_MOST_WARNINGS = 10

OnRun = Callable[[Slot, JudgedRun], None]


class Keeper(Protocol):
    """Where finished runs go, so that a comparison can be resumed."""

    logs_runs: bool

    def game_key(self, game: int) -> str:
        """Workers may share one game among the runs that have the same key."""

    def earlier(self) -> dict[Slot, JudgedRun]:
        """The runs that need not be made again."""

    def keep(self, slot: Slot, outcome: Outcome) -> str | None:
        """Returns the id of the run in MLflow, if it has one."""


class Pipeline:
    def __init__(
        self, plan: Plan, slots: Sequence[Slot], keeper: Keeper, workers: Workers, survey: Survey
    ) -> None:
        self._plan, self._slots, self._keeper = plan, slots, keeper
        self._workers, self._survey = workers, survey
        self._warned: set[str] = set()
        self.finished = keeper.earlier()
        self.reused = len(self.finished)
        self.failures: list[FailedCell] = []
        self.bad_input = True
        """It caused every failure."""
        backwards = self._pending()[::-1]
        self._first = {
            *{(slot.variant, plan.family(slot.game)): slot for slot in backwards}.values()
        }

    def try_first_runs(self) -> None:
        """Makes the first run of each rival in each family, and raises a fault."""
        rivals = set(self._plan.options.rivals) - {self._plan.options.placebo}
        slots = [slot for slot in self._slots if slot in self._first and slot.variant in rivals]
        for slot, failed in self._attempts(slots):
            if failed:
                message = f"In the run {self._name(slot)}: {failed.message}"
                raise InputError(message) if self.bad_input else ReportedError(Failure(message))

    def run(self, observer: Observer, on_run: OnRun = lambda slot, run: None) -> None:
        """``on_run`` hears of each finished run: those that are here, then each as it ends."""
        for slot, run in self.finished.items():
            on_run(slot, run)
        observer.on_progress(len(self.finished), len(self._slots), "runs")
        for slot, failed in self._attempts(self._pending()):
            if failed:
                message = f"The run {self._name(slot)} failed: {failed.message}"
                self._warn_once(failed.message, message)
            else:
                on_run(slot, self.finished[slot])
            observer.on_progress(len(self.finished) + len(self.failures), len(self._slots), "runs")
        # In the plan's order, whatever order they ended in.
        self.finished = {slot: self.finished[slot] for slot in self._slots if slot in self.finished}

    def _pending(self) -> list[Slot]:
        return [slot for slot in self._slots if slot not in self.finished]

    def _attempts(self, slots: Sequence[Slot]) -> Iterator[tuple[Slot, FailedCell | None]]:
        place = {slot: index for index, slot in enumerate(self._slots)}
        cells = ((place[slot], self._cell(slot)) for slot in slots)
        for index, outcome in self._workers.outcomes(cells, self._survey, solve_and_judge):
            slot = self._slots[index]
            with uninterrupted():
                failed = self._keep(slot, self._checked(slot, outcome))
            yield slot, failed

    def _cell(self, slot: Slot) -> Cell:
        keeper = self._keeper
        request = Request(keeper.game_key(slot.game), keeper.logs_runs, slot in self._first)
        return replace(self._plan.cell(slot), labels={"request": request})

    def _checked(self, slot: Slot, outcome: Outcome) -> Outcome:
        if not isinstance(outcome, JudgedOutcome):
            return outcome
        if outcome.refusal:
            raise InputError(f"'{slot.variant}' {outcome.refusal}")
        used, known = outcome.digests, self._survey.digests
        if changed := [name for name in used if known.get(name, used[name]) != used[name]]:
            return Outcome.failed(Failure(f"{listing(changed)} has changed since the start.", True))
        return outcome

    def _keep(self, slot: Slot, outcome: Outcome) -> FailedCell | None:
        run_id = self._keeper.keep(slot, outcome)
        if isinstance(outcome, JudgedOutcome) and outcome.judged:
            self.finished[slot] = replace(outcome.judged, run_id=run_id)
            for message in outcome.warnings:
                self._warn_once(message, f"{message} (First at {self._name(slot)}.)")
            return None
        failure = outcome.failure or Failure("It was interrupted.")
        labels = short_labels(self._plan.cell(slot).labels)
        self.failures.append(FailedCell(labels, failure.message, run_id))
        self.bad_input &= failure.bad_input
        return self.failures[-1]

    def _name(self, slot: Slot) -> str:
        return cell_name(self._plan.cell(slot).labels)

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned and len(self._warned) < _MOST_WARNINGS:
            self._warned.add(topic)
            warn(message)
