"""Responses that are too many for the archive, each with the most that it is expected to get."""

import math

import numpy as np

from stackga.arrays import Floats
from stackga.ties import TOLERANCE
from stackga_bpega.memory import Numbers
from stackga_bpega.responses import ResponseMemory

_FIRST_BATCH = 32
_MOST_MET = 512
"""A leader meets no more than this many, or it would cost too much to verify one."""


class ResponsePool:
    """Only contenders meet these responses, and only those that might beat their best known one.

    A defence seldom helps an attack, so what an attack gets against no defence is its ceiling.
    """

    def __init__(self, memory: ResponseMemory) -> None:
        self._memory, player = memory, memory.leaders.player
        self.ceilings: dict[int, float] = {}
        self._idle = np.zeros((1, len(player.labels)), dtype=np.int64)
        self.leader_can_idle = player.encoding == "levels" and bool(player.feasible(self._idle)[0])

    @property
    def spent(self) -> int:
        """The evaluations against no defence."""
        return len(self._memory.opponents(self._memory.leaders.find(self._idle)[0]))

    def undefended(self, followers: Numbers) -> Floats:
        """What each gets against a leader that does nothing."""
        return np.array(self._memory.against(self._memory.leaders.enter(self._idle)[0], followers))

    def add(self, followers: Numbers) -> None:
        """Pools attacks, with their ceilings."""
        ceilings = self.undefended(followers).tolist()
        self.ceilings = dict(zip(followers, ceilings, strict=True)) | self.ceilings

    def add_without_ceiling(self, follower: int) -> None:
        """Pools a response that was found against some defence, which may have helped it."""
        self.ceilings.setdefault(follower, math.inf)

    def is_full_for(self, leader: int) -> bool:
        """Whether ceilings rule out so few responses that ``leader`` cannot meet all the rest."""
        return len(self._threats(leader)) >= _MOST_MET

    def refutes(self, leader: int) -> bool:
        """Tries the responses, the highest ceiling first, until one is the leader's new best."""
        memory, best = self._memory, self._memory.pair(leader)
        met, done = memory.opponents(leader), 0
        waiting = [each for each in self._threats(leader)[:_MOST_MET] if each not in met]
        while done < len(waiting) and memory.pair(leader) == best:
            size = int(min(_FIRST_BATCH + done // 2, max(memory.left, 1)))
            memory.learn([leader], waiting[done : (done := done + size)])
        return memory.pair(leader) != best

    def _threats(self, leader: int) -> list[int]:
        bar = self._memory.pair(leader).follower_utility + TOLERANCE
        above = [each for each, ceiling in self.ceilings.items() if ceiling > bar]
        return sorted(above, key=self.ceilings.__getitem__, reverse=True)
