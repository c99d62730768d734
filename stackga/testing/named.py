"""Finds the plugin that a name stands for, and checks it."""

from collections.abc import Iterator, Mapping
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.files.scope import file_scope
from stackga.running.discovery import registry
from stackga.running.spec.examples import examples
from stackga.running.spec.model import Spec
from stackga.running.spec.source import load_spec
from stackga.testing.games import check_game
from stackga.testing.operators import check_operator
from stackga.testing.outcome import CheckFailed, Outcome
from stackga.testing.solvers import check_solver


def check_named(
    kind: str, name: str, options: Mapping[str, Any], spec: str | None = None
) -> list[Outcome]:
    """Every outcome, failures included. A plugin that cannot be built is bad input.

    ``spec`` has the game to try an operator on.
    """
    if spec and kind in ("game", "solver"):
        raise InputError(f"--game is for operators, not for a {kind}.")
    try:
        if kind == "game":
            return check_game(_game(name, options))
        if kind == "solver":
            return check_solver(registry.make_solver(name, **options))
        registry.load(kind, name)
        own_game = {"game": _game_of(load_spec(spec))} if spec else {}
        return check_operator(kind, name, **{**options, **own_game})
    except CheckFailed as failure:
        return failure.outcomes


def _game(name: str, options: Mapping[str, Any]) -> Game:
    samples = [] if options else list(_example_games(registry.listed_name("game", name)))
    if not samples:
        return registry.make_game(name, **options)
    return min(samples, key=lambda game: game.leader.count() * game.follower.count())


def _example_games(name: str) -> Iterator[Game]:
    for path in examples().values():
        try:
            spec = load_spec(path)
        except InputError:  # Another plugin's broken example is no fault of this one.
            continue
        if (spec.game.get("name") if isinstance(spec.game, Mapping) else spec.game) == name:
            yield _game_of(spec)


def _game_of(spec: Spec) -> Game:
    with file_scope(spec.folder):
        return registry.build(Game, spec.game)  # type: ignore[type-abstract]
