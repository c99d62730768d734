"""Strategy generation, for zero-sum games.

The master proposes the strategy that does best against the responses met so far, and that value
is an upper bound. The follower's search answers it, which gives a lower bound and one more
response. When the bounds have met, the same exchange looks for a cheaper strategy that ties.
"""

from stackga.abilities import Master
from stackga.arrays import Row
from stackga.ties import TOLERANCE
from stackga_exact.standing import Standing, secured
from stackga_exact.trials import Trial, Trials

_LOOSEST_MASTER_GAP = 0.02
_NEGLIGIBLE_GAP = 1e-4
_MASTER_SHARE_OF_TIME = 0.6


class Generation:
    def __init__(self, standing: Standing, master: Master) -> None:
        self._standing, self._master, self._trials = standing, master, Trials(standing)

    def run(self) -> bool:
        """Whether the answer is proven, costs included."""
        self._close_gap()
        if self._standing.gap:
            self._settle_response(patient=False)
        if self._standing.gap:
            return False
        cheapest = self._lower_cost()
        return self._settle_response(patient=cheapest) and cheapest

    def _close_gap(self) -> None:
        standing = self._standing
        while standing.gap > standing.wanted_gap and not (standing.best and standing.out_of_time()):
            # A rough answer is as good a guide as an exact one while the bounds are far apart.
            gap = min(standing.gap / 4, _LOOSEST_MASTER_GAP)
            gap = max(gap if gap > _NEGLIGIBLE_GAP else 0.0, standing.wanted_gap / 2)
            stop = standing.limit(_MASTER_SHARE_OF_TIME, gap=gap, enough=-standing.floor)
            proposal, before = self._master.best(stop), standing.ceiling
            standing.ceiling = min(before, proposal.ceiling)
            standing.hurried = not proposal.complete and not stop.seconds_left()
            learned = False
            if proposal.row is not None and standing.gap > standing.wanted_gap:
                learned = self._examine(proposal.row)
            standing.end_iteration()
            resumable = standing.hurried and not standing.out_of_time()
            if not learned and standing.ceiling == before and not resumable:
                return

    def _examine(self, row: Row) -> bool:
        """Searches until there is news for the master. False when nothing was left to learn."""
        standing = self._standing
        earlier = self._trials.earlier(row)
        gap = standing.wanted_gap / 4
        if earlier and (
            earlier.tight or earlier.doubt <= gap * abs(earlier.response.leader_utility)
        ):
            return False
        while trial := self._trials.deepen(row, standing.floor - TOLERANCE, gap):
            self._master.add(row, trial.response.row)
            standing.offer(row, trial.response)
            if earlier is None or not self._worth_deepening(trial, earlier):
                return True
            standing.end_iteration()
        return False

    def _worth_deepening(self, trial: Trial, earlier: Trial) -> bool:
        """While the response stays the same, and the doubt about it is most of the gap."""
        standing, utility = self._standing, trial.response.leader_utility
        return (
            utility >= earlier.response.leader_utility
            and trial.doubt > standing.ceiling - utility
            and not trial.tight
            and standing.gap > standing.wanted_gap
            and not standing.out_of_time()
        )

    def _lower_cost(self) -> bool:
        """Whether the best strategy is proven to be the cheapest that ties."""
        standing = self._standing
        tied = standing.floor - TOLERANCE
        while standing.best:
            proposal = self._master.cheapest(tied, standing.best[0], standing.limit())
            if proposal.row is None:
                return proposal.complete
            earlier = self._trials.earlier(proposal.row)
            if standing.out_of_time() or (earlier and earlier.response.leader_utility < tied):
                return False
            if not (trial := self._trials.deepen(proposal.row, tied)):
                return False
            self._master.add(proposal.row, trial.response.row)
            if secured(trial.response) >= tied:
                standing.adopt(proposal.row, trial.response)
            standing.end_iteration()
        return False

    def _settle_response(self, patient: bool) -> bool:
        """Whether the response to the best strategy is proven. One try is made, or many."""
        standing = self._standing
        while standing.best and not standing.best[1].proven and not standing.out_of_time():
            row = standing.best[0]
            if trial := self._trials.prove(row):
                standing.adopt(row, trial.response)
            standing.end_iteration()
            if not (patient and trial):
                break
        return standing.best is not None and standing.best[1].proven
