"""``stackga roster``."""

import argparse
from pathlib import Path

from stackga.cli.shared import add_json_argument
from stackga.output.terminal.streams import output_reserved, print_json, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run_id", metavar="RUN_ID", help="a run whose answer is a mixed strategy")
    parser.add_argument("--days", type=int, default=7, help="how many draws; the default is 7")
    parser.add_argument(
        "--seed", type=int, help="makes the draws repeatable, for anyone who has the seed"
    )
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="save the roster in this CSV file"
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.sections import print_sections
    from stackga.output.tracking.stored import find_run
    from stackga.studies.logged.roster import draw_roster

    with output_reserved():
        run = find_run(arguments.run_id)
        roster = draw_roster(run.result(), arguments.days, arguments.seed)
    if arguments.output:
        roster.to_csv(arguments.output)
    if arguments.json:
        print_json({"run_id": run.id, "lines": roster.lines})
    elif arguments.output:
        print(printable(f"The roster is in {arguments.output}"))
    else:
        print_sections([roster.section()])
    return 0
