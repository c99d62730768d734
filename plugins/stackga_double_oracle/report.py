"""A mixed strategy in words."""

from collections.abc import Mapping
from typing import Any

from stackga import Result
from stackga.errors import listing
from stackga.presentation import Section
from stackga_double_oracle.search import tolerance

_MOST_ROWS = 14


def sections(result: Result) -> list[Section]:
    details = result.details
    support, schedules = details["support"], details.get("schedules", [])
    rows = [[f"{entry['probability']:.2%}", _named(entry["strategy"])] for entry in support]
    found = [_table("Draw one of these strategies each time", ["Chance", "Strategy"], rows, [])]
    if pure := details["double_oracle"].get("best_pure"):
        found.append(Section("What randomising gains", _gain(result, pure)))
    if schedules:
        rows = [[str(draw), _named(strategy)] for draw, strategy in enumerate(schedules, 1)]
        warning = ["Anyone who has the seed can repeat these draws."]
        found.append(_table("Sampled schedules", ["Draw", "Deploy"], rows, warning))
    return found


def _table(title: str, columns: list[str], rows: list[list[str]], lines: list[str]) -> Section:
    if len(rows) > _MOST_ROWS:
        lines = [f"The result holds all {len(rows):,}.", *lines]
    return Section(title, lines, columns, rows[:_MOST_ROWS])


def _named(strategy: Mapping[str, float]) -> str:
    parts = (label if share == 1 else f"{label} ({share:.0%})" for label, share in strategy.items())
    return listing(parts) or "nothing"


def _gain(result: Result, pure: Mapping[str, Any]) -> list[str]:
    proven = pure["status"] == "optimal"
    which = "The best pure strategy" if proven else "The best pure strategy found"
    lines = [f"{which}, {_named(pure['strategy'])}, gives the leader {pure['utility']:.6g}."]
    gain = result.details["double_oracle"]["gain"]
    if gain <= tolerance(pure["utility"]):
        sure = result.status == "optimal"
        return [*lines, "Randomising gains nothing." if sure else "No mixture found does better."]
    share = f" ({gain / abs(pure['utility']):.1%})" if pure["utility"] else ""
    lines.append(f"The mixture gives {result.leader.utility:.6g}: a gain of {gain:.6g}{share}.")
    if not proven or result.status != "optimal":
        lines.append("Not both of these are proven the best, so the true gain may differ.")
    return [*lines, "The follower is taken to know the odds, but not the draw."]
