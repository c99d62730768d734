"""Prints the sections of a report."""

import re
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from stackga.core.presentation import Section
from stackga.output.terminal.streams import printable

_UNLIMITED = 10_000
_NUMBER = re.compile(r"[-+−]?[\d,]*\.?\d+(e[-+]?\d+)?( ?\S{1,4})?|[-–]?")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit by itself.


def print_sections(sections: Iterable[Section]) -> None:
    console = _Console(markup=False, emoji=False, highlight=False)
    if not sys.stdout.isatty():
        console.width = _UNLIMITED  # In a file or a pipe, a line stays whole.
    for section in sections:
        console.print(Text(printable(section.title), "bold"))
        if section.rows:
            _print_indented(console, _table(section))
        for line in section.lines:
            _print_indented(console, Text(printable(line)))
        console.print()


def _print_indented(console: Console, content: Table | Text) -> None:
    with console.capture() as capture:
        console.print(Padding(content, (0, 0, 0, 2), expand=False))
    print("\n".join(line.rstrip(" ") for line in capture.get().split("\n")), end="")


def _table(section: Section) -> Table:
    table = Table(
        box=box.SIMPLE_HEAD,
        show_header=any(section.columns),
        header_style="",
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    rows = [[printable(cell) for cell in row] for row in section.rows]
    for position, name in enumerate(section.columns or [""] * len(rows[0])):
        numeric = all(_NUMBER.fullmatch(cell) for row in rows for cell in row[position:][:1])
        table.add_column(
            Text(printable(name)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))
    return table
