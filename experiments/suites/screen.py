"""Writes a version of a screened suite. It takes the first games of each family that pass its rule.

A game passes when bpega_archive's stock operators beat each placebo in enough pairs of runs, by
enough, and when exact proves its optimum soon.
"""

import math
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

import stackga
from experiments.suites.candidates import FAMILIES, Dice, Section, build
from experiments.suites.prove import proven_optimum
from experiments.suites.writing import new_path, write
from stackga.studies.compare.analyse.superiority import superiority
from stackga.studies.compare.plan.controls import placebo_for
from stackga.ties import TOLERANCE

PROOF_SECONDS = 40
CANDIDATES = 30
FIRST_RUN_SEED = 900_000
"""Far from the seeds that users run, so that a lucky draw here flatters no later benchmark."""


@dataclass(frozen=True)
class Recipe:
    first_seed: int
    evaluations: int
    games: Mapping[str, int]
    placebos: Sequence[Mapping[str, Any]]
    runs: int
    least_wins: float
    most_regret: float = math.inf
    """The stock runs' mean regret, as a share of a placebo's."""
    small: bool = False


_FOUR = ("voltage", "interdiction", "sensors", "bilinear")
_FULL = {**dict.fromkeys(_FOUR, 6), "line_hardening": 2, "loadability": 2}
_FEW = dict(zip(_FOUR, (2, 2, 1, 3), strict=True))
_EACH_ALONE = [placebo_for(["mutation"]), placebo_for(["selection"])]
RECIPES = {
    "quick": Recipe(1000, 2000, _FEW, _EACH_ALONE, 10, 0.75, small=True),
    "standard": Recipe(2000, 6000, _FULL, [placebo_for()], 4, 7 / 8, 0.75),
    "holdout": Recipe(3000, 6000, _FULL, [placebo_for()], 4, 7 / 8, 0.75),
}


@cache
def _solver(evaluations: int, **operators: str) -> stackga.Solver:
    return stackga.make_solver("bpega_archive", max_evaluations=evaluations, **operators)


def secured(game: stackga.Game, recipe: Recipe, operators: Mapping[str, Any]) -> np.ndarray:
    solver = _solver(recipe.evaluations, **operators)
    seeds = range(FIRST_RUN_SEED, FIRST_RUN_SEED + recipe.runs)
    return np.array([solver.solve(game, seed).bounds[0] for seed in seeds]).round(9)


def screened(section: Section, recipe: Recipe) -> float | str:
    """The game's optimum, or why it is left out."""
    game = build(section)
    stock, best_placebo = secured(game, recipe, {}), -math.inf
    for placebo in recipe.placebos:
        runs = secured(game, recipe, placebo)
        best_placebo = max(best_placebo, runs.mean())
        wins = superiority(-stock[None], -runs[None], "run").chance
        if wins < recipe.least_wins - TOLERANCE:
            return f"stock wins {wins:.0%} against the placebo for {', '.join(placebo)}"
    with warnings.catch_warnings(action="ignore", category=stackga.StackgaWarning):
        optimum = proven_optimum(section, PROOF_SECONDS)
    if optimum is None:
        return "not proven in time"
    if abs(optimum) <= TOLERANCE:
        return "its optimum is 0, so regret has no scale"
    if optimum - stock.mean() > recipe.most_regret * (optimum - best_placebo):
        return "the placebo's regret is not much greater"
    # A small game must also leave room for an operator that is better than stock.
    too_easy = recipe.small and np.median(stock) >= optimum - TOLERANCE
    return "stock finds the optimum" if too_easy else optimum


def passing(family: str, recipe: Recipe) -> Iterator[dict[str, Any]]:
    for seed in range(recipe.first_seed, recipe.first_seed + CANDIDATES):
        section = FAMILIES[family](Dice(seed, recipe.small))
        name, outcome = f"{family}-{seed}", screened(section, recipe)
        print(f"{name}: {outcome}", flush=True)
        if not isinstance(outcome, str):
            yield {"name": name, "family": family, "optimum": outcome, "game": section}
    raise SystemExit(f"Too few games of the family {family} pass.")


def main(name: str = "") -> None:
    suite, _, version = name.partition("@")
    if suite not in RECIPES or not version.isdigit():
        raise SystemExit(f"Name a version of {', '.join(RECIPES)}, such as standard@2.")
    path, recipe, games = new_path(name), RECIPES[suite], []
    for family, count in recipe.games.items():
        games += islice(passing(family, recipe), count)
    write(path, "screen", recipe.evaluations, games)


if __name__ == "__main__":
    main(*sys.argv[1:])
