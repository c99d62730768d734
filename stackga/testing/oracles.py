"""The checks of a game's best responses to a mixture, against brute force."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stackga.core.abilities import HasFollowerOracle, HasLeaderOracle, Proposal, Stop
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.game import Game
from stackga.core.player import Player
from stackga.testing import brute
from stackga.testing.outcome import Skipped, require
from stackga.testing.samples import drawn

_SUPPORTS = (1, 2, 5)
_RIVALS_DRAWN = 200
_SECONDS = 20
_TOLERANCE = 1e-6
"""Relative, and looser than the tie rule, as an oracle is often a MILP."""


def follower_oracle(game: Game) -> str | None:
    if not isinstance(game, HasFollowerOracle):
        raise Skipped("it has no follower_oracle()")
    return _check(
        game.follower_oracle,
        game.follower,
        game.leader,
        lambda own, mixed: game.payoffs(mixed, own)[1].T,
    )


def leader_oracle(game: Game) -> str | None:
    if not isinstance(game, HasLeaderOracle):
        raise Skipped("it has no leader_oracle()")
    return _check(
        game.leader_oracle,
        game.leader,
        game.follower,
        lambda own, mixed: game.payoffs(own, mixed)[0],
    )


def _check(
    oracle: Callable[[Rows, Floats, Stop], Proposal],
    player: Player,
    opponent: Player,
    pays: Callable[[Rows, Rows], Floats],
) -> str | None:
    small = brute.is_small(player)
    rivals = brute.listed(player) if small else drawn(player, _RIVALS_DRAWN)
    for size in _SUPPORTS:
        mixed, odds = drawn(opponent, size), np.random.default_rng(size).dirichlet(np.ones(size))
        expected = pays(rivals, mixed) @ odds
        best, slack = expected.max(), _TOLERANCE * max(abs(expected).max(), 1e-3)
        rival = f"{rivals[expected.argmax()]} gets {best} against a mixture of {size}"
        for work in (np.inf, 1):
            found = oracle(mixed.copy(), odds.copy(), replace(Stop.after(_SECONDS), work=work))
            require(found.ceiling >= best - slack, f"its ceiling is {found.ceiling}, but {rival}")
            if found.row is None:
                require(not found.complete, "it says that it is complete, but gave no strategy")
                continue
            require(
                player.feasible(found.row[None])[0], f"it gave {found.row}, which is infeasible"
            )
            got = (pays(found.row[None], mixed) @ odds)[0]
            require(
                not found.complete or got >= best - slack,
                f"it says that {found.row}, which gets {got}, is the best, but {rival}",
            )
    return None if small else "against sampled strategies, as there are too many to list"
