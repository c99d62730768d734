"""The last resort for a solve that no signal reaches, as inside a library's compiled code."""

import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stackga.workers.interrupts import SIGNALS, STUCK_BY, is_solving


@contextmanager
def watchdog(give_up: Callable[[], None]) -> Iterator[None]:
    """If the main thread solves on after a signal, calls ``give_up``, which ends the process."""
    # Python runs a handler only in the main thread, but writes to this socket at once.
    bell, ear = socket.socketpair()
    ended = threading.Event()

    def watch() -> None:
        while number := ear.recv(1):
            if number[0] in SIGNALS and not ended.wait(STUCK_BY) and is_solving():
                give_up()

    bell.setblocking(False)
    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    before = signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
    try:
        yield
    finally:
        signal.set_wakeup_fd(before)
        ended.set()
        bell.shutdown(socket.SHUT_WR)
        thread.join()
        bell.close()
        ear.close()
