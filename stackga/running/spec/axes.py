"""A spec's ``sweep`` section: for each key, the values that it takes."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.options import Options, validate

MOST_CELLS = 100_000
MOST_AXES = 20
_SECTIONS = ("game", "solver", "seed")


class Range(Options):
    """Includes ``stop`` when a step lands on it."""

    start: int | float
    stop: int | float
    step: int | float = 1


def read_axes(sweep: Mapping[str, Any]) -> dict[str, list[Any]]:
    axes: dict[str, list[Any]] = {}
    for key, given in dotted_axes(sweep):
        section = key.split(".")[0]
        if section not in _SECTIONS or key.startswith("seed."):
            hint = suggestion(section, _SECTIONS)
            raise InputError(f"sweep: '{key}' must be seed, or start with game or solver. {hint}")
        if key in axes:
            raise InputError(f"sweep: duplicate key '{key}'.")
        if len(axes) == MOST_AXES:
            raise InputError(f"sweep: too many keys; the limit is {MOST_AXES}.")
        axes[key] = _values(given, f"sweep.{key}")
    check_size(math.prod(map(len, axes.values())), "sweep")
    return axes


def dotted_axes(sweep: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each key and its values as written. Keys may be nested as well as dotted."""
    for key, given in sweep.items():
        if isinstance(given, Mapping) and given and not given.keys() & Range.model_fields.keys():
            yield from dotted_axes(given, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", given


def check_size(cells: int, where: str) -> None:
    if cells > MOST_CELLS:
        size = f"{cells:,}" if cells < 10**15 else "over 10^15"
        raise InputError(f"{where}: {size} cells are too many; the limit is {MOST_CELLS:,}.")


def _values(given: Any, where: str) -> list[Any]:
    if isinstance(given, Mapping):
        return _steps(validate(Range, given, where), where)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, list | tuple | range):
        raise InputError(f"{where}: needs a list of values, or start, stop and step.")
    if not given:
        raise InputError(f"{where}: the list of values is empty.")
    check_size(len(given), where)
    return [each.item() if isinstance(each, np.generic) else each for each in given]


def _steps(span: Range, where: str) -> list[Any]:
    # In exact decimals, so that the fourth of 0, 0.075, ... is 0.225 as a user would type it.
    start, stop, step = (Fraction(str(each)) for each in (span.start, span.stop, span.step))
    if step == 0 or (stop - start) / step < 0:
        raise InputError(
            f"{where}: steps of {span.step} never go from {span.start} to {span.stop}."
        )
    count = math.floor((stop - start) / step + Fraction(1, 10**9)) + 1
    check_size(count, where)
    number = int if isinstance(span.start, int) and isinstance(span.step, int) else float
    return [number(start + step * position) for position in range(count)]
