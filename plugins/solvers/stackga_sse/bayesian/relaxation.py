"""The linear relaxation of who attacks what.

It has ERASER's variables, coverage c and attacks q, and like DOBSS it adds their products y in
place of big constants. On random games its bound is close to that of the far larger MIP-p-S.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from stackga.abilities import Stop
from stackga.arrays import Flags, Floats
from stackga.optimise.program import Program
from stackga.targets import Targets
from stackga_sse.commitment import ROUNDING
from stackga_sse.origami import Pouring


@dataclass(frozen=True)
class Mixture:
    """The relaxation's best point."""

    coverage: Floats
    shares: Floats
    """Of each attack, within its type."""
    bounds_if_made: Floats


class Relaxation:
    """An attack is a type and a target. Only those that could ever be made have variables."""

    def __init__(self, game: Targets) -> None:
        attacker, (types, size) = game.attacker, game.attacker.covered.shape
        pourings = [
            Pouring(attacker.of_type(k), game.resources * (1 + ROUNDING)) for k in range(types)
        ]
        lowest = np.array([each.lowest - ROUNDING * abs(each.lowest) for each in pourings])
        most_cover = np.array(
            [each.coverage(at) for each, at in zip(pourings, lowest, strict=True)]
        )
        most_cover[attacker.gain >= 0] = 1.0
        highest = np.maximum(attacker.covered, attacker.uncovered)
        self.kinds, self.targets = attacks = np.nonzero(highest >= lowest[:, None])
        priors, count = game.priors[self.kinds], len(self.kinds)
        values = priors * game.defender.uncovered[attacks], priors * game.defender.gain[attacks]

        self._program = program = Program(maximise=True)
        self._c = program.add_columns(np.zeros(size), 0, 1)
        self._q = program.add_columns(values[0], 0, 1)
        self._y = program.add_columns(values[1], 0, most_cover[attacks])
        self._most = np.append(np.ones(count), most_cover[attacks])
        payoffs = program.add_columns(np.zeros(types), lowest, highest.max(axis=1))
        unit, times = sparse.eye_array(payoffs[-1] + 1, format="csr"), sparse.diags_array
        c, q, y, payoff = (unit[each] for each in (self._c, self._q, self._y, payoffs))
        by_type = sparse.csr_array((np.ones(count), (self.kinds, np.arange(count))), (types, count))
        program.add_rows(np.ones(size) @ c, upper=game.resources)
        program.add_rows(by_type @ q, 1, 1)
        # y = c × q
        program.add_rows(y - times(most_cover[attacks]) @ q, upper=0)
        program.add_rows(y - c[self.targets], upper=0)
        program.add_rows(c[self.targets] + q - y, upper=1)
        # A type gets what its target pays, and no other target pays more.
        worth, change = attacker.uncovered[attacks], times(attacker.gain[attacks])
        program.add_rows(by_type @ (times(worth) @ q + change @ y) - payoff, 0, 0)
        program.add_rows(payoff[self.kinds] - change @ c[self.targets], lower=worth)

    def solve(self, allowed: Flags, stop: Stop) -> tuple[float, Mixture | None]:
        """A bound on the defender's utility when only these attacks are made."""
        self._program.set_bounds(np.append(self._q, self._y), 0, np.tile(allowed, 2) * self._most)
        found = self._program.solve(stop)
        bound = found.bound + found.error
        if found.point is None or found.reduced_costs is None:
            return bound, None
        losses = found.reduced_costs[self._q].clip(max=0)
        if_made = bound + losses * (1 - 1e-6)
        return bound, Mixture(found.point[self._c], found.point[self._q], if_made)
