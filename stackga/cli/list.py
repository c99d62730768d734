"""``stackga list``."""

import argparse
from pathlib import Path

from stackga.cli.shared import add_json_argument, working
from stackga.core.basics.errors import InputError
from stackga.core.basics.interrupts import Terminated
from stackga.core.presentation import Section
from stackga.terminal.streams import print_json

_TITLES = {
    "game": "Games",
    "solver": "Solvers",
    "selection": "Selection operators",
    "crossover": "Crossover operators",
    "mutation": "Mutation operators",
    "survival": "Survival operators",
    "sampling": "Sampling operators",
    "repair": "Repair operators",
    "example": "Examples (stackga run NAME)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.terminal.sections import print_sections

    with working():
        found = {kind: _examples() if kind == "example" else _plugins(kind) for kind in _TITLES}
    if arguments.json:
        print_json(found)
    else:
        print_sections(
            Section(_TITLES[kind], rows=[[each["name"], each["summary"]] for each in entries])
            for kind, entries in found.items()
            if entries
        )
    return 0


def _plugins(kind: str) -> list[dict[str, str]]:
    from stackga.discovery import registry

    entries = []
    for name, entry in registry.installed(kind).items():
        try:
            summary = (registry.load(kind, name).__doc__ or "").strip().partition("\n")[0]
        except (InputError, SystemExit) as error:
            if isinstance(error, Terminated):
                raise
            summary = f"BROKEN. {error}"
        entries.append({"name": name, "summary": summary.replace("``", ""), "source": entry.value})
    return entries


def _examples() -> list[dict[str, str]]:
    from stackga.spec.examples import examples

    return [
        {"name": name, "summary": _opening_comment(path), "source": str(path)}
        for name, path in examples().items()
    ]


def _opening_comment(path: Path) -> str:
    line = path.read_text(encoding="utf-8", errors="replace").partition("\n")[0]
    return line.lstrip("# ") if line.startswith("#") else ""
