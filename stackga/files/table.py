"""A table that has been read: its cells as text or numbers, and errors that say where."""

import copy
import math
import re
import reprlib
from collections.abc import Sequence
from functools import cached_property
from itertools import compress

import numpy as np

from stackga.core.basics.arrays import Flags, Floats, Ints
from stackga.core.basics.errors import InputError, listing, warn
from stackga.files import numerals
from stackga.files.headers import is_nearly, plurals
from stackga.files.names import unified
from stackga.files.sheets import Cell, Line, Sheet

__all__ = ["heads_remarks", "key_of"]

_TOTALS = ("total", "totals", "grand total", "sum")
_LARGEST_WHOLE = 2**53


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:.0f}" if 1e15 <= abs(cell) <= _LARGEST_WHOLE else f"{cell:.15g}"


def key_of(name: Cell) -> str:
    """Reduce a header to the form in which headers are compared.

    Parameters
    ----------
    name : str or float
        The cell as written.

    Returns
    -------
    str
        Its words in lower case, without punctuation.

    Examples
    --------
    >>> key_of("Cap_max (Mvar)")
    'cap max mvar'
    """
    return " ".join(re.findall(r"[^\W_]+|%", text_of(name).casefold()))


def heads_remarks(key: str) -> bool:
    """Tell whether a header announces remarks rather than data.

    Parameters
    ----------
    key : str
        The header, as ``key_of`` spells it.

    Returns
    -------
    bool

    Examples
    --------
    >>> heads_remarks("survey notes")
    True
    """
    return bool(re.fullmatch(r"(?:.* )?(?:remark|note|comment|description)s?", key))


