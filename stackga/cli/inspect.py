"""``stackga inspect``."""

import argparse

from stackga.cli.shared import add_json_argument, working
from stackga.terminal.streams import print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="the name of a grid, or a grid file")
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.core.basics.plain import plain
    from stackga.discovery import registry
    from stackga.terminal.sections import print_sections

    with working():
        inspection = registry.load("inspector", "grid")(arguments.grid)
    if arguments.json:
        print_json(plain(inspection.data))
    else:
        print_sections(inspection.sections)
    return 0
