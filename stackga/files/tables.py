"""Finds the table in a CSV or xlsx file."""

import math
import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from stackga.core.basics.errors import InputError, listing, suggestion
from stackga.files.encodings import split_encoding
from stackga.files.formats import naming_format
from stackga.files.numerals import decimal_mark, is_numeral, is_wording
from stackga.files.scope import locate
from stackga.files.sheets import (
    Line,
    Sheet,
    check_cells,
    csv_readings,
    is_workbook,
    workbook_sheets,
)
from stackga.files.table import Table, heads_remarks, key_of, text_of

__all__ = ["Table", "read_matrix", "read_table"]

_SHEET_NAMED = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
_MOST_TITLE_LINES = 100
_LAST_HEADS = ("name", "names", "strategy", "remark", "remarks", "notes", "comment", "comments")
_FENCE = re.compile(r"```\w*")
_LEDGER_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")

# Where a sheet's table starts, as a position in its lines, and how many of them are its header.
_Start = tuple[int, int]
_Finder = Callable[[Sequence[Line]], _Start | None]


def read_table(
    file: str | os.PathLike[str],
    is_header: Callable[[list[str]], bool],
    expected: str,
    is_unit: Callable[[str], bool] | None = None,
) -> Table:
    r"""Read the table under the first line that looks like its header.

    Parameters
    ----------
    file : str or path
        The name that the user gave. It may end in "#Sheet" or "#encoding".
    is_header : callable
        Given a line's cells as ``key_of`` spells them, says whether it is the header.
    expected : str
        Describes the header, to complete the sentence "FILE has no header with ...".
    is_unit : callable, optional
        Says whether a key is only a unit. A line of those under the header joins it.

    Returns
    -------
    Table

    Raises
    ------
    InputError
        If the file cannot be read, or has no such table.

    Examples
    --------
    >>> _ = Path("a.csv").write_text("Survey\nBus;Cap\n4;0,5")
    >>> read_table("a.csv", lambda keys: "bus" in keys, "a 'bus' column").columns
    ['Bus', 'Cap']
    """

    def find(lines: Sequence[Line]) -> _Start | None:
        for position in _past_titles(lines):
            if is_header([key_of(cell) for cell in lines[position].cells if cell != ""]):
                return position, _header_lines(lines, position, is_unit)
        return None

    return _table(*_read(file, find, f"header with {expected}"))


def read_matrix(file: str | os.PathLike[str], corners: Collection[str] = ()) -> Table:
    r"""Read a block of numbers. A line of names above it, if there is one, is its header.

    Parameters
    ----------
    file : str or path
        The name that the user gave. It may end in "#Sheet" or "#encoding".
    corners : collection of str
        A line of numbers is the header too if it starts with one of these keys, or ends in a word
        such as "name".

    Returns
    -------
    Table

    Raises
    ------
    InputError
        If the file cannot be read, or has no rows of numbers.

    Examples
    --------
    >>> _ = Path("a.csv").write_text("1,2\n3,4")
    >>> read_matrix("a.csv").numbers(1).tolist()
    [2.0, 4.0]
    """
    sheet, start = _read(file, lambda lines: _find_numbers(lines, corners), "rows of numbers")
    (number, header), *body = sheet.lines[start[0] :]
    body = [line for line in body if not _is_comment(line)]
    # R writes no corner cell above the rows' names.
    is_named = all(
        len(cells) == len(header) + 1 and not _is_number(cells[0]) and _is_number(cells[-1])
        for _, cells in body
    )
    if (
        start[1]
        and is_named
        and is_wording(text_of(header[0]))
        and key_of(header[0]) not in corners
    ):
        sheet.lines[start[0]] = Line(number, ["", *header])
    return _table(sheet, start, all_numbers=True)


def split_file_name(file: str | os.PathLike[str]) -> tuple[str, str | None, str | None]:
    """The file itself, and the sheet or the encoding that follows its "#"."""
    if named := _SHEET_NAMED.fullmatch(os.fspath(file)):
        return named[1], named[2], None
    name, encoding = split_encoding(file)
    return name, None, encoding


def _header_lines(lines: Sequence[Line], at: int, is_unit: Callable[[str], bool] | None) -> int:
    """2 if the next line holds only units, or dashes as in Markdown."""
    below = lines[at + 1 : at + 2]
    keys = [key for line in below for key in map(key_of, line.cells) if key]
    return 2 if below and all(is_unit and is_unit(key) for key in keys) else 1


def _find_numbers(lines: Sequence[Line], corners: Collection[str]) -> _Start | None:
    for position in _past_titles(lines):
        cells = lines[position].cells
        titled = key_of(cells[0]) in corners or key_of(cells[-1]) in _LAST_HEADS
        if titled or not _has_number(cells):
            height = _header_lines(lines, position, None)
            if position + height < len(lines) and _has_number(lines[position + height].cells):
                return position, height
            continue
        # Otherwise numbers name the columns only beside an empty corner, as pandas writes them.
        below = [line.cells for line in lines[position + 1 :] if not _is_comment(line)]
        corner = _indent(cells) - 1
        return position, int(bool(below) and all(_indent(each) == corner for each in below))
    return None


