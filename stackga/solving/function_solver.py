"""The solver that a function of a ``Problem`` makes."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from stackga.core.abilities import Stop
from stackga.core.basics.options import Count, Positive
from stackga.core.basics.plain import plain
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.solving.evaluator import Evaluator
from stackga.solving.options import HeuristicOptions
from stackga.solving.seeding import seeded
from stackga.solving.solver import Solver
from stackga.solving.supervision import SupervisedProblem


def takes_problem(code: Any) -> bool:
    """Whether it is a function, or a callable object, whose first parameter is ``problem``."""
    if not callable(code) or isinstance(code, type):
        return False
    with suppress(StopIteration, TypeError, ValueError):  # Compiled code may have no signature.
        first = next(iter(inspect.signature(code).parameters.values()))
        is_positional = first.kind in (first.POSITIONAL_ONLY, first.POSITIONAL_OR_KEYWORD)
        return first.name == "problem" and is_positional and first.default is first.empty
    return False


class FunctionOptions(HeuristicOptions):
    max_evaluations: Count | None = 18_000
    """The most pairs of strategies that the search may evaluate."""
    time_limit: Positive | None = None
    """Seconds for the search. The audit gets what is left, or else a quarter as much again."""


class FunctionSolver(Solver):
    """Seeds and meters the function, and audits its last recommendation."""

    Options = FunctionOptions
    options: FunctionOptions

    def __init__(
        self, function: Callable[..., object], arguments: Mapping[str, Any], /, **options: Any
    ) -> None:
        super().__init__(**options)
        self.function = function
        self.revision = getattr(function, "revision", 1)
        # A function that names one of the options gets its checked value.
        self.arguments = {key: dict(self.options).get(key, each) for key, each in arguments.items()}

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        with seeded(seed) as rng:
            evaluator = Evaluator(game)
            problem = SupervisedProblem(evaluator, self.options.max_evaluations, rng, observer)
            problem.stop = Stop.after(self.options.time_limit)
            reason = problem.run(lambda given: self.function(given, **self.arguments))
            return problem.audited(self, seed, {"stopped_by": reason})

    def spec(self) -> dict[str, Any]:
        return super().spec() | {"name": self.name or plain(self.function)}

    def sources(self) -> dict[str, str]:
        """For a run to log, since a notebook's function is in no file."""
        with suppress(OSError, TypeError):
            return {f"solver {self.spec()['name']}": inspect.getsource(self.function)}
        return {}
