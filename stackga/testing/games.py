"""The checks that every game must pass."""

from functools import wraps

import numpy as np

from stackga.core.basics.arrays import Floats, Rows
from stackga.core.basics.seeding import takes_rng
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.solving.evaluator import Evaluator
from stackga.testing import abilities, masters, oracles, players
from stackga.testing.outcome import (
    Check,
    Outcome,
    Skipped,
    close,
    random_states,
    repickled,
    require,
    run_checks,
)
from stackga.testing.samples import drawn


def check_game(game: Game) -> list[Outcome]:
    """Checks that a game keeps the promises that solvers rely on.

    A noisy game is sampled with fixed seeds, and is spared the checks against brute force.

    Parameters
    ----------
    game : Game
        Give it a small one: what cannot be compared with brute force is skipped.

    Returns
    -------
    list of Outcome
        One for each check, passed or skipped.

    Raises
    ------
    CheckFailed
        If any check fails. Its ``outcomes`` hold them all.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> check_game(game)[0].state
    'passed'
    """
    basics: list[Check[Game]] = [players.players, players.feasibility, shapes]
    exact: list[Check[Game]] = [
        abilities.best_response,
        abilities.budget,
        abilities.ceilings,
        masters.master,
        oracles.follower_oracle,
        oracles.leader_oracle,
        oracles.weighted_oracle,
        oracles.distinct_replies,
    ]
    others: list[Check[Game]] = [
        players.enumeration,
        players.labels,
        determinism,
        _without_noise(batching),
        arguments,
        pickling,
        *map(_without_noise, exact),
        abilities.fingerprint,
        abilities.report,
    ]
    return run_checks(game, basics + others, len(basics))


def _without_noise(check: Check[Game]) -> Check[Game]:
    @wraps(check)
    def unless_noisy(game: Game) -> str | None:
        if game.noisy:
            raise Skipped("the game is noisy")
        return check(game)

    return unless_noisy


def shapes(game: Game) -> None:
    """The evaluator refuses wrong shapes, NaN, and a false claim to be zero-sum."""
    for sizes in ((5, 7), (1, 1), (2, 1)):
        Evaluator(game).payoffs(*_rows(game, *sizes))


def determinism(game: Game) -> None:
    before = random_states()
    first, second = _rows(game), _rows(game)
    require(all(map(np.array_equal, first, second)), "sample() must draw from its rng alone")
    if not _repeats(game):
        raise Skipped("it is noisy and takes no rng, so the same seed may give another answer")
    require(
        np.array_equal(_paid(game, *first), _paid(game, *second)),
        "payoffs() gave two answers for the same strategies"
        + (" and the same rng" if game.noisy else "; if it samples, declare it with noisy=True"),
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
    copy = repickled(game)
    require(
        not _repeats(game) or close(_paid(copy, *_rows(game)), _paid(game, *_rows(game))),
        "its payoffs differ after pickling",
    )


def _repeats(game: Game) -> bool:
    function = game.payoff if isinstance(game, FunctionGame) else game.payoffs
    return not game.noisy or takes_rng(function)


def _paid(game: Game, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
    """Outside a solve, each new evaluator draws the same samples."""
    return (Evaluator(game) if game.noisy else game).payoffs(leader_rows, follower_rows)


def _rows(game: Game, leaders: int = 5, followers: int = 7) -> tuple[Rows, Rows]:
    return drawn(game.leader, leaders), drawn(game.follower, followers)
