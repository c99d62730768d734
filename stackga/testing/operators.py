"""The checks of a genetic operator, made by running the genetic solver with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.budget_player import BudgetPlayer
from stackga.core.game import Game
from stackga.core.observer import combine
from stackga.core.solver import Solver
from stackga.discovery import registry
from stackga.discovery.registry import OPERATOR_KINDS
from stackga.testing.outcome import Broken, Check, Outcome, repickled, require, run_checks
from stackga.testing.samples import SampleGame, narrow_game, wide_game


@dataclass(frozen=True)
class _Trial:
    kind: str
    choice: Mapping[str, Any]

    def solver(self, host: str = "bpega", generations: int = 6) -> Solver:
        settings = {"generations": generations, "mutation_rate": 0.3, self.kind: self.choice}
        return registry.make_solver(host, **settings)

    def curves(self, game: Game) -> list[dict[str, float]]:
        steps = []
        self.solver().solve(game, 0, combine(lambda step, metrics: steps.append(dict(metrics))))
        return steps


def check_operator(
    kind: str, operator: str | Callable[..., Any], /, **arguments: Any
) -> list[Outcome]:
    """``kind`` is its key in a spec, such as "mutation"; ``operator`` is code or a name."""
    if kind not in OPERATOR_KINDS:
        raise InputError(f"Unknown kind of operator '{kind}'. {suggestion(kind, OPERATOR_KINDS)}")
    checks: list[Check[_Trial]] = [signature, output, one_variable, determinism, pickling, effect]
    return run_checks(_Trial(kind, {**arguments, "name": operator}), checks, basics=2)


def _binary_game() -> Game:
    player = BudgetPlayer(range(12), 2, 0.2)
    return SampleGame("binary", player, player, zero_sum=True)


def signature(trial: _Trial) -> None:
    trial.solver()


def output(trial: _Trial) -> None:
    """The solver refuses a wrong count, length or level."""
    trial.curves(wide_game())


def one_variable(trial: _Trial) -> None:
    trial.curves(narrow_game())


def determinism(trial: _Trial) -> None:
    require(
        trial.curves(wide_game()) == trial.curves(wide_game()),
        "the same seed gave another run. Draw from the 'random' module or from numpy.random's "
        "functions, which the solver seeds, or ask for 'rng'. Keep state only in an "
        "instance of a class with __call__, which each run gets afresh",
    )


def pickling(trial: _Trial) -> None:
    repickled(trial.choice)


def effect(trial: _Trial) -> None:
    """An operator that never changes anything would be compared as if it did something."""
    if trial.kind == "sampling":
        first = trial.curves(wide_game())[0]
        lone = first["leader_diversity"] == 1 / trial.solver().options.leader_population
        require(not lone, "it drew the same strategy every time")
    elif trial.kind in ("selection", "survival"):
        idle = _Trial(trial.kind, {"name": lambda individuals, k: individuals[:k]})
        differs = trial.curves(wide_game()) != idle.curves(wide_game())
        require(differs, "it changed nothing: it always returned the first k individuals")
    else:
        had = 0
        # The later runs are for an operator that acts seldom, late, or only on two levels.
        for game, generations in [(wide_game(), 3), (wide_game(), 30), (_binary_game(), 30)]:
            result = trial.solver("bpega_archive", generations).solve(game)
            counts = [each.get(trial.kind) for each in result.details["operators"].values()]
            if any(each["unchanged"] < each["children"] for each in counts if each):
                return
            had += sum(each["children"] for each in counts if each)
        raise Broken(f"it changed none of the {had:,} children that it was given")
