"""A worker process: reads its caller's messages on standard input, and answers on the output.

The caller sends a Parcel, then pickled tasks, and None to ask it to stop. It answers each parcel
and task with pickled bytes. Any other message from it tells how far the task has come.
"""

import ctypes
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NamedTuple

import cloudpickle

from stackga.core.basics.clock import clock
from stackga.core.basics.errors import InputError, Terminated
from stackga.workers.interrupts import interruptible, signal_main_thread
from stackga.workers.parcel import Parcel
from stackga.workers.pickling import unpickled

_PR_SET_PDEATHSIG = 1
_PULSE_SECONDS = 0.25


class Post(NamedTuple):
    """A task's first argument."""

    value: Any
    """What the parcel held."""
    parcel: Parcel
    report: Callable[[int], None]
    """Tells the caller how far the task has come, and so that it is not stuck."""


class _Worker:
    def __init__(self) -> None:
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        self._tasks: SimpleQueue[Parcel | bytes] = SimpleQueue()
        self._writing = threading.RLock()
        self._is_asked_to_stop = False
        self._post: Post | Exception = InputError("A worker was given a task before its parcel.")

    def serve(self) -> None:
        for work in (self._listen, self._pulse):
            threading.Thread(target=work, daemon=True).start()
        while True:
            self._send(cloudpickle.dumps(self._answer(self._tasks.get())))

    def let_go_of_the_pipes(self) -> None:
        """In a forked child. If it kept them, the caller would not see this worker die."""
        for pipe in (self._requests, self._replies):
            os.dup2(0, pipe.fileno(), inheritable=False)

    def _listen(self) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                message = pickle.load(self._requests)
                if message is None:
                    self._is_asked_to_stop = True
                    signal_main_thread(signal.SIGINT)
                else:
                    self._tasks.put(message)
        os._exit(0)  # The pipe closes when the caller ends, however it ends.

    def _pulse(self) -> None:
        """Compiling takes long, and is no hang."""
        while not threading.Event().wait(_PULSE_SECONDS):
            if clock.is_compiling:
                self._send(None)

    def _send(self, message: bytes | int | None) -> None:
        with self._writing:
            self._replies.write(pickle.dumps(message))
            self._replies.flush()

    def _answer(self, message: Parcel | bytes) -> Any:
        """What the task gives or raises. After an interrupt, the ``outcome`` that it carries."""
        try:
            with interruptible():
                if isinstance(message, Parcel):
                    return self._open(message)
                if isinstance(self._post, Exception):
                    return self._post
                function, *arguments = unpickled(message)
                return function(self._post, *arguments)
        except (KeyboardInterrupt, Terminated) as interruption:
            if not self._is_asked_to_stop:
                os._exit(1)  # Someone else has ended it, so the task goes to a new process.
            return Interrupted(getattr(interruption, "outcome", None))
        except Exception as error:
            return portable(error)

    def _open(self, parcel: Parcel) -> None:
        try:
            self._post = Post(parcel.open(), parcel, self._send)
        except (Exception, SystemExit) as error:
            self._post = InputError(
                f"A worker cannot load your code: {type(error).__name__}: {error}"
            )


class Interrupted(NamedTuple):
    outcome: Any


def portable(error: BaseException) -> BaseException:
    """The error with its traceback as a note; a RuntimeError if it does not survive pickling."""
    copy: BaseException = RuntimeError("".join(traceback.format_exception_only(error)).strip())
    with suppress(Exception):
        restored = pickle.loads(cloudpickle.dumps(error))
        copy = restored if str(restored) == str(error) else copy
    if not isinstance(copy, InputError):
        copy.add_note(f"In a worker:\n{''.join(traceback.format_tb(error.__traceback__)).rstrip()}")
    return copy


def main() -> None:
    if sys.platform == "linux":
        # Ends this process with its parent even in compiled code, where no thread gets a turn.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    worker = _Worker()
    # The pipes are ours alone: what a user's code prints goes to standard error.
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=worker.let_go_of_the_pipes)
    with suppress(KeyboardInterrupt):  # It was asked to stop between two tasks.
        worker.serve()
    os._exit(0)
