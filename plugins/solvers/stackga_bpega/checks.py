"""Checks what operators return, so that a fault is reported under its operator's name."""

import reprlib
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from stackga import Player
from stackga.arrays import Rows
from stackga_bpega.binding import Operator
from stackga_bpega.individual import Individual

_SEQUENCES = (list, tuple, np.ndarray)
_NUMBERS = (int, float, np.integer, np.floating, np.bool_, Fraction)


def members(
    operator: Operator, answers: list[Any], group: list[Individual], k: int
) -> list[Individual]:
    """The members of ``group`` that a selection or a survivor sort chose, ``k`` in each answer."""
    for answer in answers:
        if not isinstance(answer, _SEQUENCES):
            raise operator.fault(
                f"must return a list of {k} individuals, not {reprlib.repr(answer)}"
            )
        if len(answer) != k:
            raise operator.fault(f"returned {len(answer)} individuals when asked for {k}")
    given, chosen = set(map(id, group)), chain.from_iterable(answers)
    return [each if id(each) in given else _original(operator, each, group) for each in chosen]


def _original(operator: Operator, copy: Any, group: list[Individual]) -> Individual:
    levels = list(copy) if isinstance(copy, _SEQUENCES) else None
    twins = [each for each in group if levels is not None and np.array_equal(each, levels)]
    if not twins:
        raise operator.fault(f"returned {reprlib.repr(copy)}, which is not one of its individuals")
    return min(twins, key=lambda each: each.age != getattr(copy, "age", None))


def sample(operator: Operator, answer: Any, k: int) -> list[Any]:
    """The ``k`` strategies that a sampling operator drew."""
    if not (isinstance(answer, _SEQUENCES) and all(isinstance(row, _SEQUENCES) for row in answer)):
        raise operator.fault(f"must return a list of {k} strategies, not {reprlib.repr(answer)}")
    if len(answer) != k:
        raise operator.fault(f"returned {len(answer)} strategies when asked for {k}")
    return list(answer)


def children(operator: Operator, answer: Any, count: int) -> Any:
    """The ``count`` children that one call of a crossover or a mutation made."""
    sized = isinstance(answer, _SEQUENCES) and len(answer) == count
    if sized and isinstance(answer[0], _SEQUENCES) and isinstance(answer[-1], _SEQUENCES):
        return answer
    shape = "one individual in a tuple, as in 'return (individual,)'"
    shape = shape if count == 1 else "two individuals, as in 'return first, second'"
    raise operator.fault(f"must return {shape}, not {reprlib.repr(answer)}")


def opponents(operator: Operator, answer: Any, player: Player) -> Rows:
    """The strategies of the other player that an ``opponents`` operator chose."""
    shaped = isinstance(answer, _SEQUENCES) and all(isinstance(row, _SEQUENCES) for row in answer)
    if not (shaped and len(answer)):
        raise operator.fault(
            f"must return a list of at least one opposing strategy, not {reprlib.repr(answer)}"
        )
    rows = levels(operator, answer, player)
    if not (feasible := player.feasible(rows)).all():
        shown = reprlib.repr(rows[~feasible][0].tolist())
        raise operator.fault(f"returned {shown}, which is not a feasible strategy of the opponent")
    return rows


def levels(operator: Operator, strategies: Sequence[Any], player: Player) -> Rows:
    """The strategies as rows, each value being a level of its variable."""
    width = len(player.labels)
    for child in strategies:
        if len(child) != width:
            raise operator.fault(f"returned {len(child)} values for {width} variables")
    # ``bytes`` is the quickest reader of small whole numbers. The scan below judges all else.
    with suppress(TypeError, ValueError):
        lists = [each.tolist() if isinstance(each, np.ndarray) else each for each in strategies]
        rows = np.frombuffer(b"".join(map(bytes, lists)), np.uint8).reshape(-1, width)
        if (rows < player.levels).all():
            return rows.astype(np.int64)
    for child in strategies:
        for value, label, count in zip(child, player.labels, player.levels.tolist(), strict=True):
            if not (isinstance(value, _NUMBERS) and 0 <= value < count and value == int(value)):
                shown = reprlib.repr(value.item() if isinstance(value, np.generic) else value)
                raise operator.fault(
                    f"gave variable '{label}' the value {shown}, "
                    f"but its levels are the whole numbers from 0 to {count - 1}"
                )
    return np.array(strategies).astype(np.int64)
