"""One pass over the leader's strategies, for games that have no master problem.

A strategy gets a best response only while its ceiling leaves it a chance of winning.
"""

import math
from collections import deque

import numpy as np

from stackga import ties
from stackga.abilities import HasBestResponse, Response
from stackga.arrays import Flags, Floats, Row, Rows
from stackga_exact.state import SearchState

_STRATEGIES_AT_ONCE = 1 << 14
_RESPONSES_KEPT = 16


class Scan:
    def __init__(self, state: SearchState) -> None:
        self._state, self._evaluator, self._game = state, state.evaluator, state.game
        self._width = len(self._game.leader.labels)
        self._contest = ties.Contest(self._width + len(self._game.follower.labels), follower=False)
        self._responses: deque[Row] = deque(maxlen=_RESPONSES_KEPT)
        self._passed_over = -math.inf
        """The highest ceiling of the strategies that could have won but got no response."""

    def run(self) -> bool:
        """Whether the answer is proven, costs included."""
        state = self._state
        for number, rows in enumerate(self._game.leader.strategies(_STRATEGIES_AT_ONCE)):
            if number and state.out_of_time():
                return False
            self._search(rows)
            state.end_iteration()
        state.ceiling = max(self._passed_over, state.floor)
        state.end_iteration()
        return self._passed_over < state.floor - ties.TOLERANCE

    def _search(self, rows: Rows) -> None:
        state, efforts = self._state, self._game.leader.effort(rows)
        ceilings, found = self._ceilings(rows), {}
        waiting = np.lexsort([efforts, -ceilings])
        at_once = 1 if self._searches() else self._evaluator.leaders_at_once
        while True:
            waiting = waiting[self._hopeful(rows[waiting], ceilings[waiting], efforts[waiting])]
            if not len(waiting) or self._close_enough(ceilings[waiting[0]]):
                break
            responses = self._respond(rows[waiting[:at_once]])
            for place, response in zip(waiting, responses, strict=False):
                state.offer(rows[place], response)
                if response.proven:
                    found[place] = response
            if not responses or not responses[0].proven:
                break
            waiting = waiting[len(responses) :]
        self._passed_over = ceilings[waiting].max(initial=self._passed_over)
        if found:
            places = sorted(found)
            self._enter(rows[places], efforts[places], [found[place] for place in places])

    def _ceilings(self, rows: Rows) -> Floats:
        stop = self._state.stop
        ceilings = self._evaluator.leader_ceilings(rows, stop)
        for response in self._responses:
            live = np.flatnonzero(ceilings >= self._state.floor - ties.TOLERANCE)
            if stop.seconds_left():
                paid = self._evaluator.payoffs_before(stop, rows[live], response[None])[0][:, 0]
                ceilings[live] = np.fmin(ceilings[live], paid)
        return ceilings

    def _hopeful(self, rows: Rows, ceilings: Floats, efforts: Floats) -> Flags:
        """Which could beat the best so far under the tie rule."""
        best, floor = self._state.best, self._state.floor
        if best is None or not best[1].proven:
            return np.ones(len(rows), dtype=bool)
        saving = self._game.leader.effort(best[0][None])[0] - efforts
        first_difference = (rows != best[0]).argmax(axis=1)
        earlier = rows[np.arange(len(rows)), first_difference] < best[0][first_difference]
        wins_tie = (saving > ties.TOLERANCE) | ((saving >= -ties.TOLERANCE) & earlier)
        return (ceilings > floor) | ((ceilings >= floor - ties.TOLERANCE) & wins_tie)

    def _close_enough(self, ceiling: float) -> bool:
        state = self._state
        if state.best is None:
            return False
        allowed = state.wanted_gap * min(abs(ceiling), abs(state.floor))
        return state.out_of_time() or 0 < ceiling - state.floor <= allowed

    def _searches(self) -> bool:
        """Whether responses come one at a time, so that the clock can stop them."""
        return isinstance(self._game, HasBestResponse) or self._evaluator.leaders_at_once == 1

    def _respond(self, rows: Rows) -> list[Response]:
        if self._searches():
            response = self._evaluator.best_response(rows[0], self._state.limit())
            return [response] if response else []
        found = self._evaluator.enumerated_responses(rows, self._state.stop)
        exact = not self._evaluator.sampled
        return [Response(*each, proven=exact) for each in zip(*found, strict=True)]

    def _enter(self, rows: Rows, efforts: Floats, responses: list[Response]) -> None:
        utilities = np.array([(each.leader_utility, each.follower_utility) for each in responses])
        pairs = np.hstack([rows, [each.row for each in responses]])
        self._contest.enter(pairs, utilities[:, 0], efforts, utilities[:, 1])
        pair, utility, reply_utility = self._contest.winner()
        row, reply = np.split(pair, [self._width])
        self._state.adopt(row, Response(reply, utility, reply_utility))
        # Only in a zero-sum game does any response at all bound what a strategy secures.
        if self._game.zero_sum:
            self._responses.extend(np.unique(pairs[:, self._width :], axis=0)[:_RESPONSES_KEPT])
