"""``stackga list``."""

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from stackga.cli.shared import add_json_argument, working
from stackga.core.basics.errors import InputError, Terminated, suggestion
from stackga.core.presentation import Section
from stackga.output.terminal.streams import print_json

if TYPE_CHECKING:
    from stackga.running.discovery.catalogue import Entry

_TITLES = {"game": "Games", "solver": "Solvers", "example": "Examples (stackga run NAME)"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="describe this game, solver, operator or example, or the section compare or tune",
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.output.terminal.sections import print_sections

    with working():
        data, sections = _everything() if arguments.name is None else _one(arguments.name)
    if arguments.json:
        print_json(data)
    else:
        print_sections(sections)
    return 0


def _everything() -> tuple[object, list[Section]]:
    from stackga.running.discovery.kinds import KINDS

    found = {kind: list(_plugins(kind)) for kind in KINDS} | {"example": _examples()}
    sections = [
        Section(
            _TITLES.get(kind, f"{kind.capitalize()} operators"),
            rows=[[each["name"], each["summary"]] for each in entries],
        )
        for kind, entries in found.items()
        if entries
    ]
    return found, [*sections, Section("More", ["stackga list NAME shows the options of one."])]


def _one(name: str) -> tuple[object, list[Section]]:
    """Everything of that name: a game and its example often share one."""
    from stackga.running.discovery import registry
    from stackga.running.discovery.catalogue import SPEC_SECTIONS, describe
    from stackga.running.discovery.kinds import KINDS, installed_kinds, kind_of
    from stackga.running.spec.examples import example, examples

    kinds = installed_kinds(name) + ["section"] * (name in SPEC_SECTIONS)
    spec = example(name)
    if not (kinds or spec):
        if not (":" in name or name.endswith(".py") or registry.deap_tool(name)):
            known = [*examples(), *(each for kind in KINDS for each in registry.installed(kind))]
            raise InputError(f"Nothing is named '{name}'. {suggestion(name, sorted(set(known)))}")
        kinds = [kind_of(name, {})]
    entries = [describe(kind, name) for kind in kinds]
    data = {entry.kind: asdict(entry) for entry in entries}
    sections = [section for entry in entries for section in _sections(entry)]
    if spec:
        text = spec.read_text(encoding="utf-8", errors="replace")
        data["example"] = {"name": name, "source": str(spec), "spec": text}
        sections.append(Section(f"Example: stackga run {name}", text.splitlines()))
    return data, sections


def _sections(entry: "Entry") -> Iterator[Section]:
    paragraphs = [entry.signature, entry.summary, entry.description]
    text = "\n\n".join(filter(None, paragraphs))
    yield Section(
        f"{entry.name} ({entry.kind})", [line or " " for line in _unmarked(text).splitlines()]
    )
    if entry.options:
        rows = [[each.key, each.default, _unmarked(each.meaning)] for each in entry.options]
        yield Section("Options", columns=["Key", "Default", "Meaning"], rows=rows)


def _plugins(kind: str) -> Iterator[dict[str, str]]:
    from stackga.running.discovery import registry
    from stackga.running.discovery.catalogue import describe

    for name, entry in registry.installed(kind).items():
        try:
            summary = describe(kind, name).summary
        except (InputError, SystemExit) as error:
            if isinstance(error, Terminated):
                raise
            summary = f"BROKEN. {error}"
        yield {"name": name, "summary": _unmarked(summary), "source": entry.value}


def _examples() -> list[dict[str, str]]:
    from stackga.running.spec.examples import examples

    return [
        {"name": name, "summary": _opening_comment(path), "source": str(path)}
        for name, path in examples().items()
    ]


def _opening_comment(path: Path) -> str:
    line = path.read_text(encoding="utf-8", errors="replace").partition("\n")[0]
    return line.lstrip("# ") if line.startswith("#") else ""


def _unmarked(text: str) -> str:
    return text.replace("`", "")
