"""What a game may offer beyond ``payoffs``. Solvers and commands look for these methods."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from stackga.core.ability import Ability
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.clock import clock
from stackga.core.mixture import Mixture
from stackga.core.presentation import Chart, Section
from stackga.core.result import Result

VALUE_ONLY = 1e-15
"""A ``Stop.gap`` that waives the tie-breaks and nothing else."""


@dataclass(frozen=True)
class Stop:
    """When a search may end before its proof. A search that is always quick can ignore it.

    Attributes
    ----------
    deadline
        A reading of ``time.monotonic``. Ask ``seconds_left`` rather than compare with it.
    work
        The most search steps. Unlike a deadline, this gives the same answer on every machine.
    gap
        The relative distance between the best found and the bound that is close enough. Any gap
        above 0 also waives the tie-breaks.
    enough
        A follower's utility beyond which the caller has no use for the exact best.
    _compiled
        Private, so leave it out. It holds the seconds that had been spent compiling when the
        limit was set.

    Examples
    --------
    >>> Stop(work=1000).seconds_left()
    inf
    >>> 0 < Stop.after(60).seconds_left() < 61
    True
    """

    deadline: float = math.inf
    work: float = math.inf
    gap: float = 0.0
    enough: float = math.inf
    _compiled: float = field(
        default_factory=lambda: clock.compiled_seconds, repr=False, compare=False
    )

    @classmethod
    def after(cls, seconds: float | None) -> "Stop":
        """Makes a time limit that starts now. Vary it with ``dataclasses.replace``.

        Parameters
        ----------
        seconds
            How long the search may take, or None for no limit.

        Returns
        -------
        Stop
            It has that deadline and no other limit.
        """
        return cls(math.inf if seconds is None else time.monotonic() + seconds)

    def seconds_left(self) -> float:
        """Says how long the search may go on. Time spent compiling is given back.

        Returns
        -------
        float
            The seconds until the deadline, never below 0. It is 0 after an interrupt, so a search
            that heeds its deadline also heeds Ctrl-C.
        """
        deadline = self.deadline + clock.compiled_seconds - self._compiled
        return 0.0 if clock.is_stop_requested() else max(deadline - time.monotonic(), 0.0)

    def interrupted(self) -> bool:
        """Says whether the solve has been asked to end, as by Ctrl-C.

        Returns
        -------
        bool
            True after an interrupt. A deadline that has passed does not count.
        """
        return clock.is_stop_requested()


@dataclass(frozen=True)
class Response:
    """The follower's answer to one strategy of the leader.

    Attributes
    ----------
    row
        The follower's strategy.
    leader_utility, follower_utility
        What each player gets when the follower answers in this way.
    proven
        Whether it is known to be the best response, and the cheapest of those.
    floor
        When it is not proven: the least that the true best response leaves the leader, if
        known.
    evaluations
        How many pairs of strategies were evaluated to find it.

    Examples
    --------
    >>> import numpy as np
    >>> Response(np.array([0]), 2.0, 1.0).secured
    2.0
    >>> Response(np.array([0]), 2.0, 1.0, proven=False, floor=1.5).secured
    1.5
    """

    row: Row
    leader_utility: float
    follower_utility: float
    proven: bool = True
    floor: float | None = None
    evaluations: int = 0

    @property
    def secured(self) -> float | None:
        """The utility that the leader's strategy is proven to secure."""
        return self.leader_utility if self.proven else self.floor


@dataclass(frozen=True)
class Proposal:
    """The answer of a master problem or of a game's oracle.

    Attributes
    ----------
    row
        The best strategy found, or None if none was.
    ceiling
        No strategy searched is worth more than this; -inf proves that none meets the request.
    complete
        Whether the search ran to its end.

    Examples
    --------
    A search that was cut short gives its best strategy so far, and the bound that it reached.

    >>> import numpy as np
    >>> Proposal(np.array([1, 0]), ceiling=3.5, complete=False)
    Proposal(row=array([1, 0]), ceiling=3.5, complete=False)
    """

    row: Row | None
    ceiling: float
    complete: bool = True


