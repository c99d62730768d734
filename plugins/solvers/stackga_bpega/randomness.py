"""DEAP's operators draw from the global generators, so a run borrows those and gives them back."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from stackga import InputError
from stackga.random_state import random_state_kept

# Threads share the global generators, so their runs take turns.
_TURN = threading.RLock()


@contextmanager
def seeded(seed: int) -> Iterator[np.random.Generator]:
    """Seeds the global generators for a while, and gives a private one too."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"A seed must be a whole number, 0 or more, not {seed!r}.")
    rng = np.random.default_rng(seed)
    with _TURN, random_state_kept():
        random.seed(int(rng.integers(1 << 62)))
        np.random.seed(rng.integers(1 << 32))
        yield rng


@contextmanager
def python_state_kept() -> Iterator[None]:
    """Undoes whatever is drawn within it from ``random``."""
    state = random.getstate()
    try:
        yield
    finally:
        random.setstate(state)
