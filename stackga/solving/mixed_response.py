"""The follower's true best reply to a mixture, and the result that reports it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from stackga.core.abilities import HasDistinctReplies, HasFollowerOracle, Response, Stop
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.mixed_ties import best_replies, chosen_reply, value_tolerance
from stackga.core.mixture import Mixture
from stackga.core.result import Play, Result
from stackga.solving.evaluator import AnySolver, Evaluator, audit_entry
from stackga.workers.interrupts import respite

_BATCH = 4096
_MOST_BEFORE_ORACLE = 200_000
"""A follower with more strategies is listed only if the game has no oracle for it."""


def best_reply(
    evaluator: Evaluator, mixture: Mixture, stop: Stop | None = None, found: Response | None = None
) -> Response | None:
    """Finds the follower's best reply to a mixture, under the tie rule.

    The follower's strategies are listed if they are few enough. Otherwise the game's
    ``follower_oracle`` is asked, which in a general-sum game cannot settle ties.

    Parameters
    ----------
    evaluator
        Gives the game and its payoffs.
    mixture
        The leader's strategies and their odds.
    stop
        Its ``work`` is the most pairs of strategies that listing may take.
    found
        A reply that is known already. It wins a tie with the oracle's if it favours the leader.

    Returns
    -------
    Response or None
        None if ``stop`` does not allow it.

    Examples
    --------
    Both columns give this follower 0.5, so it takes the one that is better for the leader.

    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> mixture = Mixture(np.array([[0], [1]]), np.array([0.5, 0.5]))
    >>> reply = best_reply(Evaluator(game), mixture)
    >>> reply.row.tolist(), reply.leader_utility, reply.proven
    ([1], 3.5, True)
    """
    game, stop = evaluator.game, stop or Stop()
    count, batches = _replies(game)
    has_oracle = isinstance(game, HasFollowerOracle)
    if count * len(mixture.odds) <= stop.work and (count <= _MOST_BEFORE_ORACLE or not has_oracle):
        return _best_among(evaluator, mixture, batches, stop)
    return _by_oracle(evaluator, mixture, stop, found) if has_oracle else None


def audit_mixture(
    evaluator: Evaluator, mixture: Mixture, found: Response
) -> tuple[Response, dict[str, Any]]:
    """Checks a heuristic's mixture against the follower's true best reply.

    It obeys the solver's ``audit`` option, and its evaluations are counted apart.

    Parameters
    ----------
    evaluator
        The evaluator of the solve.
    mixture
        The heuristic's answer.
    found
        The strongest reply that the heuristic itself found.

    Returns
    -------
    Response
        The true best reply, or else the strongest that is known, not marked as proven.
    dict
        The entry ``audit`` of the result's details.

    Examples
    --------
    A heuristic has missed the follower's best reply, and so overrates its own answer.

    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> found = Response(np.array([1]), leader_utility=4.0, follower_utility=0.0, proven=False)
    >>> reply, entry = audit_mixture(Evaluator(game), Mixture.pure(np.array([0])), found)
    >>> reply.leader_utility, entry["follower_gain"]
    (2.0, 1.0)
    """
    game, searched, response = evaluator.game, evaluator.evaluations, None
    count = _replies(game)[0]
    by_oracle = count > _MOST_BEFORE_ORACLE and isinstance(game, HasFollowerOracle)
    pairs = 1 if by_oracle else count * len(mixture.odds)
    if evaluator.audit_allowance(pairs) >= pairs:
        with respite():
            response = best_reply(evaluator, mixture, evaluator._audit_stop(), found)
    response = response or replace(found, proven=False, floor=None)
    entry = audit_entry(found, response, evaluator.evaluations - searched)
    evaluator.evaluations = searched
    return response, entry


def mixed_result(
    evaluator: Evaluator,
    solver: AnySolver,
    seed: int,
    mixture: Mixture,
    response: Response,
    *,
    ceiling: float | None = None,
    optimal: bool = False,
    details: Mapping[str, Any] | None = None,
) -> Result:
    """Writes up a mixture, as ``Evaluator.result`` does a pure strategy.

    Parameters
    ----------
    evaluator, solver, seed
        Those of the solve.
    mixture
        The leader's answer.
    response
        The follower's reply to it, with both expected utilities.
    ceiling
        No mixture gives the leader more. None or infinity if that is unknown.
    optimal
        Whether the mixture is proven the best.
    details
        What the solver adds to the result's details.

    Returns
    -------
    Result
        Its ``leader.strategy`` holds the marginals, and ``details["support"]`` the mixture.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> class Even(stackga.Solver):
    ...     def solve(self, game, seed=0, observer=None):
    ...         evaluator = Evaluator(game)
    ...         mixture = Mixture(np.array([[0], [1]]), np.array([0.5, 0.5]))
    ...         reply = best_reply(evaluator, mixture)
    ...         return mixed_result(evaluator, self, seed, mixture, reply)
    >>> result = Even().solve(game)
    >>> result.leader.utility, [each["probability"] for each in result.details["support"]]
    (3.5, [0.5, 0.5])
    """
    leader = evaluator.game.leader
    # The evaluator writes up pure strategies, so one stands in until the mixture replaces it.
    result = evaluator.result(
        solver,
        seed,
        mixture.rows[0],
        response,
        ceiling=None if ceiling == np.inf else ceiling,
        optimal=optimal,
        details={"support": mixture.support(leader), **(details or {})},
    )
    cost = float(mixture.odds @ leader.cost(mixture.rows))
    return replace(result, leader=Play(mixture.marginals(leader), cost, response.leader_utility))


def listed_replies(game: Game, most: float) -> Rows | None:
    """Lists the follower's strategies, or the game's ``distinct_replies`` if it has them.

    Parameters
    ----------
    game
        The game.
    most
        The most strategies to list.

    Returns
    -------
    numpy.ndarray or None
        A row for each; None if there are more than ``most``.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> listed_replies(game, most=10).tolist()
    [[0], [1]]
    >>> listed_replies(game, most=1) is None
    True
    """
    count, batches = _replies(game)
    return np.vstack([*batches]) if count <= most else None


def _replies(game: Game) -> tuple[float, Iterator[Rows]]:
    """How many of the follower's strategies matter, and those strategies in batches."""
    if isinstance(game, HasDistinctReplies):
        with suppress(InputError):
            rows = game.distinct_replies()
            return len(rows), (rows[at : at + _BATCH] for at in range(0, len(rows), _BATCH))
    return game.follower.count(), game.follower.strategies(_BATCH)


