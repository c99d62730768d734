"""Numba's compiler, with a cache wherever one can be written, and off every time limit."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from numba import njit

from stackga.provenance import kernels  # noqa: F401  It keeps the cache fresh, and times compiling.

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
