"""``stackga tune``."""

import argparse

from stackga.cli.shared import add_json_argument, add_spec_arguments, working
from stackga.core.basics.errors import Terminated
from stackga.output.terminal.streams import print_json, printable, tell


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec_arguments(parser)
    add_json_argument(parser)
    parser.add_argument(
        "--workers", type=int, metavar="N", help="local processes; one for each core if unset"
    )
    parser.add_argument(
        "--resume", action="store_true", help="carry on this spec's last tuning, or extend it"
    )


def execute(arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.sections import print_sections
    from stackga.running.spec.source import load_spec
    from stackga.studies.benchmark import all_cores
    from stackga.studies.compare.present.tables import families_table, verdicts_table
    from stackga.studies.tune.runner import run_tuning

    spec = load_spec(arguments.spec, arguments.overrides)
    workers = all_cores() if arguments.workers is None else arguments.workers
    try:
        with working() as progress:
            tuned = run_tuning(
                spec, workers=workers, resume=arguments.resume, save_files=True, observer=progress
            )
    except (KeyboardInterrupt, Terminated) as interruption:
        interruption.add_note("The finished trials are logged; carry on with --resume.")
        raise
    tuning, comparison = tuned.tuning, tuned.tuning.comparison
    notes = [f"Resumed: {tuned.reused:,} trials were already done."] if tuned.reused else []
    notes += [f"The winner's solver section is in {tuned.folder}"] if tuned.folder else []
    notes.append(tuned.receipt)
    if arguments.json:
        print_json(tuning.to_dict())
        tell("\n".join(notes))
    else:
        print(printable(comparison.headline), end="\n\n")
        print_sections([verdicts_table(comparison), families_table(comparison), *tuning.sections()])
        print(printable("\n".join(notes)))
    return 0
