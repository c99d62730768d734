"""Splits a CSV file or an xlsx workbook into lines of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from stackga.core.basics.errors import InputError
from stackga.files.text import MEGABYTE, first_bytes, read_bytes, read_text

__all__ = ["Cell", "Sheet", "is_workbook", "workbook_sheets"]

MOST_MEGABYTES = 64
MOST_UNPACKED_MEGABYTES = 256
MOST_CELLS = 5_000_000

_DELIMITERS = "\t;,|"
_LINES_SAMPLED = 200
_DECLARATION = re.compile(r'"?sep=(.)"?[ \t;,]*\n', re.IGNORECASE)
_BLOCK = re.compile(r"((?s:.{0,65536}).*)\n?")
_INVISIBLE = str.maketrans("\u00a0", " ", "\u200b\u200e\u200f\u2060\ufeff")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Cell = str | float
"""Trimmed text, which is "" for an empty cell, or a workbook's own number."""


class Line(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass
class Sheet:
    """The lines of a file or a worksheet that hold anything, without their trailing empty cells.

    Attributes
    ----------
    source : str
        What messages call it.
    name : str
        A worksheet's own name.
    delimiter : str
        What separated the cells of a text file.
    lines : list
        Each line's ``number`` in the file, and its ``cells``.
    faults : dict
        By line: what is wrong there, should the line turn out to be part of the table.
    widths : dict
        By line: how many cells were written, the trailing empty ones included.
    size : int
        How many cells were written in all.
    formulas : dict
        By line and column: those of the faults that are a formula with no saved value.

    Examples
    --------
    >>> sheet = Sheet("a.csv")
    >>> sheet.add(3, ["bus", 4.0, ""])
    >>> sheet.lines
    [Line(number=3, cells=['bus', 4.0])]
    """

    source: str
    name: str = ""
    delimiter: str = ""
    lines: list[Line] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    size: int = 0
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)

    def add(self, number: int, cells: list[Cell]) -> None:
        """Append a line, unless it is empty.

        Parameters
        ----------
        number : int
            Its number in the file.
        cells : list
            Its trimmed texts and numbers.

        Raises
        ------
        InputError
            If the sheet grows beyond the limit on cells.
        """
        self.size += len(cells)
        check_cells(self.source, self.size)
        width = len(cells)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            self.lines.append(Line(number, cells))
            self.widths[number] = width


def check_cells(source: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"{source} has more than the limit of {MOST_CELLS:,} cells.")


def is_workbook(path: Path) -> bool:
    """Tell an xlsx workbook by its content, since files get renamed.

    Parameters
    ----------
    path : pathlib.Path
        The file, as ``locate`` gave it.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If it is an old or password-protected Excel file.

    Examples
    --------
    >>> _ = Path("a.xlsx").write_text("bus,cap")
    >>> is_workbook(Path("a.xlsx"))
    False
    """
    start = first_bytes(path, 4)
    if start == _OLD_EXCEL:
        raise InputError(
            f"{path.name} is an old or password-protected Excel file. Save it as plain xlsx or CSV."
        )
    return start == _ZIP


def csv_readings(
    path: Path, encoding: str | None, has_table: Callable[[list[Line]], object]
) -> Iterator[Sheet]:
    """The file split at each delimiter that it could have, the likeliest first.

    A reading is cut short if ``has_table`` finds nothing in its first lines.
    """
    text = read_text(path, MOST_MEGABYTES, encoding=encoding)
    declared = _DECLARATION.match(text)
    if declared and declared[1] in _DELIMITERS:
        yield _split(path, "\n" + text[declared.end() :], declared[1], has_table)
        return
    for delimiter in _likely_delimiters(text):
        yield _split(path, text, delimiter, has_table)


