"""A table that has been read: its cells as text or numbers, and errors that say where."""

import math
import re
import reprlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from stackga.core.basics.arrays import Floats, Ints
from stackga.core.basics.errors import InputError, listing
from stackga.files import numerals
from stackga.files.sheets import Cell, Line, Sheet

_TOTALS = ("total", "totals", "grand total", "sum")
_LARGEST_WHOLE = 2**53


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def key_of(name: Cell) -> str:
    """A header cell's words, in lower case: "Cap_max (Mvar)" gives "cap max mvar"."""
    return " ".join(re.findall(r"[^\W_]+|%", text_of(name).casefold()))


def heads_remarks(key: str) -> bool:
    return bool(re.fullmatch(r"(?:.* )?(?:remark|note|comment|description)s?", key))


class Table:
    """Rows and columns count from 0. Empty ones are gone."""

    def __init__(self, sheet: Sheet, header: Line | None, body: Sequence[Line]) -> None:
        self.source = sheet.source
        self.lines = [line.number for line in body]
        """Each row's line in the file."""
        filled = sorted(
            {
                column
                for line in ([header, *body] if header else body)
                for column, cell in enumerate(line.cells)
                if cell != ""
            }
        )
        self.columns = [text_of(cell) for cell in _picked(header.cells if header else [], filled)]
        """The header as written; "" for a column without a name."""
        self.keys = [key_of(name) for name in self.columns]
        self._rows = [_picked(line.cells, filled) for line in body]
        self._delimiter = sheet.delimiter

    def __len__(self) -> int:
        return len(self._rows)

    def find(self, *keys: str) -> int | None:
        """The column that has one of these keys, if any."""
        found = [column for column, key in enumerate(self.keys) if key in keys]
        if len(found) > 1:
            names = listing(f"'{self.columns[column]}'" for column in found)
            raise InputError(f"{self.source}: the columns {names} say the same thing. Keep one.")
        return found[0] if found else None

    def column(self, *keys: str) -> int:
        """``find``, for a column that must be there."""
        found = self.find(*keys)
        if found is None:
            raise InputError(
                f"{self.source} has no column '{keys[0]}'. It has: {listing(self.columns)}."
            )
        return found

    def texts(self, column: int) -> list[str]:
        return [text_of(row[column]) for row in self._rows]

    def labels(self, column: int, *, unique: bool = True) -> list[str]:
        """A column of names, none of them empty."""
        labels = self.texts(column)
        first: dict[str, int] = {}
        for row, label in enumerate(labels):
            if not label:
                raise self.error(row, column, "needs a name")
            if first.setdefault(label, row) != row and unique:
                raise self.error(row, column, f"is on line {self.lines[first[label]]} too")
        if key_of(labels[-1]) in _TOTALS:
            raise self.error(len(self) - 1, column, "looks like a row of sums. Remove or rename it")
        return labels

    def numbers(self, column: int, *, blank: float | None = None) -> Floats:
        """Finite numbers. An empty cell is an error, unless ``blank`` stands in for it."""
        return np.array([self._number(row, column, blank) for row in range(len(self))])

    def integers(self, column: int) -> Ints:
        numbers = self.numbers(column)
        self.require(column, numbers == numbers.round(), "is not a whole number")
        self.require(column, abs(numbers) <= _LARGEST_WHOLE, "is too large")
        return numbers.astype(np.int64)

    def require(self, column: int, holds: Sequence[bool] | np.ndarray, complaint: str) -> None:
        """Raises ``error`` for the first row where ``holds`` is false."""
        if not all(holds):
            raise self.error(int(np.argmin(holds)), column, complaint)

    def error(self, row: int, column: int, complaint: str) -> InputError:
        """Names the file, line, column and value; ``complaint`` goes on, as in "is negative"."""
        name = f"'{self.columns[column]}'" if self.columns[column] else column + 1
        text = text_of(self._rows[row][column])
        value = reprlib.repr(text) if text else "the empty cell"
        return InputError(
            f"{self.source}, line {self.lines[row]}, column {name}: {value} {complaint}."
        )

    def _number(self, row: int, column: int, blank: float | None) -> float:
        cell = self._rows[row][column]
        if isinstance(cell, float):
            if not math.isfinite(cell):
                raise self.error(row, column, "is too large")
            return cell
        if not cell:
            if blank is None:
                raise self.error(row, column, "needs a number")
            return blank
        marks = self._decimal_marks if numerals.has_two_readings(cell) else ()
        try:
            return numerals.parse_number(cell, marks)
        except ValueError as fault:
            raise self.error(row, column, str(fault)) from None

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that the table's other numbers use; by default a point, between commas."""
        texts = (cell for row in self._rows for cell in row if isinstance(cell, str))
        shown = {mark for text in texts if (mark := numerals.decimal_mark(text))}
        return shown or ({"."} if self._delimiter == "," else set())


def _picked(cells: Sequence[Cell], columns: Sequence[int]) -> list[Cell]:
    return [cells[column] if column < len(cells) else "" for column in columns]
