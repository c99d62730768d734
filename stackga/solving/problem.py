"""The one meter of a search: it counts pairs, gives repeats free, and ends at the budget."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.errors import InputError
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.solving.evaluator import AnySolver, Evaluator, play_of
from stackga.solving.known import Block, Catalogue, KnownPairs


class BudgetSpent(BaseException):
    """The search must end. It is no ``Exception``, so that it passes through a library's code.

    Parameters
    ----------
    reason : str, default "max_evaluations"
        What the result gives as ``details["stopped_by"]``.

    Examples
    --------
    >>> BudgetSpent("time_limit").reason
    'time_limit'
    """

    def __init__(self, reason: str = "max_evaluations") -> None:
        self.reason = reason


class Problem:
    """A game as a search sees it: two players, and payoffs that count against a budget.

    A function whose first parameter is ``problem`` is a solver, and stackga makes its problem.
    It asks for ``payoffs``, and calls ``recommend`` with each new best strategy. The other methods
    are for a ``Solver`` class that makes a problem itself.

    Parameters
    ----------
    evaluator : Evaluator
        Pays for the new pairs. Its audit will not ask for those again.
    max_evaluations : int, optional
        The solver's budget. By default there is none.
    rng : numpy.random.Generator, optional
        The search's source of chance.
    observer : Observer, optional
        Hears of each new recommendation.

    Attributes
    ----------
    leader, follower : Player
        The strategies of each player.
    zero_sum : bool
        Whether the two utilities always sum to 0.
    rng : numpy.random.Generator
        It follows from the run's seed.
    max_evaluations : int or float
        The most pairs that the search may evaluate; infinite without a budget. A noisy game keeps
        back a few of the solver's, to estimate the answer.
    stop : Stop
        The search's time limit.
    known
        The pairs that are paid for. Its ``leaders`` and ``followers`` are each a ``Catalogue``,
        and ``lines[leader][follower]`` has both utilities by those numbers.

    Examples
    --------
    >>> import stackga
    >>> def maximin(problem):
    ...     rows, replies = next(problem.leader.strategies()), next(problem.follower.strategies())
    ...     ours, theirs = problem.payoffs(rows, replies)
    ...     problem.recommend(rows[ours.min(axis=1).argmax()])
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> result = stackga.make_solver(maximin, max_evaluations=100).solve(game)
    >>> result.leader.utility, result.evaluations
    (2.0, 4)
    """

    def __init__(
        self,
        evaluator: Evaluator,
        max_evaluations: int | None = None,
        rng: np.random.Generator | None = None,
        observer: Observer | None = None,
    ) -> None:
        game = evaluator.game
        self.leader, self.follower, self.zero_sum = game.leader, game.follower, game.zero_sum
        self.rng = rng or np.random.default_rng(0)
        self.max_evaluations = evaluator.search_budget(max_evaluations)
        self.stop = Stop()
        self.known = evaluator._known = KnownPairs(game.leader, game.follower)
        self._evaluator, self._observer = evaluator, observer or Observer()
        self._answer: int | None = None

    def __deepcopy__(self, memo: object) -> "Problem":
        """A library that copies its objective must not get a second budget."""
        return self

    @property
    def evaluations(self) -> int:
        """How many pairs have been paid for."""
        return self._evaluator.evaluations

    def payoffs(self, leader_rows: Any, follower_rows: Any) -> tuple[Floats, Floats]:
        """What both players get when each of the leader's rows meets each of the follower's.

        A pair costs one evaluation, and is free from then on. In a noisy game, each request
        draws a new sample, and pays for it.

        Parameters
        ----------
        leader_rows, follower_rows : array_like
            One strategy, or one in each row. Lists and DEAP's individuals will do.

        Returns
        -------
        leader, follower : ndarray
            Each player's utilities, shaped ``(leader rows, follower rows)``. Higher is better.

        Raises
        ------
        InputError
            If a row is no feasible strategy. Nothing is charged.
        BudgetSpent
            If the new pairs do not all fit in the budget, or the time is up. This ends the run.
        """
        known = self.known
        leaders = _numbered(known.leaders, leader_rows, "leader")
        followers = _numbered(known.followers, follower_rows, "follower")
        if self._evaluator.game.noisy and leaders and followers:
            blocks: list[Block] = [(leaders, followers)]
        else:
            blocks = known.missing(leaders, followers)
        tables = self.pay(blocks)
        if tables and tables[0].shape[1:] == (len(leaders), len(followers)):  # All were new.
            return tables[0][0], tables[0][1]
        return known.table(leaders, followers)

    def recommend(self, leader_row: Any) -> None:
        """Makes a strategy the answer, until another is recommended. This is free.

        Parameters
        ----------
        leader_row : array_like
            The leader's strategy.

        Raises
        ------
        InputError
            If it is not one feasible strategy.
        """
        numbers = _numbered(self.known.leaders, leader_row, "leader")
        if len(numbers) != 1:
            raise InputError(f"recommend takes one strategy of the leader, not {len(numbers)}.")
        if numbers[0] != self._answer:
            self._answer = numbers[0]
            self._announce(numbers[0])

    def pay(self, blocks: Sequence[Block]) -> list[Floats]:
        """Evaluates, charges and keeps pairs of numbered strategies, known or not.

        Parameters
        ----------
        blocks : sequence of (sequence of int, sequence of int)
            In each block, every leader meets every follower. Workers share all of them.

        Returns
        -------
        list of ndarray
            For each block, both players' utilities, shaped ``(2, leaders, followers)``.

        Raises
        ------
        BudgetSpent
            If they do not all fit in the budget, and then none is evaluated. Or if the time runs
            out, and then those that were finished are kept.
        """
        if not blocks:
            return []
        known = self.known
        self._afford(sum(len(lines) * len(columns) for lines, columns in blocks))
        if self._evaluator.evaluations:  # An answer needs one pair, whatever the time.
            self.check_time()
        rows = [(known.leaders.rows(lines), known.followers.rows(each)) for lines, each in blocks]
        tables = self._evaluator.tables(rows, self.stop)
        for (lines, columns), table in zip(blocks, tables, strict=True):
            if not math.isnan(table[0, -1, -1]):
                known.store(lines, columns, table[0], table[1])
                continue
            for i, count in enumerate((~np.isnan(table[0])).sum(axis=1).tolist()):
                if count:
                    known.store(lines[i : i + 1], columns[:count], *table[:, i : i + 1, :count])
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")
        return tables

    def unremembered(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """Payoffs that are charged but not kept, for a search that has a table of its own.

        Parameters
        ----------
        leader_rows, follower_rows : ndarray
            Strategies, one in each row. They are not checked.

        Returns
        -------
        leader, follower : ndarray
            Each player's utilities, with NaN from where the time ran out.

        Raises
        ------
        BudgetSpent
            If they do not all fit in the budget.
        """
        self._afford(len(leader_rows) * len(follower_rows))
        leader, follower = self._evaluator.tables([(leader_rows, follower_rows)], self.stop)[0]
        return leader, follower

    def check_time(self) -> None:
        """Ends the search if its time is up, or it is interrupted.

        Raises
        ------
        BudgetSpent
            In either case.
        """
        if not self.stop.seconds_left():
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")

    def audited(
        self,
        solver: AnySolver,
        seed: int,
        details: Mapping[str, Any],
        answer: tuple[Row, Response] | None = None,
    ) -> Result:
        """Audits the answer, and writes the result.

        Parameters
        ----------
        solver : Solver
            The solver, whose options the result records.
        seed : int
            The seed of this solve.
        details : mapping
            Whatever else the solver has to tell.
        answer : tuple of (ndarray, Response), optional
            By default it is the recommendation, with the strongest response that it has met.

        Returns
        -------
        Result
            Its ``details["unaudited"]`` has the pair that the search ended on.

        Raises
        ------
        InputError
            If there is no answer.
        """
        evaluator, searched = self._evaluator, self.evaluations
        if answer is None:
            if self._answer is None:
                raise InputError("The solver has no answer, since it never called recommend.")
            row = self.known.leaders.rows([self._answer])[0]
            answer = row, self._strongest(self._answer) or self._any_response(row)
        row, found = answer
        response, audit = evaluator.audit(row, found)
        audit["evaluations"] += evaluator.evaluations - searched
        evaluator.evaluations = searched
        ended_on = {
            "leader": vars(play_of(self.leader, row, found.leader_utility)),
            "follower": vars(play_of(self.follower, found.row, found.follower_utility)),
        }
        details = {**details, "unaudited": ended_on, "audit": audit}
        return evaluator.result(solver, seed, row, response, details=details)

    def _afford(self, pairs: int) -> None:
        if self._evaluator.evaluations + pairs > self.max_evaluations:
            raise BudgetSpent

    def _announce(self, leader: int) -> None:
        self._observer.on_incumbent(self.evaluations, self.known.leaders.rows([leader])[0])

    def _strongest(self, leader: int) -> Response | None:
        line = self.known.lines[leader]
        if not line:
            return None
        rows, (favour, utility) = self.known.followers.rows([*line]), np.array([*line.values()]).T
        best = ties.choose(rows, utility, self.follower.effort(rows), favour)
        return Response(rows[best], favour[best], utility[best], proven=False)

    def _any_response(self, row: Row) -> Response:
        """Where the audit of a strategy that has met no response starts."""
        replies = self.follower.sample(self.rng, 1)
        ours, theirs = self._evaluator.payoffs(row[None], replies)
        return Response(replies[0], ours[0, 0], theirs[0, 0], proven=False)


def _numbered(catalogue: Catalogue, given: Any, role: str) -> list[int]:
    """Only new rows are tested for feasibility, since no infeasible one is ever entered."""
    rows = _levels(given, catalogue.player.levels, role)
    numbers = catalogue.find(rows)
    if -1 not in numbers:
        return numbers
    feasible = catalogue.player.feasible(rows)
    if not feasible.all():
        raise InputError(
            f"The {role}'s strategy {reprlib.repr(rows[feasible.argmin()].tolist())} is "
            f"infeasible. problem.{role}.feasible(rows) tests rows, and "
            f"problem.{role}.repaired(rows, problem.rng) mends them."
        )
    return catalogue.enter(rows)


def _levels(given: Any, levels: Row, role: str) -> Rows:
    try:
        rows = np.asarray(given)
    except ValueError:  # The rows differ in length.
        rows = np.asarray(None)
    if rows.ndim and not len(rows):
        return np.empty((0, len(levels)), dtype=np.int64)
    rows = rows[None] if rows.ndim == 1 else rows
    if rows.dtype.kind not in "biuf" or rows.shape[1:] != levels.shape:
        raise InputError(
            f"A strategy of the {role} is a row of {len(levels)} whole numbers, so "
            f"{reprlib.repr(given)} is none. The leader's come first, and then the follower's."
        )
    fits = (rows >= 0) & (rows < levels)
    if rows.dtype.kind == "f":
        fits &= rows == rows.round()
    if not fits.all():
        line, variable = np.argwhere(~fits)[0]
        raise InputError(
            f"A strategy of the {role} is infeasible: variable {variable} takes a whole number "
            f"from 0 to {levels[variable] - 1}, not {rows[line, variable]}."
        )
    return rows.astype(np.int64, copy=False)
