"""Counts the time that this process has spent compiling, which no time limit is charged for."""

import threading
import time


class CompileClock:
    """Compilations nest and overlap; it runs while there is at least one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth, self._since, self._total = 0, 0.0, 0.0

    def start(self) -> None:
        with self._lock:
            self._since = self._since if self._depth else time.monotonic()
            self._depth += 1

    def stop(self) -> None:
        with self._lock:
            # A compilation that was under way before anyone listened has no start.
            if self._depth == 1:
                self._total += time.monotonic() - self._since
            self._depth = max(self._depth - 1, 0)

    def seconds(self) -> float:
        return self._total


compile_clock = CompileClock()
