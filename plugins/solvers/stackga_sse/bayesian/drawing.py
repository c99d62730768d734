"""The coverages under which each type attacks a given target."""

import numpy as np
from scipy import sparse

from stackga.abilities import Stop
from stackga.arrays import Row
from stackga.mixing import maximise_chances
from stackga.targets import Targets
from stackga_sse.commitment import Commitment, commit_to_coverage


class Drawing:
    def __init__(self, game: Targets, targets: Row) -> None:
        self._game, (types, size) = game, game.attacker.covered.shape
        attacks = np.arange(types), targets
        self._bases = game.priors * game.defender.uncovered[attacks]
        self._gains = np.zeros(size)
        np.add.at(self._gains, targets, game.priors * game.defender.gain[attacks])
        everywhere = sparse.vstack([sparse.diags_array(gain) for gain in game.attacker.gain], "csr")
        chosen = np.repeat(np.ravel_multi_index(attacks, (types, size)), size)
        worth = game.attacker.uncovered.ravel()
        self._rows = sparse.vstack([everywhere - everywhere[chosen], np.ones((1, size))])
        self._limits = np.append(worth[chosen] - worth, game.resources)
        self._error = 1e-15 * game.priors @ abs(game.defender.uncovered[attacks])

    def best(self, stop: Stop) -> tuple[Commitment | None, float]:
        """The best of them, and a ceiling on them all."""
        found = maximise_chances(self._gains, self._rows, self._limits, stop)
        ceiling = float(self._bases.sum() + self._error + found.bound)
        return None if found.point is None else commit_to_coverage(self._game, found.point), ceiling

    def cheapest(self, utility: float, stop: Stop) -> Commitment | None:
        rows = sparse.vstack([self._rows, -self._gains[None]])
        limits = np.append(self._limits, self._bases.sum() - utility)
        found = maximise_chances(-np.ones(len(self._gains)), rows, limits, stop)
        return None if found.point is None else commit_to_coverage(self._game, found.point)
