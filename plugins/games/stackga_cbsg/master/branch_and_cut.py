"""The master problem, by a branch and cut of our own on the defence's levels."""

import math

import numpy as np

from stackga import BudgetPlayer
from stackga.abilities import Proposal, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.ties import TOLERANCE
from stackga_cbsg.master.aimed import aimed_attacks
from stackga_cbsg.master.envelope import Envelope, Outcomes, envelope, listed_outcomes
from stackga_cbsg.master.tree import DefenceTree
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.response.relaxation import most_effort
from stackga_cbsg.stress import COLLAPSE, StressModel

_QUICK_WORK = 1 << 10
_MOST_MISLEADING = 200
_MISLEADING_SHARE = 0.05
"""Of the nodes: how many more may end in a defence that the bounds rated too well."""
_MOST_CELLS = 1 << 22
_ROUNDING = 1e-13


class BranchAndCutMaster:
    """The tree's bounds only rule defences out. Those that it hands over are rated exactly."""

    def __init__(self, model: StressModel, defender: BudgetPlayer, attacker: BudgetPlayer) -> None:
        self._model, self._defender, self._aimed = model, defender, aimed_attacks(model, attacker)
        self._sure_level = int(attacker.levels[0]) - 1
        self._attacks = np.empty((0, len(attacker.labels)), dtype=np.int64)
        self._outcomes: list[Outcomes] = []
        self._envelope: tuple[float, Envelope] | None = None
        """After the cutoff for which it was made."""
        self._cutoff = COLLAPSE
        """Some defence keeps the attacker to this."""
        self._least = min(model.nominal_index, COLLAPSE)
        """The attacker gets this much against any defence."""
        self._defences = np.empty((0, len(defender.labels)), dtype=np.int64)
        self._ratings = np.empty(0)
        """By defence: the most that a known attack gets."""
        self._places: dict[bytes, int] = {}
        self._proposed_at: dict[int, int] = {}
        """By defence: the tree's size when it was last proposed."""
        self._misleading = self._nodes = 0
        self._tree = DefenceTree(model, defender)
        self._cheaper: tuple[float, float, DefenceTree] | None = None
        """The search for a cheaper defence, after the utility and the effort that it allows."""
        self._keep(np.zeros((1, len(defender.labels)), dtype=np.int64))

    @property
    def is_outmatched(self) -> bool:
        """Whether clipping has made the bounds too loose, or the outcomes have become too many."""
        cells = sum(each.added.size for each in self._outcomes)
        return (
            self._misleading > _MOST_MISLEADING + self._nodes * _MISLEADING_SHARE
            or cells > _MOST_CELLS
        )

    def add(self, leader_row: Row, follower_row: Row) -> None:
        self._keep(leader_row[None])
        if not (self._attacks == follower_row).all(axis=1).any():
            self._attacks = np.vstack([self._attacks, follower_row])
            self._outcomes.append(listed_outcomes(self._model, follower_row / self._sure_level))
            self._envelope = None
            live = np.flatnonzero(self._ratings <= self._cutoff + 2 * TOLERANCE)
            harm = self._harm(self._defences[live], follower_row[None])
            self._ratings[live] = np.maximum(self._ratings[live], harm)
        shares, place = (
            self._defender.fractions(leader_row[None]),
            self._places[leader_row.tobytes()],
        )
        exact = exact_indices(self._model, shares, follower_row[None], self._sure_level)[0, 0]
        self._ratings[place] = np.fmax(self._ratings[place], exact)

    def best(self, stop: Stop) -> Proposal:
        """A search that was stopped goes on where it was.

        So when a rough answer will do, a defence that may be much better is handed over at once.
        """
        self._cutoff = min(self._cutoff, stop.enough)
        tree, first_node = self._tree, self._tree.nodes
        while True:
            place = int(self._ratings.argmin())
            rating = float(self._ratings[place])
            bar = min(rating, self._cutoff) - TOLERANCE / 2
            self._least = max(self._least, min(tree.bound, rating, self._cutoff - TOLERANCE / 2))
            complete = tree.bound >= bar or rating - self._least <= stop.gap * self._least
            # The attacker's search gets more work each time, so the tree must have doubled too.
            is_due = tree.nodes > 2 * self._proposed_at.get(place, 0)
            is_news = is_due and 0 < stop.gap * rating / 2 < self._cutoff - rating
            if complete or is_news or self._must_pause(tree.nodes - first_node, stop):
                self._proposed_at[place] = tree.nodes
                return Proposal(self._defences[place], -self._least, complete)
            self._grow(tree, most_effort(self._defender), bar, self._cutoff - TOLERANCE / 2)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        allowed, too_dear = -utility, float(self._defender.effort(rival)) - TOLERANCE
        if not self._cheaper or allowed > self._cheaper[0] or too_dear > self._cheaper[1]:
            tree = DefenceTree(self._model, self._defender)
        else:
            tree = self._cheaper[2]
        self._cheaper, first_node = (allowed, too_dear, tree), tree.nodes
        while True:
            efforts = self._defender.effort(self._defences)
            fitting = np.flatnonzero((self._ratings <= allowed) & (efforts < too_dear))
            if len(fitting):
                return Proposal(self._defences[fitting[efforts[fitting].argmin()]], -self._least)
            if tree.bound >= (bar := allowed + _ROUNDING) or too_dear <= 0:
                return Proposal(None, -math.inf)
            if self._must_pause(tree.nodes - first_node, stop):
                return Proposal(None, -self._least, complete=False)
            self._grow(tree, min(too_dear, most_effort(self._defender)), bar, bar)

    def _must_pause(self, nodes: int, stop: Stop) -> bool:
        return nodes > stop.work or not stop.seconds_left() or self.is_outmatched

    def _grow(self, tree: DefenceTree, effort: float, bar: float, cutoff: float) -> None:
        if self._envelope is None or self._envelope[0] != cutoff:
            levels, covered = int(self._defender.levels[0]), cutoff + TOLERANCE
            self._envelope = (
                cutoff,
                envelope(self._model, self._aimed, levels, self._outcomes, covered),
            )
        before = tree.nodes
        met = tree.grow(self._envelope[1], effort, bar, cutoff)
        self._nodes += tree.nodes - before
        ratings = self._keep(met[self._defender.feasible(met)])
        self._misleading += int((ratings > bar + TOLERANCE).sum())

    def _keep(self, defences: Rows) -> Floats:
        """Gives the ratings of those that are new."""
        new = {row.tobytes(): row for row in defences if row.tobytes() not in self._places}
        if not new:
            return np.empty(0)
        self._places |= {key: len(self._defences) + at for at, key in enumerate(new)}
        rows, model = np.array(list(new.values())), self._model
        aimed = self._aimed.strongest(model.rows(model.compensated(self._defender.fractions(rows))))
        ratings = np.maximum(aimed - _ROUNDING, self._harm(rows, self._attacks))
        self._defences = np.vstack([self._defences, rows])
        self._ratings = np.append(self._ratings, ratings)
        return ratings

    def _harm(self, defences: Rows, attacks: Rows) -> Floats:
        shares = self._defender.fractions(defences)
        indices = exact_indices(self._model, shares, attacks, self._sure_level, _QUICK_WORK)
        return np.nan_to_num(indices).max(axis=1, initial=0.0)
