"""The master problem: gathers cuts, and asks the programme for defences."""

import math

import numpy as np

from stackga import BudgetPlayer
from stackga.abilities import Proposal, Stop
from stackga.arrays import Row
from stackga.ties import TOLERANCE
from stackga_cbsg.master.aimed import aimed_attacks
from stackga_cbsg.master.cuts import Cuts, Linearisation, aimed_cuts, linearise
from stackga_cbsg.master.program import DefenceProgram
from stackga_cbsg.master.switches import Switches
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.response.relaxation import most_effort
from stackga_cbsg.stress import COLLAPSE, StressModel

_OLD_ATTACKS_CUT = 4
_QUICK_WORK = 1 << 10


class DefenceMaster:
    def __init__(self, model: StressModel, defender: BudgetPlayer, attacker: BudgetPlayer) -> None:
        self._model, self._defender, self._attacker = model, defender, attacker
        self._switches, self._aimed = Switches(model, defender), aimed_attacks(model, attacker)
        self._attacks: dict[bytes, Row] = {}
        self._linearisations: dict[tuple[bytes, bytes], Linearisation] = {}
        self._nothing = np.zeros(len(defender.labels), dtype=np.int64)
        self._least = model.nominal_index
        """The attacker gets this much against any defence."""

    def add(self, leader_row: Row, follower_row: Row) -> None:
        """Cuts with this attack, and with the earlier ones that hurt this defence most."""
        model, shares = self._model, self._defender.fractions(leader_row[None])
        sure_level = int(self._attacker.levels[0]) - 1
        self._attacks[follower_row.tobytes()] = follower_row
        known = np.array(list(self._attacks.values()))
        harm = np.nan_to_num(exact_indices(model, shares, known, sure_level, _QUICK_WORK)[0])
        strongest = np.argsort(-harm, kind="stable")[:_OLD_ATTACKS_CUT]
        attacks = np.vstack([follower_row, known[strongest[harm[strongest] > self._least]]])
        utilities = np.nan_to_num(exact_indices(model, shares, attacks, sure_level)[0])
        switches, bases = self._switches.of(leader_row), model.rows(model.compensated(shares[0]))
        for attack, utility in zip(attacks, utilities, strict=True):
            pair = leader_row.tobytes(), attack.tobytes()
            if pair not in self._linearisations:
                self._linearisations[pair] = linearise(
                    model, switches, bases, attack / sure_level, utility
                )

    def best(self, stop: Stop) -> Proposal:
        cutoff = min(max(stop.enough, self._least) + TOLERANCE, COLLAPSE)
        cuts = self._cuts(self._least, cutoff)
        effort = self._switches.spendable(most_effort(self._defender))
        utilities = self._least, cutoff
        program = DefenceProgram(self._switches, cuts, utilities, effort, self._affordable)
        found = program.least_utility(stop)
        if found.bound == math.inf and cutoff < COLLAPSE:
            # A defence within the cutoff is known, so HiGHS has slipped, and nothing is proven.
            return Proposal(None, -self._least, complete=False)
        self._least = max(self._least, min(found.bound, cutoff))
        # When every defence collapses, or there was no time to look, doing nothing is an answer.
        row = self._nothing if found.defence is None else found.defence
        return Proposal(row, -self._least, found.complete)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        too_dear = float(self._defender.effort(rival)) - TOLERANCE
        effort = self._switches.spendable(min(too_dear, most_effort(self._defender)))
        if too_dear <= 0 or -utility < self._model.nominal_index:
            return Proposal(None, -math.inf)
        if -utility >= COLLAPSE:
            return Proposal(self._nothing, -self._least)
        cuts = self._cuts(-utility, -utility)

        def cheaper(row: Row) -> bool:
            return self._affordable(row) and bool(self._defender.effort(row) < too_dear)

        program = DefenceProgram(self._switches, cuts, (-utility, -utility), effort, cheaper)
        found = program.least_effort(stop)
        ceiling = -math.inf if found.bound == math.inf else -self._least
        return Proposal(found.defence, ceiling, found.complete)

    def _cuts(self, least: float, cutoff: float) -> Cuts:
        aimed, switches = self._aimed, self._switches
        parts = [aimed_cuts(aimed, switches, least, cutoff)]
        parts += [
            linearisation.cuts(aimed, switches, cutoff)
            for linearisation in self._linearisations.values()
        ]
        return np.concatenate([part[0] for part in parts]), np.vstack([part[1] for part in parts])

    def _affordable(self, row: Row) -> bool:
        return bool(self._defender.feasible(row[None])[0])
