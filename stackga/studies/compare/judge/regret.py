"""How far each run falls short of the best that its game allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.ties import TOLERANCE
from stackga.studies.compare.judge.answers import JudgedRun

_SOLVER_PRECISION = 1e-6


@dataclass(frozen=True)
class Reference:
    """The leader's utility that a game's regrets are measured from."""

    value: float
    kind: Literal["optimum", "bound", "best found"]
    scale: float
    """What a relative regret is divided by."""
    disputed: bool
    """Some run did better than another's upper bound, which was therefore set aside."""

    def regrets(self, utilities: Floats) -> Floats:
        shortfall = self.value - utilities
        return np.where(shortfall > rounding(self.value), shortfall, 0.0)


def reference(runs: Sequence[JudgedRun], scale: float | None = None) -> Reference:
    """From all that was learnt of one game, by the reference solver and the variants alike."""
    audited = [run for run in runs if run.answer.audit != "none"]
    best = max(utility for run in audited or runs for _, utility in run.path)
    ceilings = [run.ceiling for run in runs if run.ceiling is not None]
    sound = [ceiling for ceiling in ceilings if not audited or ceiling >= best - slack(best)]
    kind: Literal["optimum", "bound", "best found"]
    if not sound:
        estimates = [run.answer.utility for run in runs if run.is_estimated]
        value, kind = max([best, *estimates]), "best found"
    elif audited and min(sound) <= best + rounding(best):
        value, kind = best, "optimum"
    else:
        value, kind = min(sound), "bound"
    scale = scale or (abs(value) if abs(value) > TOLERANCE else 1.0)
    return Reference(value, kind, scale, len(sound) < len(ceilings))


def slack(utility: float) -> float:
    """How far a solver's bound may be off before it counts as false."""
    return _SOLVER_PRECISION * max(abs(utility), 1)


def rounding(utility: float) -> float:
    """The tie rule's tolerance, or the rounding error of a very large utility."""
    return max(TOLERANCE, 1e-13 * abs(utility))
