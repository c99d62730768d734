"""The report of a single run."""

from contextlib import suppress

from stackga.core.abilities import HasReport
from stackga.core.game import Game
from stackga.core.mixture import SUPPORT_TITLE
from stackga.core.presentation import Section
from stackga.core.result import Play, Result
from stackga.output.terminal.verdict import alerts, verdict
from stackga.running.failure import dispensable
from stackga.solving.solver import Solver
from stackga.workers.interrupts import EXPLAIN_BY, cut_off

_MOST_ROWS = 40


def run_report(game: Game, solver: Solver, result: Result) -> list[Section]:
    """Any alerts, the game's own report or else a general one, the solver's, and the verdict."""
    explained = _own_report(game, result) if game.can_explain(result) else []
    method = _own_report(solver, result)
    if "duties" in result.details and any("Chance" in each.columns[:1] for each in explained):
        # The game has listed the support its own way, as a patrol does.
        method = [section for section in method if section.title != SUPPORT_TITLE]
    return [*_opening(result), *(explained or sides(result)), *method, verdict(result)]


def general_report(result: Result) -> list[Section]:
    """What can be said from the result alone."""
    return [*_opening(result), verdict(result), *sides(result)]


def _opening(result: Result) -> list[Section]:
    return [Section("Warning", lines)] if (lines := alerts(result)) else []


def _own_report(plugin: Game | Solver, result: Result) -> list[Section]:
    if isinstance(plugin, HasReport):
        # An answer that was cut short may lack the details that the report reads.
        what = f"The {plugin.kind}'s own report"
        with suppress(Exception) if result.interrupted else dispensable(what), cut_off(EXPLAIN_BY):
            return list(plugin.report(result))
    return []


def sides(result: Result) -> list[Section]:
    return [
        _side("The leader's strategy", result.leader),
        _side("The follower's response", result.follower),
    ]


def _side(title: str, play: Play) -> Section:
    rows = [[label, f"{share:.4g}"] for label, share in play.strategy.items()]
    lines = [f"Utility {play.utility:.6g}, for {play.cost:.0%} of the budget."]
    if not rows:
        lines.insert(0, "Do nothing.")
    elif len(rows) > _MOST_ROWS:
        lines.insert(0, f"And {len(rows) - _MOST_ROWS:,} more; --json lists them all.")
    return Section(title, lines, ["Variable", "Share"], rows[:_MOST_ROWS])
