"""``stackga run``."""

import argparse
import os
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING

from stackga.cli.dispatch import BAD_INPUT, FAILED
from stackga.cli.shared import add_json_argument, add_spec_arguments, add_worker_arguments, working
from stackga.core.basics.errors import Terminated
from stackga.output.terminal.streams import print_json, print_json_list, printable, tell

if TYPE_CHECKING:
    from stackga.running.spec.model import Spec


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec_arguments(parser)
    add_json_argument(parser)
    add_worker_arguments(parser)
    parser.add_argument(
        "--resume", action="store_true", help="carry on this spec's last run or sweep"
    )
    parser.add_argument(
        "--resume-from",
        metavar="JOURNAL",
        help="carry on from this journal, or this sweep's run id, though the game has changed",
    )


def execute(arguments: argparse.Namespace) -> int:
    from stackga.running.spec.source import load_spec
    from stackga.studies.sweep.runner import is_sweep

    spec = load_spec(arguments.spec, arguments.overrides)
    if is_sweep(spec, arguments.resume_from):
        return _sweep(spec, arguments)
    return _single(spec, arguments)


def _single(spec: "Spec", arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.report import general_report, run_report
    from stackga.output.terminal.sections import print_sections
    from stackga.studies.single import Solved, run_single, single_run_workers

    def show(solved: Solved | None, *, is_stuck: bool = False) -> None:
        if solved is None:
            tell("There was no answer yet.")
        elif arguments.json:
            print_json(solved.result.to_dict())
        else:
            game, solver, result = solved.game, solved.solver, solved.result
            print_sections(general_report(result) if is_stuck else run_report(game, solver, result))
            print(printable(solved.receipt))

    def leave(solved: Solved | None) -> None:
        try:
            work.close()
            show(solved, is_stuck=True)
            sys.stdout.flush()
            tell("Interrupted.")
        finally:
            os._exit(FAILED)

    try:
        with ExitStack() as work:
            progress = work.enter_context(working())
            solved = run_single(
                spec,
                progress,
                if_stuck=leave if arguments.owns_process else None,
                workers=single_run_workers(arguments.workers, arguments.scheduler),
                resume=arguments.resume_from or arguments.resume,
            )
    except (KeyboardInterrupt, Terminated) as interruption:
        show(getattr(interruption, "solved", None))
        raise
    show(solved)
    return 0


def _sweep(spec: "Spec", arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.sections import print_sections
    from stackga.studies.sweep.report import sweep_report
    from stackga.studies.sweep.results import Sweep
    from stackga.studies.sweep.runner import run_sweep

    def show(sweep: Sweep) -> None:
        if arguments.json:
            print_json_list(result.to_dict() for result in sweep)
        else:
            print_sections(sweep_report(sweep))

    settings = {key: getattr(arguments, key) for key in ("workers", "scheduler")}
    settings["resume"] = arguments.resume_from or arguments.resume
    try:
        with working() as progress:
            swept = run_sweep(spec, save_table=True, observer=progress, **settings)
    except (KeyboardInterrupt, Terminated) as interruption:
        if isinstance(so_far := getattr(interruption, "result", None), Sweep):
            show(so_far)
        interruption.add_note("Add --resume to carry on from the cells that are logged.")
        raise
    sweep, failed = swept.sweep, swept.sweep.entries.failed
    notes = [f"Resumed: {swept.reused:,} cells were already done."] if swept.reused else []
    notes += [f"The whole table is in {swept.table_file}"] if swept.table_file else []
    notes.append(swept.receipt)
    show(sweep)
    if arguments.json:
        tell("\n".join(notes))
    else:
        print(printable("\n".join(notes)))
    if not failed:
        return 0
    tell(f"Error: {len(failed):,} of {len(sweep.entries):,} cells failed.")
    return BAD_INPUT if all(failed.values()) else FAILED
