"""Turns Ctrl-C and SIGTERM into exceptions, raised where it is safe to clean up."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_DEFAULTS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


class Terminated(SystemExit):
    """SIGTERM arrived. Left uncaught, it ends the program as the signal would have."""


class _Held(threading.local):
    depth = 0
    interruption: BaseException | None = None


_held = _Held()


@contextmanager
def interruptible() -> Iterator[None]:
    """Handles both signals, unless the caller's program has handlers of its own."""
    in_main = threading.current_thread() is threading.main_thread()
    taken = [each for each in _DEFAULTS if in_main and signal.getsignal(each) == _DEFAULTS[each]]
    for number in taken:
        signal.signal(number, _interrupt)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, _DEFAULTS[number])


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Holds one signal back until the block ends. A second gets through at once."""
    _held.depth += 1
    try:
        yield
    finally:
        _held.depth -= 1
        if not _held.depth and _held.interruption:
            interruption, _held.interruption = _held.interruption, None
            raise interruption


def stop_requested() -> bool:
    """Whether an interruption is being held back."""
    return _held.interruption is not None


def is_interruption(error: BaseException | None) -> bool:
    """Compiled code may wrap the interruption in an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt | Terminated):
        error = error.__cause__
    return error is not None


def _interrupt(number: int, frame: FrameType | None) -> None:
    interruption = KeyboardInterrupt() if number == signal.SIGINT else Terminated(128 + number)
    if _held.depth and not _held.interruption:
        _held.interruption = interruption
    else:
        raise interruption
