"""``stackga compare``."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from stackga.cli.dispatch import BAD_INPUT, FAILED
from stackga.cli.shared import add_json_argument, add_spec_arguments, add_worker_arguments, working
from stackga.core.basics.interrupts import Terminated
from stackga.core.presentation import Section
from stackga.terminal.streams import print_json, printable, tell

if TYPE_CHECKING:
    from stackga.comparison.result import Comparison

_MOST_GAMES = 30


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec_arguments(parser)
    add_json_argument(parser)
    add_worker_arguments(parser)
    parser.add_argument(
        "--resume", action="store_true", help="carry on this spec's last comparison"
    )


def execute(arguments: argparse.Namespace) -> int:
    from stackga.comparison.runner import run_comparison
    from stackga.spec.source import load_spec
    from stackga.terminal.report import logged_line
    from stackga.terminal.sections import print_sections

    spec = load_spec(arguments.spec, arguments.overrides)
    settings = {key: getattr(arguments, key) for key in ("workers", "scheduler", "resume")}
    try:
        with working() as progress:
            compared = run_comparison(spec, save_files=True, observer=progress, **settings)
    except (KeyboardInterrupt, Terminated) as interruption:
        interruption.add_note("The finished runs are logged; carry on with --resume.")
        raise
    comparison = compared.comparison
    notes = [f"Resumed: {compared.reused:,} runs were already done."] if compared.reused else []
    notes += [f"The tables and plots are in {compared.folder}"] if compared.folder else []
    notes.append(logged_line(comparison.run_id, spec.experiment))
    if arguments.json:
        print_json(comparison.to_dict())
        tell("\n".join(notes))
    else:
        print_sections(_report(comparison))
        print(printable("\n".join(notes)))
    if not comparison.failures:
        return 0
    tell(f"Error: {len(comparison.failures):,} of the runs failed.")
    return BAD_INPUT if compared.bad_input else FAILED


def _report(comparison: "Comparison") -> list[Section]:
    from stackga.comparison.tables import games_table, paired_tables, summary_table

    tests = paired_tables(comparison)
    # On a screen, the method that the tables share is given once.
    tests[:-1] = [replace(section, lines=()) for section in tests[:-1]]
    games = (
        [games_table(comparison)] if 1 < len(comparison.settings["games"]) <= _MOST_GAMES else []
    )
    return [*games, summary_table(comparison), *tests]
