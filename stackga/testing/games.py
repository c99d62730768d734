"""The checks that every game must pass."""

import numpy as np

from stackga.core.basics.arrays import Rows
from stackga.core.evaluator import Evaluator
from stackga.core.game import Game
from stackga.testing import abilities, masters, oracles, players
from stackga.testing.outcome import (
    Check,
    Outcome,
    close,
    random_states,
    repickled,
    require,
    run_checks,
)
from stackga.testing.samples import drawn


def check_game(game: Game) -> list[Outcome]:
    """Give it a small game: what it cannot compare with brute force, it skips."""
    basics: list[Check[Game]] = [players.players, players.feasibility, shapes]
    others: list[Check[Game]] = [
        players.enumeration,
        players.labels,
        determinism,
        batching,
        arguments,
        pickling,
        abilities.best_response,
        abilities.budget,
        abilities.ceilings,
        masters.master,
        oracles.follower_oracle,
        oracles.leader_oracle,
        abilities.fingerprint,
        abilities.report,
    ]
    return run_checks(game, basics + others, len(basics))


def shapes(game: Game) -> None:
    """The evaluator refuses wrong shapes, NaN, and a false claim to be zero-sum."""
    for sizes in ((5, 7), (1, 1), (2, 1)):
        Evaluator(game).payoffs(*_rows(game, *sizes))


def determinism(game: Game) -> None:
    before = random_states()
    first, second = _rows(game), _rows(game)
    require(all(map(np.array_equal, first, second)), "sample() must draw from its rng alone")
    require(
        np.array_equal(game.payoffs(*first), game.payoffs(*second)),
        "payoffs() gave two answers for the same strategies",
    )
    require(random_states() == before, "it seeds or draws from a global random generator")


def batching(game: Game) -> None:
    together = np.array(game.payoffs(*_rows(game)))
    for i, j in np.ndindex(together.shape[1:]):
        leaders, followers = _rows(game)
        alone = np.ravel(game.payoffs(leaders[[i]], followers[[j]]))
        require(
            close(alone, together[:, i, j]),
            f"{leaders[i]} against {followers[j]} pays {alone} alone, "
            f"but {together[:, i, j]} in a batch",
        )


def arguments(game: Game) -> None:
    rows = _rows(game)
    before = [each.copy() for each in rows]
    game.payoffs(*rows)
    require(all(map(np.array_equal, rows, before)), "payoffs() changes the arrays that it is given")


def pickling(game: Game) -> None:
    require(
        close(repickled(game).payoffs(*_rows(game)), game.payoffs(*_rows(game))),
        "its payoffs differ after pickling",
    )


def _rows(game: Game, leaders: int = 5, followers: int = 7) -> tuple[Rows, Rows]:
    return drawn(game.leader, leaders), drawn(game.follower, followers)
