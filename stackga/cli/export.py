"""``stackga export``."""

import argparse
import shlex
from pathlib import Path

from stackga.cli.shared import add_json_argument
from stackga.output.terminal.streams import output_reserved, print_json, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "run_id", metavar="RUN_ID", help="a run, sweep, cell, comparison, benchmark or tuning"
    )
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="a new or an empty folder")
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.studies.logged.export import export_run

    folder = arguments.folder
    with output_reserved():
        manifest = export_run(arguments.run_id, folder)
    if arguments.json:
        print_json(
            {"folder": str(folder), **manifest.model_dump(include={"run_id", "kind", "files"})}
        )
        return 0
    own = [f"  {name}" for name in manifest.files if name.startswith(("files/", "elsewhere/"))]
    lines = [
        f"Exported run {manifest.run_id} to {folder}"
        + (", with these files of yours:" if own else ". It uses no file of yours."),
        *own,
        f"To repeat it: stackga rerun {shlex.quote(str(folder))}",
    ]
    print(printable("\n".join(lines)))
    return 0
