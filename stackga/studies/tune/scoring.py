"""Scores one solver after another on a suite, and logs nothing."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from stackga.core.basics.errors import InputError
from stackga.core.observer import Observer
from stackga.running.pipeline import open_workers
from stackga.running.spec.labels import cell_name
from stackga.running.spec.model import Spec
from stackga.running.survey import survey_cells
from stackga.studies.compare.analyse.design import make_design
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.compare.plan.planning import Plan, make_plan, with_variants
from stackga.studies.compare.plan.suites import SuiteSource
from stackga.studies.compare.run.kept import KeptRuns
from stackga.studies.compare.run.runs import Runs

_NAME = "solver"


class Scorer:
    """A context manager, within which its workers live. A solver section is as in a spec."""

    def __init__(
        self,
        suite: SuiteSource,
        evaluations: int | None = None,
        workers: int = 1,
        folder: Path | None = None,
    ) -> None:
        compare = {"suite": suite, "evaluations": evaluations, "variants": dict.fromkeys("ab")}
        self._spec = Spec(None, folder=folder or Path.cwd(), compare=compare)
        self._plan = make_plan(self._spec)
        self.games, self.evaluations = self._plan.suite, self._plan.budget
        self.suite_name = self.games.full_name
        if unknown := [each.name for each in self.games if each.optimum is None]:
            raise InputError(f"Scores need each game's optimum, and '{unknown[0]}' has none.")
        self._open = ExitStack()
        self._workers = self._open.enter_context(open_workers(workers, None, workers))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._open.close()

    def check(self, solver: Any) -> Plan:
        """Raises an InputError unless the solver can be built."""
        return with_variants(self._plan, {_NAME: solver}, self._spec.folder)

    def scores(
        self, solver: Any, seeds: Sequence[int], games: Sequence[int] | None = None
    ) -> list[Score]:
        """Game by game, and within each seed by seed. ``games`` are positions in the suite."""
        plan = replace(self.check(solver), seeds=list(seeds))
        slots = [slot for slot in plan.slots() if games is None or slot.game in games]
        kept = KeptRuns(plan, slots, self._spec.folder, resume=True)
        survey = survey_cells(self._spec, [plan.cell(slot) for slot in slots])
        runs = Runs(plan, slots, kept, self._workers, survey)
        runs.make(Observer())
        kept.forget_own()
        for failure in runs.failures:
            raise InputError(f"The run {cell_name(failure.labels)} failed: {failure.message}")
        design = make_design(plan, runs.finished)
        assert design
        return design.runs(_NAME)
