"""A plan's runs: which are left to make, and what the pipeline has made of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from stackga.core.abilities import Response
from stackga.core.basics.errors import InputError
from stackga.core.observer import Observer
from stackga.running.failure import Failure, ReportedError
from stackga.running.outcome import Outcome
from stackga.running.pipeline import Job, Pipeline
from stackga.running.spec.labels import cell_name, short_labels
from stackga.running.survey import Survey
from stackga.studies.compare.judge.answers import JudgedRun
from stackga.studies.compare.judge.challenge import Challenge
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.run.rating import rated
from stackga.studies.compare.run.task import (
    Attacked,
    JudgedOutcome,
    Request,
    attack_answers,
    solve_and_judge,
)
from stackga.studies.sweep.entries import FailedCell
from stackga.workers.executor import Executor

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


class Runs:
    def __init__(
        self,
        plan: Plan,
        slots: Sequence[Slot],
        keeper: Keeper,
        executor: Executor | None,
        survey: Survey,
    ) -> None:
        self._plan, self._slots, self._keeper = plan, slots, keeper
        self._pipeline = Pipeline(survey, executor, "run", solve_and_judge)
        self._ratings = partial(Pipeline, survey, executor, "rating", attack_answers)
        self.finished = keeper.earlier()
        self.reused = len(self.finished)
        self.failures: list[FailedCell] = []
        self.bad_input = True
        """It caused every failure."""
        backwards = [slot for slot in reversed(slots) if slot not in self.finished]
        self._first = {
            *{(slot.variant, plan.family(slot.game)): slot for slot in backwards}.values()
        }

    def try_first_runs(self) -> None:
        """Makes the first run of each rival in each family, and raises a fault."""

        def keep(number: int, outcome: Outcome) -> None:
            self._keep(number, outcome)
            for failed in self.failures:
                message = f"In the run {cell_name(failed.labels)}: {failed.message}"
                raise InputError(message) if self.bad_input else ReportedError(Failure(message))

        rivals = set(self._plan.options.rivals) - {self._plan.options.placebo}
        self._begin(lambda slot: slot in self._first and slot.variant in rivals)
        self._pipeline.run(keep, lambda number, outcome: None, Observer(), 0)

    def make(self, observer: Observer, on_run: OnRun = lambda slot, run: None) -> None:
        """``on_run`` hears of each run once it is rated, which for some is when all have ended."""

        def on_kept(number: int, outcome: Outcome) -> None:
            slot = self._slots[number]
            if slot in self.finished and not self.finished[slot].unrated:
                on_run(slot, self.finished[slot])

        self._begin(lambda slot: slot not in self.finished)
        for slot, run in self.finished.items():
            if not run.unrated:
                on_run(slot, run)
        self._pipeline.run(self._keep, on_kept, observer, len(self.finished))
        attack = partial(self._attack, observer)
        for slot, run in rated(self.finished, self._plan.budget, attack).items():
            self.finished[slot] = run
            on_run(slot, run)
        # In the plan's order, whatever order they ended in.
        self.finished = {slot: self.finished[slot] for slot in self._slots if slot in self.finished}

    def _attack(
        self, observer: Observer, challenges: Mapping[Slot, Challenge]
    ) -> dict[Slot, Sequence[Response]]:
        """A failure is raised, since the other runs' ratings would depend on it."""
        # Game by game, as a worker keeps only a few.
        slots, found = [slot for slot in self._slots if slot in challenges], {}

        def keep(number: int, outcome: Outcome) -> None:
            if isinstance(outcome, Attacked):
                found[slots[number]] = outcome.responses
            elif outcome.failure:
                name = cell_name(self._plan.cell(slots[number]).labels)
                message = f"In rating the answers of the run {name}: {outcome.failure.message}"
                is_input = outcome.failure.bad_input
                raise InputError(message) if is_input else ReportedError(Failure(message))

        if slots:
            pipeline = self._ratings()
            pipeline.begin(
                Job(n, self._plan.cell(slot), (self._keeper.game_key(slot.game), challenges[slot]))
                for n, slot in enumerate(slots)
            )
            pipeline.run(keep, lambda *_: None, observer, len(self._slots) - len(slots))
        return {slot: found[slot] for slot in slots}

    def _begin(self, is_wanted: Callable[[Slot], bool]) -> None:
        def job(number: int, slot: Slot) -> Job:
            keeper = self._keeper
            request = Request(keeper.game_key(slot.game), keeper.logs_runs, slot in self._first)
            return Job(number, self._plan.cell(slot), (request,))

        self._pipeline.begin(job(n, slot) for n, slot in enumerate(self._slots) if is_wanted(slot))

    def _keep(self, number: int, outcome: Outcome) -> None:
        slot = self._slots[number]
        if isinstance(outcome, JudgedOutcome) and outcome.refusal:
            raise InputError(f"'{slot.variant}' {outcome.refusal}")
        run_id = self._keeper.keep(slot, outcome)
        if isinstance(outcome, JudgedOutcome) and outcome.judged:
            self.finished[slot] = replace(outcome.judged, run_id=run_id)
        elif outcome.failure:
            labels = short_labels(self._plan.cell(slot).labels)
            self.failures.append(FailedCell(labels, outcome.failure.message, run_id))
            self.bad_input &= outcome.failure.bad_input
