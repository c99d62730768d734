"""Hypothesis strategies that damage a good file, and caps on what reading it may take."""

import re
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

from hypothesis import strategies as st

MOST_CPU_SECONDS = 20
MOST_BYTES = 2 << 30

NUMBERS = "0 1 -1 2 3 4 0.5 1e308 -1e308 1e-320 1e999 1e15 99999999 nan Inf 1,234 1/0 ٣ ² 0x1"
OPERATORS = "+ - * / ^ .* ./ .^ : == < & | && ||"
SIGNS = [*"\"'{}[](),;:=#%&*!|\\/-+.~ \t\n\r\0\x1a\x85\ufeff", "", "9" * 5000, "[" * 500, "ü"]
_PIECE = re.compile(rb"[\w.]+|.", re.DOTALL)


@st.composite
def damaged(draw, sample, words=()):
    """The sample after a few edits, by words, lines or bytes."""
    pieces = _PIECE.findall(sample)
    numbers = [at for at, piece in enumerate(pieces) if piece[:1].isdigit()] or [0]
    number = st.sampled_from(NUMBERS.split()).map(str.encode)
    scrap = st.sampled_from([*SIGNS, *words]).map(str.encode) | st.sampled_from(pieces[:])
    scrap |= number | st.binary(min_size=1, max_size=3)
    places = draw(st.randoms(use_true_random=True))  # Hypothesis itself favours the first lines.
    for _ in range(draw(st.integers(1, 4))):
        kind, at = draw(st.integers(0, 6)), places.randrange(len(pieces))
        if kind < 2:
            pieces[places.choice(numbers)] = draw(number)
        elif kind < 5:
            pieces[at] = draw(scrap) + pieces[at] * (kind == 4)
        else:
            span = pieces[at : at + draw(st.sampled_from([2, 5, 30, 10**6]))]
            copies = draw(st.sampled_from([0, 0, 2, 200]))
            pieces[at : at + len(span)] = [b"".join(span) * copies] + [b""] * (len(span) - 1)
    return b"".join(pieces)[:1_000_000]


def matlab_statements(functions):
    """Well-formed statements, which damage alone seldom makes."""
    atom = st.sampled_from(
        [*NUMBERS.split()[:15], "[]", "x", "mpc", "mpc.bus", "mpc.gen", "'a'", "end", ":", "true"]
    )

    def grown(part):
        parts = st.lists(part, max_size=4).map(", ".join)
        operator = st.sampled_from(OPERATORS.split())
        return st.one_of(
            st.builds("({} {} {})".format, part, operator, part),
            st.builds("{}({})".format, st.sampled_from([*functions, "x", "mpc.bus"]), parts),
            st.builds("[{}; {}]".format, parts, parts),
            st.builds(str.format, st.sampled_from(["{}'", "-{}", "~{}", "[{}]"]), part),
        )

    value = st.recursive(atom, grown, max_leaves=5)
    forms = ["x = {}", "mpc = {}", "x({}) = {}", "mpc.bus({}, {}) = {}", "mpc.gen(:, {}) = []"]
    forms += ["[x, mpc.gen] = {}", "mpc.switch = {}", "x.a = {}", "mpc.branch *= {}", "x = {}"]
    forms += ["if {}, x = {}; end", "for k = {}, x = {}; end", "mpc.branch_g = {}"]
    statement = st.builds(str.format, st.sampled_from(forms), value, value, value)
    return st.lists(statement, min_size=1, max_size=3).map(";\n".join)


class OverrunError(BaseException):
    """No reader's own handler catches it."""


@contextmanager
def capped():
    """The time is the process's own, so a busy machine changes nothing."""
    if sys.platform != "linux":
        yield
        return
    import resource

    def overrun(*_):
        raise OverrunError(f"more than {MOST_CPU_SECONDS} s")

    limits, handler = resource.getrlimit(resource.RLIMIT_AS), signal.signal(signal.SIGPROF, overrun)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    most = min(each for each in (in_use + MOST_BYTES, limits[1]) if each > 0)
    resource.setrlimit(resource.RLIMIT_AS, (most, limits[1]))
    signal.setitimer(signal.ITIMER_PROF, MOST_CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        resource.setrlimit(resource.RLIMIT_AS, limits)
