"""A quick way to keep DEAP's generator as it was."""

import random
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def python_state_kept() -> Iterator[None]:
    """Undoes whatever is drawn within it from ``random``."""
    state = random.getstate()
    try:
        yield
    finally:
        random.setstate(state)
