"""Libraries such as DEAP draw from the global generators, so a run borrows those."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from stackga.core.basics.errors import InputError
from stackga.core.basics.random_state import random_state_kept

# Threads share the global generators, so their runs take turns.
_TURN = threading.RLock()


@contextmanager
def seeded(seed: int) -> Iterator[np.random.Generator]:
    """Seeds ``random`` and ``numpy.random`` for a while, and then sets them back.

    Parameters
    ----------
    seed : int
        The seed of the solve.

    Yields
    ------
    numpy.random.Generator
        A private generator that follows from the seed too.

    Raises
    ------
    InputError
        If the seed is not a whole number, 0 or more.

    Examples
    --------
    >>> with seeded(3):
    ...     first = random.random()
    >>> with seeded(3):
    ...     random.random() == first
    True
    """
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"A seed must be a whole number, 0 or more, not {seed!r}.")
    rng = np.random.default_rng(seed)
    with _TURN, random_state_kept():
        random.seed(int(rng.integers(1 << 62)))
        np.random.seed(rng.integers(1 << 32))
        yield rng
