"""Reads a table of schedules, which lists their targets or ticks them off."""

import re
from pathlib import Path

from stackga.errors import warn
from stackga.files.names import Names
from stackga.files.numerals import parse_number
from stackga.files.tables import Table, read_table
from stackga_security.options import lists_targets
from stackga_security.table import TARGET_KEYS

_SCHEDULE_KEYS = ("schedule", "schedules", "schedule name", "schedule id")
_TICKS = {
    **dict.fromkeys(("x", "y", "yes", "true", "\u2713", "\u2714"), 1.0),
    **dict.fromkeys(("", "-", "n", "no", "false"), 0.0),
}


def read_lines(file: Path, targets: Names) -> tuple[str, list[tuple[str, str, list[str]]]]:
    """What messages call the file, and each line's place, schedule and targets."""
    table = read_table(
        file,
        lambda keys: any(key in _SCHEDULE_KEYS for key in keys),
        "the columns schedule and target",
    )
    own = table.column(*_SCHEDULE_KEYS)
    owners = table.labels(own, unique=False)
    others = [column for column in range(len(table.columns)) if column != own]
    is_grid = _is_grid(table, others, targets)
    columns = _ticked(table, others, targets) if is_grid else _listed(table, others, targets)
    lines = zip(table.lines, owners, zip(*columns, strict=True), strict=True)
    return table.source, [
        (f"{table.source}, line {number}", owner, list(filter(None, held)))
        for number, owner, held in lines
    ]


def _is_grid(table: Table, others: list[int], targets: Names) -> bool:
    """Whether the headers are targets, with ticks under them."""
    if set(TARGET_KEYS) & set(table.keys):
        return False
    ticked = [at for at in others if table.columns[at] and _has_only_ticks(table, at)]
    named = [at for at in others if targets.find(table.columns[at]) is not None]
    # Targets may themselves be called "target 1" and so on.
    if any(lists_targets(table.columns[column]) for column in others):
        return bool(set(ticked) & set(named))
    return bool(ticked or named)


def _ticked(table: Table, others: list[int], targets: Names) -> list[list[str]]:
    """For each target's column, its name on the lines that tick it."""
    columns = []
    for column in others:
        header, ticks = table.columns[column], list(map(_tick, table.texts(column)))
        # Ticks under another header are kept, so that a misspelt target is refused.
        if targets.find(header) is not None or (header and _has_only_ticks(table, column)):
            table.require(column, [tick in (0, 1) for tick in ticks], "is neither 1 nor 0")
            columns.append([header if tick else "" for tick in ticks])
    return columns


def _tick(text: str) -> float | None:
    try:
        return parse_number(text)
    except ValueError:
        return _TICKS.get(text.casefold())


def _has_only_ticks(table: Table, column: int) -> bool:
    return all(_tick(text) in (0, 1) for text in table.texts(column))


def _listed(table: Table, others: list[int], targets: Names) -> list[list[str]]:
    """The cells of each column that lists targets."""
    headed = [column for column in others if lists_targets(table.columns[column])]
    headed = headed or [table.column(*TARGET_KEYS)]
    columns = [table.texts(column) for column in headed]
    for column in (each for each in others if each not in headed):
        texts, key = table.texts(column), table.keys[column]
        names_targets = any(targets.find(text) is not None for text in texts)
        # One header may stand over several columns. pandas calls the others "Unnamed: 2".
        if names_targets and column > headed[0] and re.fullmatch(r"(?:unnamed \d+)?", key):
            columns.append(texts)
        elif key and (names_targets or re.fullmatch(r"schedule ?\d+", key)):
            warn(
                f"{table.source}: the column '{table.columns[column]}' is not used, though it "
                "seems to name targets or schedules. A line has one schedule, and its targets "
                "under 'target', 'target 2' and so on."
            )
        elif key and _has_only_ticks(table, column) and _lists_every_pair(table, columns[0]):
            warn(
                f"{table.source} lists every target for every schedule, and the column "
                f"'{table.columns[column]}' is not used. Keep only the lines that hold."
            )
    return columns


def _lists_every_pair(table: Table, held: list[str]) -> bool:
    owners = table.texts(table.column(*_SCHEDULE_KEYS))
    pairs = set(zip(owners, held, strict=True))
    return len(set(owners)) > 1 and len(pairs) == len(set(owners)) * len(set(held))
