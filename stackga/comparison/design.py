"""The scored runs as a complete table of variants, games and seeds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stackga.comparison.judge import Trial
from stackga.comparison.options import REFERENCE
from stackga.comparison.plan import Plan, Slot
from stackga.comparison.regret import Score, Yardstick, score, yardstick
from stackga.core.basics.arrays import Floats


@dataclass(frozen=True)
class Design:
    """Every one of ``variants`` has a score on every one of ``games`` and ``seeds``."""

    plan: Plan
    variants: Sequence[str]
    games: Sequence[int]
    seeds: Sequence[int]
    yardsticks: Mapping[int, Yardstick]
    scores: Mapping[Slot, Score]
    """Of every finished run, those that failures keep out of the table included."""

    @property
    def units(self) -> int:
        """How many independent observations each variant has."""
        return len(self.seeds if self.plan.options.paired_by == "seed" else self.games)

    def runs(self, variant: str) -> list[Score]:
        return [self.scores[Slot(variant, g, seed)] for g in self.games for seed in self.seeds]

    def table(self, variant: str, read: Callable[[Score], Any]) -> Floats:
        """A row for each unit, and a column for each of its runs.

        One seed starts the same random stream on every game, so its runs are not independent.
        """
        values = np.array([read(run) for run in self.runs(variant)], dtype=float)
        by_game = values.reshape(len(self.games), len(self.seeds), *values.shape[1:])
        return by_game if self.plan.options.paired_by == "game" else by_game.swapaxes(0, 1)


def make_design(plan: Plan, trials: Mapping[Slot, Trial]) -> Design | None:
    """Leaves out what a failed run has made incomplete. None when nothing is left."""
    by_game: dict[int, list[Trial]] = {}
    for slot, trial in trials.items():
        by_game.setdefault(slot.game, []).append(trial)
    relative = plan.options.regret == "relative"
    yardsticks = {game: yardstick(found, relative) for game, found in by_game.items()}
    scores = {
        slot: score(trial, yardsticks[slot.game], plan.options.target)
        for slot, trial in trials.items()
        if slot.variant != REFERENCE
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
    return Design(plan, variants, games, seeds, yardsticks, scores)
