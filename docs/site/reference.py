"""Writes the reference from the code: the options, the commands' flags and the Python API."""

import argparse
import inspect
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging

from stackga.cli.commands import COMMANDS
from stackga.running.discovery import registry
from stackga.running.discovery.catalogue import SPEC_SECTIONS, describe

DOCS = Path(__file__).parents[1]
GENERATED = DOCS / "api"


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", r"\|") for c in line) + " |" for line in lines
    )


def options() -> Iterator[str]:
    for kind in ("game", "solver", "section"):
        yield f"## {kind.capitalize()}s"
        for name in SPEC_SECTIONS if kind == "section" else registry.installed(kind):
            entry = describe(kind, name)
            yield from (f"### {name}", entry.summary, entry.description)
            rows = [(f"`{o.key}`", f"`{o.default}`", o.meaning) for o in entry.options]
            yield table(["Key", "Default", "Meaning"], rows)
    yield "## Operators"
    for kind in registry.OPERATOR_KINDS:
        entries = [describe(kind, name) for name in registry.installed(kind)]
        yield f"### {kind}"
        yield table(
            ["Operator", "What it does"], [(f"`{e.signature}`", e.summary) for e in entries]
        )


def flags() -> Iterator[str]:
    yield "## Every flag"
    for command in COMMANDS:
        parser = argparse.ArgumentParser(f"stackga {command}")
        import_module(f"stackga.cli.{command}").configure(parser)
        yield from (f"### stackga {command}", f"```text\n{parser.format_help()}```")


def public_modules() -> dict[str, list[str]]:
    promise = (DOCS / "plugins.md").read_text("utf-8").partition("## Public API")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (.*)", promise, re.MULTILINE)
    return {module: re.findall(r"`(\w+)`", names) for module, names in rows}


def api() -> Iterator[str]:
    yield "```{toctree}\n:maxdepth: 1\n\n" + "".join(f"api/{m}\n" for m in public_modules()) + "```"


def module_page(name: str) -> Iterator[str]:
    module = import_module(name)
    yield from (f"{name}\n{'=' * len(name)}", f".. automodule:: {name}")
    for member in public_modules()[name]:
        value = getattr(module, member)
        if name != "stackga" and getattr(import_module("stackga"), member, None) is value:
            yield f"``{member}`` is :class:`stackga.{member}`."
        elif inspect.isclass(value):
            members = ", ".join(own_members(value))
            yield f".. autoclass:: {member}" + (f"\n   :members: {members}" if members else "")
        elif inspect.isfunction(value):
            yield f".. autofunction:: {member}"
        else:
            yield f".. py:data:: {member}\n\n   {constant_help(name, member)}"


def own_members(kind: type) -> list[str]:
    """What stackga's classes define and describe; not what pydantic's or Python's bases lend."""
    names: list[str] = []
    for base in kind.__mro__:
        if base.__module__.startswith("stackga"):
            described = ModuleAnalyzer.for_module(base.__module__).find_attr_docs()
            names += [name for owner, name in described if owner == base.__name__]
            names += [
                name
                for name, value in vars(base).items()
                if inspect.isroutine(value) or isinstance(value, property)
            ]
    public = (name for name in dict.fromkeys(names) if not name.startswith("_"))
    return [name for name in public if not inspect.isclass(getattr(kind, name, None))]


def constant_help(public: str, name: str) -> str:
    """The docstring under a constant, in whichever module defines it."""
    source = inspect.getsource(import_module(public))
    for home in (public, *re.findall(r"^from (stackga\S*) import", source, re.MULTILINE)):
        if lines := ModuleAnalyzer.for_module(home).find_attr_docs().get(("", name)):
            return " ".join(lines)
    logging.getLogger(__name__).warning(f"{public}.{name} has no docstring.")
    return ""


def write_api_pages(app: Sphinx) -> None:
    shutil.rmtree(GENERATED, ignore_errors=True)
    GENERATED.mkdir()
    for name in public_modules():
        (GENERATED / f"{name}.rst").write_text("\n\n".join(module_page(name)) + "\n", "utf-8")


def complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    if parts := {"options": options, "commands": flags, "python": api}.get(page):
        source[0] += "\n" + "\n\n".join(parts()) + "\n"


def join_attribute_names(app: Sphinx, *described: Any) -> None:
    """NumPy's style lets attributes share an entry, but Sphinx reads a second name as a type."""
    lines = described[-1]
    lines[:] = [re.sub(r"(?<=^:ivar )[\w, ]+|(?<=^:vartype )[\w, ]+", _joined, x) for x in lines]


def _joined(names: re.Match[str]) -> str:
    return names[0].replace(", ", ",")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", join_attribute_names, priority=900)  # After napoleon.
    app.connect("builder-inited", write_api_pages)
    app.connect("source-read", complete_page)
