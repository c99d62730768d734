"""How far each run falls short of the best that its game allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stackga.comparison.judge import Trial
from stackga.core.basics.arrays import Floats
from stackga.core.ties import TOLERANCE

_SOLVER_PRECISION = 1e-6


@dataclass(frozen=True)
class Yardstick:
    """The leader's utility that a game's regrets are measured from."""

    value: float
    kind: Literal["optimum", "bound", "best found"]
    scale: float
    """What a regret is divided by."""
    disputed: bool
    """Some run did better than another's upper bound, which was therefore set aside."""

    def regrets(self, utilities: Sequence[float]) -> Floats:
        shortfall = self.value - np.array(utilities)
        return np.where(shortfall > _noise(self.value), shortfall, 0.0) / self.scale


def yardstick(trials: Sequence[Trial], relative: bool) -> Yardstick:
    """From all that was learnt of one game, by the reference solver and the variants alike."""
    audited = [trial for trial in trials if trial.answer.audit != "none"]
    best = max(utility for trial in audited or trials for _, utility in trial.path)
    ceilings = [trial.ceiling for trial in trials if trial.ceiling is not None]
    slack = _SOLVER_PRECISION * max(abs(best), 1)
    sound = [ceiling for ceiling in ceilings if not audited or ceiling >= best - slack]
    kind: Literal["optimum", "bound", "best found"]
    if not sound:
        value, kind = best, "best found"
    elif audited and min(sound) <= best + _noise(best):
        value, kind = best, "optimum"
    else:
        value, kind = min(sound), "bound"
    scale = abs(value) if relative and abs(value) > TOLERANCE else 1.0
    return Yardstick(value, kind, scale, len(sound) < len(ceilings))


@dataclass(frozen=True)
class Score:
    """A trial's path as regrets."""

    trial: Trial
    spent: Floats
    regrets: Floats
    to_target: int | None
    """The evaluations after which the answer met the target and never left it again."""

    @property
    def regret(self) -> float:
        return float(self.regrets[-1])

    def regret_at(self, evaluations: Floats) -> Floats:
        """NaN before the run's first answer. A run that has stopped keeps its last."""
        latest = np.searchsorted(self.spent, evaluations, side="right") - 1
        return np.where(latest < 0, np.nan, self.regrets[latest])


def score(trial: Trial, measure: Yardstick, target: float) -> Score:
    spent, utilities = zip(*trial.path, strict=True)
    regrets = measure.regrets(utilities)
    misses = np.flatnonzero(regrets > target * (1 + TOLERANCE))
    settled = misses[-1] + 1 if len(misses) else 0
    to_target = spent[settled] if settled < len(spent) else None
    return Score(trial, np.array(spent, float), regrets, to_target)


def _noise(utility: float) -> float:
    """The tie rule's tolerance, or the rounding error of a very large utility."""
    return max(TOLERANCE, 1e-13 * abs(utility))
