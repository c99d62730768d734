"""Finds the plugin that a name stands for, and checks it."""

from collections.abc import Iterator, Mapping
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.discovery import registry
from stackga.files.scope import file_scope
from stackga.spec.examples import examples
from stackga.spec.source import load_spec
from stackga.testing.games import check_game
from stackga.testing.operators import check_operator
from stackga.testing.outcome import CheckFailed, Outcome
from stackga.testing.solvers import check_solver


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
