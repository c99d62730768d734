"""Numba's compiler, with a cache wherever one can be written."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """A decorator that takes ``numba.njit``'s options."""

    def decorate(function: Function) -> Function:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # A read-only install with no writable home has no cache folder.
            return njit(**options)(function)

    return decorate
