"""What the leader expected, what it gets, and what not knowing the cost lost it."""

from collections.abc import Iterator, Mapping
from typing import Any

from stackga import Result
from stackga.presentation import Section
from stackga_rd.options import RobustOptions

_PROOFS = {
    "optimal": "is proven the best by this criterion",
    "bounded": "is bounded, but not proven the best by this criterion",
    "heuristic": "is not proven the best by this criterion",
}


def report(options: RobustOptions, result: Result) -> Section:
    details = result.details
    lines = [
        _criterion(options, details),
        f"The choice {_PROOFS[details['choice_status']]}.",
        f"Against the true attacker, the actual utility is {details['actual_utility']:.4f}.",
        *_comparison(details),
        "The status and bounds that follow are those of the true game.",
    ]
    return Section("Robust defence", lines)


def _criterion(options: RobustOptions, details: Mapping[str, Any]) -> str:
    if options.criterion == "worst_case":
        return (
            f"Planned for an attacker's cost of {options.gamma_a_est:g}, with an estimated "
            f"utility of {details['estimated_utility']:.4f}."
        )
    low, high = options.gamma_a_range or (details["costs"][0], details["costs"][-1])
    regret = format(details["max_regret"], ".2%" if details["regret"] == "relative" else ".4f")
    return f"Planned for attacker's costs from {low:g} to {high:g}; the worst regret is {regret}."


def _comparison(details: Mapping[str, Any]) -> Iterator[str]:
    if "ideal_utility" not in details:
        return
    unproven = "" if details["ideal_status"] == "optimal" else " (not proven)"
    yield (
        f"Knowing the true cost would give {details['ideal_utility']:.4f}{unproven}, for "
        f"{details['ideal_cost']:.0%} of the budget."
    )
    mismatch, overspend = details["mismatch_percent"], details["overspend_percent"]
    yield (
        f"Mismatch: {'undefined' if mismatch is None else f'{mismatch:.2f}%'}. "
        f"Overspend: {details['overspend']:+.0%} of the budget"
        + ("." if overspend is None else f", or {overspend:+.0f}% of the ideal spending.")
    )
