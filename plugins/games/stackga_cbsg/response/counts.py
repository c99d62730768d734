"""How many of an attack's buses succeed, for each way of spending a budget."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np

from stackga.arrays import Floats

_MOST_STEPS = 128
_MOST_PATTERNS = 512


@lru_cache(maxsize=1024)
def patterns(steps: int, sure_level: int, buses: int) -> tuple[tuple[int, ...], ...] | None:
    """The ways to share ``steps`` among at most ``buses``, highest level first; None if many."""
    if steps > _MOST_STEPS:
        return None
    steps = min(steps, sure_level * buses)
    found = tuple(islice(_partitions(steps, sure_level, buses), _MOST_PATTERNS + 1))
    return found if len(found) <= _MOST_PATTERNS else None


@lru_cache(maxsize=1024)
def success_counts(steps: int, sure_level: int, buses: int) -> Floats | None:
    """For each of the ``patterns``, the chances of 0, 1, 2... successes."""
    listed = patterns(steps, sure_level, buses)
    if listed is None:
        return None
    table = np.zeros((len(listed), max(map(len, listed)) + 1))
    for line, pattern in zip(table, listed, strict=True):
        chances = np.ones(1)
        for level in pattern:
            chances = np.convolve(chances, [1 - level / sure_level, level / sure_level])
        line[: len(chances)] = chances
    return table


def _partitions(total: int, largest: int, parts: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
        return
    for first in range(min(total, largest), 0, -1):
        if first * parts < total:
            return
        for rest in _partitions(total - first, first, parts - 1):
            yield first, *rest
