"""Each player's best strategy against a mix of the other's. A cut of a hardened branch is wasted.

Both work on tables with a line for each attack and a column for each subset of its cuts: bit i of
the column says that cut i is wasted.
"""

import math
from itertools import combinations, compress

import numpy as np

from stackga.abilities import Stop
from stackga.arrays import Floats, Ints, Rows
from stackga_line_hardening.attacker import Attacker
from stackga_line_hardening.grid import Cuts
from stackga_line_hardening.operator import Incumbent, Operator

_MOST_CELLS = 1 << 23
_BAR_SHARE = 0.85
_NOISE = 1e-11


class MixedAttacker:
    """An attack that sheds more than a bar on average has a part that does so by itself. So only
    the attacks with such a part need a closer look, and the screening lists those parts."""

    def __init__(self, operator: Operator, attacker: Attacker, most: int) -> None:
        self._operator, self._attacker, self._most = operator, attacker, most
        self._bar = math.inf
        self._attacks: list[Cuts] = []
        self._cuts, self._ceilings = _padded([], most), np.empty((0, 1 << most))

    def worst(self, defences: Rows, odds: Floats, stop: Stop) -> tuple[Cuts, float, bool]:
        """The worst attack found, a ceiling on any attack's mean shed, and whether they meet."""
        hardened = np.pad(defences, [(0, 0), (0, 1)])
        while True:
            worst = self._worst_listed(hardened, odds, stop)
            if not stop.seconds_left():
                break
            if worst.shed >= self._bar:
                return worst.rival, worst.shed, True
            if self._bar == math.inf:
                worst = self._first_guess(defences, odds, stop)
            # A bar far under the answer would list many attacks in vain.
            bar = max(worst.shed, min(self._bar, self._operator.grid.most_shed()) / 8)
            if not self._list(_BAR_SHARE * bar if bar > 1e-3 else 0.0, stop):
                break
        return worst.rival, self._operator.grid.most_shed(), False

    def _first_guess(self, defences: Rows, odds: Floats, stop: Stop) -> Incumbent:
        guesses = [self._attacker.guess(odds @ defences < s, self._most, stop) for s in (1e-9, 0.5)]
        means = [(self._mean(each.rival, defences, odds), each.rival) for each in guesses]
        return Incumbent(*max(means))

    def _worst_listed(self, hardened: Rows, odds: Floats, stop: Stop) -> Incumbent:
        worst, lines = Incumbent(self._operator.shed(())), np.arange(len(self._attacks))
        means, wasted = np.zeros(len(lines)), 1 << np.arange(self._most)
        for defence, chance in zip(hardened, odds, strict=True):
            if chance and stop.seconds_left():
                means += chance * self._ceilings[lines, defence[self._cuts] @ wasted]
        for line in np.argsort(-means):
            if means[line] < worst.shed * (1 - _NOISE) or not stop.seconds_left():
                break
            cuts = self._attacks[line]
            for column in np.unique(hardened[odds > 0][:, self._cuts[line]] @ wasted):
                self._ceilings[line, column] = self._operator.shed(_left(cuts, column))
            mean = float(odds @ self._ceilings[line, hardened[:, self._cuts[line]] @ wasted])
            if worst.passed_by(mean, cuts):
                worst = Incumbent(mean, cuts)
        return worst

    def _mean(self, cuts: Cuts, defences: Rows, odds: Floats) -> float:
        parts = (tuple(cut for cut in cuts if not defence[cut]) for defence in defences)
        return float(odds @ [self._operator.shed(part) for part in parts])

    def _list(self, bar: float, stop: Stop) -> bool:
        """Tabulates the attacks that have a part above ``bar``, unless time or room runs out."""
        branches, most = len(self._operator.grid.branches), self._most
        heavy: dict[Cuts, float] = {}
        listed: set[Cuts] = set()
        for found in self._operator.attacks_past(
            Incumbent(bar), (), np.ones(branches, bool), most, stop
        ):
            if not found:
                return False
            cuts, heavy[cuts] = found
            if cuts in listed:
                continue
            others = [branch for branch in range(branches) if branch not in cuts]
            for size in range(most - len(cuts) + 1):
                if len(listed) + math.comb(len(others), size) << most > _MOST_CELLS:
                    return False
                listed.update(tuple(sorted(cuts + more)) for more in combinations(others, size))
        attacks, ceilings = list(listed), np.empty((len(listed), 1 << most))
        for cuts, line in zip(attacks, ceilings, strict=True):
            line[:] = [heavy.get(part, bar) for part in _parts(cuts, most)]
            if not stop.seconds_left():
                return False
        self._bar, self._attacks = bar, attacks
        self._cuts, self._ceilings = _padded(attacks, most), ceilings
        return True


def best_defence(
    operator: Operator, attacks: list[Cuts], odds: Floats, budget: int, stop: Stop
) -> tuple[Cuts, float, bool]:
    """The best defence found, a floor on any defence's mean shed, and whether they meet."""
    most = max(map(len, attacks))
    sheds = np.zeros((len(attacks), 1 << most))
    for attack, chance, line in zip(attacks, odds, sheds, strict=True):
        for column, part in enumerate(_parts(attack, most)):
            if not stop.seconds_left():
                return (), 0.0, False
            line[column] = chance * operator.shed(part)
    # The least shed when any more of an attack's cuts are wasted, spread over those cuts.
    savings = np.zeros((*sheds.shape, most))
    columns = np.arange(1 << most)
    for more in columns[1:]:
        saved = (sheds - sheds[:, columns | more]) * (columns & more == 0) / int(more).bit_count()
        places = np.flatnonzero(more >> np.arange(most) & 1)
        savings[:, :, places] = np.maximum(savings[:, :, places], saved[:, :, None])
    cuts, lines = _padded(attacks, most), np.arange(len(attacks))
    branches = len(operator.grid.branches)
    best: Cuts = ()
    least, steps = math.inf, 0
    pending: list[tuple[float, Cuts, Ints, Floats]] = [(0.0, (), lines * 0, np.ones(branches))]
    while pending:
        steps += 1
        if steps > stop.work or not stop.seconds_left():
            break
        _, defence, wasted, free = pending.pop()
        if (shed := float(sheds[lines, wasted].sum())) < least:
            best, least = defence, shed
        gains = (
            np.bincount(cuts.ravel() + 1, savings[lines, wasted].ravel(), branches + 1)[1:] * free
        )
        top = np.argsort(-gains, kind="stable")[: budget - len(defence)]
        if (floor := shed - gains[top].sum()) < least - _NOISE:
            branch, free = int(top[0]), free.copy()
            free[branch] = 0
            more = wasted | (cuts == branch) @ (1 << np.arange(most))
            pending += [(floor, defence, wasted, free), (floor, (*defence, branch), more, free)]
    return best, max(min([least, *(node[0] for node in pending)]), 0.0), not pending


def _padded(attacks: list[Cuts], most: int) -> Ints:
    rows = [cuts + (-1,) * (most - len(cuts)) for cuts in attacks]
    return np.array(rows, dtype=np.int64).reshape(len(attacks), most)


def _left(cuts: Cuts, wasted: int) -> Cuts:
    return tuple(compress(cuts, (not wasted >> i & 1 for i in range(len(cuts)))))


def _parts(cuts: Cuts, most: int) -> list[Cuts]:
    """What is left of an attack, for each column."""
    parts: list[Cuts] = [()]
    for cut in cuts:
        parts = [(*part, cut) for part in parts] + parts
    return parts * (1 << most - len(cuts))
