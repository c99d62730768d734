"""Finds plugins through entry points, and builds games and solvers by name."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

from stackga.core.basics.errors import InputError, listing, suggestion, warn
from stackga.core.game import Game
from stackga.core.plugin import Plugin
from stackga.provenance.ownership import is_our_distribution
from stackga.running.discovery.loading import load_object
from stackga.solving.function_solver import FunctionOptions, FunctionSolver, takes_problem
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
BUILT_IN = "stackga:"
"""Before a name, it asks for the built-in plugin or example, whatever else is installed."""
_KINDS_BY_KEY = {kind: kind for kind in GROUPS} | dict.fromkeys(
    ("inner", "search", "pure", "reference"), "solver"
)

AnyPlugin = TypeVar("AnyPlugin", bound=Plugin)


@cache
def installed(kind: str) -> Mapping[str, EntryPoint]:
    """The plugins of one kind, by name. None is imported.

    A user's plugin keeps its name. Any other of that name is listed under a longer one.
    """
    found: dict[str, EntryPoint] = {}
    last_first = list(entry_points(group=GROUPS[kind]))[::-1]  # Of two packages, the last wins.
    for entry in sorted(last_first, key=is_built_in):
        longer = BUILT_IN + entry.name if is_built_in(entry) else entry.value
        found[longer if entry.name in found else entry.name] = entry
    return dict(sorted(found.items()))


def is_built_in(entry: EntryPoint | None) -> bool:
    return entry is not None and is_our_distribution(entry.dist)


def listed_name(kind: str, name: str) -> str:
    """``name`` as ``installed`` has it: a built-in drops its prefix unless it needs it."""
    bare = name.removeprefix(BUILT_IN)
    return bare if kind in GROUPS and is_built_in(installed(kind).get(bare)) else name


def with_built_ins(data: Any, kind: str = "") -> Any:
    """A spec, suite or section of our own, whose names stay the built-ins' if a user has them."""
    if isinstance(data, list):
        return [with_built_ins(item, kind) for item in data]
    if isinstance(data, dict):
        return {key: with_built_ins(item, _kind_at(key, kind)) for key, item in data.items()}
    is_taken = kind and isinstance(data, str) and BUILT_IN + data in installed(kind)
    return BUILT_IN + data if is_taken else data


def load(kind: str, name: str) -> Any:
    """Import the class or function that a name stands for.

    Parameters
    ----------
    kind : str
        "game", "solver", "inspector" or a kind of operator, such as "mutation".
    name : str
        A registered name, ``module:name`` or ``path/to/file.py:name``. An operator may also
        have its name in ``deap.tools``. ``stackga:name`` is always the built-in of that name.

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
    name = listed_name(kind, name)
    entries = installed(kind) if kind in GROUPS else {}
    if name not in entries:
        if ":" in name or name.endswith(".py"):
            return load_object(name)
        if kind in OPERATOR_KINDS and (tool := deap_tool(name)):
            return tool
        raise InputError(f"Unknown {kind} '{name}'. {suggestion(name, entries)}")
    others = [key for key, entry in entries.items() if entry.name == name and key != name]
    if others:
        warn(
            f"The {kind} '{name}' is the installed plugin '{entries[name].value}'. For the "
            f"{'built-in' if others[0].startswith(BUILT_IN) else 'other'} {kind} of that name, "
            f"write '{others[0]}'."
        )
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


def make_solver(name: str | Callable[..., object] = "auto", /, **options: Any) -> Solver:
    """Build a solver by name, and check its options.

    Parameters
    ----------
    name : str or callable, default "auto"
        A name that ``stackga list`` shows, ``module:name`` or ``file.py:name``, or a function of
        a ``Problem``.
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


def build(
    base: type[AnyPlugin], section: str | Mapping[str, Any] | AnyPlugin | Callable[..., object]
) -> AnyPlugin:
    """Build a game or a solver from its section of a spec.

    Parameters
    ----------
    base : type
        ``Game`` or ``Solver``.
    section : str, mapping or instance of base
        A name, or ``{name: ..., options}``. An instance is returned as it is. A function of a
        ``Problem`` may stand for a solver's name.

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
    given = section if isinstance(section, Mapping) else {"name": section}
    options = {str(key): value for key, value in given.items()}
    name = options.pop("name", None)
    if isinstance(name, str):
        name = listed_name(base.kind, name)
        factory = load(base.kind, name)
    elif base.kind == "solver" and takes_problem(name):
        name, factory = "", name
    else:
        other = ", or a function whose first parameter is 'problem'" * (base.kind == "solver")
        known = listing(installed(base.kind))
        raise InputError(f"{base.kind}: needs a name, one of {known}{other}.")
    # With a key of that name, it is a function that makes a solver.
    if base.kind == "solver" and takes_problem(factory) and "problem" not in options:
        return _function_solver(name, factory, options)  # type: ignore[return-value]
    if base.kind == "solver" and is_built_in(installed("solver").get(name)):
        options = _taken_defaults(factory) | options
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


def _function_solver(name: str, function: Any, options: dict[str, Any]) -> Solver:
    if isinstance(function, partial) and not function.args:
        # Spelt out, so that a run's parameters show the function and its arguments.
        function, options = function.func, function.keywords | options
    shared = FunctionOptions.model_fields
    arguments = _bind(partial(function, None), options, "solver", shared)
    arguments |= {key: value for key, value in options.items() if key not in shared}
    chosen = {key: value for key, value in (arguments | options).items() if key in shared}
    solver = FunctionSolver(function, arguments, **chosen)
    solver.name = name
    return solver


def _kind_at(key: Any, outer: str) -> str:
    """The kind of plugin that a key names, if any. It may be dotted, as in a sweep."""
    last = str(key).removesuffix(".name").rpartition(".")[2]
    return outer if key == "name" else _KINDS_BY_KEY.get(last, "")


def _taken_defaults(solver: type[Plugin]) -> dict[str, Any]:
    """Those of a built-in solver's defaults that would now name a user's plugin, put right."""
    defaults = {key: field.default for key, field in solver.Options.model_fields.items()}
    return {key: value for key, value in with_built_ins(defaults).items() if value != defaults[key]}


def _bind(
    factory: Callable[..., Any], options: dict[str, Any], kind: str, others: Iterable[str] = ()
) -> dict[str, Any]:
    """The factory's named arguments, defaults included. ``others`` are further keys to allow."""
    parameters = inspect.signature(factory).parameters.values()
    named = {
        each.name: options.get(each.name, each.default)
        for each in parameters
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }
    if not any(each.kind is each.VAR_KEYWORD for each in parameters):
        known = [*named, *others]
        for key in sorted(options.keys() - known):
            raise InputError(f"{kind}: unknown key '{key}'. {suggestion(key, known)}")
    for key, value in named.items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{kind}.{key}: this key is required")
    return named
