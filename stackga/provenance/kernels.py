"""Importing this keeps Numba from loading a stale kernel of the user's, and times its compiler."""

import threading
import time
from typing import Any

from numba.core import caching, event

from stackga.core.basics.clock import clock
from stackga.provenance.digests import variable_digests
from stackga.provenance.ownership import is_users
from stackga.provenance.reach import Reach


def _index_key(cache: Any, *signature: Any, numbas: Any = caching.Cache._index_key) -> Any:
    """Numba's key for a kernel of the user's, with the values that compiling would freeze in it.

    Numba checks only the kernel's own file, and imports its module under the name that it had.
    """
    function, key = cache._py_func, numbas(cache, *signature)
    if not is_users(function.__module__):
        return key
    return *key, function.__module__, str(variable_digests(Reach(function)))


class _Timer(event.Listener):
    """Compilations nest and overlap, and the clock stands still while there is at least one."""

    def __init__(self) -> None:
        self._lock, self._depth, self._since = threading.Lock(), 0, 0.0

    def on_start(self, _: Any) -> None:
        with self._lock:
            if not self._depth:
                self._since, clock.is_compiling = time.monotonic(), True
            self._depth += 1

    def on_end(self, _: Any) -> None:
        with self._lock:
            # A compilation that was under way before anyone listened has no start.
            if self._depth == 1:
                clock.compiled_seconds += time.monotonic() - self._since
                clock.is_compiling = False
            self._depth = max(self._depth - 1, 0)


caching.Cache._index_key = _index_key
# Numba holds this lock while it compiles, and while it loads from its cache.
event.register("numba:compiler_lock", _Timer())
