"""Which solver suits a game, by its size and abilities."""

from typing import NamedTuple

from stackga import ChoicePlayer, Game
from stackga.abilities import (
    HasBestResponse,
    HasCostlyPayoffs,
    HasFollowerOracle,
    HasLeaderCeilings,
    HasMaster,
    HasWeightedOracle,
)
from stackga.targets import HasQuantalTargets, HasTargets

_FEW_PAIRS = 2e6
_FEW_COSTLY_BATCHES = 5
_FEW_LEADERS_TO_BOUND = 2e6
_FEW_LEADERS_TO_ANSWER = 5e4
_FEW_TO_ENUMERATE = 2e6
_FEW_REPLIES_TO_MIX = 1e5
_NOISY = (
    "its payoffs are noisy, so nothing can be proven and close contenders must be sampled again"
)


class Choice(NamedTuple):
    """A solver's name, and why it suits the game."""

    solver: str
    reason: str


def mixed_choices(game: Game) -> list[Choice]:
    """For a game that is made to be played at random: a solver, and one in case that refuses."""
    if isinstance(game, HasQuantalTargets):
        return [Choice("sse", "it proves the best coverage against a boundedly rational attacker")]
    if not isinstance(game, HasWeightedOracle):
        return []
    if game.noisy:
        return [Choice("bpega_mixed", _NOISY)]
    proof = Choice("sse", "the game has an oracle with which to prove the best mixed strategy")
    too_many = f"the follower's {_rounded(game.follower.count())} strategies are too many for sse"
    if game.zero_sum and isinstance(game, HasFollowerOracle):
        return [proof, Choice("double_oracle", f"{too_many} to list, but the game is zero-sum")]
    return [proof, Choice("bpega_mixed", f"{too_many} to list, so the mixture is not proven best")]


def pure_choice(game: Game) -> Choice:
    """The solver that is likeliest to prove the best pure strategy."""
    if game.noisy:
        return Choice("bpega_plus", _NOISY)
    leaders, followers = game.leader.count(), game.follower.count()
    pairs = leaders * followers
    sizes = f"{_rounded(leaders)} × {_rounded(followers)}"
    few = _FEW_PAIRS
    if isinstance(game, HasCostlyPayoffs) and game.zero_sum:
        few = min(few, _FEW_COSTLY_BATCHES * game.pairs_at_once)
    if pairs <= few:
        return Choice("cbbi", f"{sizes} strategies are few enough to try every pair")
    too_many = f"{sizes} pairs of strategies are too many to try"
    if isinstance(game, HasBestResponse):
        if game.zero_sum and isinstance(game, HasMaster):
            both = "a best response and a master problem"
            return Choice("exact", f"{too_many}, but the game has {both}")
        bounded = game.zero_sum or isinstance(game, HasLeaderCeilings)
        if leaders <= (_FEW_LEADERS_TO_BOUND if bounded else _FEW_LEADERS_TO_ANSWER):
            return Choice("exact", f"{too_many}, but the game has a best response")
    elif game.zero_sum and max(leaders, followers) <= _FEW_TO_ENUMERATE:
        return Choice("exact", f"{too_many}, but the game is zero-sum and each side can be listed")
    hopeless = "nothing that the game offers makes a proof likely"
    return Choice("bpega_plus", f"{too_many}, and {hopeless}")


def randomising_solver(game: Game) -> str:
    """The solver to name to a user who was given a pure strategy."""
    if choices := mixed_choices(game):
        return choices[0].solver
    if isinstance(game, HasTargets):
        return "sse"
    if game.noisy:
        return "bpega_mixed"
    is_listable = (
        game.leader.count() <= _FEW_TO_ENUMERATE and game.follower.count() <= _FEW_REPLIES_TO_MIX
    )
    if game.zero_sum and not (is_listable and isinstance(game.leader, ChoicePlayer)):
        return "double_oracle"
    return "sse" if is_listable else "bpega_mixed"


def _rounded(count: float) -> str:
    return f"{count:,.0f}" if count < 1e9 else f"{count:.1e}"
