"""Strategy generation, for zero-sum games.

The master proposes the strategy that does best against the responses met so far, and that value
is an upper bound. The follower's search answers it, which gives a lower bound and one more
response. When the bounds have met, the same exchange looks for a cheaper strategy that ties.
"""

from stackga.abilities import Master
from stackga.arrays import Row
from stackga.ties import TOLERANCE
from stackga_exact.responses import ResponseSearch, ResponseSearches
from stackga_exact.state import SearchState, secured

_LOOSEST_MASTER_GAP = 0.02
_NEGLIGIBLE_GAP = 1e-4
_MASTER_SHARE_OF_TIME = 0.6


class Generation:
    def __init__(self, state: SearchState, master: Master) -> None:
        self._state, self._master, self._searches = state, master, ResponseSearches(state)

    def run(self) -> bool:
        """Whether the answer is proven, costs included."""
        self._close_gap()
        if self._state.gap:
            self._settle_response(patient=False)
        if self._state.gap:
            return False
        cheapest = self._lower_cost()
        return self._settle_response(patient=cheapest) and cheapest

    def _close_gap(self) -> None:
        state = self._state
        while state.gap > state.wanted_gap and not (state.best and state.out_of_time()):
            # A rough answer is as good a guide as an exact one while the bounds are far apart.
            gap = min(state.gap / 4, _LOOSEST_MASTER_GAP)
            gap = max(gap if gap > _NEGLIGIBLE_GAP else 0.0, state.wanted_gap / 2)
            stop = state.limit(_MASTER_SHARE_OF_TIME, gap=gap, enough=-state.floor)
            proposal, before = self._master.best(stop), state.ceiling
            state.ceiling = min(before, proposal.ceiling)
            state.hurried = not proposal.complete and not stop.seconds_left()
            learned = False
            if proposal.row is not None and state.gap > state.wanted_gap:
                learned = self._examine(proposal.row)
            state.end_iteration()
            resumable = state.hurried and not state.out_of_time()
            if not learned and state.ceiling == before and not resumable:
                return

    def _examine(self, row: Row) -> bool:
        """Searches until there is news for the master. False when nothing was left to learn."""
        state = self._state
        earlier = self._searches.earlier(row)
        gap = state.wanted_gap / 4
        if earlier and (
            earlier.tight or earlier.uncertainty <= gap * abs(earlier.response.leader_utility)
        ):
            return False
        while search := self._searches.deepen(row, state.floor - TOLERANCE, gap):
            self._master.add(row, search.response.row)
            state.offer(row, search.response)
            if earlier is None or not self._worth_deepening(search, earlier):
                return True
            state.end_iteration()
        return False

    def _worth_deepening(self, search: ResponseSearch, earlier: ResponseSearch) -> bool:
        """While the response stays the same, and the uncertainty about it is most of the gap."""
        state, utility = self._state, search.response.leader_utility
        return (
            utility >= earlier.response.leader_utility
            and search.uncertainty > state.ceiling - utility
            and not search.tight
            and state.gap > state.wanted_gap
            and not state.out_of_time()
        )

    def _lower_cost(self) -> bool:
        """Whether the best strategy is proven to be the cheapest that ties."""
        state = self._state
        tied = state.floor - TOLERANCE
        while state.best:
            proposal = self._master.cheapest(tied, state.best[0], state.limit())
            if proposal.row is None:
                return proposal.complete
            earlier = self._searches.earlier(proposal.row)
            if state.out_of_time() or (earlier and earlier.response.leader_utility < tied):
                return False
            if not (search := self._searches.deepen(proposal.row, tied)):
                return False
            self._master.add(proposal.row, search.response.row)
            if secured(search.response) >= tied:
                state.adopt(proposal.row, search.response)
            state.end_iteration()
        return False

    def _settle_response(self, patient: bool) -> bool:
        """Whether the response to the best strategy is proven. One try is made, or many."""
        state = self._state
        while state.best and not state.best[1].proven and not state.out_of_time():
            row = state.best[0]
            if search := self._searches.prove(row):
                state.adopt(row, search.response)
            state.end_iteration()
            if not (patient and search):
                break
        return state.best is not None and state.best[1].proven
