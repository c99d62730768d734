"""``stackga new``."""

import argparse
from pathlib import Path

from stackga.cli.scaffold.package import spec_name, write_package
from stackga.core.basics.errors import InputError
from stackga.running.discovery.registry import OPERATOR_KINDS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("family", choices=["game", "solver", "operator"], help="what to make")
    parser.add_argument("name", metavar="NAME", help="its name in specs, and its new folder")
    parser.add_argument(
        "--kind", choices=OPERATOR_KINDS, help="the kind of operator; the default is mutation"
    )


def execute(arguments: argparse.Namespace) -> int:
    name, kind = arguments.name, arguments.family
    if kind == "operator":
        kind = arguments.kind or "mutation"
    elif arguments.kind:
        raise InputError(f"--kind is for operators, not for a {kind}.")
    write_package(kind, name, Path())
    steps = [
        f"cd {name}",
        'pip install -e ".[test]"',
        "pytest",
        f"stackga run {spec_name(kind, name)}",
    ]
    print(f"Wrote the {kind} '{name}' to {name}/. To try it:", *steps, sep="\n  ")
    return 0
