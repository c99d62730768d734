"""A solver's access to a game: checked and counted payoffs, best responses, and the result."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from typing import Any, Protocol

import numpy as np

from stackga.core import ties
from stackga.core.abilities import (
    ConfirmsProofs,
    EstimatesPayoffs,
    HasBestResponse,
    HasCostlyPayoffs,
    HasLeaderCeilings,
    Response,
    Stop,
)
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.errors import InputError, warn
from stackga.core.game import Game
from stackga.core.player import Player
from stackga.core.result import Play, Result, Status
from stackga.solving import audit_limit, racing
from stackga.solving.context import current_context
from stackga.solving.known import KnownPairs
from stackga.solving.local_search import strongest_response
from stackga.solving.noise import estimate_size
from stackga.solving.payoffs.batch import estimates_of
from stackga.solving.payoffs.dispatcher import Dispatcher
from stackga.workers.interrupts import pending, respite

AUDIT_WORK = 2_000_000
"""Search steps, or strategies enumerated, that an audit may take unless told otherwise."""

_PAIRS_AT_ONCE = 1 << 18
_CEILINGS_AT_ONCE = 1 << 10
_FALLBACK_SAMPLE = 1024
_SAMPLES_A_RESPONSE = 4
_SAMPLES_FOR_THE_STRONGEST = 2000


class AnySolver(Protocol):
    """What this module and those beside it need of ``Solver``, which is built on them."""

    name: str
    revision: int
    options: Any

    def params(self, game: Game, seed: int) -> dict[str, Any]: ...


class Evaluator:
    """The one way in which a solver asks a game for payoffs. Make a new one for each solve.

    It checks and counts payoffs, and writes the result that the evidence supports. Made within a
    solver's ``solve``, it also obeys that solver's ``workers`` and ``audit``, keeps the run's
    journal, and seeds a noisy game's samples.

    Parameters
    ----------
    game : Game
        The game that is being solved.

    Attributes
    ----------
    evaluations : int
        How many payoffs it has asked for so far, not counting an audit's.
    best : tuple of (ndarray, Response), or None
        The strategy that secures most, of those whose best response it has found.

    Examples
    --------
    >>> import numpy as np
    >>> import stackga
    >>> doors = stackga.ChoicePlayer(["gate", "vault"])
    >>> def loss(guarded, robbed):
    ...     return 0 if guarded == robbed else -[1, 5][robbed[0]]
    >>> evaluator = Evaluator(stackga.FunctionGame(loss, doors, doors, zero_sum=True))
    >>> response = evaluator.best_response(np.array([1]))
    >>> response.row, response.leader_utility, response.proven, evaluator.evaluations
    (array([0]), -1.0, True, 2)
    """

    _known: KnownPairs | None = None
    """What a ``Problem`` has paid for, so that an audit or a rescue need not."""

    def __init__(self, game: Game) -> None:
        context = current_context()
        self.game = game
        self.evaluations = 0
        self.best: tuple[Row, Response] | None = None
        self._started = time.perf_counter()
        self._dispatcher = context.dispatcher(game) if context else Dispatcher(game)
        self._audit = context.audit if context else True
        self._time_limit = context.time_limit if context else None
        self._earlier_estimates = self._estimates()
        if context and context.evaluator is None and context.game is game:
            context.evaluator = self

    def __getstate__(self) -> dict[str, Any]:
        """A copy, as in a game that is sent to workers, leaves the workers and journal behind."""
        return vars(self) | {"_dispatcher": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _dispatcher=Dispatcher(state["game"]), _time_limit=None)

    @property
    def sampled(self) -> int:
        """How many of this solve's payoffs were estimates. If any were, they prove nothing."""
        if self.game.noisy:
            return max(self.evaluations, 1)
        return self._estimates() - self._earlier_estimates

    def tables(self, blocks: Sequence[tuple[Rows, Rows]], stop: Stop | None = None) -> list[Floats]:
        """Evaluates several blocks of pairs in one go, so that workers can share all of them.

        Parameters
        ----------
        blocks : sequence of (ndarray, ndarray)
            In each block, every one of the leader's rows meets every one of the follower's.
        stop : Stop, optional
            Ends the work early, though never before the first few pairs, unless one hangs.

        Returns
        -------
        list of ndarray
            For each block, both players' utilities, shaped ``(2, leader rows, follower rows)``.
            Pairs are taken in reading order, and those that ``stop`` cut off are NaN.

        Raises
        ------
        InputError
            If the game's payoffs have the wrong shape, are not finite, or belie ``zero_sum``.
        """
        tables = self._dispatcher.tables(blocks, stop)
        for table in tables:
            if self.game.zero_sum and np.count_nonzero(abs(table[0] + table[1]) > ties.TOLERANCE):
                culprit = f"{type(self.game).__name__}.payoffs"
                raise InputError(f"{culprit} is not zero-sum, though the game says that it is.")
            is_cut = table.size and math.isnan(table[0, -1, -1])
            self.evaluations += int(np.isfinite(table[0]).sum()) if is_cut else table.size // 2
        return tables

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """The game's payoffs, checked and counted.

        Parameters
        ----------
        leader_rows, follower_rows : ndarray
            Strategies, one in each row.

        Returns
        -------
        leader, follower : ndarray
            Each player's utilities, shaped ``(leader rows, follower rows)``.
        """
        leader, follower = self._table(leader_rows, follower_rows, None)
        return leader, follower

    def payoffs_before(
        self, stop: Stop, leader_rows: Rows, follower_rows: Rows
    ) -> tuple[Floats, Floats]:
        """As ``payoffs``, line by line, with a look at the clock every moment.

        Parameters
        ----------
        stop : Stop
            When to give up.
        leader_rows, follower_rows : ndarray
            Strategies, one in each row.

        Returns
        -------
        leader, follower : ndarray
            Each player's utilities, with NaN from where ``stop`` came.
        """
        leader, follower = self._table(leader_rows, follower_rows, stop)
        return leader, follower

    def leader_ceilings(self, leader_rows: Rows, stop: Stop | None = None) -> Floats:
        """The game's own ceilings on what each strategy can secure.

        Parameters
        ----------
        leader_rows : ndarray
            Strategies, one in each row.
        stop : Stop, optional
            When to give up.

        Returns
        -------
        ndarray
            A new array. It is infinite if the game has no ceilings, and from where ``stop`` came.
        """
        ceilings = np.full(len(leader_rows), np.inf)
        if isinstance(self.game, HasLeaderCeilings):
            for start in range(0, len(leader_rows), _CEILINGS_AT_ONCE):
                if start and stop and not stop.seconds_left():
                    break
                some = slice(start, start + _CEILINGS_AT_ONCE)
                ceilings[some] = self.game.leader_ceilings(leader_rows[some])
        return ceilings

    def best_response(self, leader_row: Row, stop: Stop | None = None) -> Response | None:
        """The follower's best response, by the game's own search or else by enumeration.

        Parameters
        ----------
        leader_row : ndarray
            The leader's strategy.
        stop : Stop, optional
            When to give up.

        Returns
        -------
        Response or None
            None when the enumeration cannot end in time.
        """
        stop = stop or Stop()
        response: Response | None
        if isinstance(self.game, HasBestResponse):
            response = self.game.best_response(leader_row, stop)
            self.evaluations += response.evaluations
            self._dispatcher.calls.made += response.evaluations
        else:
            response = self.enumerated_response(leader_row, stop)
        if response:
            self._remember(leader_row, response)
        return response

    def enumerated_response(self, leader_row: Row, stop: Stop) -> Response | None:
        """The follower's best response, from ``payoffs`` alone.

        Parameters
        ----------
        leader_row : ndarray
            The leader's strategy.
        stop : Stop
            Its ``work`` is the most strategies that may be listed.

        Returns
        -------
        Response or None
            None when ``stop`` comes first.
        """
        if self.game.follower.count() > stop.work:
            return None
        response, is_whole = self._enumerate(leader_row, stop)
        return response if is_whole else None

    def enumerated_responses(
        self, leader_rows: Rows, stop: Stop | None = None
    ) -> tuple[Rows, Floats, Floats]:
        """The best response to each of several strategies, from ``payoffs`` alone.

        Parameters
        ----------
        leader_rows : ndarray
            At most ``leaders_at_once`` strategies, to keep the table of payoffs small.
        stop : Stop, optional
            With one, only the strategies that were reached are answered.

        Returns
        -------
        responses : ndarray
            The follower's row for each strategy.
        leader, follower : ndarray
            What each player gets from each of those pairs.

        Raises
        ------
        KeyboardInterrupt
            If the solve is interrupted and no ``stop`` was given.
        """
        followers, limit = self._followers, stop or Stop()
        if followers is None:
            tries = (self.enumerated_response(row, limit) for row in leader_rows)
            found: list[Any] = list(takewhile(bool, tries))
            rows = np.array([each.row for each in found])
            utilities = np.array([each.leader_utility for each in found])
            replies = np.array([each.follower_utility for each in found])
        else:
            leader, follower = self.payoffs_before(limit, leader_rows, followers)
            done = np.flatnonzero(~np.isnan(follower[:, -1]))
            leader, follower = leader[: len(done)], follower[: len(done)]
            efforts = self.game.follower.effort(followers)
            best = ties.choose_each(followers, follower, efforts, leader) if len(done) else done
            rows, utilities, replies = followers[best], leader[done, best], follower[done, best]
        if stop is None and len(rows) < len(leader_rows):
            raise pending() or KeyboardInterrupt  # Nothing else ends a plain Stop.
        return rows, utilities, replies

    @property
    def leaders_at_once(self) -> int:
        """How many of the leader's strategies to pass to ``enumerated_responses`` at a time."""
        game = self.game
        pairs = game.pairs_at_once if isinstance(game, HasCostlyPayoffs) else _PAIRS_AT_ONCE
        return int(pairs // self.game.follower.count()) or 1

    def any_pair(self, seed: int) -> tuple[Row, Response]:
        """An answer for a search that was stopped before its first response. It proves nothing.

        Parameters
        ----------
        seed : int
            Decides which strategies are drawn.

        Returns
        -------
        row : ndarray
            A random strategy of the leader.
        response : Response
            The strongest of a few random responses to it.
        """
        rng, game = np.random.default_rng(seed), self.game
        rows = game.leader.sample(rng, 1)
        replies = game.follower.sample(rng, _FALLBACK_SAMPLE)
        leader, follower = (table[0] for table in self.payoffs_before(Stop(0), rows, replies))
        best = np.nanargmax(follower)
        return rows[0], Response(replies[best], leader[best], follower[best], proven=False)

    def search_budget(self, max_evaluations: int | None) -> float:
        """How much of a solver's budget its search may spend.

        Parameters
        ----------
        max_evaluations : int or None
            The solver's option of that name.

        Returns
        -------
        float
            All of it, less what a noisy game needs to estimate the answer. Infinite for None.
        """
        if max_evaluations is None:
            return math.inf
        return max_evaluations - (estimate_size(max_evaluations) if self.game.noisy else 0)

    def race(
        self, contenders: Sequence[racing.Entry], budget: float, stop: Stop
    ) -> tuple[Row, Response] | None:
        """Samples a noisy game's close contenders again and again, to find the best.

        Parameters
        ----------
        contenders : sequence of (ndarray, ndarray, ndarray)
            Each is a strategy of the leader, some responses to it, and a sample of both utilities
            against those, shaped ``(2, responses)``. NaN stands for a sample not yet drawn.
        budget : float
            The most evaluations that the race may take.
        stop : Stop
            When to end with the best so far.

        Returns
        -------
        tuple of (ndarray, Response), or None
            The winner and its strongest response. None if nothing was sampled.
        """
        return racing.race(self.game.follower, self.tables, contenders, int(budget), stop)

    def unknown_responses(self, leader_row: Row) -> float:
        """How many evaluations it would take to meet every response to a strategy.

        A subclass that remembers payoffs overrides this, along with ``payoffs_before``.

        Parameters
        ----------
        leader_row : ndarray
            The leader's strategy.

        Returns
        -------
        float
            The number of the follower's strategies, less those whose payoffs are known.
        """
        if self._known is None:
            return self.game.follower.count()
        (leader,) = self._known.leaders.find(leader_row[None])
        return self.game.follower.count() - len(self._known.lines.get(leader, ()))

    def audit_allowance(self, pairs: float) -> float:
        """How many evaluations an audit may take, under the solver's option ``audit``.

        It warns when that cuts the audit short.

        Parameters
        ----------
        pairs : float
            The evaluations that a whole audit needs.

        Returns
        -------
        float
            ``pairs``, or fewer; 0 when the audit is off.
        """
        if self._dispatcher.watch.report:  # A payoff hangs, so no more are asked for.
            return 0
        cost, seconds = self._dispatcher.cost, self._audit_seconds()
        return audit_limit.allowance(self._audit, pairs, cost, self.evaluations, seconds)

    def audit(
        self, leader_row: Row, found: Response | None = None, work: float = AUDIT_WORK
    ) -> tuple[Response, dict[str, Any]]:
        """Finds the true response to a heuristic's strategy, as far as its ``audit`` allows.

        The audit's evaluations are counted apart from ``evaluations``.

        Parameters
        ----------
        leader_row : ndarray
            The strategy that the heuristic ended on.
        found : Response, optional
            The heuristic's own response. Without one, the audit is never cut short.
        work : float, optional
            The most search steps or strategies, unless the option ``audit`` is a number.

        Returns
        -------
        response : Response
            The strongest that is known. It is proven only if the audit was whole.
        entry : dict
            What belongs under "audit" in the result's details.

        Raises
        ------
        InputError
            If nothing was ``found``, and the follower has too many strategies to list.
        """
        searched = self.evaluations
        with respite():
            if found is None:
                response = self.best_response(leader_row, Stop(work=work))
            else:
                response = self._challenge(leader_row, found, work) if self._audit else found
        is_unchallenged = response is found
        found = found or response
        if found is None:
            raise InputError("The follower has too many strategies to find its response.")
        if response is None:
            warn(
                "The follower's response could not be audited: a stronger one may exist, so the "
                "leader may get less than is reported. To search for one, set solver.audit to a "
                "number of evaluations."
            )
        if response is None or is_unchallenged or self.game.noisy:
            response = replace(response or found, proven=False, floor=None)
        elif not response.proven and response.follower_utility < found.follower_utility:
            response = replace(found, proven=False, floor=response.floor)
        entry = audit_entry(found, response, self.evaluations - searched)
        self.evaluations = searched
        return response, entry

    def result(
        self,
        solver: AnySolver,
        seed: int,
        leader_row: Row,
        response: Response,
        *,
        ceiling: float | None = None,
        optimal: bool = False,
        details: Mapping[str, Any] | None = None,
    ) -> Result:
        """Writes up an answer, with the status and bounds that the evidence supports.

        Parameters
        ----------
        solver : Solver
            The solver, whose options the result records.
        seed : int
            The seed of this solve.
        leader_row : ndarray
            The leader's strategy.
        response : Response
            The follower's response to it.
        ceiling : float, optional
            A proven bound on the utility of every strategy.
        optimal : bool, default False
            Whether the solver has proven that this strategy wins.
        details : mapping, optional
            Whatever else the solver has to tell.

        Returns
        -------
        Result
            It is never "optimal" or "bounded" if a payoff was sampled.
        """
        game, details = self.game, dict(details or {})
        secured = response.secured
        if self.sampled:
            ceiling, optimal = None, False
            if isinstance(game, EstimatesPayoffs):
                error = game.payoff_error(leader_row, response.row)
                details["estimated_payoffs"] = {"count": self.sampled, "standard_error": error}
            else:
                secured = None
        is_claimed = optimal and response.proven
        if is_claimed and isinstance(game, ConfirmsProofs) and not game.confirm_proof(leader_row):
            secured, ceiling, optimal = None, None, False  # The game has said why, in a warning.
        status: Status = "heuristic"
        if optimal and response.proven:
            status, ceiling = "optimal", secured
        elif secured is not None and ceiling is not None:
            status, ceiling = "bounded", max(ceiling, secured)
        return Result(
            leader=play_of(game.leader, leader_row, response.leader_utility),
            follower=play_of(game.follower, response.row, response.follower_utility),
            status=status,
            bounds=(secured, ceiling),
            evaluations=self.evaluations,
            seconds=time.perf_counter() - self._started,
            params=solver.params(game, seed),
            details=details,
        )

    def _table(self, leader_rows: Rows, follower_rows: Rows, stop: Stop | None) -> Floats:
        """New pairs are not kept, since an audit may meet millions."""
        if self._known is None:
            return self.tables([(leader_rows, follower_rows)], stop)[0]
        both = self._known.recall(leader_rows, follower_rows)
        new = np.isnan(both[0])
        blocks = [
            (row[None], follower_rows[each]) for row, each in zip(leader_rows, new, strict=True)
        ]
        for line, table in enumerate(self.tables(blocks, stop)):
            both[:, line, new[line]] = table[:, 0]
        # As in any table that was cut off, nothing follows the first gap.
        both[:, np.isnan(both[0]).cumsum().reshape(new.shape) > 0] = np.nan
        return both

    def _challenge(self, leader_row: Row, found: Response, work: float) -> Response | None:
        """The audit's own response to set against the heuristic's; None if it can have none."""
        follower, is_timed = self.game.follower, self._audit is True
        seconds, stop = self._audit_seconds(), self._audit_stop()
        if isinstance(self.game, HasBestResponse):
            response = self.best_response(
                leader_row, replace(stop, work=work if is_timed else self._audit)
            )
        elif is_timed and follower.count() > work:
            return None
        elif self.game.noisy:
            response = self._raced_response(leader_row, found, stop)
        else:
            response = self._listed_response(leader_row, found, stop)
        if not (stop.seconds_left() or stop.interrupted() or (response and response.proven)):
            audit_limit.warn_out_of_time(seconds)
        return response

    def _audit_seconds(self) -> float:
        seconds = audit_limit.overtime(self._time_limit, self._dispatcher.watch.limit)
        return min(seconds or math.inf, audit_limit.AUDIT_SECONDS)

    def _audit_stop(self) -> Stop:
        return Stop.after(self._audit_seconds() if self._audit is True else None)

    def _listed_response(self, leader_row: Row, found: Response, stop: Stop) -> Response:
        pairs = self.unknown_responses(leader_row)
        allowed = self.audit_allowance(pairs)
        if allowed < pairs:
            return self._climbed(leader_row, found, allowed, stop)
        response = self._enumerate(leader_row, stop)[0] or found
        if response is not found:
            self._remember(leader_row, response)
        return response

    def _raced_response(self, leader_row: Row, found: Response, stop: Stop) -> Response:
        follower, rows = self.game.follower, found.row[None]
        needed = _SAMPLES_A_RESPONSE * follower.count() + _SAMPLES_FOR_THE_STRONGEST
        allowed = self.audit_allowance(needed)
        # Otherwise the race meets new responses only by moving from the strongest.
        if allowed >= _SAMPLES_A_RESPONSE * follower.count():
            rows = np.vstack(list(follower.strategies()))
        samples = np.full((2, len(rows)), np.nan)
        samples[:, (rows == found.row).all(axis=1)] = [
            [found.leader_utility],
            [found.follower_utility],
        ]
        winner = self.race([(leader_row, rows, samples)], allowed, stop)
        return winner[1] if winner and (winner[1].row != found.row).any() else found

    def _climbed(self, leader_row: Row, found: Response, budget: float, stop: Stop) -> Response:
        def pay(rows: Rows) -> tuple[Floats, Floats]:
            leader, follower = self.payoffs_before(stop, leader_row[None], rows)
            return leader[0], follower[0]

        start = replace(found, proven=False, floor=None)
        return strongest_response(self.game.follower, pay, start, budget, stop)

    def _enumerate(self, leader_row: Row, stop: Stop) -> tuple[Response | None, bool]:
        """The best of the responses that it reached, and whether those were all."""
        follower, before = self.game.follower, self.evaluations
        contest = ties.Contest(len(follower.labels), follower=True)
        reached, is_whole = 0, False
        for rows in follower.strategies(4096):
            if reached and not stop.seconds_left():
                break
            favour, utility = (t[0] for t in self.payoffs_before(stop, leader_row[None], rows))
            paid = int(np.isfinite(utility).sum())  # Those that were cut off come last.
            if paid:
                contest.enter(
                    rows[:paid], utility[:paid], follower.effort(rows[:paid]), favour[:paid]
                )
            reached += paid
            if paid < len(rows):
                break
        else:
            is_whole = True
        if not reached:
            return None, False
        row, utility_of_row, favour_of_row = contest.winner()
        proven, spent = is_whole and not self.sampled, self.evaluations - before
        return Response(row, favour_of_row, utility_of_row, proven, None, spent), is_whole

    @cached_property
    def _followers(self) -> Rows | None:
        """The follower's strategies, if they are few enough to hold."""
        follower = self.game.follower
        if follower.count() > follower.batch_size(_PAIRS_AT_ONCE):
            return None
        return np.vstack(list(follower.strategies()))

    def _remember(self, leader_row: Row, response: Response) -> None:
        most = self.best[1].secured if self.best else None
        if response.secured is not None and (most is None or response.secured > most):
            self.best = np.array(leader_row), response

    def _estimates(self) -> int:
        return estimates_of(self.game) + self._dispatcher.estimates


def audit_entry(found: Response, response: Response, evaluations: int) -> dict[str, Any]:
    """What an audit spent, and what its ``response`` changed from the one that was ``found``."""
    return {
        "state": audit_state(response),
        "evaluations": evaluations,
        "follower_gain": response.follower_utility - found.follower_utility,
        "leader_loss": found.leader_utility - response.leader_utility,
    }


def audit_state(response: Response) -> str:
    return "proven" if response.proven else "none" if response.floor is None else "bounded"


def play_of(player: Player, row: Row, utility: float) -> Play:
    return Play(player.describe(row), player.cost(row[None])[0], utility)
