"""MATLAB's values, and the limits on computing with them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stackga import InputError

MOST_NESTING = 32
MOST_ELEMENTS = 20_000_000
MOST_WORK = 200_000_000

Matrix = NDArray[Any]
"""Always two-dimensional, of floats or truth values."""

Value = Any
"""A matrix, a string, an ``Unknown``, or a dict of values for a struct."""


@dataclass(frozen=True)
class Unknown:
    """What a statement outside the subset leaves behind."""

    line: int
    cause: str


class UnsupportedError(Exception):
    """An expression that cannot be evaluated. That matters only if the network depends on it."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line


class Meter:
    """Counts the numbers computed, so that no file can fill the memory or run for long."""

    def __init__(self) -> None:
        self._spent = 0.0

    def spend(self, elements: float) -> None:
        """Call it before making a matrix of this size."""
        self._spent += elements
        if not elements <= MOST_ELEMENTS:
            raise InputError(f"a matrix has more than the limit of {MOST_ELEMENTS:,} numbers.")
        if self._spent > MOST_WORK:
            raise InputError(f"it computes more than the limit of {MOST_WORK:,} numbers.")

    def copy(self, value: Value, depth: int = 0) -> Value:
        self.spend(1000 + getattr(value, "size", 0) if depth else getattr(value, "size", 0))
        if depth > MOST_NESTING:
            raise InputError(f"structs are nested more than {MOST_NESTING} deep.")
        if isinstance(value, dict):
            return {name: self.copy(field, depth + 1) for name, field in value.items()}
        return value.copy() if isinstance(value, np.ndarray) else value


def scalar(number: float) -> Matrix:
    return np.array([[number]], dtype=float)


def known(value: Value) -> Value:
    if isinstance(value, Unknown):
        raise UnsupportedError(value.cause, value.line)
    return value


def matrix(value: Value) -> Matrix:
    if not isinstance(value, np.ndarray):
        raise UnsupportedError("text or a struct stands where numbers are needed")
    return value


def floats(value: Value) -> Matrix:
    return matrix(value).astype(float, copy=False)


def number(value: Value) -> float:
    if matrix(value).size != 1:
        raise UnsupportedError("a matrix stands where one number is needed")
    return float(value.item())


def is_true(value: Value) -> bool:
    if np.isnan(floats(value)).any():
        raise UnsupportedError("NaN is neither true nor false")
    return bool(value.size and value.all())
