"""Turns Ctrl-C, SIGTERM and SIGHUP into exceptions, raised where it is safe to clean up.

During a solve the first signal only asks searches to stop. That begins a wind-down, each step of
which is cut off at a set time after the signal.
"""

import copy
import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from stackga.core.basics.clock import clock
from stackga.core.basics.errors import Terminated, is_interruption

# Seconds after the signal.
PAYOFF_BY = 0.3
AUDIT_BY = 0.5
SOLVE_BY = 0.8
STUCK_BY = 1.0
RESCUE_BY = 1.05
EXPLAIN_BY = 1.3
_INSIST_AFTER = 2.0

RESULT_NOTE = "The best answer so far is this exception's `result`, as in sys.last_value.result."

_LEAST_STEP_SECONDS = 0.1
_CUT_AGAIN_SECONDS = 0.3
SIGNALS: dict[int, Any] = {
    getattr(signal, name): signal.default_int_handler if name == "SIGINT" else signal.SIG_DFL
    for name in ("SIGINT", "SIGTERM", "SIGHUP")
    if hasattr(signal, name)
}
"""Each with the handler that it has unless a program sets its own."""


class _WindDown:
    def __init__(self, interruption: BaseException) -> None:
        self.interruption = interruption
        self.is_cutting = False
        self._began = time.monotonic()
        self._ended = threading.Event()
        self._timer = threading.Thread(target=self._keep_time, daemon=True)

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def is_cut_due(self) -> bool:
        is_stuck = _main.is_solving and self.elapsed() > PAYOFF_BY and _main.is_payoff_stuck()
        return is_stuck or self.elapsed() >= _main.cutoff

    def start(self) -> None:
        _main.wind_down = self
        self._timer.start()

    def end(self) -> None:
        self._ended.set()
        self._timer.join()
        _main.wind_down = None

    def _keep_time(self) -> None:
        """Cuts a step off by a signal, since that also wakes a thread that sleeps or waits."""
        ours = [number for number in SIGNALS if signal.getsignal(number) is _interrupt]
        while ours and not self._ended.wait(0.02):
            if self.is_cut_due():
                self.is_cutting = True
                signal_main_thread(ours[0])
                cutoff, again = _main.cutoff, self.elapsed() + _CUT_AGAIN_SECONDS
                while _main.cutoff == cutoff and self.elapsed() < again:
                    if self._ended.wait(0.02):
                        return


class _Main:
    """Only the main thread changes this. Any thread may read it."""

    depth = 0
    is_solving = False
    wind_down: _WindDown | None = None
    cutoff = math.inf
    is_payoff_stuck: Callable[[], bool]


class _ThisThread(threading.local):
    depth = 0
    held: BaseException | None = None
    heard: BaseException | None = None
    has_respite = False


_main, _thread = _Main(), _ThisThread()


@contextmanager
def interruptible() -> Iterator[None]:
    """Handles the signals, except those that the caller's program handles or ignores."""
    if not in_main():
        yield
        return
    taken = [each for each in SIGNALS if signal.getsignal(each) == SIGNALS[each]]
    _main.depth += 1
    try:
        for number in taken:
            signal.signal(number, _interrupt)
        yield
    finally:
        _main.depth -= 1
        if _main.wind_down and not _main.depth:
            _main.wind_down.end()
        for number in taken:
            if signal.getsignal(number) is _interrupt:
                signal.signal(number, SIGNALS[number])


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Holds one signal back until the block ends. A second gets through at once."""
    _thread.depth += 1
    try:
        yield
    finally:
        _thread.depth -= 1
        if not _thread.depth and _thread.held:
            interruption, _thread.held = _thread.held, None
            raise interruption


@contextmanager
def solving(is_payoff_stuck: Callable[[], bool]) -> Iterator[None]:
    """For a whole solve. A signal asks searches to stop, and is raised only if they do not."""
    _thread.heard = None
    if not in_main():
        yield
        return
    if _main.wind_down:
        _main.wind_down.end()  # The caller has caught that one, and carries on.
    for number in SIGNALS:
        # A library that was imported since, as Polars does, may have told waits to outlast it.
        if signal.getsignal(number) is _interrupt:
            signal.signal(number, _interrupt)
    _main.is_solving, _main.cutoff, _main.is_payoff_stuck = True, SOLVE_BY, is_payoff_stuck
    try:
        yield
    finally:
        _main.is_solving, _main.cutoff = False, math.inf


def is_solving() -> bool:
    return _main.is_solving


def stop_requested() -> bool:
    """Whether a search should end now. Any thread may ask."""
    wind_down = _main.wind_down
    if not (wind_down and _main.is_solving):
        return _thread.held is not None
    _thread.heard = wind_down.interruption
    return not (_thread.has_respite and wind_down.elapsed() < AUDIT_BY)


def pending() -> BaseException | None:
    """The interruption that this thread's solve has to pass on."""
    if not in_main():
        return copy.copy(_thread.heard)
    return _main.wind_down.interruption if _main.wind_down else None


