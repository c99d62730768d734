"""A bound and a coverage for a quantal attacker, both exact as he becomes rational.

He all but never picks a target whose appeal is well below the highest, and ORIGAMI says how low
the highest can be held. No odds are worked out, so this holds where rounding would swamp them.
"""

import numpy as np

from stackga.arrays import Floats
from stackga.targets import QuantalTargets, Stakes
from stackga_sse.origami import Pouring

_FAR_BELOW = 50.0
"""A target whose appeal is this much below another's has e⁻⁵⁰ of its odds."""
_ROUNDING = 1e-14


def ceiling_and_coverage(game: QuantalTargets) -> tuple[float, Floats]:
    """No coverage earns more than the ceiling. Under this one, a single target stands out."""
    defender, resources = game.targets.defender.of_type(0), game.targets.resources
    appeal, deters = game.uncovered_appeal, game.deterrence > 0
    pouring = Pouring(Stakes(appeal - game.deterrence, appeal), resources)
    margin = _FAR_BELOW + _ROUNDING * (abs(appeal).max() + game.deterrence.max())
    # The most cover that each target can have while it still draws attacks.
    spare = np.clip(resources - pouring.spent(appeal + margin), 0, 1)
    most = np.where(deters, pouring.coverage(pouring.lowest - margin), spare)
    utilities = np.where(appeal + margin >= pouring.lowest, defender.at(most), -np.inf)
    target, best = utilities.argmax(), utilities.max()
    strays = len(appeal) * np.exp(-_FAR_BELOW) * (defender.covered.max() - best)

    if deters[target]:
        coverage = pouring.coverage(pouring.lowest)
        coverage[target] = pouring.coverage(pouring.lowest + margin)[target]
    else:
        coverage = pouring.coverage(max(appeal[target] - margin, pouring.lowest))
        coverage[target] = np.clip(resources - coverage.sum(), 0, 1)
    if coverage.sum() > resources:
        coverage *= resources / coverage.sum()
    return float(best + strays), coverage
