"""Any targets game: the MILP proposes who attacks what, and a tight LP then sets the coverage.

The MILP's tolerances are too loose to trust its own coverage. A proposal that falls short of the
MILP's bound is excluded, and the search goes on.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from stackga import Observer
from stackga.abilities import Stop
from stackga.arrays import Floats, Row
from stackga.targets import Targets
from stackga_sse.commitment import Commitment, Solution, commit_to_coverage, tolerance
from stackga_sse.linear import Unsolved, maximise
from stackga_sse.milp import AttackProgram
from stackga_sse.origami import Pouring

_MOST_PROPOSALS = 50
_PROOF = 1e-9
"""The gap that counts as closed, as a share of the range of the defender's payoffs."""
_SAME_COVERAGE = 1e-6


def solve_bayesian(game: Targets, stop: Stop, observer: Observer) -> Solution:
    search, proven = _Search(game, stop, observer), False
    with suppress(Unsolved):
        proven = search.raise_utility() and search.lower_cost()
    return Solution(search.best, search.ceiling, proven, "milp", search.programs)


class _Search:
    def __init__(self, game: Targets, stop: Stop, observer: Observer) -> None:
        self._game, self._stop, self._observer = game, stop, observer
        payoffs = np.array([game.defender.covered, game.defender.uncovered])
        self._tie = tolerance(payoffs)
        self._gap = max(self._tie, _PROOF * np.ptp(payoffs))
        self.best = max(_first_guesses(game), key=lambda each: each.leader_utility)
        self.ceiling = float(game.priors @ payoffs.max(axis=(0, 2)))
        self.programs = 0

    def raise_utility(self) -> bool:
        """Whether the best utility was proven."""
        program, excluded = AttackProgram(self._game), -np.inf
        for _ in range(_MOST_PROPOSALS):
            self._observer.on_progress(self.programs, None, "programs")
            attacks = program.best(self._stop)
            self.programs += 1
            self.ceiling = min(self.ceiling, max(attacks.bound, excluded))
            if attacks.targets is not None:
                found, promised = _Drawing(self._game, attacks.targets).best()
                excluded = max(excluded, promised)
                if found and found.leader_utility > self.best.leader_utility:
                    self.best = found
            secured = self.best.leader_utility
            self._observer.on_step(self.programs, {"secured": secured, "ceiling": self.ceiling})
            if self.ceiling <= secured + self._gap:
                return True
            if attacks.targets is None or not attacks.complete:
                break
            program.exclude(attacks.targets)
        return False

    def lower_cost(self) -> bool:
        """Whether no coverage that is as good was proven to take fewer resources."""
        program, utility = AttackProgram(self._game), self.best.leader_utility
        for _ in range(_MOST_PROPOSALS):
            attacks = program.cheapest(utility - self._tie, self._stop)
            self.programs += 1
            if attacks.targets is not None:
                found = _Drawing(self._game, attacks.targets).cheapest(utility)
                as_good = found and found.leader_utility >= utility - self._tie
                if found and as_good and self._beats_on_cost(found.chances.sum()):
                    self.best = found
            if not self._beats_on_cost(attacks.bound):
                return True
            if attacks.targets is None or not attacks.complete:
                break
            program.exclude(attacks.targets)
        return False

    def _beats_on_cost(self, coverage: float) -> bool:
        return coverage < self.best.chances.sum() - _SAME_COVERAGE


def _first_guesses(game: Targets) -> list[Commitment]:
    """No coverage, and each type held as low as it can be: answers for when time runs out."""
    kinds = range(len(game.priors))
    pourings = [Pouring(game.attacker.of_type(kind), game.resources) for kind in kinds]
    coverages = [each.coverage(each.lowest) for each in pourings]
    return [commit_to_coverage(game, each) for each in [0 * coverages[0], *coverages]]


class _Drawing:
    """The coverages under which each type attacks a given target."""

    def __init__(self, game: Targets, targets: Row) -> None:
        self._game = game
        types, size = game.attacker.covered.shape
        attacks = np.arange(types), targets
        self._base = game.priors @ game.defender.uncovered[attacks]
        self._gains = np.zeros(size)
        np.add.at(self._gains, targets, game.priors * game.defender.gain[attacks])
        everywhere = sparse.vstack([sparse.diags_array(gain) for gain in game.attacker.gain], "csr")
        chosen = np.repeat(np.ravel_multi_index(attacks, (types, size)), size)
        worth = game.attacker.uncovered.ravel()
        self._rows = sparse.vstack([everywhere - everywhere[chosen], np.ones((1, size))])
        self._limits = np.append(worth[chosen] - worth, game.resources)

    def best(self) -> tuple[Commitment | None, float]:
        """The best of them, and what the LP says that it secures."""
        coverage = self._solve(self._gains, self._rows, self._limits)
        if coverage is None:
            return None, -np.inf
        return commit_to_coverage(self._game, coverage), float(self._base + self._gains @ coverage)

    def cheapest(self, utility: float) -> Commitment | None:
        rows = sparse.vstack([self._rows, -self._gains[None]])
        limits = np.append(self._limits, self._base - utility)
        coverage = self._solve(-np.ones(len(self._gains)), rows, limits)
        return None if coverage is None else commit_to_coverage(self._game, coverage)

    @staticmethod
    def _solve(gains: Floats, rows: Any, limits: Floats) -> Floats | None:
        # No deadline: this is quick, and it is what makes use of a MILP that ran out of time.
        optimum = maximise(gains, rows, limits, Stop())
        return None if optimum is None else optimum.point