def _best_among(
    evaluator: Evaluator, mixture: Mixture, batches: Iterator[Rows], stop: Stop
) -> Response | None:
    player, odds, before = evaluator.game.follower, mixture.odds, evaluator.evaluations
    rows = np.empty((0, len(player.labels)), dtype=np.int64)
    scores: Floats = np.empty((4, 0))
    for number, batch in enumerate(batches):
        if number and not stop.seconds_left():
            return None
        leader, follower = evaluator.payoffs_before(stop, mixture.rows, batch)
        if np.isnan(leader[-1, -1]):
            return None
        # Room for rounding keeps a tie that the leader needs. At zero sum it would only flatter it.
        sizes = odds @ abs(follower) * (not evaluator.game.zero_sum)
        expected = [odds @ leader, odds @ follower, sizes, player.effort(batch)]
        rows, scores = np.vstack([rows, batch]), np.hstack([scores, expected])
        # Only the first of equal replies can win, so memory stays flat however many tie.
        tied = np.flatnonzero(best_replies(scores[1], scores[2]))
        tied = tied[np.sort(np.unique(scores[:, tied], axis=1, return_index=True)[1])]
        rows, scores = rows[tied], scores[:, tied]
    best, spent = chosen_reply(*scores), evaluator.evaluations - before
    utilities = float(scores[0, best]), float(scores[1, best])
    return Response(rows[best], *utilities, not evaluator.sampled, None, spent)


def _by_oracle(
    evaluator: Evaluator, mixture: Mixture, stop: Stop, found: Response | None
) -> Response | None:
    game: Any = evaluator.game
    proposal = game.follower_oracle(mixture.rows, mixture.odds, stop)
    rows = [row for row in (found and found.row, proposal.row) if row is not None]
    response = _best_among(evaluator, mixture, iter([np.array(rows)]), Stop()) if rows else None
    if response is None or not response.proven:
        return response
    gets = response.follower_utility
    is_best = proposal.ceiling <= gets + value_tolerance(gets)
    if game.zero_sum:
        floor = -proposal.ceiling if np.isfinite(proposal.ceiling) else None
        return replace(response, proven=is_best, floor=floor)
    # An unseen reply may tie. That can only help the leader, unless ties go to cheaper replies.
    is_secure = is_best and game.follower.unit_cost is None
    return replace(response, proven=False, floor=response.leader_utility if is_secure else None)
