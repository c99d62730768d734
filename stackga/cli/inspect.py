"""``stackga inspect``."""

import argparse

from stackga.cli.shared import add_json_argument, working
from stackga.output.terminal.streams import print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="the name of a grid, or a grid file")
    parser.add_argument(
        "--loadability",
        action="store_true",
        help="compute the AC loading margin even above 10,000 buses, where it can take minutes",
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.core.basics.plain import plain
    from stackga.output.terminal.sections import print_sections
    from stackga.running.discovery import registry

    with working() as progress:
        inspection = registry.load("inspector", "grid")(
            arguments.grid, arguments.loadability, progress
        )
    if arguments.json:
        print_json(plain(inspection.data))
    else:
        print_sections(inspection.sections)
    return 0