def _likely_delimiters(text: str) -> list[str]:
    unquoted = re.sub(r'"[^"]*"', "", text[:MEGABYTE])
    lines = [line for line in map(str.strip, unquoted.split("\n")) if line][:_LINES_SAMPLED]
    counts = {each: sum(each in line for line in lines) for each in _DELIMITERS}
    # Commas also stand in numbers and titles, so a rival need not be on quite as many lines.
    often = max(counts.values()) / 2
    present = [each for each in _DELIMITERS if counts[each]]
    return sorted(present, key=lambda each: counts[each] <= often) or [","]


def _split(
    path: Path, text: str, delimiter: str, has_table: Callable[[list[Line]], object]
) -> Sheet:
    _count_cells(path, text, delimiter)
    sheet = Sheet(path.name, delimiter=delimiter)
    reader = _reader(text, delimiter)
    number, last, cells = 1, 1, [""]
    try:
        for cells in reader:
            sheet.add(number, [_trimmed(cell) for cell in cells])
            if len(sheet.lines) == _LINES_SAMPLED and any(cells) and not has_table(sheet.lines):
                return sheet
            last, number = number, reader.line_num + 1
    except csv.Error:
        sheet.faults[number] = "a cell is too long. Is a closing quote missing?"
    else:
        if cells:
            sheet.faults[last] = "a quote is opened and never closed."
    return sheet


def _count_cells(path: Path, text: str, delimiter: str) -> None:
    """Refuses too many cells before any is kept, which takes ten times as long."""
    marks = text.count(delimiter)
    if marks + text.count("\n") < MOST_CELLS:
        return
    if '"' not in text:
        check_cells(path.name, marks)
    with suppress(csv.Error):  # The reading that follows names its line.
        check_cells(path.name, sum(map(len, _reader(text, delimiter))))


def _reader(text: str, delimiter: str) -> Any:
    # StringIO takes four bytes a character, so it gets the text in blocks of whole lines.
    blocks = (io.StringIO(block[1] + "\n") for block in _BLOCK.finditer(text))
    # A quote that never closes swallows the empty last line.
    lines = chain(chain.from_iterable(blocks), ["\n"])
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _trimmed(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return text.strip()


def workbook_sheets(path: Path, *, hidden: bool = False) -> list[Sheet]:
    """Read the sheets of an xlsx workbook.

    Parameters
    ----------
    path : pathlib.Path
        The file, as ``locate`` gave it.
    hidden : bool
        Whether to read the hidden sheets too.

    Returns
    -------
    list of Sheet

    Raises
    ------
    InputError
        If the workbook is damaged or too large.

    Examples
    --------
    >>> import openpyxl
    >>> openpyxl.Workbook().save("book.xlsx")
    >>> [sheet.name for sheet in workbook_sheets(Path("book.xlsx"))]
    ['Sheet']
    """
    import openpyxl

    data = read_bytes(path, MOST_MEGABYTES)
    try:
        _check_archive(path, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return [
                _worksheet(path, each, formulas[each.title])
                for each in values.worksheets
                if hidden or each.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways.
        raise InputError(f"{path.name} is not a readable xlsx workbook: {error}") from None


def _check_archive(path: Path, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist()) / MEGABYTE
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{path.name} is not an xlsx workbook. Save it as xlsx or CSV.")
    if unpacked > MOST_UNPACKED_MEGABYTES:
        raise InputError(
            f"{path.name} unpacks to {unpacked:.0f} MB; the limit is {MOST_UNPACKED_MEGABYTES} MB."
        )


def _worksheet(path: Path, values: Any, formulas: Any) -> Sheet:
    sheet = Sheet(f"{path.name}, sheet '{values.title}'", values.title)
    for each in (values, formulas):
        each.reset_dimensions()  # Some programs state a wrong size.
    for number, (row, written) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        for column, (cell, formula) in enumerate(zip(row, written, strict=True)):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                sheet.faults[number] = sheet.formulas[number, column] = (
                    f"the formula in {formula.coordinate} has no saved value. "
                    "Open the file in a spreadsheet program and save it again."
                )
        sheet.add(number, [_content(cell.value) for cell in row] or [""])
    return sheet


def _content(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else _trimmed(str(value))
