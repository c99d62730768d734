"""What each installed plugin says of itself, for ``stackga list`` and the manual."""

import inspect
import re
from dataclasses import dataclass
from typing import Any

from stackga.core.basics.option_help import OptionHelp, describe_arguments, describe_options
from stackga.core.plugin import Plugin
from stackga.running.discovery import registry
from stackga.solving.function_solver import FunctionOptions, takes_problem

SPEC_SECTIONS = {
    "compare": "stackga.studies.compare.plan.options:CompareOptions",
    "tune": "stackga.studies.tune.options:TuneOptions",
}
"""The sections of a spec that have options but are no plugin. Their kind is "section"."""

_FIRST_HEADING = re.compile(r"^\w[\w ]*\n-{4,}$", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    """A plugin's description, and for a game or solver its options."""

    kind: str
    name: str
    summary: str
    description: str
    """The rest of its docstring. For a game or solver, the parts under headings are left out."""
    options: tuple[OptionHelp, ...] = ()
    signature: str = ""
    """How an operator is called."""


def describe(kind: str, name: str) -> Entry:
    """Imports the plugin, which may be named as ``file.py:name`` too."""
    code = registry.load(kind, SPEC_SECTIONS[name] if kind == "section" else name)
    text = inspect.cleandoc(code.__doc__ or "")
    if kind in registry.OPERATOR_KINDS:
        summary, _, rest = text.partition("\n")
        return Entry(kind, name, summary, rest.strip(), signature=_signature(name, code))
    summary, _, rest = _FIRST_HEADING.split(text)[0].partition("\n")
    options = list(describe_options(code) if kind == "section" else describe_arguments(code))
    if isinstance(code, type) and issubclass(code, Plugin):
        options += describe_options(code.Options)
    elif kind == "solver" and takes_problem(code):
        own = [each.key for each in options]
        shared = [each for each in describe_options(FunctionOptions) if each.key not in own]
        options = options[1:] + shared
    return Entry(kind, name, summary, rest.strip(), tuple(options))


def _signature(name: str, code: Any) -> str:
    try:
        parameters = inspect.signature(code).parameters.values()
    except (TypeError, ValueError):  # Compiled code may have no signature.
        return ""
    bare = (str(each.replace(annotation=each.empty)) for each in parameters)
    return f"{name.rpartition(':')[2]}({', '.join(bare)})"
