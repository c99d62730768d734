"""MATLAB's operators, indexing and concatenation on matrices."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from stackga.arrays import Ints
from stackga_grid.matlab.values import (
    MOST_ELEMENTS,
    Matrix,
    Meter,
    UnsupportedError,
    Value,
    floats,
    matrix,
)

ALL = slice(None)
"""A bare colon as an index."""

_ELEMENTWISE = {
    "+": np.add,
    "-": np.subtract,
    ".*": np.multiply,
    "./": np.divide,
    ".^": np.power,
    "==": np.equal,
    "~=": np.not_equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "&": np.logical_and,
    "|": np.logical_or,
}


def combine(symbol: str, left: Value, right: Value, meter: Meter) -> Matrix:
    left, right = floats(left), floats(right)
    if symbol == "*" and left.size != 1 and right.size != 1:
        meter.spend(left.shape[0] * right.shape[1] * max(left.shape[1], 1))
        if left.shape[1] != right.shape[0]:
            raise _misfit(left.shape, right.shape)
        return left @ right
    if (symbol in "/^" and right.size != 1) or (symbol == "^" and left.size != 1):
        raise UnsupportedError(
            f"'{symbol}' on a whole matrix is not supported (is '.{symbol}' meant?)"
        )
    return elementwise(_ELEMENTWISE.get(symbol) or _ELEMENTWISE[f".{symbol}"], meter, left, right)


def elementwise(function: Callable[..., Matrix], meter: Meter, *operands: Matrix) -> Matrix:
    shapes = [operand.shape for operand in operands]
    try:
        shape = np.broadcast_shapes(*shapes)
    except ValueError:
        raise _misfit(*shapes) from None
    meter.spend(math.prod(shape))
    result = function(*operands)
    # Where MATLAB would turn to complex numbers, NumPy gives NaN.
    if function is not np.divide and np.isnan(result).any():
        finite = np.all(np.broadcast_arrays(*map(np.isfinite, operands)), axis=0)
        if np.isnan(result[finite]).any():
            raise UnsupportedError("the result is not a real number")
    return result


def span(start: float, step: float, stop: float, meter: Meter) -> Matrix:
    if not np.isfinite([start, step, stop]).all():
        raise UnsupportedError("a range needs finite ends")
    count = max(np.floor((stop - start) / step + 1e-10) + 1, 0) if step else 0
    meter.spend(count)
    return start + step * np.arange(count, dtype=float)[None]


def concatenate(rows: Sequence[Sequence[Value]], lines: Sequence[int], meter: Meter) -> Matrix:
    """``[a b; c d]``. Empty matrices drop out."""
    meter.spend(sum(matrix(part).size for row in rows for part in row))
    joined = {}
    for position, row in enumerate(rows):
        parts = [part for part in row if part.size]
        if len({len(part) for part in parts}) > 1:
            raise UnsupportedError("the parts of this row differ in height", lines[position])
        if parts:
            joined[position] = parts[0] if len(parts) == 1 else np.hstack(parts)
    if not joined:
        return np.empty((0, 0))
    [(usual, _)] = Counter(row.shape[1] for row in joined.values()).most_common(1)
    for position, block in joined.items():
        if block.shape[1] != usual:
            cause = f"this row has {block.shape[1]} numbers where others have {usual}"
            raise UnsupportedError(cause, lines[position])
    return np.concatenate(list(joined.values()))


def select(source: Matrix, indices: Sequence[Value], meter: Meter) -> Matrix:
    """``source(rows, columns)``, or ``source(k)`` counting down the columns."""
    places = _places(source, indices, meter, may_grow=False)
    if len(places) == 2:
        return source[np.ix_(*places)]
    picked, index = source.T.flat[places[0]], indices[0]
    if index is ALL:
        return picked[:, None]
    if source.size > 1 and 1 in source.shape and 1 in index.shape:
        return picked[None] if len(source) == 1 else picked[:, None]
    if index.dtype == bool:
        return picked[None] if len(index) == 1 else picked[:, None]
    return picked.reshape(index.shape, order="F")


def replace(target: Matrix, indices: Sequence[Value], value: Matrix, meter: Meter) -> Matrix:
    """``target(indices) = value``: in place, unless the matrix has to grow."""
    if target.shape == (0, 0) and len(indices) == 2:  # A colon takes its length from the value.
        target = np.zeros([n * (i is ALL) for n, i in zip(value.shape, indices, strict=True)])
    places = _places(target, indices, meter, may_grow=len(indices) == 2)
    shape = tuple(map(len, places))
    fits = value.size == shape[0] if len(shape) == 1 else _long(value.shape) == _long(shape)
    if value.size != 1 and not fits:
        raise _misfit((*shape, 1)[:2], value.shape)
    if target.dtype != value.dtype:
        target = floats(target)
    values = value.item() if value.size == 1 else value.reshape(shape, order="F")
    if len(places) == 1:
        target.T.flat[places[0]] = values
        return target
    extra = [max(p.max(initial=-1) + 1 - n, 0) for p, n in zip(places, target.shape, strict=True)]
    if any(extra):
        meter.spend(math.prod(np.add(target.shape, extra)))
        target = np.pad(target, [(0, more) for more in extra])
    target[np.ix_(*places)] = values
    return target


def delete(target: Matrix, indices: Sequence[Value], meter: Meter) -> Matrix:
    """``target(rows, :) = []`` or ``target(:, columns) = []``."""
    if len(indices) != 2 or not any(index is ALL for index in indices):
        raise UnsupportedError("only whole rows or columns can be deleted")
    axis = 0 if indices[1] is ALL else 1
    meter.spend(target.size)
    return np.delete(target, _places(target, indices, meter, may_grow=False)[axis], axis)


def _places(source: Matrix, indices: Sequence[Value], meter: Meter, may_grow: bool) -> list[Ints]:
    if len(indices) not in (1, 2):
        raise UnsupportedError("a matrix takes one or two indices")
    lengths = source.shape if len(indices) == 2 else (source.size,)
    places = [
        np.arange(length)
        if index is ALL
        else _counted(index, MOST_ELEMENTS if may_grow else length)
        for index, length in zip(indices, lengths, strict=True)
    ]
    meter.spend(math.prod(max(len(each), 1) for each in places))
    return places


def _counted(index: Value, most: int) -> Ints:
    flat = matrix(index).ravel(order="F")
    counts = np.flatnonzero(flat) + 1 if flat.dtype == bool else flat
    if len(wrong := counts[~((counts >= 1) & (counts <= most) & (counts == np.round(counts)))]):
        raise UnsupportedError(f"the index {wrong[0]:g} is not a whole number from 1 to {most}")
    return counts.astype(np.int64) - 1


def _long(shape: Sequence[int]) -> list[int]:
    return [length for length in shape if length != 1]


def _misfit(*shapes: Sequence[int]) -> UnsupportedError:
    sizes = " and ".join("×".join(map(str, shape)) for shape in shapes)
    return UnsupportedError(f"the sizes {sizes} do not fit together")
