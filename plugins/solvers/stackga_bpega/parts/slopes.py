"""A linear picture of a utility around one strategy, measured on feasible strategies only."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stackga import Player, ties
from stackga.arrays import Flags, Floats, Ints, Row, Rows
from stackga_bpega import moves

Utility = Callable[[Rows], Floats]

_ROUNDING = 1e-8
_PARTNERS = 10
MOST_PROBES = 256


@dataclass(frozen=True)
class Slopes:
    """What one level of each variable is worth, below and above ``centre``; NaN if unmeasured."""

    centre: Row
    value: float
    below: Floats
    above: Floats
    costs: Floats

    def predict(self, rows: Rows) -> Floats:
        change = rows - self.centre
        slope = np.nan_to_num(np.where(change < 0, self.below, self.above))
        return self.value + (change * slope).sum(axis=1)


class Partners:
    """Candidate lists: for each variable, those that added most to the attacks built on it."""

    def __init__(self) -> None:
        self._lists: dict[int, Flags] = {}

    def learn(self, slopes: Slopes, row: Row) -> None:
        """Credits the steepest of the slopes to the variables that ``row`` uses most."""
        steepest = np.zeros(len(row), dtype=bool)
        steepest[np.argsort(-slopes.above / (slopes.costs + 1e-30))[:_PARTNERS]] = True
        for variable in _main_variables(row):
            self._lists[variable] = self._lists.get(variable, False) | steepest

    def of(self, row: Row) -> Flags | None:
        """The variables worth trying beside those of ``row``; None if that is not known."""
        known = [self._lists[each] for each in _main_variables(row) if each in self._lists]
        return np.any([*known, row > 0], axis=0) if known else None


def _main_variables(row: Row) -> list[int]:
    return np.flatnonzero(row >= max(row.max(), 1)).tolist()


def close(predicted: Floats | float, measured: Floats | float) -> Flags:
    """Which are equal but for rounding."""
    return np.abs(predicted - measured) <= _ROUNDING * (1 + np.abs(measured))


def agree(predicted: Floats | float, measured: Floats | float) -> bool:
    return bool(close(predicted, measured).all())


def survey(
    player: Player,
    centre: Row,
    utility: Utility,
    rng: np.random.Generator,
    among: Flags | bool = True,
) -> Slopes:
    """Takes about one evaluation for each variable. Only those ``among`` are tried higher."""
    below, above = np.full((2, len(centre)), np.nan)
    costs = moves.step_costs(player, centre)
    held = moves.at_most(MOST_PROBES, np.flatnonzero(centre), rng)
    lowered = moves.shifted(centre, held, -1)
    allowed = player.feasible(lowered)
    values = utility(np.vstack([centre, lowered[allowed]]))
    below[held[allowed]] = values[0] - values[1:]
    slopes = Slopes(centre, float(values[0]), below, above, costs)

    open_ = moves.at_most(MOST_PROBES, np.flatnonzero(among & (centre < player.levels - 1)), rng)
    bases = making_room(player, slopes, open_)
    raised = bases.copy()
    raised[np.arange(len(open_)), open_] += 1
    allowed = player.feasible(raised)
    if allowed.any():
        above[open_[allowed]] = utility(raised[allowed]) - slopes.predict(bases[allowed])
    return slopes


def making_room(player: Player, slopes: Slopes, variables: Ints) -> Rows:
    """For each variable, the centre less its poorest levels, so that the variable can rise."""
    centre, costs = slopes.centre, slopes.costs
    givers = np.flatnonzero(~np.isnan(slopes.below) & (costs > 0))
    givers = givers[np.argsort(slopes.below[givers] / costs[givers], kind="stable")]
    held = np.where(givers == variables[:, None], 0, centre[givers])
    freed = held * costs[givers]
    shortfall = player.cost(centre[None])[0] + costs[variables] - ties.BUDGET
    still_short = shortfall[:, None] - (freed.cumsum(axis=1) - freed)
    bases = np.tile(centre, (len(variables), 1))
    bases[:, givers] -= np.clip(np.ceil(still_short / costs[givers]), 0, held).astype(np.int64)
    return bases
