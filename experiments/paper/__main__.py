"""Runs the paper's studies, logs them to MLflow, and writes their figures and claims."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from experiments.paper.findings import markdown
from experiments.paper.publishing import publish
from experiments.paper.runs import SPECS, Runs
from experiments.paper.studies import STUDIES
from stackga.errors import InputError, suggestion
from stackga.output.terminal.streams import tell
from stackga.running.warned import collecting_warnings


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.paper", description=__doc__)
    add = parser.add_argument
    add("studies", nargs="*", metavar="STUDY", help=f"{', '.join(STUDIES)}; the default is all")
    add("--output", type=Path, default=Path("results/paper"), help="the default is %(default)s")
    add("--specs", type=Path, default=SPECS, help="a folder with your own copies of the specs")
    add("--workers", type=int, default=min(os.cpu_count() or 1, 4), help="for the 39-bus sweeps")
    add("--resume", action="store_true", help="reuse the cells that an earlier call finished")
    arguments = parser.parse_args(argv)
    runs = Runs(arguments.specs, arguments.workers, arguments.resume)
    try:
        for name in set(arguments.studies) - STUDIES.keys():
            raise InputError(f"Unknown study '{name}'. {suggestion(name, STUDIES)}")
        with collecting_warnings([], lambda text: tell(f"Warning: {text}")):
            findings = [STUDIES[name](runs) for name in arguments.studies or STUDIES]
            run_id = publish(findings, runs.ids, arguments.output)
    except InputError as error:
        tell(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        tell("Interrupted. To carry on, add --resume.")
        return 1
    print(markdown(findings))
    print(f"The figures and claims are in {arguments.output}.")
    if run_id:
        print(f"Logged as run {run_id} in the experiment 'paper'. To see it: stackga ui")
    return 0


if __name__ == "__main__":
    sys.exit(main())
