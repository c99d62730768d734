"""Chooses by the game's size and abilities, runs the choice, and says what it was."""

from collections.abc import Sequence
from dataclasses import replace

from stackga import Game, Observer, Options, Result, Solver, make_solver
from stackga.abilities import HasBestResponse, HasCostlyPayoffs, HasLeaderCeilings, HasMaster
from stackga.options import NonNegative, Positive
from stackga.presentation import Section

_FEW_PAIRS = 2e6
_FEW_COSTLY_BATCHES = 5
_FEW_LEADERS_TO_BOUND = 2e6
_FEW_LEADERS_TO_ANSWER = 5e4
_FEW_TO_ENUMERATE = 2e6


class AutoOptions(Options):
    """Both go to ``exact`` when it is chosen."""

    time_limit: Positive | None = 300.0
    gap: NonNegative = 0.0


class Auto(Solver):
    """Picks cbbi, exact or bpega_plus by the game's size and abilities, and says which."""

    Options = AutoOptions
    options: AutoOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        name, reason = _choose(game)
        solver = make_solver(name, **(dict(self.options) if name == "exact" else {}))
        result = solver.solve(game, seed, observer)
        chosen = {"solver": name, "reason": reason, "options": solver.spec()}
        return replace(result.with_details({"auto": chosen}), params=self.params(game, seed))

    def report(self, result: Result) -> Sequence[Section]:
        chosen = result.details["auto"]
        return [Section("Solver", [f"auto chose {chosen['solver']}: {chosen['reason']}."])]


def _rounded(count: float) -> str:
    return f"{count:,.0f}" if count < 1e9 else f"{count:.1e}"


def _choose(game: Game) -> tuple[str, str]:
    leaders, followers = game.leader.count(), game.follower.count()
    pairs = leaders * followers
    sizes = f"{_rounded(leaders)} × {_rounded(followers)}"
    few = _FEW_PAIRS
    if isinstance(game, HasCostlyPayoffs) and game.zero_sum:
        few = min(few, _FEW_COSTLY_BATCHES * game.pairs_at_once)
    if pairs <= few:
        return "cbbi", f"{sizes} strategies are few enough to try every pair"
    too_many = f"{sizes} pairs of strategies are too many to try"
    if isinstance(game, HasBestResponse):
        if game.zero_sum and isinstance(game, HasMaster):
            return "exact", f"{too_many}, but the game has a best response and a master problem"
        bounded = game.zero_sum or isinstance(game, HasLeaderCeilings)
        if leaders <= (_FEW_LEADERS_TO_BOUND if bounded else _FEW_LEADERS_TO_ANSWER):
            return "exact", f"{too_many}, but the game has a best response"
    elif game.zero_sum and max(leaders, followers) <= _FEW_TO_ENUMERATE:
        return "exact", f"{too_many}, but the game is zero-sum and each side can be listed"
    return "bpega_plus", f"{too_many}, and nothing that the game offers makes a proof likely"
