"""Finds out which kinds of player an operator is written for, by trying it on each."""

import inspect
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.running.discovery import registry
from stackga.solving.solver import Solver
from stackga.studies.compare.plan.sample_games import GAMES_BY_ENCODING

_ANNOTATIONS = {"WalkPlayer": "walk", "PermutationPlayer": "permutation"}


def encodings_for(kind: str, choice: Mapping[str, Any]) -> tuple[str, ...]:
    """The encodings of the players that the operator can run on, the most fitting first.

    It fits best where it breaks no child. ``choice`` holds its name and arguments.
    """
    if declared := declared_encoding(kind, choice):
        return (declared,)
    breaks = {}
    for encoding, game in GAMES_BY_ENCODING.items():
        with suppress(InputError):
            breaks[encoding] = bool(breakage(kind, choice, game()))
    return tuple(sorted(breaks, key=breaks.__getitem__))


def declared_encoding(kind: str, choice: Mapping[str, Any]) -> str | None:
    """What the operator's ``encoding`` attribute says, or the annotation of its ``player``."""
    code = registry.load(kind, name) if isinstance(name := choice["name"], str) else name
    if isinstance(encoding := getattr(code, "encoding", None), str):
        return encoding
    for function in (code, inspect.getattr_static(code, "__call__", None)):
        with suppress(KeyError, TypeError, ValueError):
            annotation = inspect.signature(function).parameters["player"].annotation  # type: ignore[arg-type]
            return _ANNOTATIONS[str(getattr(annotation, "__name__", annotation)).split(".")[-1]]
    return None


def short_run(
    kind: str, choice: Mapping[str, Any], host: str = "bpega", generations: int = 6
) -> Solver:
    """A genetic solver that gives the operator plenty to do in a few generations."""
    settings = {"generations": generations, "mutation_rate": 0.3, "audit": False, kind: choice}
    if kind == "repair":  # The players' own mutations might leave it nothing to mend.
        settings |= {role: {"mutation": "stackga:reset"} for role in ("leader", "follower")}
    return registry.make_solver(registry.BUILT_IN + host, **settings)


def breakage(kind: str, choice: Mapping[str, Any], game: Game) -> str:
    """Says so if the operator made rows that are no strategy. Any other fault is an InputError.

    A child that is merely over a budget does not count, since most operators make some.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        counts = short_run(kind, choice).solve(game).details["operators"]
    for role, steps in counts.items():
        encoding, tally = getattr(game, role).encoding, steps.get("all", {})
        if encoding != "levels" and (broken := tally.get("infeasible")):
            return f"{broken} of the {role}'s {tally['children']} children were no {encoding}"
    return ""