def _has_number(cells: Sequence[str | float]) -> bool:
    """A ledger's "(4)" or "4-" counts, so that it is refused and not taken for a name."""
    texts = (_LEDGER_NEGATIVE.sub(r"\1\2", text_of(cell)[:100], count=1) for cell in cells)
    return any(map(is_numeral, texts))


def _is_number(cell: str | float) -> bool:
    return is_numeral(text_of(cell))


def _indent(cells: Sequence[str | float]) -> int:
    return next(column for column, cell in enumerate(cells) if cell != "")


def _past_titles(lines: Sequence[Line]) -> Iterator[int]:
    """The positions where a table could start. A lone cell above wider lines is a title."""
    widths = [len(line.cells) - line.cells.count("") for line in lines[:_MOST_TITLE_LINES]]
    for position, width in enumerate(widths):
        cells = lines[position].cells
        if width > 1 or max(widths) == 1 or _is_number(cells[-1]):
            yield position


def _read(file: str | os.PathLike[str], find: _Finder, wanted: str) -> tuple[Sheet, _Start]:
    name, sheet_name, encoding = split_file_name(file)
    path = locate(name)
    with naming_format(path):
        if is_workbook(path):
            return _in_workbook(path, sheet_name, find, wanted)
        likeliest: list[Sheet] = []
        for sheet in csv_readings(path, encoding, find):
            if start := find(sheet.lines):
                return sheet, start
            likeliest = likeliest or [sheet]
        raise _not_found(path.name, likeliest, wanted)


def _in_workbook(path: Path, name: str | None, find: _Finder, wanted: str) -> tuple[Sheet, _Start]:
    sheets = _chosen(workbook_sheets(path), path.name, name)
    found = [(sheet, start) for sheet in sheets if (start := find(sheet.lines))]
    if not found:
        raise _not_found(path.name, sheets, wanted)
    if len(found) > 1:
        raise InputError(
            f"{path.name} has such a table on the sheets {listing(s.name for s, _ in found)}. "
            f"Name one, as in '{path.name}#{found[0][0].name}'."
        )
    return found[0]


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


def _refuse_faults(sheet: Sheet, first_line: int, last_line: float = math.inf) -> None:
    for number, fault in sheet.faults.items():
        if first_line <= number <= last_line:
            raise InputError(f"{sheet.source}, line {number}: {fault}")


def _table(sheet: Sheet, start: _Start, *, all_numbers: bool = False) -> Table:
    position, header_lines = start
    first = sheet.lines[position]
    if header_lines == 2:
        first = _with_units(first, sheet.lines[position + 1])
    body = [line for line in sheet.lines[position + header_lines :] if not _is_comment(line)]
    # Under a header, a formula with no value matters only once its column is read.
    by_column = sheet.formulas and body and not all_numbers
    last = first.number if by_column else math.inf
    _refuse_faults(sheet, first.number if header_lines else 0, last)
    if not body:
        raise InputError(f"{sheet.source} has a header (line {first.number}) and no rows.")
    check_cells(sheet.source, len(body) * max(len(line.cells) for line in [first, *body]))
    _check_overhang(sheet, first, body, all_numbers)
    return Table(sheet, first if header_lines else None, body)


def _check_overhang(sheet: Sheet, first: Line, body: Sequence[Line], all_numbers: bool) -> None:
    """Words may stand beyond the first line's last column, unless a stray comma pushed them."""
    width = len(first.cells)
    if not (wider := [line for line in body if len(line.cells) > width]):
        return
    last = key_of(first.cells[-1])
    texts = (text_of(cell) for line in body for cell in line.cells)
    last_column = [cell for line in body for cell in line.cells[width - 1 : width] if cell != ""]
    in_place = sheet.delimiter != "," or (
        all(map(_is_number, last_column))
        and not heads_remarks(last)
        and (all_numbers or sheet.widths[first.number] > width or "." in map(decimal_mark, texts))
    )
    for number, cells in wider:
        for text in filter(None, map(text_of, cells[width:])):
            if not (in_place and is_wording(text)):
                hint = " Is it half of a decimal comma?" if sheet.delimiter == "," else ""
                raise InputError(
                    f"{sheet.source}, line {number}: '{text[:40]}' stands beyond the last column "
                    f"of line {first.number}."
                    + (" Give its column a header." if is_wording(text) else hint)
                )


def _with_units(header: Line, units: Line) -> Line:
    pairs = zip_longest(map(text_of, header.cells), map(text_of, units.cells), fillvalue="")
    named = (f"{name} ({unit.strip('()[]')})" if key_of(unit) else name for name, unit in pairs)
    return Line(header.number, list(named))


def _is_comment(line: Line) -> bool:
    first, last = text_of(line.cells[0]), text_of(line.cells[-1])
    is_fence = len(line.cells) == 1 and _FENCE.fullmatch(first)
    return bool(is_fence) or (first.startswith("# ") and not is_numeral(last))
