"""Finds the table in a CSV or xlsx file."""

import os
import re
from collections.abc import Callable, Iterator, Sequence

from stackga.errors import InputError, listing, suggestion
from stackga.files.numerals import is_numeral
from stackga.files.scope import locate
from stackga.files.sheets import MOST_CELLS, Line, Sheet, csv_readings, is_workbook, workbook_sheets
from stackga.files.table import Table, key_of, text_of

__all__ = ["Table", "read_matrix", "read_table"]

_SHEET_NAMED = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
_MOST_TITLE_LINES = 100

# Where a sheet's table starts, as a position in its lines, and whether that line is a header.
_Start = tuple[int, bool]
_Finder = Callable[[Sequence[Line]], _Start | None]


def read_table(
    file: str | os.PathLike[str], is_header: Callable[[list[str]], bool], expected: str
) -> Table:
    """The table under the first line whose keys (see ``key_of``) satisfy ``is_header``.

    ``file`` is the name that the user gave, and may end in "#Sheet". ``expected`` describes the
    header, to complete the sentence "FILE has no header with ...".
    """

    def find(lines: Sequence[Line]) -> _Start | None:
        for position in _past_titles(lines):
            if is_header([key_of(cell) for cell in lines[position].cells if cell != ""]):
                return position, True
        return None

    return _read(file, find, f"header with {expected}")


def read_matrix(file: str | os.PathLike[str]) -> Table:
    """A block of numbers. A line of names above it, if there is one, is its header."""
    return _read(file, _find_numbers, "rows of numbers")


def _find_numbers(lines: Sequence[Line]) -> _Start | None:
    for position in _past_titles(lines):
        cells = lines[position].cells
        if not _has_number(cells[1:] or cells):
            if position + 1 < len(lines) and _has_number(lines[position + 1].cells):
                return position, True
            continue
        # Numbers name the columns only beside an empty corner, as pandas writes them.
        below = [line.cells for line in lines[position + 1 :]]
        corner = _indent(cells) - 1
        return position, bool(below) and all(_indent(each) == corner for each in below)
    return None


def _has_number(cells: Sequence[str | float]) -> bool:
    return any(is_numeral(text_of(cell)) for cell in cells)


def _indent(cells: Sequence[str | float]) -> int:
    return next(column for column, cell in enumerate(cells) if cell != "")


def _past_titles(lines: Sequence[Line]) -> Iterator[int]:
    """The positions where a table could start. A lone cell above wider lines is a title."""
    widths = [len(line.cells) - line.cells.count("") for line in lines[:_MOST_TITLE_LINES]]
    for position, width in enumerate(widths):
        cells = lines[position].cells
        if width > 1 or max(widths) == 1 or is_numeral(text_of(cells[-1])):
            yield position


def _read(file: str | os.PathLike[str], find: _Finder, wanted: str) -> Table:
    named = _SHEET_NAMED.fullmatch(os.fspath(file))
    path = locate(named[1] if named else file)
    if is_workbook(path):
        sheets = _chosen(workbook_sheets(path), path.name, named[2] if named else None)
        found = [(sheet, start) for sheet in sheets if (start := find(sheet.lines))]
        if len(found) > 1:
            raise InputError(
                f"{path.name} has such a table on the sheets {listing(s.name for s, _ in found)}. "
                f"Name one, as in '{path.name}#{found[0][0].name}'."
            )
        if found:
            return _table(found[0][0], *found[0][1])
    else:
        sheets = []
        for sheet in csv_readings(path):
            if start := find(sheet.lines):
                return _table(sheet, *start)
            sheets = sheets or [sheet]
    raise _not_found(path.name, sheets, wanted)


def _chosen(sheets: list[Sheet], file: str, name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    chosen = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
    if not chosen:
        known = [sheet.name for sheet in sheets]
        raise InputError(f"{file} has no sheet '{name}'. {suggestion(name, known)}")
    return chosen


def _not_found(file: str, sheets: Sequence[Sheet], wanted: str) -> InputError:
    for sheet in sheets:
        _refuse_faults(sheet, 0)
        if sheet.lines:
            number, cells = sheet.lines[next(_past_titles(sheet.lines), 0)]
            seen = listing(text_of(cell)[:40] for cell in cells)
            return InputError(f"{sheet.source} has no {wanted}. Line {number} holds: {seen}.")
    return InputError(f"{file} is empty.")


def _refuse_faults(sheet: Sheet, first_line: int) -> None:
    for number, fault in sheet.faults.items():
        if number >= first_line:
            raise InputError(f"{sheet.source}, line {number}: {fault}")


def _table(sheet: Sheet, position: int, headed: bool) -> Table:
    first = sheet.lines[position]
    _refuse_faults(sheet, first.number if headed else 0)
    body = [line for line in sheet.lines[position + headed :] if not _is_comment(line)]
    if not body:
        raise InputError(f"{sheet.source} has a header (line {first.number}) and no rows.")
    if len(body) * len(first.cells) > MOST_CELLS:
        raise InputError(f"{sheet.source} has more than the limit of {MOST_CELLS:,} cells.")
    for number, cells in body:
        if len(cells) > len(first.cells):
            hint = " Is it half of a decimal comma?" if sheet.delimiter == "," else ""
            raise InputError(
                f"{sheet.source}, line {number}: '{text_of(cells[-1])[:40]}' stands beyond the "
                f"last column of line {first.number}.{hint}"
            )
    return Table(sheet, first if headed else None, body)


def _is_comment(line: Line) -> bool:
    return text_of(line.cells[0]).startswith("# ") and not is_numeral(text_of(line.cells[-1]))
