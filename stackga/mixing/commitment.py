"""A mixture of the leader's, rated against the replies that are known."""

import math
from dataclasses import dataclass

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Response
from stackga.core.basics.arrays import Floats, Ints, Row
from stackga.core.mixed_ties import chosen_reply, value_tolerance
from stackga.core.mixture import Mixture
from stackga.mixing.restricted import RestrictedGame, positions


@dataclass(frozen=True)
class Commitment:
    """A mixture of the leader's, and the follower's best known reply to it.

    Attributes
    ----------
    mixture
        The leader's strategies and their odds.
    reply
        The follower's strategy.
    leader_utility, follower_utility
        What each player expects from the mixture and that reply.
    floor
        What the mixture is proven to secure; -inf if nothing is.
    size
        The leader's expected absolute payoff, which says how far rounding may move its utility.

    Examples
    --------
    >>> mixture = Mixture(np.array([[0], [1]]), np.array([0.5, 0.5]))
    >>> Commitment(mixture, np.array([1]), 3.5, 0.5).response.proven
    False
    >>> Commitment(mixture, np.array([1]), 3.5, 0.5, floor=3.5).response.proven
    True
    """

    mixture: Mixture
    reply: Row
    leader_utility: float
    follower_utility: float
    floor: float = -math.inf
    size: float = 0.0

    @property
    def response(self) -> Response:
        """The reply as a result takes it. It is proven if the mixture secures its utility."""
        floor = self.floor if math.isfinite(self.floor) else None
        proven = self.leader_utility - self.floor <= value_tolerance(self.leader_utility)
        return Response(self.reply, self.leader_utility, self.follower_utility, proven, floor)


def rated(table: RestrictedGame, leaders: Ints, weights: Floats) -> Commitment:
    """The mixture of the leaders at these positions, against every follower held."""
    by_position = Mixture.weighted(leaders, weights)
    leaders, odds = by_position.rows, by_position.odds
    leader_payoffs = table.leader_payoffs[leaders]
    follower_payoffs = table.follower_payoffs[leaders]
    leader, follower = odds @ leader_payoffs, odds @ follower_payoffs
    # Room for rounding keeps a tie that the leader needs. At zero sum it would only flatter it.
    sizes = 0 * follower if table.game.zero_sum else odds @ abs(follower_payoffs)
    reply = chosen_reply(leader, follower, sizes, table.follower_efforts)
    return Commitment(
        Mixture(table.leaders[leaders], odds),
        table.followers[reply],
        float(leader[reply]),
        float(follower[reply]),
        float(leader[reply]) if table.has_all_followers else -math.inf,
        float(odds @ abs(leader_payoffs[:, reply])),
    )


def rate_mixture(table: RestrictedGame, mixture: Mixture) -> Commitment:
    """Rates a mixture against every strategy of the follower that is held.

    Parameters
    ----------
    table
        The restricted game. It must hold each strategy of the mixture.
    mixture
        The leader's mixture.

    Returns
    -------
    Commitment
        The mixture, with the best of those replies.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> mixture = Mixture(np.array([[0], [1]]), np.array([0.5, 0.5]))
    >>> table = RestrictedGame(game, game.payoffs)
    >>> table.add_leaders(mixture.rows), table.add_followers(np.array([[0], [1]]))
    (2, 2)
    >>> commitment = rate_mixture(table, mixture)
    >>> commitment.reply.tolist(), commitment.leader_utility
    ([1], 3.5)
    """
    return rated(table, positions(mixture.rows, table.leaders), mixture.odds)


def best_pure(table: RestrictedGame) -> Commitment:
    """The best of the leaders held, and the cheapest of those."""
    leader, follower = table.leader_payoffs, table.follower_payoffs
    replies = chosen_reply(leader, follower, abs(follower), table.follower_efforts)
    utilities = leader[np.arange(len(leader)), replies]
    best = ties.choose(table.leaders, utilities, table.game.leader.effort(table.leaders))
    return rated(table, np.array([best]), np.ones(1))