class Master(Protocol):
    """The leader's problem against the responses met so far, in a zero-sum game.

    It may overrate a strategy, but never underrates one, and it is exact for a pair once added.
    """

    def add(self, leader_row: Row, follower_row: Row) -> None:
        """Takes in a response, and the strategy that drew it.

        Parameters
        ----------
        leader_row
            The leader's strategy.
        follower_row
            The follower's response to it.
        """

    def best(self, stop: Stop) -> Proposal:
        """Finds the strategy that it rates highest.

        Parameters
        ----------
        stop
            When to answer with what has been found. Some strategy is known to secure
            ``-stop.enough``.

        Returns
        -------
        Proposal
            The strategy, and a ceiling on what any strategy secures.
        """

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        """Looks for a strategy that is good enough and takes less effort than a given one.

        Parameters
        ----------
        utility
            The least rating that the strategy must have.
        rival
            The leader's strategy whose effort must be undercut.
        stop
            When to answer with what has been found.

        Returns
        -------
        Proposal
            The strategy, if one was found. A ceiling of -inf proves that there is none.
        """


@runtime_checkable
class HasBestResponse(Protocol, metaclass=Ability):
    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        """Finds the follower's best response under the tie rule, faster than by enumeration.

        Parameters
        ----------
        leader_row
            The leader's strategy.
        stop
            When to answer with what has been found.

        Returns
        -------
        Response
            The best response found. It must not be marked as proven if the search was cut short.
        """


@runtime_checkable
class HasLeaderCeilings(Protocol, metaclass=Ability):
    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """Bounds the leader's utility quickly, so that a solver can skip hopeless strategies.

        Parameters
        ----------
        leader_rows
            Strategies of the leader.

        Returns
        -------
        numpy.ndarray
            For each strategy, a number that its utility to the leader cannot exceed.
        """


@runtime_checkable
class HasMaster(Protocol, metaclass=Ability):
    def master(self) -> Master:
        """Makes a master problem, for when the leader's strategies are too many to list.

        Returns
        -------
        Master
            A new one, to which no response has been added.
        """


@runtime_checkable
class HasFollowerOracle(Protocol, metaclass=Ability):
    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """Finds the follower's best strategy against a mixture of the leader's.

        Parameters
        ----------
        leader_rows
            The strategies that the leader draws from.
        odds
            The probability of each.
        stop
            When to answer with what has been found.

        Returns
        -------
        Proposal
            The strategy, and a ceiling on the follower's expected utility. Ties may fall either
            way.
        """


@runtime_checkable
class HasLeaderOracle(Protocol, metaclass=Ability):
    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """Finds the leader's best strategy against a mixture of the follower's.

        Parameters
        ----------
        follower_rows
            The strategies that the follower draws from.
        odds
            The probability of each.
        stop
            When to answer with what has been found.

        Returns
        -------
        Proposal
            The strategy, and a ceiling on the leader's expected utility. Ties may fall either way.
        """


@runtime_checkable
class HasWeightedOracle(Protocol, metaclass=Ability):
    """A game that can search the leader's strategies for ``sse``, though it is general-sum."""

    def weighted_oracle(
        self, follower_rows: Rows, leader_weights: Floats, follower_weights: Floats, stop: Stop
    ) -> Proposal:
        """Finds the leader's strategy with the highest weighted sum of both players' payoffs.

        Parameters
        ----------
        follower_rows
            The follower's strategies against which the payoffs are taken.
        leader_weights, follower_weights
            The weight of each player's payoff against each of those rows, of either sign.
        stop
            When its ``work`` is 1, a quick good strategy with a loose ceiling will do.

        Returns
        -------
        Proposal
            The strategy, and a ceiling on the weighted sum. Ties may fall either way.
        """


@runtime_checkable
class HasDistinctReplies(Protocol, metaclass=Ability):
    """A game in which many of the follower's strategies come to the same thing."""

    def distinct_replies(self) -> Rows:
        """Lists the follower's strategies that matter against a mixture.

        Returns
        -------
        numpy.ndarray
            A row for each. Any strategy left out pays both players the same as one of these,
            whatever the leader does, or is never the follower's choice.

        Raises
        ------
        InputError
            If even these are too many to list.
        """


