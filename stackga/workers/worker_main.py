"""A worker process: reads tasks from standard input, and writes replies to standard output."""

import ctypes
import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import BinaryIO

import cloudpickle

from stackga.core.basics.errors import Terminated
from stackga.workers.interrupts import interruptible

_PR_SET_PDEATHSIG = 1


def main() -> None:
    if sys.platform == "linux":
        # Ends this process with its parent even in compiled code, where no thread gets a turn.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # The pipes are ours alone: what a user's code prints goes to standard error.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    while True:
        replies.write(_reply(tasks.get()))
        replies.flush()


def _listen(requests: BinaryIO, tasks: SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            tasks.put(pickle.load(requests))
    os._exit(0)


def _reply(task: bytes) -> bytes:
    """What the task gave, and whether it was interrupted. A task keeps its errors in its value."""
    try:
        function, *arguments = pickle.loads(task)
        with interruptible():
            reply = function(*arguments), False
    except (KeyboardInterrupt, Terminated) as interruption:
        reply = getattr(interruption, "outcome", None), True
    return bytes(cloudpickle.dumps(reply))


if __name__ == "__main__":
    main()
