"""What the engine asks of an oracle, and the two oracles whose answers are proof."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

import numpy as np

from stackga.core import ties
from stackga.core.abilities import (
    HasFollowerOracle,
    HasLeaderOracle,
    HasWeightedOracle,
    Proposal,
    Stop,
)
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.game import Game
from stackga.core.mixed_ties import EPSILON
from stackga.core.player import Player
from stackga.mixing.restricted import Payoffs
from stackga.solving.payoffs.batch_sizer import BatchSizer

Role = Literal["leader", "follower"]

_MOST_LISTED_LEVELS = 1 << 27
_MOST_KEPT_PAYOFFS = 1 << 25
_RUNNERS_UP = 3


@dataclass(frozen=True)
class Query:
    """Asks for a player's pure strategy with the highest weighted sum of payoffs: its score.

    Attributes
    ----------
    role
        The player whose strategy is wanted: "leader" or "follower".
    opponents
        The other player's strategies, against which the payoffs are taken.
    leader_weights, follower_weights
        The weight of each player's payoff against each opponent. It may have either sign.
    to_beat
        Only a strategy that scores more than this is of use.
    reply
        The position, among the followers held, of the reply that the leader is trying to draw.

    Examples
    --------
    This score is the leader's expected payoff against an even mixture of the two columns.

    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> query = Query("leader", np.array([[0], [1]]), np.array([0.5, 0.5]), np.zeros(2))
    >>> query.scores(game.payoffs, np.array([[0], [1]])).tolist()
    [3.0, 2.0]
    """

    role: Role
    opponents: Rows
    leader_weights: Floats
    follower_weights: Floats
    to_beat: float = -math.inf
    reply: int | None = None

    def scores(self, payoffs: Payoffs, rows: Rows) -> Floats:
        """Works out the score of some strategies.

        Parameters
        ----------
        payoffs
            Gives both tables, as ``Game.payoffs`` does.
        rows
            Strategies of the player that is asked.

        Returns
        -------
        numpy.ndarray
            The score of each.
        """
        leader, follower = _against(payoffs, self.role, rows, self.opponents)
        return leader @ self.leader_weights + follower @ self.follower_weights


@dataclass(frozen=True)
class Candidates:
    """An oracle's answer.

    Attributes
    ----------
    rows
        The best strategy found, then any others that are worth holding. There may be none.
    ceiling
        No strategy scores more. A heuristic leaves it infinite.

    Examples
    --------
    >>> Candidates(np.array([[1, 0], [0, 1]])).ceiling
    inf
    """

    rows: Rows
    ceiling: float = math.inf


class Oracle(Protocol):
    """A source of pure strategies."""

    def answer(self, query: Query, stop: Stop) -> Candidates:
        """Looks for the strategies that score highest.

        Parameters
        ----------
        query
            The weights that make up the score.
        stop
            When to answer with what has been found.

        Returns
        -------
        Candidates
            The strategies, and a ceiling on the score if one is proven.
        """


def exact_oracle(
    game: Game, role: Role, payoffs: Payoffs, most_listed: float
) -> "GameOracle | Enumeration | None":
    """Chooses an oracle whose ceilings are proof: the game's own, or else enumeration.

    Parameters
    ----------
    game
        The game, whose abilities are looked at.
    role
        The player whose strategies are wanted.
    payoffs
        Gives both tables, as ``Game.payoffs`` does.
    most_listed
        The most strategies that the player may have and still be enumerated.

    Returns
    -------
    Oracle or None
        Its ``method`` is "game" or "enumeration". None if neither is possible.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> exact_oracle(game, "leader", game.payoffs, most_listed=100).method
    'enumeration'
    >>> exact_oracle(game, "leader", game.payoffs, most_listed=1) is None
    True
    """
    if role == "follower":
        has_own = isinstance(game, HasFollowerOracle)
    else:
        has_own = isinstance(game, HasWeightedOracle) or _answers_mixtures(game)
    if has_own:
        return GameOracle(game, payoffs)
    player = getattr(game, role)
    count = player.count()
    if count <= most_listed and count * len(player.labels) <= _MOST_LISTED_LEVELS:
        return Enumeration(player, payoffs, game)
    return None


class GameOracle:
    """The game's own search."""

    method = "game"

    def __init__(self, game: Game, payoffs: Payoffs) -> None:
        self._game: Any = game
        self._payoffs, self._answers_mixtures = payoffs, _answers_mixtures(game)

    def answer(self, query: Query, stop: Stop) -> Candidates:
        if query.role == "follower":
            found = self._game.follower_oracle(query.opponents, query.follower_weights, stop)
        elif self._answers_mixtures:
            found = self._game.leader_oracle(query.opponents, query.leader_weights, stop)
        else:
            found = self._weighted(query, stop)
        rows = np.array([] if found.row is None else found.row, dtype=np.int64)
        width = len(getattr(self._game, query.role).labels)
        return Candidates(rows.reshape(-1, width), found.ceiling)

    def _weighted(self, query: Query, stop: Stop) -> Any:
        """The full search is run only when a quick one settles nothing."""
        weights = query.opponents, query.leader_weights, query.follower_weights
        found: Proposal = self._game.weighted_oracle(*weights, replace(stop, work=1))
        if found.complete or found.ceiling < query.to_beat:
            return found
        if found.row is not None:
            gain = query.scores(self._payoffs, found.row[None])[0] - query.to_beat
            if gain > ties.TOLERANCE * max(1.0, abs(query.to_beat)):
                return found
        return self._game.weighted_oracle(*weights, stop)


