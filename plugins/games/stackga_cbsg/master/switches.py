"""A defence as switches: one for each level above 0 of each control bus, turned on in order."""

import numpy as np
from scipy import sparse

from stackga import BudgetPlayer
from stackga.arrays import Floats, Ints, Row
from stackga_cbsg.stress import StressModel


class Switches:
    def __init__(self, model: StressModel, defender: BudgetPlayer) -> None:
        self._buses, self._per_bus = len(defender.labels), int(defender.levels[0]) - 1
        self.count = self._buses * self._per_bus
        self.efforts = np.repeat(defender.step_efforts, self._per_bus)
        self.undefended = model.rows(model.nominal)
        self._effects = -model.rows(model.relief).T / self._per_bus
        self.highest = self.undefended + self._per_bus * self._effects.clip(min=0).sum(axis=1)
        """The most that any defence makes of each row."""

    def effects(self, rows: Ints) -> Floats:
        """What each switch adds to each of these rows."""
        return np.repeat(self._effects[rows], self._per_bus, axis=1)

    def steepest(self) -> Floats:
        """The most that each switch moves any row, either way."""
        return np.repeat(np.abs(self._effects).max(axis=0), self._per_bus)

    def spendable(self, effort: float) -> float:
        """``effort``, rounded down to whole switches if they all take the same."""
        step = self.efforts[0]
        return float(effort // step * step) if step and (self.efforts == step).all() else effort

    def of(self, defence: Row) -> Floats:
        return (np.arange(self._per_bus) < defence[:, None]).ravel().astype(float)

    def defence(self, switches: Floats) -> Row:
        return switches.round().reshape(self._buses, -1).sum(axis=1).astype(np.int64)

    def in_order(self) -> sparse.csr_array:
        """Each switch less the next of its bus, which must not be negative."""
        size = self._per_bus
        one_bus = sparse.eye_array(size - 1, size) - sparse.eye_array(size - 1, size, k=1)
        return sparse.csr_array(sparse.kron(sparse.eye_array(self._buses), one_bus))