@runtime_checkable
class SuggestsEquilibrium(Protocol, metaclass=Ability):
    """A zero-sum game with a method of its own for mixed strategies."""

    def suggested_equilibrium(self, stop: Stop) -> tuple[Mixture, Mixture] | None:
        """Proposes both players' mixtures. A solver checks them with the oracles.

        Parameters
        ----------
        stop
            When to give up.

        Returns
        -------
        tuple of Mixture, or None
            The leader's mixture and the follower's; None if the game has nothing to suggest.
        """


@runtime_checkable
class HasCostlyPayoffs(Protocol, metaclass=Ability):
    """A game in which a pair takes so long that solvers should be sparing with them."""

    @property
    def pairs_at_once(self) -> int:
        """About how many new pairs ``payoffs`` works out in a fifth of a second."""


@runtime_checkable
class EstimatesPayoffs(Protocol, metaclass=Ability):
    """A game whose ``payoffs`` may sample. A sampled number never counts as proof."""

    estimates: int
    """How many payoffs it has sampled so far."""

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        """Says how far the payoff of a pair may be off through sampling.

        Parameters
        ----------
        leader_row, follower_row
            A strategy of each player.

        Returns
        -------
        float
            The standard error of the payoff; 0 when it is exact.
        """


@runtime_checkable
class ConfirmsProofs(Protocol, metaclass=Ability):
    """A game whose payoffs come from a fast numerical method, which a slower one can check."""

    def confirm_proof(self, leader_row: Row) -> bool:
        """Check the payoffs behind a proof again, before a result is called ``optimal``.

        Parameters
        ----------
        leader_row : Row
            The strategy that the solver has proven best.

        Returns
        -------
        bool
            Whether they hold. If not, the game warns, and the result claims no proof or bound.
        """


@runtime_checkable
class CanCollapse(Protocol, metaclass=Ability):
    collapse_utility: float
    """The leader's utility when it is sure to lose everything."""


@runtime_checkable
class HasFingerprint(Protocol, metaclass=Ability):
    def fingerprint(self) -> str:
        """Identifies the data behind the game.

        Returns
        -------
        str
            A digest of the data, which is logged with each run.
        """


@runtime_checkable
class HasSources(Protocol, metaclass=Ability):
    """For solvers."""

    def sources(self) -> Mapping[str, str]:
        """Gives the code of the operators in use, which is logged with each run.

        Returns
        -------
        Mapping
            The source of each operator, by name.
        """


@runtime_checkable
class HostsOperators(Protocol, metaclass=Ability):
    """A solver in which a user's operators can be tried and compared."""

    def trial_options(self, kind: str, generations: int) -> Mapping[str, Any]:
        """The options of a short run that gives an operator of this kind plenty to do."""


@runtime_checkable
class HidesOperators(Protocol, metaclass=Ability):
    """For solvers."""

    @property
    def hides_operators(self) -> str:
        """Why a comparison of operators in this solver would say little; empty if it would not."""


@runtime_checkable
class HasAnalysis(Protocol, metaclass=Ability):
    def analyse(self, result: Result, seed: int) -> Mapping[str, Any]:
        """Studies a solver's answer further, in the game's own terms.

        Parameters
        ----------
        result
            The solver's answer.
        seed
            The seed for anything that the analysis draws at random.

        Returns
        -------
        Mapping
            What the game adds to the ``details`` of a logged run.
        """


@runtime_checkable
class HasReport(Protocol, metaclass=Ability):
    """Open to solvers as well as games."""

    def report(self, result: Result) -> Sequence[Section]:
        """Puts the answer in the field's own terms.

        Parameters
        ----------
        result
            The solver's answer, with the game's analysis in its ``details``.

        Returns
        -------
        sequence of Section
            The parts of the report, in the order in which they are shown.
        """


@runtime_checkable
class HasCharts(Protocol, metaclass=Ability):
    def charts(self, result: Result) -> Sequence[Chart]:
        """Gives the data of the run's plots.

        Parameters
        ----------
        result
            The solver's answer, with the game's analysis in its ``details``.

        Returns
        -------
        sequence of Chart
            One for each plot.
        """
