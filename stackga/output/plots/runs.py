"""The charts of one solve."""

from collections.abc import Mapping, Sequence

from stackga.core.abilities import HasCharts
from stackga.core.game import Game
from stackga.core.presentation import Bars
from stackga.core.result import Play, Result
from stackga.output.plots.charts import AnyChart, Curve, Lines, Panels

Curves = Mapping[str, Sequence[tuple[int, float]]]
"""For each of a solver's metrics, its steps and values."""

_MOST_PANELS = 6
_FIRST_PANELS = ("'s fitness", "'s utility", "Mean distance", "Diversity", "Evaluations")


def run_charts(game: Game | None, result: Result, curves: Curves) -> list[AnyChart]:
    offered: Sequence[AnyChart] = ()
    if isinstance(game, HasCharts) and game.can_explain(result):
        offered = game.charts(result)
    return [*(offered or [strategy_chart(result)]), *convergence_charts(curves, result)]


def strategy_chart(result: Result) -> Panels:
    """What each player does, for a game that offers no charts of its own."""
    sides = {"Leader": result.leader, "Follower": result.follower}
    panels = [_strategy_bars(side, play) for side, play in sides.items()]
    note = f"Status: {result.status}. Variables at zero are left out."
    return Panels("strategies", "Strategies", panels, note)


def _strategy_bars(side: str, play: Play) -> Bars:
    title = f"{side}: utility {play.utility:.4g}"
    shares = {"": list(play.strategy.values())}
    return Bars(side, title, "", "Effort or probability", [*play.strategy], shares)


def convergence_charts(curves: Curves, result: Result | None = None) -> list[Panels]:
    """One figure with a panel for each family of curves, or none when there are no curves.

    Fitness is only what a search believes, so the result's utilities are drawn beside it.
    """
    plays = {"Leader": result.leader, "Follower": result.follower} if result else {}
    answers = {f"{side}'s fitness": {"result": play.utility} for side, play in plays.items()}
    if result and curves.get("answer_utility"):
        audit = result.details.get("audit")
        is_audited = isinstance(audit, Mapping) and audit.get("state") == "proven"
        answers["Leader's utility"] = {"secured" if is_audited else "result": result.leader.utility}
    families: dict[str, dict[str, Curve]] = {}
    for name, points in curves.items():
        if points:
            steps, values = zip(*sorted(points), strict=True)
            family, label = _family(name)
            families.setdefault(family, {})[label] = Curve(steps, values)
    evolves = any("fitness" in name for name in curves)
    step = "Generation" if evolves else "Iteration"
    ordered = sorted(families, key=lambda family: [word not in family for word in _FIRST_PANELS])
    panels = [
        Lines(
            family,
            "",
            step,
            family,
            families[family],
            answers.get(family, {}),
            steps="upper bound" in families[family],
        )
        for family in ordered[:_MOST_PANELS]
    ]
    rest = len(families) - len(panels)
    note = f"{rest} more curves are in the run's metrics." if rest else ""
    return [Panels("convergence", "Convergence", panels, note)] if panels else []


def _family(metric: str) -> tuple[str, str]:
    """The axis that a metric shares with others, and its own name there."""
    words = metric.replace("/", " ").replace("_", " ").replace(".", " ").split()
    if metric in ("lower_bound", "upper_bound"):
        return "Leader's utility", " ".join(words)
    if metric == "answer_utility":
        return "Leader's utility", "believed"
    side = next((word for word in words if word in ("leader", "follower")), None)
    if side and "fitness" in words:
        rest = [word for word in words if word not in (side, "fitness")]
        return f"{side.capitalize()}'s fitness", " ".join(rest)
    if side and words[1:] == ["mean", "distance"]:
        return "Mean distance", side
    if "diversity" in words:
        return "Diversity", " ".join(word for word in words if word != "diversity")
    name = " ".join(words)
    return name[:1].upper() + name[1:], ""
