"""The game's arithmetic, with the grid boiled down to three arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stackga.arrays import Floats, Ints

COLLAPSE = 1.0


@dataclass(frozen=True, eq=False)
class StressModel:
    """Stress by load bus is ``nominal + successes @ attack - shares @ relief``.

    The index is the largest *row*. There is a row for each bus's stress and, when the index is
    two-sided, a second one for its negative.
    """

    nominal: Floats
    attack: Floats
    """For each target, the stress that a successful attack adds at each bus."""
    relief: Floats
    """For each control bus, the stress that full compensation takes off each bus."""
    two_sided: bool = True

    @cached_property
    def nominal_index(self) -> float:
        return self.index(self.nominal)

    def index(self, stress: Floats) -> float:
        return max(float(self.rows(stress).max()), 0.0)

    def rows(self, stress: Floats) -> Floats:
        """Values by bus, along the last axis, as values by row."""
        return np.concatenate([stress, -stress], axis=-1) if self.two_sided else stress

    def compensated(self, shares: Floats) -> Floats:
        """Stress by bus under each defence, before any attack."""
        # BLAS would round differently from one batch shape to the next; einsum does not.
        return self.nominal - np.einsum("...c,cb->...b", shares, self.relief)

    @cached_property
    def heaviest_first(self) -> Ints:
        """Targets by falling total stress: deciding these first closes subtrees soonest."""
        return np.argsort(-np.abs(self.attack).sum(axis=1), kind="stable")

    @cached_property
    def reach(self) -> Floats:
        """The most that attacks on any buses add to each row."""
        rises = np.sum(self.attack, axis=0, where=self.attack > 0)
        falls = np.sum(self.attack, axis=0, where=self.attack < 0)
        return np.concatenate([rises, -falls]) if self.two_sided else rises

    def ranking(self, costs: Floats | None = None) -> tuple[NDArray[np.int32], Floats]:
        """For each bus, the targets by falling stress per cost, and that stress in their order."""
        by_bus = np.ascontiguousarray(self.attack.T)
        worth = by_bus if costs is None else by_bus / np.maximum(costs, 1e-200)
        order = np.argsort(-worth, axis=1, kind="stable").astype(np.int32)
        return order, np.take_along_axis(by_bus, order, axis=1)
