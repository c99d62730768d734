"""Finds plugins through entry points, and builds games and solvers by name."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

from stackga.core.basics.errors import InputError, listing, suggestion
from stackga.core.game import Game
from stackga.core.plugin import Plugin
from stackga.running.discovery.loading import load_object
from stackga.solving.solver import Solver

OPERATOR_KINDS = (
    *("selection", "crossover", "mutation", "survival"),
    *("sampling", "repair", "opponents"),
)
GROUPS = {
    "game": "stackga.games",
    "solver": "stackga.solvers",
    **{kind: f"stackga.{kind}" for kind in OPERATOR_KINDS},
    "inspector": "stackga.inspectors",
}

AnyPlugin = TypeVar("AnyPlugin", bound=Plugin)


@cache
def installed(kind: str) -> Mapping[str, EntryPoint]:
    """The plugins of one kind, by name. None is imported."""
    entries = sorted(entry_points(group=GROUPS[kind]), key=lambda entry: entry.name)
    return {entry.name: entry for entry in entries}


def load(kind: str, name: str) -> Any:
    """Import the class or function that a name stands for.

    Parameters
    ----------
    kind : str
        "game", "solver", "inspector" or a kind of operator, such as "mutation".
    name : str
        A registered name, ``module:name`` or ``path/to/file.py:name``. An operator may also
        have its name in ``deap.tools``.

    Returns
    -------
    object
        The code, not yet called.

    Raises
    ------
    InputError
        If the name is unknown, or its module fails to import.

    Examples
    --------
    >>> load("mutation", "mutGaussian").__module__
    'deap.tools.mutation'
    """
    if ":" in name or name.endswith(".py"):
        return load_object(name)
    entries = installed(kind)
    if name not in entries:
        if kind in OPERATOR_KINDS and (tool := deap_tool(name)):
            return tool
        raise InputError(f"Unknown {kind} '{name}'. {suggestion(name, entries)}")
    try:
        return entries[name].load()
    except Exception as error:
        raise InputError(
            f"The {kind} '{name}' is installed but fails to import: {type(error).__name__}: {error}"
        ) from error


def deap_tool(name: str) -> Any:
    """The function or class of that name in ``deap.tools``, if there is one."""
    found = getattr(import_module("deap.tools"), name, None)
    return found if callable(found) else None


def make_game(name: str, /, **options: Any) -> Game:
    """Build a game by name, and check its options.

    Parameters
    ----------
    name : str
        A name that ``stackga list`` shows, ``module:name`` or ``file.py:name``.
    **options
        Its options, as its section of a spec would give them.

    Returns
    -------
    Game
        The game, ready to solve.

    Raises
    ------
    InputError
        If the name or an option is unknown, or a value is wrong.

    Examples
    --------
    >>> make_game("bilinear", bits=4).leader.count()
    16.0
    """
    return build(Game, {**options, "name": name})  # type: ignore[type-abstract]


def make_solver(name: str = "auto", /, **options: Any) -> Solver:
    """Build a solver by name, and check its options.

    Parameters
    ----------
    name : str, default "auto"
        A name that ``stackga list`` shows, ``module:name`` or ``file.py:name``.
    **options
        Its options, as its section of a spec would give them.

    Returns
    -------
    Solver
        The solver. It can solve any number of games.

    Raises
    ------
    InputError
        If the name or an option is unknown, or a value is wrong.

    Examples
    --------
    >>> make_solver("exact").solve(make_game("bilinear", bits=4)).status
    'optimal'
    """
    return build(Solver, {**options, "name": name})  # type: ignore[type-abstract]


def build(base: type[AnyPlugin], section: str | Mapping[str, Any] | AnyPlugin) -> AnyPlugin:
    """Build a game or a solver from its section of a spec.

    Parameters
    ----------
    base : type
        ``Game`` or ``Solver``.
    section : str, mapping or instance of base
        A name, or ``{name: ..., options}``. An instance is returned as it is.

    Returns
    -------
    Game or Solver
        The plugin, which remembers its name and arguments.

    Raises
    ------
    InputError
        If the section has no name or wrong options, or names something else than a
        ``base``.

    Examples
    --------
    >>> build(Game, {"name": "bilinear", "bits": 4}).spec()["bits"]
    4
    """
    if isinstance(section, base):
        return section
    given = {"name": section} if isinstance(section, str) else section
    if not isinstance(given, Mapping) or not isinstance(given.get("name"), str):
        raise InputError(f"{base.kind}: needs a name, one of {listing(installed(base.kind))}.")
    options = {str(key): value for key, value in given.items()}
    name = options.pop("name")
    factory = load(base.kind, name)
    if not callable(factory):
        raise InputError(f"'{name}' is not a {base.kind} class, nor a function that makes one.")
    if inspect.isabstract(factory):
        raise InputError(f"'{name}' lacks {listing(sorted(factory.__abstractmethods__))}.")
    arguments = _bind(factory, options, base.kind)
    plugin = factory(**options)
    if not isinstance(plugin, base):
        raise InputError(f"'{name}' made a {type(plugin).__name__}, not a {base.__name__}.")
    plugin.name, plugin.arguments = name, arguments
    return plugin


def _bind(factory: Callable[..., Any], options: dict[str, Any], kind: str) -> dict[str, Any]:
    """The factory's named arguments, defaults included."""
    parameters = inspect.signature(factory).parameters.values()
    named = {
        each.name: options.get(each.name, each.default)
        for each in parameters
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }
    if not any(each.kind is each.VAR_KEYWORD for each in parameters):
        for key in sorted(options.keys() - named.keys()):
            raise InputError(f"{kind}: unknown key '{key}'. {suggestion(key, named)}")
    for key, value in named.items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{kind}.{key}: this key is required")
    return named
