"""The report of a single run."""

from stackga.core.abilities import HasReport
from stackga.core.game import Game
from stackga.core.presentation import Section
from stackga.core.result import Play, Result
from stackga.core.solver import Solver
from stackga.execution.failure import dispensable
from stackga.terminal.verdict import verdict

_MOST_ROWS = 40


def run_report(game: Game, solver: Solver, result: Result) -> list[Section]:
    """The game's own report or else a general one, then the solver's, then the verdict."""
    answer = _own_report(game, result) or [
        _side("The leader's strategy", result.leader),
        _side("The follower's response", result.follower),
    ]
    return [*answer, *_own_report(solver, result), verdict(result)]


def logged_line(run_id: str | None, experiment: str) -> str:
    if run_id is None:
        return "Not logged to MLflow."
    return f"Logged as run {run_id} in the experiment '{experiment}'. To see it: stackga ui"


def _own_report(plugin: Game | Solver, result: Result) -> list[Section]:
    if isinstance(plugin, HasReport):
        with dispensable(f"The {plugin.kind}'s own report"):
            return list(plugin.report(result))
    return []


def _side(title: str, play: Play) -> Section:
    rows = [[label, f"{share:.4g}"] for label, share in play.strategy.items()]
    lines = [f"Utility {play.utility:.6g}, for {play.cost:.0%} of the budget."]
    if not rows:
        lines.insert(0, "Do nothing.")
    elif len(rows) > _MOST_ROWS:
        lines.insert(0, f"And {len(rows) - _MOST_ROWS:,} more; --json lists them all.")
    return Section(title, lines, ["Variable", "Share"], rows[:_MOST_ROWS])
