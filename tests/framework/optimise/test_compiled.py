import time
from dataclasses import replace

from numba.extending import overload

from stackga.abilities import Stop
from stackga.optimise.compiled import compiled


def test_compiling_is_not_charged_to_a_time_limit(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def slow_to_compile(): ...

    @overload(slow_to_compile)
    def _():
        now[0] += 100
        return lambda: 1

    stop = Stop.after(10)
    # A function without a file cannot be cached, as in a read-only install.
    assert compiled()(eval("lambda: slow_to_compile()", locals()))() == 1
    now[0] += 4
    assert now[0] > stop.deadline
    assert round(stop.seconds_left()) == round(replace(stop, gap=0.1).seconds_left()) == 6
    assert round(Stop(now[0] + 1).seconds_left()) == 1