class Enumeration:
    """An oracle that scores every strategy of a player.

    It pays for all of them against each opponent that a query names, and keeps those payoffs for
    later queries as far as memory allows.

    Parameters
    ----------
    player
        The player whose strategies are wanted.
    payoffs
        Gives both tables, as ``Game.payoffs`` does.
    game
        The game. Give it if its payoffs may be costly, so that a time limit is kept closely.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> query = Query("leader", np.array([[0], [1]]), np.array([0.5, 0.5]), np.zeros(2))
    >>> found = Enumeration(game.leader, game.payoffs).answer(query, Stop())
    >>> found.rows[0].tolist(), round(found.ceiling, 9)
    ([0], 3.0)
    """

    method = "enumeration"

    def __init__(self, player: Player, payoffs: Payoffs, game: Game | None = None) -> None:
        self._payoffs, self._sizer = payoffs, BatchSizer(game, player.batch_size(None))  # type: ignore[arg-type]
        compact = np.min_scalar_type(player.levels.max())
        batches = [(rows.astype(compact), player.effort(rows)) for rows in player.strategies()]
        self._rows, self._efforts = (np.concatenate(part) for part in zip(*batches, strict=True))
        self._kept: dict[bytes, Floats] = {}

    def answer(self, query: Query, stop: Stop) -> Candidates:
        """Scores every strategy, and picks those that score highest.

        Parameters
        ----------
        query
            The weights that make up the score.
        stop
            When to give up.

        Returns
        -------
        Candidates
            The best strategy and some runners-up, with a proven ceiling. If ``stop`` came first,
            there are no strategies and the ceiling is infinite.
        """
        keys = [row.tobytes() for row in query.opponents]
        if len(self._kept) * len(self._rows) > _MOST_KEPT_PAYOFFS:
            self._kept = {key: self._kept[key] for key in keys if key in self._kept}
        weights = np.column_stack([query.leader_weights, query.follower_weights])
        scores, sizes = np.zeros((2, len(self._rows)))
        for key, opponent, pair in zip(keys, query.opponents, weights, strict=True):
            if key not in self._kept:
                if (paid := self._paid(query.role, opponent, stop)) is None:
                    return Candidates(self._rows[:0].astype(np.int64))
                self._kept[key] = paid
            for side in np.flatnonzero(pair):
                terms = pair[side] * self._kept[key][side]
                scores += terms
                sizes += abs(terms)
        best = ties.choose(self._rows, scores, self._efforts)
        # A large support needs many more strategies, and one LP can take them all in.
        top = highest_distinct(scores, _RUNNERS_UP + len(keys) // 2)
        rows = self._rows[list(dict.fromkeys([best, *top]))].astype(np.int64)
        # Large payoffs that cancel leave an error, which the ceiling must cover.
        error = EPSILON * math.sqrt(max(int(np.count_nonzero(weights)) - 1, 0)) * sizes
        return Candidates(rows, float((scores + error).max()))

    def _paid(self, role: Role, opponent: Row, stop: Stop) -> Floats | None:
        """Both payoffs of every strategy against one opponent."""
        paid = np.empty((2, len(self._rows)))
        for some, _ in self._sizer.pieces(len(self._rows), 1):
            if not stop.seconds_left():
                return None
            rows = self._rows[some].astype(np.int64)
            paid[:, some] = np.array(_against(self._payoffs, role, rows, opponent[None]))[:, :, 0]
        return None if np.isnan(paid).any() else paid


def highest_distinct(values: Floats, count: int) -> Any:
    """The positions of the highest values, highest first.

    Of equal values only the first is taken: such strategies often have equal payoffs throughout.
    """
    lowest = np.partition(values, -50 * count)[-50 * count] if len(values) > 50 * count else -np.inf
    among = np.flatnonzero(values >= lowest)
    return among[np.unique(-values[among], return_index=True)[1][:count]]


def _against(payoffs: Payoffs, role: Role, rows: Rows, opponents: Rows) -> tuple[Floats, Floats]:
    """Both tables, with a line for each of ``rows``."""
    if role == "leader":
        return payoffs(rows, opponents)
    leader, follower = payoffs(opponents, rows)
    return leader.T, follower.T


def _answers_mixtures(game: Game) -> bool:
    """Only in a zero-sum game is every query to the leader a mixture of the follower's."""
    return game.zero_sum and isinstance(game, HasLeaderOracle)
