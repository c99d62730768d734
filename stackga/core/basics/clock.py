"""What a time limit must know of the world. The code that compiles and hears signals sets it."""

import time
from collections.abc import Callable


class Clock:
    compiled_seconds = 0.0
    """How long this process has spent compiling, which no time limit is charged for."""
    is_compiling = False
    is_stop_requested: Callable[[], bool] = staticmethod(lambda: False)

    def now(self) -> float:
        """A reading that leaves out the finished compilations."""
        return time.perf_counter() - self.compiled_seconds


clock = Clock()