@contextmanager
def respite() -> Iterator[None]:
    """Lets a search that is worth finishing go on for a moment after the signal."""
    before, _thread.has_respite = _thread.has_respite, True
    try:
        yield
    finally:
        _thread.has_respite = before


@contextmanager
def cut_off(seconds: float) -> Iterator[None]:
    """In a wind-down, leaves the block in silence once ``seconds`` have passed since the signal."""
    if not (_main.wind_down and in_main()):
        yield
        return
    least = _main.wind_down.elapsed() + _LEAST_STEP_SECONDS
    try:
        _main.cutoff = max(seconds, least)
        yield
        _main.cutoff = math.inf
    except BaseException as error:
        _main.cutoff = math.inf
        if not is_interruption(error):
            raise


def wind_down(interruption: BaseException) -> None:
    """Takes charge of an interruption that was raised: nothing is cut until ``cut_off``."""
    if in_main() and _main.depth:
        _main.cutoff = math.inf
        if not _main.wind_down:
            _WindDown(interruption).start()


def is_past(seconds: float) -> bool:
    """Whether a wind-down has lasted this long."""
    return _main.wind_down is not None and _main.wind_down.elapsed() > seconds


def pass_on(interruption: BaseException) -> None:
    """Raises it, now or at the end of the ``uninterrupted`` block."""
    if not _thread.depth:
        raise interruption
    _thread.held = interruption


def carrying(interruption: BaseException, result: object) -> BaseException:
    """``interruption``, with what there is of an answer as its ``result``."""
    interruption.result = result  # type: ignore[attr-defined]
    if result is not None and RESULT_NOTE not in getattr(interruption, "__notes__", ()):
        interruption.add_note(RESULT_NOTE)
    return interruption


def signal_main_thread(number: int) -> None:
    """From any thread. It also wakes the main thread if that sleeps or waits."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, number)
    else:
        signal.raise_signal(number)


def _leave_to_parent() -> None:
    """In a forked child, as in a simulator's own pool, whose SIGTERM is none of the solve's."""
    for number in SIGNALS:
        if signal.getsignal(number) is _interrupt:
            signal.signal(number, SIGNALS[number])
            signal.set_wakeup_fd(-1)
    _main.is_solving, _main.wind_down = False, None


def in_main() -> bool:
    return threading.current_thread() is threading.main_thread()


def _interrupt(number: int, frame: FrameType | None) -> None:
    interruption = KeyboardInterrupt() if number == signal.SIGINT else Terminated(128 + number)
    if current := _main.wind_down:
        is_cut, current.is_cutting = current.is_cutting, False
        # In one of LLVM's callbacks an exception would be printed and lost. The timer tries again.
        in_compiler = frame is not None and "llvmlite" in frame.f_code.co_filename
        if is_cut and current.is_cut_due() and not in_compiler:
            pass_on(current.interruption)
        # Shells and wrappers send a signal twice, and so do impatient people.
        elif not is_cut and current.elapsed() > _INSIST_AFTER:
            raise interruption
    elif _main.is_solving:
        _WindDown(interruption).start()
    elif _thread.held:
        raise interruption
    else:
        pass_on(interruption)


clock.is_stop_requested = stop_requested
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
