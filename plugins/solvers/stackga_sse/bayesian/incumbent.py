"""The best coverage so far, which the searches share."""

import math

from stackga.abilities import Stop
from stackga.arrays import Floats, Row
from stackga.targets import Targets
from stackga_sse.bayesian.drawing import Drawing
from stackga_sse.commitment import Commitment, commit_to_coverage


class Incumbent:
    def __init__(self, game: Targets, first: Commitment, stop: Stop, least: float = -math.inf):
        """Utilities of ``least`` or below are of no interest."""
        self.game, self.best, self.stop, self._least = game, first, stop, least
        self.programs = 0
        self.work = 0.0
        """A count that stands in for seconds, so that every machine takes the same path."""
        self._ceilings: dict[bytes, float] = {}

    @property
    def bar(self) -> float:
        """What a bound must exceed to be worth exploring."""
        return max(self.best.leader_utility + self.best.tolerance / 2, self._least)

    def offer(self, coverage: Floats, hope: float = 0.0) -> Commitment:
        """Polishes a coverage that comes within ``hope`` of the best."""
        found = commit_to_coverage(self.game, coverage)
        if found.leader_utility + hope > self.bar:
            self.settle(found.reply)
        self._keep(found)
        return found

    def settle(self, targets: Row) -> float:
        """Tries the best coverage that draws these attacks, and gives a ceiling on all that do."""
        key = targets.tobytes()
        if key not in self._ceilings:
            found, self._ceilings[key] = Drawing(self.game, targets).best(self.stop)
            self.count_program()
            if self._keep(found):
                self.settle(self.best.reply)
        return self._ceilings[key]

    def count_program(self) -> None:
        self.programs += 1
        attacks = self.game.attacker.covered.size
        self.work += 2e-3 + 8e-6 * attacks + 1e-8 * attacks**2

    def _keep(self, found: Commitment | None) -> bool:
        if found is None or found.leader_utility <= self.best.leader_utility + found.tolerance / 10:
            return False
        self.best = found
        return True
