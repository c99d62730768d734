"""The best responses of late, which every would-be champion has to face."""

import numpy as np

from stackga.arrays import Ints
from stackga_bpega.plus.standings import Standings

_SIZE = 30
_FIRST_HEAT = 4


class Archive:
    def __init__(self, standings: Standings) -> None:
        self._standings = standings
        self.replies: list[int] = []
        """The one that was last of use comes first."""

    def keep_reply_to(self, leader: int) -> None:
        reply = self._standings.pair(leader).follower
        self.replies = list(dict.fromkeys([reply, *self.replies]))[:_SIZE]

    def champion(self, leaders: Ints) -> int:
        """The fittest of ``leaders`` against the whole archive."""
        faced = -1
        while (top := self._standings.fittest(leaders)) != faced:
            self._standings.learn([faced := top], self.replies)
        return top

    def race(self, champion: int, leaders: Ints) -> Ints:
        """Those of ``leaders`` that are ahead of the champion after facing the whole archive.

        They meet the champion's strongest opponents first, and each drops out once it is behind.
        """
        standings = self._standings
        running = standings.ahead_of(champion, leaders)
        if not len(running):
            return running
        strength = standings.table([champion], self.replies)[1][0]
        order = [self.replies[i] for i in np.argsort(-strength, kind="stable")]
        while len(running) and order:
            met = len(self.replies) - len(order)
            # With unopposed interests, one response says little about a leader.
            size = max(met // 2, 1 if standings.opposed else _FIRST_HEAT)
            standings.learn(running.tolist(), order[:size])
            running, order = standings.ahead_of(champion, running), order[size:]
        return running
