"""Lists an attack's outcomes, for the questions that need more than their mean."""

from collections.abc import Iterator

import numpy as np

from stackga.arrays import Floats
from stackga_cbsg.stress import StressModel

_STRESSES_AT_ONCE = 1 << 20


def uncertain_count(chances: Floats) -> int:
    return int(((chances > 0) & (chances < 1)).sum())


def outcomes(model: StressModel, chances: Floats) -> Iterator[tuple[Floats, Floats]]:
    """In batches: each outcome's probability, and the stress that it adds at each bus."""
    uncertain = np.flatnonzero((chances > 0) & (chances < 1))
    sure = model.attack[chances == 1].sum(axis=0)
    count, size = 1 << len(uncertain), max(_STRESSES_AT_ONCE // len(sure), 1)
    for start in range(0, count, size):
        numbers = np.arange(start, min(start + size, count))
        successes = (numbers[:, None] >> np.arange(len(uncertain))) & 1
        odds = np.where(successes, chances[uncertain], 1 - chances[uncertain])
        yield odds.prod(axis=1), sure + successes.astype(float) @ model.attack[uncertain]
