"""The check of a game's master problem against brute force."""

from stackga.core.abilities import HasMaster, Master, Stop
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.game import Game
from stackga.testing import brute
from stackga.testing.outcome import Skipped, close, require

_MOST_ROUNDS = 100
_SECONDS = 20
_TOLERANCE = 1e-6
"""Looser than the tie rule, as a master is often a MILP."""


def master(game: Game) -> None:
    if not isinstance(game, HasMaster):
        raise Skipped("it has no master()")
    rows, secured = brute.secured(game)
    problem, stop = game.master(), Stop.after(_SECONDS)
    _best(game, problem, stop, rows, secured)
    _cheapest(game, problem, stop, rows, secured)


def _best(game: Game, problem: Master, stop: Stop, rows: Rows, secured: Floats) -> None:
    """Generates strategies until one comes again."""
    row, added = rows[0], {}
    for _ in range(_MOST_ROUNDS):
        response = brute.true_response(game, row)
        problem.add(row, response.row)
        added[tuple(row)] = response.leader_utility
        proposal = problem.best(stop)
        require(
            proposal.ceiling >= secured.max() - _TOLERANCE,
            f"its ceiling is {proposal.ceiling}, but {rows[secured.argmax()]} secures "
            f"{secured.max()}",
        )
        if proposal.row is None or not proposal.complete:
            return
        row = proposal.row
        require(game.leader.feasible(row[None])[0], f"it proposed {row}, which is infeasible")
        if tuple(row) in added:
            require(
                proposal.ceiling <= added[tuple(row)] + _TOLERANCE,
                f"it rates {row} at {proposal.ceiling} even after add() gave it the response",
            )
            return


def _cheapest(game: Game, problem: Master, stop: Stop, rows: Rows, secured: Floats) -> None:
    """Asks for a utility that a strategy cheaper than the dearest is known to secure."""
    efforts = game.leader.effort(rows)
    for known in (secured.argmax(), efforts.argmin()):
        found = problem.cheapest(secured[known] - _TOLERANCE, rows[efforts.argmax()], stop)
        if found.row is None:
            excused = close(efforts[known], efforts.max()) or not found.complete
            require(excused, f"cheapest() missed {rows[known]}")
        else:
            cheaper = game.leader.effort(found.row[None])[0] < efforts.max()
            require(cheaper, f"cheapest() gave {found.row}, which is no cheaper than its rival")
