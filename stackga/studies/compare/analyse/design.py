"""The scored runs as a complete table of variants, games and seeds."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.studies.compare.analyse.measures import Score, score
from stackga.studies.compare.analyse.statistics import tied_ranks
from stackga.studies.compare.judge.answers import JudgedRun, Secured
from stackga.studies.compare.judge.regret import Reference, reference
from stackga.studies.compare.plan.options import REFERENCE
from stackga.studies.compare.plan.planning import Plan, Slot


@dataclass(frozen=True)
class Design:
    """Every one of ``variants`` has a score on every one of ``games`` and ``seeds``."""

    plan: Plan
    variants: Sequence[str]
    games: Sequence[int]
    seeds: Sequence[int]
    references: Mapping[int, Reference]
    scores: Mapping[Slot, Score]
    """Of every finished run, those that failures keep out of the table included."""

    @property
    def units(self) -> int:
        """How many independent observations each variant has."""
        games, seeds = len(self.games), len(self.seeds)
        return {"seed": seeds, "game": games, "run": games * seeds}[self.plan.options.paired_by]

    def only(self, games: Sequence[int]) -> "Design":
        return replace(self, games=games)

    @cached_property
    def families(self) -> dict[str, "Design"]:
        """A family has few games, so its own runs are its units. There are none without a suite."""
        games: dict[str, list[int]] = {}
        for game in self.games if self.plan.suite else ():
            games.setdefault(self.plan.family(game), []).append(game)
        whole = self.paired_by("run") if self.plan.options.paired_by == "game" else self
        return {family: whole.only(own) for family, own in games.items()}

    def paired_by(self, unit: str) -> "Design":
        options = self.plan.options.model_copy(update={"paired_by": unit})
        return replace(self, plan=replace(self.plan, options=options))

    @cached_property
    def places(self) -> dict[str, Floats]:
        """Each variant's grid of ranks among all runs on a game.

        Less final regret ranks first and, with the same, more area: that run got there sooner.
        """
        regrets, areas = (
            np.hstack([self.grid(name, read) for name in self.variants])
            for read in (lambda run: run.regret, lambda run: run.area)
        )
        order = [
            tied_ranks(tied_ranks(regret) * 2 * len(area) + tied_ranks(-area))
            for regret, area in zip(regrets, areas, strict=True)
        ]
        return dict(zip(self.variants, np.hsplit(np.array(order), len(self.variants)), strict=True))

    def runs(self, variant: str) -> list[Score]:
        return [self.scores[Slot(variant, g, seed)] for g in self.games for seed in self.seeds]

    def grid(self, variant: str, read: Callable[[Score], Any]) -> Floats:
        """A row for each game, and a column for each seed."""
        values = np.array([read(run) for run in self.runs(variant)], dtype=float)
        return values.reshape(len(self.games), len(self.seeds), *values.shape[1:])

    def table(self, variant: str, read: Callable[[Score], Any]) -> Floats:
        """For an interval: rows that are independent and alike, and a column for each run."""
        by_game = self.grid(variant, read)
        return by_game if self.plan.options.paired_by == "game" else by_game.swapaxes(0, 1)

    def observations(self, variant: str, read: Callable[[Score], Any]) -> Floats:
        """For a paired test: a value for each unit."""
        table = self.table(variant, read)
        return table.ravel() if self.plan.options.paired_by == "run" else table.mean(axis=1)

    def mean_count(self, variant: str, name: str) -> float | None:
        """The mean of a count that a solver may report, such as its generations."""
        counts = [getattr(run.judged, name) for run in self.runs(variant)]
        return None if None in counts else float(np.mean(counts))

    def names_seen(self, variant: str, field: str) -> list[str]:
        """All that any run lists in a field such as ``game_reads``."""
        return sorted({name for run in self.runs(variant) for name in getattr(run.judged, field)})

    def operator_counts(self, variant: str) -> dict[tuple[str, str], Counter[str]]:
        """Summed over the runs, by player and kind, for the operators that made children."""
        totals: dict[tuple[str, str], Counter[str]] = {}
        for run in self.runs(variant):
            for role, kinds in run.judged.operators.items():
                for kind, counts in kinds.items():
                    totals.setdefault((role, kind), Counter()).update(counts)
        return {key: counts for key, counts in totals.items() if counts["children"]}


def make_designs(plan: Plan, runs: Mapping[Slot, JudgedRun]) -> list[Design]:
    """One for each budget that has anything to compare, the largest last."""
    designs = (make_design(plan, runs, budget) for budget in (*plan.options.budgets[:-1], None))
    return [design for design in designs if design]


def make_design(
    plan: Plan, runs: Mapping[Slot, JudgedRun], budget: int | None = None
) -> Design | None:
    """Leaves out what a failed run has made incomplete. None when nothing is left."""
    by_game: dict[int, list[JudgedRun]] = {}
    for slot, run in runs.items():
        by_game.setdefault(slot.game, []).append(run)
    references = {game: _reference(plan, game, found) for game, found in by_game.items()}
    plan = replace(plan, budget=budget or plan.budget)
    scores = {
        replace(slot, budget=None): score(run, references[slot.game], plan.options, plan.budget)
        for slot, run in runs.items()
        if slot.variant != REFERENCE and slot.budget == budget
    }
    played = {(slot.variant, slot.game) for slot in scores}
    games = list(range(len(plan.games)))
    variants = [name for name in plan.options.variants if any((name, g) in played for g in games)]
    games = [game for game in games if all((name, game) in played for name in variants)]
    seeds = [
        seed
        for seed in plan.seeds
        if all(Slot(name, game, seed) in scores for name in variants for game in games)
    ]
    if not (variants and games and seeds):
        return None
    return Design(plan, variants, games, seeds, references, scores)


def _reference(plan: Plan, game: int, runs: list[JudgedRun]) -> Reference:
    """A suite's optimum counts as a reference run that proved it, and can be disputed like one."""
    optimum = plan.optimum(game)
    if optimum is not None:
        runs = [
            *runs,
            JudgedRun(Secured(optimum, "proven"), [(0, optimum)], optimum, 0, 0.0, None),
        ]
    return reference(runs, plan.suite[game].scale if plan.suite else None)
