"""The checks of what a game may offer beyond ``payoffs``, each against brute force."""

import json

import numpy as np

from stackga.core import presentation
from stackga.core.abilities import (
    HasAnalysis,
    HasBestResponse,
    HasCharts,
    HasFingerprint,
    HasLeaderCeilings,
    HasReport,
    Response,
    Stop,
)
from stackga.core.basics.arrays import Row
from stackga.core.game import Game
from stackga.core.result import Play, Result
from stackga.solving.evaluator import Evaluator
from stackga.testing import brute
from stackga.testing.outcome import Skipped, at_most, close, repickled, require
from stackga.testing.samples import drawn

_STRATEGIES_TRIED = 8
_RIVALS_DRAWN = 200
_SEARCH_STEPS = 100_000


def best_response(game: Game) -> str | None:
    if not isinstance(game, HasBestResponse):
        raise Skipped("it has no best_response()")
    small = brute.is_small(game.follower)
    for row in drawn(game.leader, _STRATEGIES_TRIED):
        truth = brute.true_response(game, row) if small else _best_of_sample(game, row)
        for stop in (Stop() if small else Stop(work=_SEARCH_STEPS), Stop(work=1)):
            _compare(game, row, game.best_response(row.copy(), stop), truth)
    return None if small else "against sampled replies, as the follower has too many to list"


def _best_of_sample(game: Game, leader_row: Row) -> Response:
    rows = drawn(game.follower, _RIVALS_DRAWN)
    favour, utility = (table[0] for table in Evaluator(game).payoffs(leader_row[None], rows))
    best = utility.argmax()
    return Response(rows[best], favour[best], utility[best], proven=False)


def _compare(game: Game, leader_row: Row, found: Response, truth: Response) -> None:
    subject = f"its response to {leader_row}, {found.row},"
    require(game.follower.feasible(found.row[None])[0], f"{subject} is infeasible")
    paid = np.ravel(game.payoffs(leader_row[None], found.row[None]))
    stated = np.array([found.leader_utility, found.follower_utility])
    require(close(stated, paid), f"{subject} is said to pay {stated}, but payoffs() gives {paid}")
    if not found.proven:
        if found.floor is not None and (truth.proven or game.zero_sum):
            require(
                at_most(found.floor, truth.leader_utility),
                f"{subject} has the floor {found.floor}, but {truth.row} leaves the leader "
                f"{truth.leader_utility}",
            )
        return
    require(
        at_most(truth.follower_utility, found.follower_utility),
        f"{subject} gets {found.follower_utility}, but {truth.row} gets {truth.follower_utility}",
    )
    efforts = game.follower.effort(np.array([found.row, truth.row]))
    require(
        not truth.proven or (close(*efforts) and close(found.leader_utility, truth.leader_utility)),
        f"{subject} loses the tie to {truth.row}, which is cheaper or better for the leader",
    )


def budget(game: Game) -> None:
    """Robust defence changes the follower's unit cost; nothing may remember the old one."""
    cost = game.follower.unit_cost
    if cost is None:
        raise Skipped("the follower has no budget")
    for other in (cost / 2, cost * 2) if cost else (0.5, 1.0):
        changed = game.with_follower(game.follower.with_unit_cost(other))
        require(changed.follower.unit_cost == other, "with_follower() keeps the old unit cost")
        require(game.follower.unit_cost == cost, "with_follower() changes the original game")
        if isinstance(changed, HasBestResponse):
            best_response(changed)


def ceilings(game: Game) -> None:
    if not isinstance(game, HasLeaderCeilings):
        raise Skipped("it has no leader_ceilings()")
    rows = drawn(game.leader, 4 * _STRATEGIES_TRIED)
    found = game.leader_ceilings(rows)
    require(np.shape(found) == (len(rows),), "leader_ceilings() must give one number for each row")
    for row, ceiling in zip(rows, found, strict=True):
        utility = brute.true_response(game, row).leader_utility
        require(at_most(utility, ceiling), f"{row} secures {utility}, over its ceiling {ceiling}")


def fingerprint(game: Game) -> None:
    if not isinstance(game, HasFingerprint):
        raise Skipped("it has no fingerprint()")
    first = game.fingerprint()
    require(isinstance(first, str) and first, "fingerprint() must give some text")
    require(game.fingerprint() == first, "its fingerprint changes from one call to the next")
    require(repickled(game).fingerprint() == first, "a copy of it has another fingerprint")


def report(game: Game) -> None:
    if not isinstance(game, HasAnalysis | HasReport | HasCharts):
        raise Skipped("it has no analyse(), report() or charts()")
    result = _any_result(game)
    if isinstance(game, HasAnalysis):
        result = result.with_details(game.analyse(result, 0))
    # Reports are also made from stored results.
    result = Result.from_dict(json.loads(json.dumps(result.to_dict())))
    for section in game.report(result) if isinstance(game, HasReport) else ():
        require(isinstance(section, presentation.Section), "report() must give Sections")
        require(
            all(len(row) == len(section.columns) for row in section.rows),
            f"a row of '{section.title}' does not have one cell for each column",
        )
    for chart in game.charts(result) if isinstance(game, HasCharts) else ():
        require(isinstance(chart, presentation.Chart), "charts() must give Bars, Boxes or Network")
        if isinstance(chart, presentation.Bars):
            require(
                all(len(values) == len(chart.categories) for values in chart.series.values()),
                f"a series of '{chart.name}' does not have one value for each category",
            )


def _any_result(game: Game) -> Result:
    rows = drawn(game.leader, 1), drawn(game.follower, 1)
    sides = zip((game.leader, game.follower), rows, np.ravel(game.payoffs(*rows)), strict=True)
    leader, follower = (
        Play(who.describe(row[0]), who.cost(row)[0], pay) for who, row, pay in sides
    )
    return Result(leader, follower)