class Table:
    """A table that ``read_table`` or ``read_matrix`` found.

    Rows and columns count from 0, and empty ones are gone.

    Parameters
    ----------
    sheet : Sheet
        Where it stands.
    header : line or None
        The sheet's line that names the columns.
    body : sequence of lines
        The sheet's lines that are its rows.

    Examples
    --------
    >>> table = Table(Sheet("a.csv"), Line(1, ["Bus", "Cap"]), [Line(2, ["4", "0,5"])])
    >>> table.numbers(table.column("cap")).tolist()
    [0.5]
    """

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
        self._used: set[int] = set()
        self._unsaved = {
            filled.index(column): f"{self.source}, line {number}: {sheet.formulas[number, column]}"
            for number, column in reversed(sheet.formulas)
            if column in filled and header and number > header.number
        }
        """By column: the complaint about its first formula without a value."""

    def __len__(self) -> int:
        return len(self._rows)

    def find(self, *keys: str) -> int | None:
        """Look for a column that the table may lack.

        Parameters
        ----------
        *keys : str
            The headers that it may have, as ``key_of`` spells them. Their plurals count too.

        Returns
        -------
        int or None
            The column. If there is none, a warning names each header that is nearly one of
            ``keys``, so ask for the table's other columns first.

        Raises
        ------
        InputError
            If several columns fit.
        """
        found = self._find(keys)
        if found is None and (near := self._nearly(keys)):
            warn(
                f"{self.source} has no column '{keys[0]}', and {near} is not used. "
                f"If it is meant, rename it to '{keys[0]}'."
            )
        return found

    def column(self, *keys: str) -> int:
        """Look for a column that the table must have.

        Parameters
        ----------
        *keys : str
            As for ``find``.

        Returns
        -------
        int

        Raises
        ------
        InputError
            If no column fits, or several do.
        """
        found = self._find(keys)
        if found is None:
            hint = f" Is {near} meant?" if (near := self._nearly(keys)) else ""
            raise InputError(
                f"{self.source} has no column '{keys[0]}'. It has: {listing(self.columns)}.{hint}"
            )
        return found

    def texts(self, column: int) -> list[str]:
        """Give a column's cells as text.

        Parameters
        ----------
        column : int
            As ``find`` or ``column`` gave it.

        Returns
        -------
        list of str
            An empty cell is "".
        """
        return [text_of(cell) for cell in self._cells(column)]

    def labels(self, column: int, *, unique: bool = True) -> list[str]:
        """Give a column of names, as they are written.

        Parameters
        ----------
        column : int
            As ``find`` or ``column`` gave it.
        unique : bool
            Whether a name may stand only once. ``2.0`` counts as a repeat of ``2``.

        Returns
        -------
        list of str

        Raises
        ------
        InputError
            If a name is missing or repeats, or the last row looks like a row of sums.
        """
        labels = self.texts(column)
        first: dict[str, int] = {}
        for row, label in enumerate(unified(labels)):
            if not label:
                raise self.error(row, column, "needs a name")
            if first.setdefault(label, row) != row and unique:
                raise self.error(row, column, f"is on line {self.lines[first[label]]} too")
        if key_of(labels[-1]) in _TOTALS:
            raise self.error(len(self) - 1, column, "looks like a row of sums. Remove or rename it")
        return labels

    def numbers(self, column: int, *, blank: float | None = None, infinite: bool = False) -> Floats:
        """Give a column of numbers.

        Parameters
        ----------
        column : int
            As ``find`` or ``column`` gave it.
        blank : float, optional
            What an empty cell stands for. Without it, an empty cell is an error.
        infinite : bool
            Whether a cell may say ``inf``.

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        InputError
            For the first cell that is no such number, with its line and column.
        """
        self._used.add(column)
        rows = range(len(self._cells(column)))
        return np.array([self._number(row, column, blank, infinite) for row in rows])

    def integers(self, column: int) -> Ints:
        """Do as ``numbers``, for a column whose numbers must be whole.

        Parameters
        ----------
        column : int
            As ``find`` or ``column`` gave it.

        Returns
        -------
        numpy.ndarray
        """
        numbers = self.numbers(column)
        self.require(column, numbers == numbers.round(), "is not a whole number")
        self.require(column, abs(numbers) <= _LARGEST_WHOLE, "is too large")
        return numbers.astype(np.int64)

    def require(self, column: int, holds: Sequence[bool] | np.ndarray, complaint: str) -> None:
        """Check a condition on every row.

        Parameters
        ----------
        column : int
            The column to blame.
        holds : sequence of bool
            Whether each row meets the condition.
        complaint : str
            What follows the value in the message, such as "is negative".

        Raises
        ------
        InputError
            For the first row that does not.
        """
        if not all(holds):
            raise self.error(int(np.argmin(holds)), column, complaint)

    def error(self, row: int, column: int, complaint: str) -> InputError:
        """Make an error that names the file, line, column and value of a cell.

        Parameters
        ----------
        row, column : int
            The cell.
        complaint : str
            What follows the value in the message, such as "is negative".

        Returns
        -------
        InputError
        """
        name = f"'{self.columns[column]}'" if self.columns[column] else column + 1
        text = text_of(self._rows[row][column])
        value = reprlib.repr(text) if text else "the empty cell"
        return InputError(
            f"{self.source}, line {self.lines[row]}, column {name}: {value} {complaint}."
        )

    def _find(self, keys: Sequence[str]) -> int | None:
        for wanted in (keys, plurals(keys)):
            found = [column for column, key in enumerate(self.keys) if key in wanted]
            if len(found) > 1:
                names = listing(f"'{self.columns[column]}'" for column in found)
                raise InputError(
                    f"{self.source}: the columns {names} say the same thing. Keep one."
                )
            if found:
                self._used.add(found[0])
                for key, name in zip(self.keys, self.columns, strict=True):
                    if key not in wanted and key in plurals(keys):
                        warn(f"{self.source}: '{self.columns[found[0]]}' is used, not '{name}'.")
                return found[0]
        return None

    def _nearly(self, keys: Sequence[str]) -> str:
        """The unused headers that are nearly one of ``keys``, in quotes."""
        return " or ".join(
            f"'{self.columns[column]}'"
            for column, key in enumerate(self.keys)
            if column not in self._used and any(is_nearly(key, wanted) for wanted in keys)
        )

    def _number(self, row: int, column: int, blank: float | None, infinite: bool) -> float:
        cell = self._rows[row][column]
        if infinite and numerals.is_infinity(text_of(cell)):
            return math.inf
        if isinstance(cell, float):
            if not math.isfinite(cell):
                raise self.error(row, column, "is too large")
            return cell
        if not cell:
            if blank is None:
                raise self.error(row, column, "needs a number")
            return blank
        marks = self._decimal_marks(column, cell) if numerals.has_two_readings(cell) else ()
        try:
            return numerals.parse_number(cell, marks)
        except ValueError as fault:
            raise self.error(row, column, str(fault)) from None

    def _decimal_marks(self, column: int, doubtful: str) -> set[str]:
        """The marks by which to read a number such as 1.234: its own column's, if that shows any.

        Else the other columns tell. One that is not in use can settle a doubt, or draw a warning.
        """
        shown = self._marks_shown
        if shown[column]:
            return shown[column]
        mark, other = ".," if "." in doubtful else ",."
        against = {each for each, marks in enumerate(shown) if other in marks}
        is_usual = any(mark in marks for marks in shown) or (mark, self._delimiter) == (".", ",")
        if not is_usual or against & self._used:
            return set()
        if against:
            warn(
                f"{self.source}: '{doubtful}' and its like in column '{self.columns[column]}' were "
                f"read as decimals, though column '{self.columns[min(against)]}' has another "
                "decimal mark. If they are thousands, write them without a mark."
            )
        shown[column] = {mark}
        return shown[column]

    def _cells(self, column: int) -> list[Cell]:
        if column in self._unsaved:
            raise InputError(self._unsaved[column])
        return [row[column] for row in self._rows]

    @cached_property
    def _marks_shown(self) -> list[set[str]]:
        """By column: the decimal marks that its numbers show beyond doubt."""
        return [
            {
                mark
                for cell in cells
                if isinstance(cell, str) and (mark := numerals.decimal_mark(cell))
            }
            for cells in zip(*self._rows, strict=True)
        ]


def only_rows(table: Table, kept: Flags) -> Table:
    """The table without the other rows. Each row keeps its line in the file."""
    part = copy.copy(table)
    part.lines, part._rows = list(compress(table.lines, kept)), list(compress(table._rows, kept))
    return part


def _picked(cells: Sequence[Cell], columns: Sequence[int]) -> list[Cell]:
    return [cells[column] if column < len(cells) else "" for column in columns]
