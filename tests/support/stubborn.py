"""A user's own solvers, which know nothing of interrupts. Each is sent SIGNAL once it has begun."""

import hashlib
import os
import signal
import threading
import time
from pathlib import Path

import numpy as np

import stackga
from stackga.abilities import Stop
from stackga.evaluation import Evaluator

GATE = np.array([1, 0])


def interrupt():
    signal.raise_signal(getattr(signal, os.environ.get("SIGNAL", "SIGINT")))


class Sleeper(stackga.Solver):
    def solve(self, game, seed=0, observer=None):
        observer.on_step(0, {"score": 1})
        observer.on_incumbent(7, GATE)
        interrupt()
        time.sleep(600)


class Silent(stackga.Solver):
    """Tells its observer nothing, but has tried two strategies."""

    def solve(self, game, seed=0, observer=None):
        evaluator = Evaluator(game)
        for row in (GATE, 1 - GATE):
            evaluator.best_response(row)
        interrupt()
        while True:
            pass


class Empty(stackga.Solver):
    def solve(self, game, seed=0, observer=None):
        interrupt()
        time.sleep(600)


class Compiled(stackga.Solver):
    """Is in one call of C, where Python runs no signal handler."""

    def solve(self, game, seed=0, observer=None):
        observer.on_incumbent(7, GATE)
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGTERM]).start()
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)


class Polite(stackga.Solver):
    """Polls in a thread of its own, and has a ceiling."""

    def solve(self, game, seed=0, observer=None):
        def search():
            while Stop().seconds_left():
                time.sleep(0.001)

        evaluator, thread = Evaluator(game), threading.Thread(target=search, daemon=True)
        thread.start()
        interrupt()
        interrupt()
        thread.join()
        return evaluator.result(self, seed, GATE, evaluator.audit(GATE)[0], ceiling=-1)


class Waiter(stackga.Solver):
    """Leaves the signal to others."""

    def solve(self, game, seed=0, observer=None):
        observer.on_incumbent(7, GATE)
        Path(f"waiting-{seed}").touch()
        time.sleep(600)
