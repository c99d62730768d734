"""Ends a payoff that is still running well after the time limit."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import update_wrapper
from typing import Any

from stackga.core.abilities import Stop
from stackga.core.basics.clock import clock
from stackga.core.basics.errors import WorkerError, warn
from stackga.workers.interrupts import PAYOFF_BY, in_main, signal_main_thread
from stackga.workers.process import descendants, end_all

IF_SLOW = "If it is only slow, raise solver.time_limit."
LOOK_SECONDS = 0.1
_LEAST_PATIENCE = 1.0
_FIRST_PATIENCE = 5.0  # A first payoff may import, compile, or wait for a licence.
_TIMES_THE_SLOWEST = 3


class Overdue(BaseException):
    """Raised within a payoff. It is no ``Exception``, so that a simulator does not swallow it."""


class HangWatch:
    """One serves a solve and all the solves within it."""

    def __init__(self) -> None:
        self.limit = Stop()
        """The time limit of the innermost solve that has one."""
        self.slowest = 0.0
        """The most seconds that one call of the game has taken; 0 until one has ended."""
        self.began: float | None = None
        """When this process began the call of a user's game that it is in, by ``clock.now``."""
        self.report = ""
        """Names the payoffs that were given up. While it does, no more are asked for."""
        self._is_watching = False

    def patience(self, is_warm: bool) -> float:
        """How long a call may have run, once the time is up."""
        least = _LEAST_PATIENCE if is_warm else _FIRST_PATIENCE
        return max(least, _TIMES_THE_SLOWEST * self.slowest)

    def is_stuck(self) -> bool:
        """Whether the call that this process is in has outlasted what an interrupt allows."""
        began = self.began
        return began is not None and clock.now() - began > PAYOFF_BY

    def timed(self, payoff: Callable[..., Any]) -> Callable[..., Any]:
        """For a payoff function that is called outside any solve."""

        def call(*rows: Any, **more: Any) -> Any:
            began = self.began = clock.now()
            try:
                return payoff(*rows, **more)
            except Overdue:
                raise WorkerError(
                    f"A payoff was still running after the time limit. {IF_SLOW}"
                ) from None
            finally:
                self.began, self.slowest = None, max(self.slowest, clock.now() - began)

        return update_wrapper(call, getattr(payoff, "func", payoff))

    def give_up(self, pairs: list[str], is_interrupted: bool) -> None:
        named, when = (
            " and of ".join(pairs[:2]),
            "at the interrupt" if is_interrupted else "after the time limit",
        )
        self.report = f"The payoff of {named} was still running {when}, and was stopped."
        warn(self.report)

    @contextmanager
    def limited(self, seconds: float | None, is_users: bool) -> Iterator[None]:
        """With ``is_users``, a thread watches the payoffs that run in this process."""
        outer = self.limit
        self.limit = outer if seconds is None else Stop.after(seconds)
        try:
            if seconds is None or not is_users or self._is_watching or not _has_alarm():
                yield
            else:
                with self._watched():
                    yield
        finally:
            self.limit = outer

    @contextmanager
    def _watched(self) -> Iterator[None]:
        ended, earlier = threading.Event(), descendants(os.getpid())
        thread = threading.Thread(target=self._watch, args=(ended, earlier), daemon=True)
        signal.signal(signal.SIGALRM, self._cut)
        self._is_watching = True
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            self._is_watching = False
            if signal.getsignal(signal.SIGALRM) == self._cut:  # Or the simulator has taken it.
                signal.signal(signal.SIGALRM, signal.SIG_DFL)

    def _watch(self, ended: threading.Event, earlier: list[Any]) -> None:
        while not ended.wait(LOOK_SECONDS):
            if self._is_overdue():
                # Listed first, since the simulator may orphan some as it unwinds.
                programs = [each for each in descendants(os.getpid()) if each not in earlier]
                signal_main_thread(signal.SIGALRM)
                end_all(programs)  # A wait in C, as in os.system, ends only with its program.

    def _cut(self, *_: Any) -> None:
        if self._is_overdue():
            raise Overdue

    def _is_overdue(self) -> bool:
        began = self.began
        if began is None or clock.is_compiling or self.limit.seconds_left():
            return False
        return clock.now() - began > self.patience(self.slowest > 0)


def _has_alarm() -> bool:
    """Windows has none, and a program's own use of it is left alone."""
    is_there = hasattr(signal, "SIGALRM") and in_main()
    return is_there and signal.getsignal(signal.SIGALRM) is signal.SIG_DFL
