"""The numbers, texts and structs in a MAT file of version 5 to 7.

SciPy's compiled reader trusts the types and sizes that a file states, so a damaged file can crash
the process. Here each is checked, and cell arrays and objects are skipped unread.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackga import InputError
from stackga.files.text import MEGABYTE
from stackga_grid.matlab.values import MOST_NESTING, Meter

_HEADER, _TAG = 128, 8
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_ARRAY, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBER_TYPES |= {12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_STRUCT, _TEXT, _SPARSE, _NUMERIC, _OPAQUE = 2, 4, 5, range(6, 16), 17
_COMPLEX, _LOGICAL = 0x800, 0x200
_MOST_PARTS = 100_000
_LONGEST_TEXT = 100
_WIDEST_SPARSE = 40
SKIPPED = "(not read)"


class DamagedError(Exception):
    """The message completes "it is not a readable MAT file (...)"."""


class _Element(NamedTuple):
    kind: int
    data: memoryview


def variables(data: bytes, most_megabytes: int) -> dict[str, Any]:
    """Structs become dicts, and a value that no case needs becomes a short text."""
    order = _BYTE_ORDERS.get(data[_HEADER - 2 : _HEADER])
    if order is None:
        raise DamagedError("its header is not that of versions 5 to 7")
    reader = _Reader(order, most_megabytes)
    elements = reader.elements(memoryview(data)[_HEADER:])
    return dict(reader.array(reader.unpacked(element), 0) for element in elements)


class _Reader:
    def __init__(self, order: str, most_megabytes: int) -> None:
        self._order, self._most_megabytes = order, most_megabytes
        self._room, self._count, self._meter = most_megabytes * MEGABYTE, 0, Meter()

    def elements(self, data: memoryview) -> Iterator[_Element]:
        at = 0
        while at < len(data):
            self._count += 1
            if self._count > _MOST_PARTS:
                raise InputError(f"it has more than the limit of {_MOST_PARTS:,} parts.")
            if at + _TAG > len(data):
                raise DamagedError("it is cut short")
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            if kind >> 16:  # Up to four bytes fit in the tag itself.
                yield _Element(kind & 0xFFFF, data[at + 4 : at + _TAG][: kind >> 16])
                size = 0
            elif at + _TAG + size > len(data):
                raise DamagedError("it is cut short")
            else:
                yield _Element(kind, data[at + _TAG : at + _TAG + size])
            at += _TAG + size + (0 if kind == _COMPRESSED else -size % _TAG)

    def unpacked(self, element: _Element) -> _Element:
        if element.kind != _COMPRESSED:
            return element
        stream = zlib.decompressobj()
        try:
            data = stream.decompress(element.data, self._room + 1)
        except zlib.error:
            raise DamagedError("its compressed data is damaged") from None
        self._room -= len(data)
        if self._room < 0:
            raise InputError(f"it unpacks to more than the limit of {self._most_megabytes} MB.")
        if not stream.eof:
            raise DamagedError("it is cut short")
        return _next(self.elements(memoryview(data)))

    def array(self, element: _Element, depth: int) -> tuple[str, Any]:
        """Its name and its value."""
        if element.kind != _ARRAY:
            raise DamagedError("an array is missing")
        if not element.data:
            return "", np.empty((0, 0))
        parts = self.elements(element.data)
        flags = self._whole(parts, at_least=1)[0]
        if (kind := flags & 0xFF) == _OPAQUE:
            return _name(_next(parts).data), SKIPPED
        shape, name = self._whole(parts, at_least=2), _name(_next(parts).data)
        if not all(shape):
            return name, np.empty((0, 0))
        if kind == _STRUCT and set(shape) == {1} and depth < MOST_NESTING:
            return name, self._struct(parts, depth)
        if kind == _TEXT and max(shape) <= _LONGEST_TEXT:
            return name, "".join(chr(code % 256) for code in self._whole(parts)[:_LONGEST_TEXT])
        # An OPF's sparse constraint matrices can be huge, and the network is in none of them.
        is_narrow = len(shape) == 2 and shape[1] <= _WIDEST_SPARSE
        if kind == _SPARSE and is_narrow and not flags & _LOGICAL:
            return name, self._sparse(parts, flags, shape)
        if kind in _NUMERIC and len(shape) == 2:
            values = self._values(parts, flags)
            if len(values) != math.prod(shape):
                raise DamagedError("a matrix does not have the size that it states")
            return name, values.reshape(shape, order="F")
        return name, SKIPPED

    def _struct(self, parts: Iterator[_Element], depth: int) -> dict[str, Any]:
        width, names = max(self._whole(parts, at_least=1)[0], 1), _next(parts).data
        return {
            _name(names[at : at + width]): self.array(_next(parts), depth + 1)[1]
            for at in range(0, len(names), width)
        }

    def _sparse(self, parts: Iterator[_Element], flags: int, shape: list[int]) -> NDArray[Any]:
        rows, starts = (self._numbers(parts).astype(np.int64) for _ in range(2))
        values, counts = self._values(parts, flags), np.diff(starts)
        fits = len(counts) == shape[1] and starts[0] == 0 and counts.min() >= 0
        if not (fits and starts[-1] <= min(len(rows), len(values))):
            raise DamagedError("a sparse matrix does not have the size that it states")
        rows = rows[: starts[-1]]
        if not ((rows >= 0) & (rows < shape[0])).all():
            raise DamagedError("a sparse matrix has an entry outside it")
        self._meter.spend(math.prod(shape))
        dense = np.zeros(shape, values.dtype)
        dense[rows, np.arange(shape[1]).repeat(counts)] = values[: len(rows)]
        return dense

    def _values(self, parts: Iterator[_Element], flags: int) -> NDArray[Any]:
        real = self._numbers(parts)
        if not flags & _COMPLEX:
            return real
        values, imaginary = real.astype(complex), self._numbers(parts)
        if len(imaginary) != len(real):
            raise DamagedError("a complex matrix has parts of two sizes")
        values.imag = imaginary
        return values

    def _whole(self, parts: Iterator[_Element], at_least: int = 0) -> list[int]:
        numbers = self._numbers(parts)
        if numbers.dtype.kind == "f" or len(numbers) < at_least or (numbers < 0).any():
            raise DamagedError("the description of an array is damaged")
        return numbers[:_LONGEST_TEXT].tolist()

    def _numbers(self, parts: Iterator[_Element]) -> NDArray[Any]:
        kind, data = _next(parts)
        if kind not in _NUMBER_TYPES or len(data) % int(_NUMBER_TYPES[kind][1]):
            raise DamagedError("it has numbers of an unknown type")
        numbers = np.frombuffer(data, self._order + _NUMBER_TYPES[kind])
        self._meter.spend(len(numbers))
        return numbers


def _next(parts: Iterator[_Element]) -> _Element:
    for part in parts:
        return part
    raise DamagedError("an array is incomplete")


def _name(data: memoryview) -> str:
    return bytes(data[:_LONGEST_TEXT]).partition(b"\0")[0].decode("latin-1")
