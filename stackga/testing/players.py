"""The checks of a game's two players."""

import math
from collections.abc import Iterator

import numpy as np

from stackga.core.game import Game
from stackga.core.player import Player
from stackga.testing import brute
from stackga.testing.outcome import Skipped, require
from stackga.testing.samples import drawn

_DRAWS = 50


def players(game: Game) -> None:
    for role in ("leader", "follower"):
        player = getattr(game, role, None)
        require(isinstance(player, Player), f"game.{role} is not a stackga.Player")
        assert isinstance(player, Player)
        rows, shape = drawn(player, _DRAWS), (_DRAWS, len(player.labels))
        require(
            isinstance(rows, np.ndarray) and rows.dtype.kind in "iu" and rows.shape == shape,
            f"the {role}'s sample() must give an array of whole numbers shaped {shape}",
        )
        costs = player.cost(rows)
        require(
            np.shape(costs) == (_DRAWS,) and (costs >= 0).all(),
            f"the {role}'s cost() must give one number, 0 or more, for each row",
        )


def feasibility(game: Game) -> None:
    for role, player in _roles(game):
        for row in drawn(player, _DRAWS):
            require(player.feasible(row[None])[0], f"the {role} sampled {row}, which is infeasible")


def enumeration(game: Game) -> str | None:
    small = [(role, player) for role, player in _roles(game) if brute.is_small(player)]
    if not small:
        raise Skipped("both players have too many strategies to list")
    for role, player in small:
        rows = brute.listed(player)
        listed = list(map(tuple, rows.tolist()))
        subject = f"the {role}'s strategies()"
        require(player.feasible(rows).all(), f"{subject} lists an infeasible strategy")
        require(listed == sorted(set(listed)), f"{subject} repeats itself or is out of order")
        candidates = drawn(player, _DRAWS)
        if math.prod(player.levels.tolist()) <= brute.MOST_STRATEGIES:
            candidates = np.array(list(np.ndindex(*player.levels)))
        missing = set(map(tuple, candidates[player.feasible(candidates)].tolist())) - set(listed)
        # Another spelling of a listed strategy need not be listed.
        missing = {
            row for row in missing if tuple(player.row(player.describe(np.array(row)))) == row
        }
        require(not missing, f"{subject} leaves out {list(min(missing, default=()))}")
        require(
            math.isclose(player.count(), len(rows), rel_tol=0.1),
            f"the {role}'s count() is {player.count():g}, but it lists {len(rows)} strategies",
        )
    return None if len(small) == 2 else f"only the {small[0][0]} is small enough to list"


def labels(game: Game) -> None:
    for role, player in _roles(game):
        for row in drawn(player, _DRAWS):
            require(
                np.array_equal(player.row(player.describe(row)), row),
                f"the {role}'s row() does not undo describe() for {row}",
            )


def _roles(game: Game) -> Iterator[tuple[str, Player]]:
    yield "leader", game.leader
    yield "follower", game.follower
