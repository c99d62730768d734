"""A mixed strategy in words."""

from collections.abc import Mapping
from typing import Any

from stackga import Mixture, Result, ties
from stackga.presentation import Section


def sections(result: Result) -> list[Section]:
    details = result.details
    found = Mixture.sections(details["support"], details.get("schedules", []))
    if pure := details["double_oracle"].get("best_pure"):
        found.insert(1, Section("What randomising gains", _gain(result, pure)))
    return found


def _gain(result: Result, pure: Mapping[str, Any]) -> list[str]:
    proven = pure["status"] == "optimal"
    which = "The best pure strategy" if proven else "The best pure strategy found"
    lines = [f"{which}, {Mixture.named(pure['strategy'])}, gives the leader {pure['utility']:.6g}."]
    gain = result.details["double_oracle"]["gain"]
    if gain <= ties.TOLERANCE * max(1.0, abs(pure["utility"])):
        sure = result.status == "optimal"
        return [*lines, "Randomising gains nothing." if sure else "No mixture found does better."]
    share = f" ({gain / abs(pure['utility']):.1%})" if pure["utility"] else ""
    lines.append(f"The mixture gives {result.leader.utility:.6g}: a gain of {gain:.6g}{share}.")
    if not proven or result.status != "optimal":
        lines.append("Not both of these are proven the best, so the true gain may differ.")
    return [*lines, "The follower is taken to know the odds, but not the draw."]
