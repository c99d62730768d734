"""The checks of a genetic operator, made by running the genetic solver with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.game import Game
from stackga.core.observer import combine
from stackga.core.solver import Solver
from stackga.discovery import registry
from stackga.discovery.registry import OPERATOR_KINDS
from stackga.testing.outcome import Check, Outcome, repickled, require, run_checks
from stackga.testing.samples import narrow_game, wide_game

_HOST = "bpega"
_SETTINGS = {"generations": 6, "mutation_rate": 0.3}


@dataclass(frozen=True)
class _Trial:
    kind: str
    choice: Mapping[str, Any]

    def solver(self) -> Solver:
        return registry.make_solver(_HOST, **_SETTINGS, **{self.kind: self.choice})

    def curves(self, game: Game) -> list[dict[str, float]]:
        steps = []
        self.solver().solve(game, 0, combine(lambda step, metrics: steps.append(dict(metrics))))
        return steps


def check_operator(
    kind: str, operator: str | Callable[..., Any], /, **arguments: Any
) -> list[Outcome]:
    """``kind`` is its key in a spec, such as "mutation"; ``operator`` is a function or a name."""
    if kind not in OPERATOR_KINDS:
        raise InputError(f"Unknown kind of operator '{kind}'. {suggestion(kind, OPERATOR_KINDS)}")
    checks: list[Check[_Trial]] = [signature, output, one_variable, determinism, pickling]
    return run_checks(_Trial(kind, {**arguments, "name": operator}), checks, basics=2)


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
        "functions, which the solver seeds, and keep no state between calls",
    )


def pickling(trial: _Trial) -> None:
    repickled(trial.choice)
