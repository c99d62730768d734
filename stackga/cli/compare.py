"""``stackga compare``."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from stackga.cli.dispatch import BAD_INPUT, FAILED
from stackga.cli.shared import add_json_argument, add_spec_arguments, add_worker_arguments, working
from stackga.core.basics.errors import Terminated
from stackga.output.terminal.streams import print_json, printable, tell

if TYPE_CHECKING:
    from stackga.studies.compare.runner import Compared


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec_arguments(parser)
    add_json_argument(parser)
    add_worker_arguments(parser)
    parser.add_argument(
        "--resume", action="store_true", help="carry on this spec's last comparison"
    )


def execute(arguments: argparse.Namespace) -> int:
    from stackga.running.spec.source import load_spec
    from stackga.studies.compare.runner import run_comparison

    spec = load_spec(arguments.spec, arguments.overrides)
    settings = {key: getattr(arguments, key) for key in ("workers", "scheduler", "resume")}
    try:
        with working() as progress:
            compared = run_comparison(spec, save_files=True, observer=progress, **settings)
    except (KeyboardInterrupt, Terminated) as interruption:
        interruption.add_note("The finished runs are logged; carry on with --resume.")
        raise
    return show(compared, arguments.json)


def show(compared: "Compared", as_json: bool, advice: Sequence[str] = ()) -> int:
    """Prints the findings, and returns the exit code."""
    from stackga.output.terminal.sections import print_sections
    from stackga.studies.compare.present.tables import report

    comparison, notes = compared.comparison, list(advice)
    notes += [f"Reused {compared.reused:,} runs that were already done."] if compared.reused else []
    notes += [f"The tables and plots are in {compared.folder}"] if compared.folder else []
    notes.append(compared.receipt)
    if as_json:
        print_json(comparison.to_dict())
        tell("\n".join(notes))
    else:
        print(printable(comparison.headline or "There is no verdict: runs failed."), end="\n\n")
        print_sections(report(comparison))
        print(printable("\n".join(notes)))
    if not comparison.failures:
        return 0
    tell(f"Error: {len(comparison.failures):,} of the runs failed.")
    return BAD_INPUT if compared.bad_input else FAILED
