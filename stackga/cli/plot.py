"""``stackga plot``."""

import argparse
from pathlib import Path

from stackga.cli.shared import add_json_argument
from stackga.output.plots.formats import FORMATS, check_format, check_width
from stackga.output.terminal.streams import output_reserved, print_json, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "run_id", metavar="RUN_ID", help="a run, a sweep, a comparison, or a run nested in one"
    )
    parser.add_argument(
        "--format",
        dest="formats",
        action="append",
        metavar="FORMAT",
        help=f"one of {', '.join(FORMATS)}, or several with commas; the default is png",
    )
    parser.add_argument(
        "--output",
        type=Path,
        metavar="FOLDER",
        help="where the files go; the default is the run's folder under results/",
    )
    parser.add_argument(
        "--width", type=float, metavar="INCHES", help="as in 3.5 for a journal's column"
    )
    parser.add_argument(
        "--measure",
        dest="measures",
        action="append",
        default=[],
        metavar="COLUMN",
        help="draw this column of a sweep's table instead; may be repeated",
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    names = ",".join(arguments.formats or ["png"]).lower().split(",")
    formats = [check_format(name.strip(" .")) for name in names]
    check_width(arguments.width)

    from stackga.output.plots.artifacts import save_images
    from stackga.output.tracking.local import results_folder
    from stackga.output.tracking.stored import find_run
    from stackga.studies.logged.charts import charts_of

    with output_reserved():
        run = find_run(arguments.run_id)
        experiment = run.store.client.get_experiment(run.experiment_id).name
        folder = arguments.output or results_folder(experiment, run.id)
        paths = save_images(charts_of(run, arguments.measures), folder, formats, arguments.width)
    if arguments.json:
        print_json({"run_id": run.id, "files": [str(path) for path in paths]})
    else:
        print(*map(printable, paths), sep="\n")
    return 0
