"""A workbook written by ``pandapower.to_excel``, read as plain cells."""

from pathlib import Path
from typing import Any

from stackga import InputError
from stackga.files.sheets import Cell, Sheet, is_workbook, workbook_sheets
from stackga.files.table import key_of
from stackga_grid.network import Network
from stackga_grid.readers.pandapower_tables import TABLES, Cells, from_tables


def read(path: Path) -> Network:
    if not is_workbook(path):
        raise InputError("it is not an xlsx workbook.")
    sheets = {_identifier(sheet.name): sheet for sheet in workbook_sheets(path, hidden=True)}
    tables = {name: cells for name in TABLES if (cells := _cells(sheets.get(name)))}
    parameters = _settings(sheets.get("parameters"))
    if "bus" in tables and not parameters:
        raise InputError(
            "it has no 'parameters' sheet, so its base power and frequency are unknown."
        )
    return from_tables(tables, parameters, _settings(sheets.get("user_pf_options")))


def _identifier(name: Cell) -> str:
    """Names as pandapower spells them: "Tap Pos" is tap_pos."""
    return key_of(name).replace(" ", "_")


def _cells(sheet: Sheet | None) -> Cells | None:
    """The table under any titles. Its index is the column to the left of the named ones."""
    if sheet is None or not sheet.lines:
        return None
    for line, fault in sheet.faults.items():
        raise InputError(f"{sheet.source}, line {line}: {fault}")
    widths = [len(line.cells) - line.cells.count("") for line in sheet.lines]
    start = next(
        (at for at, width in enumerate(widths) if width > 1 or width == max(widths) - 1), 0
    )
    header, body = sheet.lines[start].cells, [line.cells for line in sheet.lines[start + 1 :]]
    first = min(next(at for at, cell in enumerate(row) if cell != "") for row in body or [header])
    named = [at for at, name in enumerate(header) if at > first and name != ""]
    rows = [[_cell(row, at) for at in named] for row in body]
    index = [_cell(row, first) for row in body]
    return Cells([_identifier(header[at]) for at in named], index, rows) if body else None


def _cell(row: list[Any], column: int) -> Any:
    return row[column] if column < len(row) and row[column] != "" else None


def _settings(sheet: Sheet | None) -> dict[str, Any]:
    cells = _cells(sheet)
    if cells is None:
        return {}
    if list(cells.columns) == ["parameter"]:  # Older files have one setting a row.
        return {name: value for name, [value] in zip(cells.labels, cells.rows, strict=True)}
    return dict(zip(cells.columns, cells.rows[0], strict=True))
