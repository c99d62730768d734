"""Chooses between the two master problems as a search goes on.

HiGHS needs no compiling, and its cuts cope with attacks that often collapse the grid. But it starts
anew after each attack. So once it has to branch much, our own tree takes over, for as long
as its bounds hold up.
"""

from collections.abc import Callable
from dataclasses import replace

from stackga import BudgetPlayer
from stackga.abilities import Master, Proposal, Stop
from stackga.arrays import Row
from stackga_cbsg.master.branch_and_cut import BranchAndCutMaster
from stackga_cbsg.master.milp import DefenceMaster
from stackga_cbsg.stress import StressModel

_HIGHS_NODES = 100
_MOST_CONTROLS = 200
"""The tree's simplex method is dense."""


class AdaptiveMaster:
    def __init__(self, model: StressModel, defender: BudgetPlayer, attacker: BudgetPlayer) -> None:
        self._game = model, defender, attacker
        self._milp = DefenceMaster(*self._game)
        self._tree: BranchAndCutMaster | None = None
        self._may_switch = len(defender.labels) <= _MOST_CONTROLS
        self._pairs: list[tuple[Row, Row]] = []

    def add(self, leader_row: Row, follower_row: Row) -> None:
        self._pairs.append((leader_row, follower_row))
        (self._tree or self._milp).add(leader_row, follower_row)

    def best(self, stop: Stop) -> Proposal:
        return self._asked(lambda master, limit: master.best(limit), stop)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        return self._asked(lambda master, limit: master.cheapest(utility, rival, limit), stop)

    def _asked(self, question: Callable[[Master, Stop], Proposal], stop: Stop) -> Proposal:
        if self._may_switch and stop.work > _HIGHS_NODES:
            proposal = question(self._milp, replace(stop, work=_HIGHS_NODES))
            if proposal.complete or not stop.seconds_left():
                return proposal
            self._tree, self._may_switch = BranchAndCutMaster(*self._game), False
            self._tell(self._tree)
        if self._tree:
            proposal = question(self._tree, stop)
            if proposal.complete or not self._tree.is_outmatched:
                return proposal
            self._tree = None
            self._tell(self._milp)
        return question(self._milp, stop)

    def _tell(self, master: Master) -> None:
        for pair in self._pairs:
            master.add(*pair)
