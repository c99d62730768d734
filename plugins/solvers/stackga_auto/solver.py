"""Runs the solver that suits a game, and says what it was and what kind of answer it gave."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from stackga import Game, InputError, Mixture, Observer, Result, Solver, make_solver, registry
from stackga.evaluation import HeuristicOptions
from stackga.options import NonNegative, Positive
from stackga.presentation import Section
from stackga.targets import HasQuantalTargets, HasTargets
from stackga_auto.choice import Choice, mixed_choices, pure_choice, randomising_solver

_HANDED_ON = ("time_limit", "gap", "audit")


class AutoOptions(HeuristicOptions):
    """The options of ``auto``, which it hands on to the solver that it chooses."""

    time_limit: Positive | None = 300.0
    """Seconds that the chosen solver may take, or null for no limit."""
    gap: NonNegative = 0.0
    """The distance between the bounds, as a share of the value, at which `exact` or
    `double_oracle` may stop."""
    mixed: bool = True
    """If false, patrols, schedules and quantal attackers get a pure strategy, as other games do."""


class Auto(Solver):
    """Picks a solver by the game's size and abilities, and says which.

    Patrols, schedules, quantal attackers and any other game with a ``weighted_oracle`` are answered
    in mixed strategies. Every other game gets a pure strategy, and ``details["pure_only"]`` then
    says so and names the solver that randomises.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> result = Auto().solve(game)
    >>> result.details["auto"]["solver"], result.details["pure_only"]["solver"]
    ('cbbi', 'sse')
    """

    Options = AutoOptions
    options: AutoOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        if self.options.mixed and (choices := mixed_choices(game)):
            for choice in choices[:-1]:
                with suppress(InputError):  # The game is too large for it.
                    return self._run(choice, game, seed, observer)
            return self._run(choices[-1], game, seed, observer)
        result = self._run(pure_choice(game), game, seed, observer)
        return result.with_details({"pure_only": _pure_only(game, result)})

    def report(self, result: Result) -> Sequence[Section]:
        chosen = result.details["auto"]
        choice = Section("Solver", [f"auto chose {chosen['solver']}: {chosen['reason']}."])
        return [*Mixture.sections(result.details.get("support", ()), []), choice]

    def _run(self, choice: Choice, game: Game, seed: int, observer: Observer | None) -> Result:
        name = f"stackga:{choice.solver}"
        its_keys = registry.load("solver", name).Options.model_fields
        options = {key: getattr(self.options, key) for key in _HANDED_ON if key in its_keys}
        solver = make_solver(name, **options)
        result = solver.solve(game, seed, observer)
        chosen = {**choice._asdict(), "options": solver.spec()}
        return replace(result.with_details({"auto": chosen}), params=self.params(game, seed))


def _pure_only(game: Game, result: Result) -> dict[str, str]:
    solver = randomising_solver(game)
    what = "the best pure strategy" + " that was found" * (result.status != "optimal")
    if isinstance(game, HasTargets | HasQuantalTargets):
        what += ", whose coverage keeps to the game's levels"
    note = (
        f"This is {what}. A leader who randomises freely may do better: solver '{solver}' looks "
        "for that mixed equilibrium."
    )
    return {"solver": solver, "note": note}
