"""Works out what kind of plugin a name or a piece of code is."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import EntryPoint
from typing import Any

from stackga.core.basics.errors import InputError, listing, suggestion, warn
from stackga.core.basics.plain import plain
from stackga.core.game import Game
from stackga.running.discovery import registry
from stackga.running.discovery.loading import load_object
from stackga.running.discovery.registry import OPERATOR_KINDS as OPERATOR_KINDS
from stackga.solving.function_solver import takes_problem
from stackga.solving.solver import Solver

KINDS = ("game", "solver", *OPERATOR_KINDS)

_SUPPLIED = ("player", "generation", "low", "up", "indpb", "game", "population", "progress", "rng")
_DEAP_PREFIXES = {"sel": "selection", "cx": "crossover", "mut": "mutation"}


def kind_of(plugin: Any, options: Mapping[str, Any]) -> str:
    """``plugin`` is a name as a spec has it, or a function, class or instance."""
    if not isinstance(plugin, str):
        return _kind_of_code(plugin, plain(plugin), options)
    kinds = installed_kinds(plugin)
    if not kinds and (":" in plugin or plugin.endswith(".py")):
        return _kind_of_code(load_object(plugin), plugin, options)
    if not kinds and (code := registry.deap_tool(plugin)):
        return _kind_of_code(code, plugin, options)
    if not kinds:
        known = [each for kind in KINDS for each in registry.installed(kind)]
        raise InputError(f"Unknown plugin '{plugin}'. {suggestion(plugin, known)}")
    theirs = [kind for kind in kinds if not registry.is_built_in(_entry(kind, plugin))]
    if theirs and theirs != kinds:
        built_in = registry.BUILT_IN + plugin
        warn(f"'{plugin}' is your installed {theirs[0]}. For the built-in one, write '{built_in}'.")
        kinds = theirs
    # `random` named the sampling operator alone before there were opponents.
    if len(kinds) > 1 and kinds != ["sampling", "opponents"]:
        raise InputError(f"'{plugin}' is installed as {listing(kinds)}. Pick one with --kind.")
    return kinds[0]


def installed_kinds(name: str) -> list[str]:
    return [kind for kind in KINDS if _entry(kind, name)]


def _entry(kind: str, name: str) -> EntryPoint | None:
    return registry.installed(kind).get(registry.listed_name(kind, name))


def _kind_of_code(code: Any, name: str, options: Mapping[str, Any]) -> str:
    """An operator is told by its leading arguments, and a factory by what it makes."""
    if issubclass(code if isinstance(code, type) else type(code), Game | Solver):
        return code.kind
    if not callable(code):
        raise InputError(f"'{name}' is not a class or a function.")
    if takes_problem(code) and "problem" not in options:
        return "solver"
    title = getattr(getattr(code, "func", code), "__name__", type(code).__name__).lower()
    if str(getattr(code, "__module__", "")).startswith("deap.tools"):
        # The solver says why one that has none of these prefixes is no operator.
        return next((kind for s, kind in _DEAP_PREFIXES.items() if title.startswith(s)), "mutation")
    required = _required(code, options)
    if required in (["k"], ["n"], ["count"]):
        return "sampling"
    if required[1:2] == ["k"]:
        if "opponent" in title or "opponent" in required[0]:
            return "opponents"
        return "survival" if "surviv" in title else "selection"
    if len(required) == 1:
        return "repair" if "repair" in title else "mutation"
    if len(required) == 2:
        return "crossover"
    with suppress(TypeError):
        if isinstance(made := code(**options), Game | Solver):
            return made.kind
    raise InputError(f"Cannot tell what kind of plugin '{name}' is. Say so with --kind.")


def _required(code: Any, options: Mapping[str, Any]) -> list[str]:
    """The arguments that only the caller can fill."""
    is_class = isinstance(code, type) and "__call__" in dir(code)
    try:
        parameters = list(
            inspect.signature(code.__call__ if is_class else code).parameters.values()
        )
    except ValueError:  # Compiled code may have no signature.
        return []
    names = [
        each.name
        for each in parameters[is_class:]
        if each.default is each.empty
        and each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
    ]
    if names[:2] == ["population", "k"]:
        return names[:2]
    return [each for each in names if each not in (*_SUPPLIED, *options)]
