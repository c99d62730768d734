"""Timing and printing that the benchmarks share."""

import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Value = TypeVar("Value")


def timed(
    work: Callable[[], Value], clock: Callable[[], float] = time.perf_counter
) -> tuple[Value, float]:
    """What ``work`` returns, and the seconds that it took."""
    started = clock()
    return work(), clock() - started


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, printed as its rows arrive."""
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns)):
        print("| " + " | ".join(row) + " |", flush=True)
    for cells in rows:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_target(target: str, measured: str, met: bool) -> None:
    print(f"\n{'Met' if met else 'MISSED'}: {target}. Measured: {measured}.", flush=True)
