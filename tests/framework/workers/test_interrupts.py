import signal

import pytest

from stackga.core.basics.errors import Terminated, is_interruption
from stackga.workers.interrupts import interruptible, uninterrupted


def signals_in_a_block(count, done):
    with interruptible(), uninterrupted():
        for _ in range(count):
            signal.raise_signal(signal.SIGTERM)
            done.append(True)


@pytest.mark.parametrize("count", [1, 2])
def test_one_signal_waits_for_the_block_and_a_second_does_not(count):
    done = []
    with pytest.raises(Terminated):
        signals_in_a_block(count, done)
    assert done == [True]
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_the_callers_own_handler_stays():
    heard = []
    usual = signal.signal(signal.SIGTERM, lambda *_: heard.append(True))
    try:
        signals_in_a_block(2, [])
    finally:
        signal.signal(signal.SIGTERM, usual)
    assert heard == [True, True]


def test_a_wrapped_interruption_counts():
    error = SystemError()
    assert not is_interruption(error)
    error.__cause__ = KeyboardInterrupt()
    assert is_interruption(error)
