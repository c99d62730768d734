"""Numba's compiler, with a cache wherever one can be written, and off every time limit."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from numba import njit
from numba.core import event

from stackga.core.basics.clock import clock

__all__ = ["compiled"]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """Compile a function with Numba, and cache it wherever a cache can be written.

    The time that compiling takes does not count against any time limit.

    Parameters
    ----------
    **options
        Those of ``numba.njit``.

    Returns
    -------
    callable
        A decorator.

    Examples
    --------
    >>> @compiled(nogil=True)
    ... def double(number):
    ...     return 2 * number
    """

    def decorate(function: Function) -> Function:
        try:
            kernel = njit(cache=True, **options)(function)
        except RuntimeError:  # A read-only install with no writable home has no cache folder.
            return njit(**options)(function)
        if cache := getattr(kernel, "_cache", None):
            cache.save_overload = partial(_try_to, cache.save_overload)
        return kernel

    return decorate


def _try_to(save: Callable[..., None], *arguments: Any) -> None:
    """A full disk or a spent quota shows only now, and Numba would let it end the solve."""
    with suppress(OSError):
        save(*arguments)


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


# Numba holds this lock while it compiles, and while it loads from its cache.
event.register("numba:compiler_lock", _Timer())
