"""What several commands have in common."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from stackga.output.terminal.streams import output_reserved

if TYPE_CHECKING:
    from stackga.core.observer import Observer


def add_spec_arguments(parser: argparse.ArgumentParser) -> None:
    """``spec`` and ``overrides``, for ``load_spec``."""
    parser.add_argument("spec", metavar="SPEC", help="a spec file, or the name of an example")
    parser.add_argument(
        "--set",
        dest="overrides",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="replace a key of the spec, as in solver.name=exact; may be repeated",
    )


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    """``workers`` and ``scheduler``, for ``open_workers``."""
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="work in N local processes"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on a Dask cluster")


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON on standard output")


@contextmanager
def working() -> Iterator["Observer"]:
    """Shows a progress bar, and keeps standard output free for the answer."""
    from stackga.output.terminal.progress import ProgressBar

    with output_reserved(), ProgressBar() as bar:
        yield bar
