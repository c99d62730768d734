"""Estimates over the outcomes of an attack, for those too many to sum."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from stackga.arrays import Floats
from stackga_cbsg.stress import COLLAPSE, StressModel

REPLICATES = 8
POINTS = 512
_MOST_DIMENSIONS = 21201  # SciPy's Sobol' sequence has no more.


def estimate(model: StressModel, shares: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """One attack's expected index under each defence, and the standard errors."""
    bases = model.compensated(shares)
    means = [
        [
            model.rows(base + added).max(axis=1).clip(model.nominal_index, COLLAPSE).mean()
            for base in bases
        ]
        for added in (outcomes @ model.attack for outcomes in sampled_outcomes(chances))
    ]
    return np.mean(means, axis=0), np.std(means, axis=0, ddof=1) / np.sqrt(REPLICATES)


def sampled_outcomes(chances: Floats) -> Iterator[Floats]:
    """Which targets succeed, as 0 or 1 for each point of each replicate.

    Every pair meets the same points, so differences between pairs are not noise.
    """
    for points in _common_points(len(chances)):
        yield (points < chances).astype(float)


@lru_cache(maxsize=1)
def _common_points(targets: int) -> list[Floats]:
    from scipy.stats import qmc  # Slow to import, and rarely needed.

    rng = np.random.default_rng(0)
    sizes = np.diff([*range(0, targets, _MOST_DIMENSIONS), targets])
    return [
        np.hstack([qmc.Sobol(int(size), rng=rng).random(POINTS) for size in sizes])
        for _ in range(REPLICATES)
    ]
