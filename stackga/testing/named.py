"""Finds the plugin that a name stands for, and checks it."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from stackga.core.basics.errors import InputError, listing, suggestion
from stackga.core.game import Game
from stackga.core.solver import Solver
from stackga.discovery import registry
from stackga.discovery.loading import load_object
from stackga.files.scope import file_scope
from stackga.spec.examples import examples
from stackga.spec.source import load_spec
from stackga.testing.games import check_game
from stackga.testing.operators import OPERATOR_KINDS, check_operator
from stackga.testing.outcome import CheckFailed, Outcome
from stackga.testing.solvers import check_solver

KINDS = ("game", "solver", *OPERATOR_KINDS)

_SUPPLIED = ("player", "generation", "low", "up", "indpb")


def check_named(kind: str, name: str, options: Mapping[str, Any]) -> list[Outcome]:
    """Every outcome, failures included. A plugin that cannot be built is bad input."""
    try:
        if kind == "game":
            return check_game(_game(name, options))
        if kind == "solver":
            return check_solver(registry.make_solver(name, **options))
        registry.load(kind, name)
        return check_operator(kind, name, **options)
    except CheckFailed as failure:
        return failure.outcomes


def kind_of(name: str, options: Mapping[str, Any]) -> str:
    if ":" in name or name.endswith(".py"):
        return _kind_of_code(load_object(name), name, options)
    kinds = [kind for kind in KINDS if name in registry.installed(kind)]
    if not kinds:
        known = [each for kind in KINDS for each in registry.installed(kind)]
        raise InputError(f"Unknown plugin '{name}'. {suggestion(name, known)}")
    if len(kinds) > 1:
        raise InputError(f"'{name}' is installed as {listing(kinds)}. Pick one with --kind.")
    return kinds[0]


def _kind_of_code(code: Any, name: str, options: Mapping[str, Any]) -> str:
    """An operator is told by its leading arguments, and a factory by what it makes."""
    if isinstance(code, type) and issubclass(code, Game | Solver):
        return code.kind
    if not callable(code):
        raise InputError(f"'{name}' is not a class or a function.")
    required = [
        each.name
        for each in inspect.signature(code).parameters.values()
        if each.default is each.empty
        and each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        and each.name not in (*_SUPPLIED, *options)
    ]
    if required[1:2] == ["k"]:
        return "selection"
    if len(required) in (1, 2):
        return "mutation" if len(required) == 1 else "crossover"
    with suppress(TypeError):
        if isinstance(made := code(**options), Game | Solver):
            return made.kind
    raise InputError(f"Cannot tell what kind of plugin '{name}' is. Say so with --kind.")


def _game(name: str, options: Mapping[str, Any]) -> Game:
    samples = [] if options else list(_example_games(name))
    if not samples:
        return registry.make_game(name, **options)
    return min(samples, key=lambda game: game.leader.count() * game.follower.count())


def _example_games(name: str) -> Iterator[Game]:
    for path in examples().values():
        try:
            spec = load_spec(path)
        except InputError:  # Another plugin's broken example is no fault of this one.
            continue
        section = spec.game if isinstance(spec.game, Mapping) else {"name": spec.game}
        if section.get("name") == name:
            with file_scope(spec.folder):
                game = registry.build(Game, section)  # type: ignore[type-abstract]
            yield game
