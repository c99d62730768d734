"""The defender's problem against the attacks met so far.

A defence that does better than a known attack must harden one of its branches. Branching on which
one gives a small tree, with no big-M and no tolerance.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from stackga.abilities import Proposal, Stop
from stackga.arrays import Row
from stackga_line_hardening.operator import Operator


class HardeningMaster:
    """Rates a defence by the worst known attack that it leaves whole. Sets are bits of an int."""

    def __init__(self, operator: Operator, budget: int) -> None:
        self._operator, self._budget = operator, budget
        self._sheds = {0: operator.shed(())}
        self._least = 0.0
        """Every defence is known to shed this much."""

    def add(self, leader_row: Row, follower_row: Row) -> None:
        cuts = tuple(np.flatnonzero(follower_row > leader_row).tolist())
        for attack in (cuts, *combinations(cuts, max(len(cuts) - 1, 0))):
            self._sheds[sum(1 << branch for branch in attack)] = self._operator.shed(attack)

    def best(self, stop: Stop) -> Proposal:
        defence = 0
        while (shed := self._rating(defence)) > self._least:
            attacks = [attack for attack, other in self._sheds.items() if other >= shed]
            better, complete = _blocking(attacks, self._budget, stop)
            if not complete:
                return Proposal(self._row(defence), -self._least, complete=False)
            if better is None:
                self._least = shed
            else:
                defence = better
        return Proposal(self._row(defence), -self._least)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        attacks = [attack for attack, shed in self._sheds.items() if -shed < utility]
        defence, complete = _blocking(attacks, min(int(rival.sum()) - 1, self._budget), stop)
        if defence is None:
            return Proposal(None, -math.inf if complete else -self._least, complete)
        return Proposal(self._row(defence), -self._least)

    def _rating(self, defence: int) -> float:
        return max(shed for attack, shed in self._sheds.items() if not attack & defence)

    def _row(self, defence: int) -> Row:
        return np.array([defence >> i & 1 for i in range(len(self._operator.grid.branches))])


def _blocking(attacks: list[int], budget: int, stop: Stop) -> tuple[int | None, bool]:
    """A defence that hardens a branch of each attack, if any, and whether the search ended."""
    pending, steps = [(0, attacks)], 0
    while pending:
        steps += 1
        if steps > stop.work or not stop.seconds_left():
            return None, False
        defence, left = pending.pop()
        left = sorted(left, key=int.bit_count)
        if defence.bit_count() + _needed(left) > budget:
            continue
        if not left:
            return defence, True
        children = []
        for bit in sorted(_bits(left[0]), key=lambda bit: -sum(bit & each for each in left) // bit):
            children.append((defence | bit, [each for each in left if not each & bit]))
            left = [each & ~bit for each in left]  # The later children do without this branch.
        pending += reversed(children)
    return None, True


def _needed(attacks: list[int]) -> int:
    """Attacks that share no branch need a hardened branch each."""
    count = taken = 0
    for attack in attacks:
        if not attack & taken:
            count, taken = count + 1, taken | attack
    return count


def _bits(bits: int) -> Iterator[int]:
    while bits:
        yield bits & -bits
        bits &= bits - 1
