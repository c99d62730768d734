"""Fits each operator of ``deap.tools`` to whole levels and to games, or says why it cannot."""

import math
import random
from collections.abc import Callable
from functools import partial
from itertools import cycle, islice
from types import SimpleNamespace
from typing import Any

import numpy as np

from stackga import Player
from stackga.errors import listing, warn
from stackga_bpega.individual import Individual

_KINDS = {
    "sel": ("selection", "survival", "opponents"),
    "cx": ("crossover",),
    "mut": ("mutation", "repair"),
}
_OBJECTIVES = "it needs several objectives, and a player has one. Lexicase selects on many payoffs"
_REFUSED = {
    **dict.fromkeys(["selNSGA3", "selNSGA3WithMemory", "selTournamentDCD"], _OBJECTIVES),
    "cxMessyOnePoint": "it changes a strategy's length, and a player's variables are fixed",
    "migRing": "it moves individuals between islands, and each player has one population",
    **dict.fromkeys(
        ["initCycle", "initIterate", "initRepeat"],
        "it only fills a container. Call it from a sampling function of your own",
    ),
}
# Customary values, where DEAP has no default.
_DEFAULTS: dict[str, dict[str, Any]] = {
    "cxBlend": {"alpha": 0.5},
    "cxESBlend": {"alpha": 0.5},
    "cxSimulatedBinary": {"eta": 2.0},
    "cxSimulatedBinaryBounded": {"eta": 2.0},
    "cxUniform": {"indpb": 0.5},
    "cxUniformPartialyMatched": {"indpb": 0.5},
    "mutESLogNormal": {"c": 1.0},
    "mutGaussian": {"mu": 0.0, "sigma": 1.0},
    "mutPolynomialBounded": {"eta": 2.0},
}
_FOR_PERMUTATIONS = {"cxOrdered", "cxPartialyMatched", "cxUniformPartialyMatched"}
_SHUFFLES = {"mutInversion", "mutShuffleIndexes"}
_REORDERING = _FOR_PERMUTATIONS | _SHUFFLES
_ARITHMETIC = {*_DEFAULTS, "mutFlipBit"} - {"cxUniform", *_FOR_PERMUTATIONS}
# These may give a fraction or pass a variable's top level, or they need a ``strategy``.
_ROUNDED = {*_ARITHMETIC, *_SHUFFLES, "cxESTwoPoint", "cxESTwoPoints"}


def refusal(function: Any, kind: str) -> str:
    """Why one of DEAP's tools cannot serve as this kind; nothing for any other code."""
    if not (name := _name(function)) or name in _REFUSED:
        return _REFUSED.get(name, "")
    for prefix, kinds in _KINDS.items():
        if name.startswith(prefix):
            return "" if kind in kinds else f"it is a {kinds[0]}"
    return "it is one of DEAP's helpers, and no operator"


def misfit(function: Any, player: Player, repairs: bool) -> str:
    """Why one of DEAP's tools does not suit this player; nothing for any other code."""
    name = _name(function)
    if name in _FOR_PERMUTATIONS and not _permutes(player):
        return "it needs permutations, such as those of a stackga.PermutationPlayer"
    if name in _ARITHMETIC and player.encoding != "levels":
        return f"it does arithmetic on levels, and those of a {player.encoding} are only names"
    by_variable = name.startswith(("cx", "mut")) and name not in _REORDERING
    if by_variable and player.encoding == "permutation" and not repairs:
        others = sorted(each for each in _REORDERING if each[:2] == name[:2])
        return (
            "it would repeat some of a permutation's items and lose others. "
            f"Use one of {listing(others)}, or set repair: true"
        )
    return ""


def _permutes(player: Player) -> bool:
    """A player of the user's own may have permutations without saying so."""
    if player.encoding != "levels":
        return player.encoding == "permutation"
    rows = player.sample(np.random.default_rng(0), 64)
    return bool((np.sort(rows) == np.arange(len(player.labels))).all())


def defaults(function: Any) -> dict[str, Any]:
    return _DEFAULTS.get(_name(function), {})


def adapted(function: Callable[..., Any], player: Player) -> Callable[..., Any]:
    name = _name(function)
    if name == "mutFlipBit" and player.levels.max() > 2:
        warn("mutFlipBit gives only the levels 0 and 1, and this player has more. Try 'reset'.")
    if name in _ROUNDED:
        return partial(_rounded, function, (player.levels - 1).tolist())
    if name.endswith("Lexicase"):
        return partial(on_payoffs, function)
    if name in ("selBest", "selWorst", "selNSGA2", "selSPEA2"):
        return partial(_repeated, function)
    return function


def on_payoffs(
    select: Callable[..., Any], individuals: list[Individual], k: int, **arguments: Any
) -> list[Individual]:
    """Runs a selection of DEAP's with each of an individual's ``payoffs`` as an objective."""
    weights = (1.0,) * len(individuals[0].payoffs)
    stand_ins = [
        SimpleNamespace(of=each, fitness=SimpleNamespace(values=each.payoffs, weights=weights))
        for each in individuals
    ]
    return [each.of for each in select(stand_ins, k, **arguments)]


def _rounded(vary: Callable[..., Any], tops: list[int], /, *given: Any, **arguments: Any) -> Any:
    """Rounds at random, so that a small step is a small chance of a whole level."""
    if "ES" in vary.__name__:
        for each in given:
            vars(each).setdefault("strategy", [1.0] * len(each))
    if arguments.get("up") == tops:  # DEAP divides by the range, which may be 0.
        arguments["up"] = [max(top, 1) for top in tops]
    children = vary(*given, **arguments)
    for child in children:
        child[:] = [_level(min(max(value, 0), top)) for value, top in zip(child, tops, strict=True)]
    return children


def _level(value: float) -> int:
    whole = math.floor(value)
    return whole + (value > whole and random.random() < value - whole)


def _repeated(select: Callable[..., Any], group: list[Individual], k: int, **arguments: Any) -> Any:
    """These take no individual twice, and a small game may have fewer than ``k``."""
    return list(islice(cycle(select(group, min(k, len(group)), **arguments)), k))


def _name(function: Any) -> str:
    is_deaps = str(getattr(function, "__module__", "")).startswith("deap.tools")
    return getattr(function, "__name__", type(function).__name__) if is_deaps else ""
