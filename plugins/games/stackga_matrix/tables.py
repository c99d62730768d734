"""Payoff tables from a spec, a CSV file or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stackga import InputError
from stackga.arrays import Floats
from stackga.errors import listing, warn
from stackga.files.names import Names
from stackga.files.numerals import is_numeral, is_wording
from stackga.files.table import heads_remarks
from stackga.files.tables import Table, read_matrix, read_table
from stackga_matrix.bimatrix import Bimatrix

_CORNERS = ("row", "rows", "leader", "defender", "strategy", "name")
_NAME_KEYS = ("row", "rows", "row name", "strategy", "name", "names")


@dataclass(frozen=True)
class _Payoffs:
    values: Floats
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()


def pair_up(leader: list[list[float]] | Path, follower: list[list[float]] | Path) -> Bimatrix:
    """A table for each player. Where both name their rows or columns, the order may differ."""
    first, second = _payoffs(leader), _payoffs(follower)
    if first.values.shape != second.values.shape:
        shapes = [" × ".join(map(str, each.values.shape)) for each in (first, second)]
        raise InputError(f"The leader's table is {shapes[0]}, but the follower's is {shapes[1]}.")
    if isinstance(leader, Path) and all(map(_starts_by_counting, (first, second))):
        warn(
            f"The first row of {leader.name} counts up like a header, but was read as payoffs. "
            "If it names the columns, put names or an empty corner cell in it."
        )
    aligned = second.values[_order(first.rows, second.rows, "rows")]
    aligned = aligned[:, _order(first.columns, second.columns, "columns")]
    return Bimatrix(
        first.values, aligned, first.rows or second.rows, first.columns or second.columns
    )


def read_pairs(file: Path) -> Bimatrix:
    """One table, with a line for each pair of strategies."""
    table = read_table(
        file, lambda keys: {"row", "column"} <= set(keys), "row, column, leader and follower"
    )
    names = [_names(table, table.column(key), key, unique=False) for key in ("row", "column")]
    lines: dict[tuple[str, ...], int] = {}
    for line, pair in enumerate(zip(*names, strict=True)):
        if lines.setdefault(pair, line) != line:
            complaint = f"meets '{pair[1]}' on line {table.lines[lines[pair]]} too"
            raise table.error(line, table.column("row"), complaint)
    rows, columns = (list(dict.fromkeys(each)) for each in names)
    try:
        places = np.array([[lines[row, column] for column in columns] for row in rows])
    except KeyError as missing:
        row, column = missing.args[0]
        raise InputError(f"{table.source} has no line for '{row}' against '{column}'.") from None
    leader, follower = (table.numbers(table.column(key)) for key in ("leader", "follower"))
    return Bimatrix(leader[places], follower[places], rows, columns)


def _names(table: Table, column: int, kind: str, *, unique: bool) -> list[str]:
    """Each line's name, with one spelling for 2 and 2.0."""
    written = table.labels(column, unique=unique)
    names = Names(written, table.source, kind)
    return [names[names.position(name, table.source)] for name in written]


def _payoffs(given: list[list[float]] | Path) -> _Payoffs:
    if not isinstance(given, Path):
        return _Payoffs(np.array(given, dtype=float))
    table = read_matrix(given, _CORNERS)
    names = _names_column(table)
    numeric = [at for at in range(len(table.columns)) if at != names and not _remarks(table, at)]
    if not numeric:
        raise InputError(f"{table.source} has no column of payoffs.")
    values = np.array([table.numbers(column) for column in numeric]).T
    columns = [table.columns[column] for column in numeric]
    if any(columns) and (not all(columns) or len(set(columns)) != len(columns)):
        raise InputError(
            f"{table.source}: each column needs a name of its own: {listing(columns)}."
        )
    if not table.columns[0] and all(map(is_numeral, columns)) and not _could_be_names(columns):
        warn(
            f"The first row of {table.source} was read as the columns' names, since its first "
            "cell is empty. If it holds payoffs, fill that cell in."
        )
    rows = () if names is None else _names(table, names, "row", unique=True)
    return _Payoffs(values, rows, columns if any(columns) else ())


def _names_column(table: Table) -> int | None:
    """The one that is headed as such, or else the first that has a word on every line."""
    if len(table.columns) == 1:
        return None
    corner = table.keys[0].split()
    if any(table.columns) and (not corner or corner[0] in _CORNERS):
        return 0
    for column, key in enumerate(table.keys):
        if key in _NAME_KEYS:
            return column
    for column, key in enumerate(table.keys):
        texts = table.texts(column)
        is_text = all(map(is_wording, texts)) if column else not any(map(is_numeral, texts))
        if is_text and not heads_remarks(key):
            return column
    first = table.texts(0)  # Remarks serve as names if there are no others, and they are distinct.
    return 0 if all(map(is_wording, first)) and len(set(first)) == len(first) else None


def _remarks(table: Table, column: int) -> bool:
    texts = [text for text in table.texts(column) if text]
    if heads_remarks(table.keys[column]):
        return len(texts) < len(table) or not all(map(is_numeral, texts))
    if not texts or not all(map(is_wording, texts)):
        return False
    if name := table.columns[column]:
        warn(f"{table.source}: the column '{name}' has no numbers, and was taken for remarks.")
    return True


def _could_be_names(numerals: Sequence[str]) -> bool:
    """Numbers that name strategies are whole and ascending."""
    if not all(each.isdecimal() and len(each) < 20 for each in numerals):
        return False
    return list(numerals) == sorted(numerals, key=int)


def _starts_by_counting(payoffs: _Payoffs) -> bool:
    first = payoffs.values[0]
    counts = len(first) > 1 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return not payoffs.columns and bool(counts)


def _order(wanted: Sequence[str], given: Sequence[str], what: str) -> list[int] | slice:
    if not wanted or not given:
        return slice(None)
    positions = {name: position for position, name in enumerate(given)}
    if missing := [name for name in wanted if name not in positions]:
        raise InputError(f"The follower's table lacks the leader's {what} {listing(missing)}.")
    return [positions[name] for name in wanted]
