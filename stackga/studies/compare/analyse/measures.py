"""Anytime measures: how soon a run meets each of many targets, and holds it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.ties import TOLERANCE
from stackga.studies.compare.judge.answers import JudgedRun
from stackga.studies.compare.judge.regret import Reference, rounding
from stackga.studies.compare.plan.options import CompareOptions

Span = tuple[float, float]
"""The least and the greatest relative regret that the measures tell apart."""

_TARGETS_A_DECADE = 10


@dataclass(frozen=True)
class Score:
    """A run's path as regrets."""

    judged: JudgedRun
    spent: Floats
    regrets: Floats
    relative_regrets: Floats
    to_target: int | None
    """The evaluations after which the answer met the target and never left it again."""
    area: float
    """Over the convergence curve, from 0 to 1."""
    believed: Floats
    """Rows of evaluations and regret, against the attacks that it knew. That can be below 0."""

    @property
    def regret(self) -> float:
        return float(self.regrets[-1])

    @property
    def believed_regret(self) -> float:
        return float(self.believed[-1, 1])

    @property
    def missed(self) -> float:
        """The part of the final regret that is due to attacks which the run did not find."""
        hidden = self.regret - max(self.believed_regret, 0.0)
        return hidden if hidden > rounding(self.regret) else 0.0

    @property
    def poor_defence(self) -> float:
        """The rest, which it had even against the attacks that it knew."""
        return self.regret - self.missed

    def regret_at(self, evaluations: Floats) -> Floats:
        return _value_at(self.spent, self.regrets, evaluations)

    def believed_at(self, evaluations: Floats) -> Floats:
        return _value_at(self.believed[:, 0], self.believed[:, 1], evaluations)


def _value_at(spent: Floats, values: Floats, evaluations: Floats) -> Floats:
    """NaN before the run's first answer. A run that has stopped keeps its last."""
    latest = np.searchsorted(spent, evaluations, side="right") - 1
    return np.where(latest < 0, np.nan, values[latest])


def score(run: JudgedRun, reference: Reference, options: CompareOptions, budget: int) -> Score:
    spent, utilities = np.array(run.path, float).T
    absolute = reference.regrets(utilities)
    relative = absolute / reference.scale
    regrets = relative if options.regret == "relative" else absolute
    (reached,) = times_to_targets(spent, regrets, [options.target])
    area = area_over_curve(spent, relative, budget, options.regret_span)
    believed = np.array(run.beliefs or run.path, float)
    scale = reference.scale if options.regret == "relative" else 1
    believed[:, 1] = (reference.value - believed[:, 1]) / scale
    to_target = None if np.isnan(reached) else int(reached)
    return Score(run, spent, regrets, relative, to_target, area, believed)


def held(regrets: Floats) -> Floats:
    """At each point, the worst regret from there on: co-evolution can drop a good answer."""
    return np.maximum.accumulate(regrets[::-1])[::-1]


def targets(span: Span) -> Floats:
    """Evenly spaced on a log axis, the loosest first."""
    count = round(_TARGETS_A_DECADE * np.log10(span[1] / span[0]))
    return np.geomspace(span[1], span[0], max(count, 1) + 1)


def times_to_targets(spent: Floats, regrets: Floats, levels: Sequence[float] | Floats) -> Floats:
    """The evaluations after which each target is met for good; NaN for one that is not."""
    misses = (held(regrets) > np.array(levels)[:, None] * (1 + TOLERANCE)).sum(axis=1)
    return np.append(spent, np.nan)[misses]


def area_over_curve(spent: Floats, regrets: Floats, budget: int, span: Span) -> float:
    """The mean, over evaluations 1 to ``budget``, of the held regret's place within ``span``.

    That place is on a log axis: 1 at the least regret, and 0 at the greatest or with no answer.
    """
    least, greatest = np.log(span)
    heights = (greatest - np.log(np.clip(held(regrets), *span))) / (greatest - least)
    widths = np.diff(np.clip(np.append(spent, np.inf), 1, budget + 1))
    return float(heights @ widths / budget)
