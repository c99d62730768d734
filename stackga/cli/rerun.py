"""``stackga rerun``."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from stackga.cli.dispatch import FAILED
from stackga.cli.shared import add_json_argument, add_worker_arguments, working
from stackga.core.presentation import Section
from stackga.output.terminal.streams import print_json, printable

if TYPE_CHECKING:
    from stackga.studies.logged.differences import Difference

_MOST_ROWS = 40


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "run_id", metavar="RUN_ID|FOLDER", help="a logged run, or a folder that export wrote"
    )
    parser.add_argument(
        "--folder", type=Path, help="where the spec's files are, if they have moved"
    )
    add_json_argument(parser)
    add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.sections import print_sections
    from stackga.studies.logged.repeat import repeat

    settings = {"workers": arguments.workers, "scheduler": arguments.scheduler}
    with working() as progress:
        again = repeat(arguments.run_id, arguments.folder, progress, **settings)
    same = again.same
    if arguments.json:
        data = {key: value for key, value in asdict(again).items() if key != "receipt"}
        print_json({"same": same, **data})
    else:
        title = f"The result {'is the same' if same else 'differs'}"
        sections = [_table(title, again.differences, again.reasons)]
        if again.changes:
            sections.append(_table("Changed since the first run", again.changes))
        print_sections(sections)
        print(printable(again.receipt))
    return 0 if same else FAILED


def _table(title: str, differences: list["Difference"], notes: Sequence[str] = ()) -> Section:
    rows = [
        [each.what, *("-" if value is None else str(value) for value in (each.before, each.now))]
        for each in differences[:_MOST_ROWS]
    ]
    more = len(differences) - len(rows)
    lines = [f"And {more:,} more; --json lists them all."] if more else []
    return Section(title, [*lines, *notes], ["What", "Before", "Now"], rows)
