"""How sure an answer is, in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from stackga.core.presentation import Section
from stackga.core.result import Result
from stackga.core.ties import TOLERANCE

SHORT_VERDICTS = {
    "optimal": "proven optimal",
    "bounded": "bounded but not proven",
    "heuristic": "heuristic, not proven",
}
_AUDITS = {
    "proven": "The follower's response is proven to be its best against this strategy.",
    "bounded": "The follower's response is the strongest that was found; a stronger may exist.",
    "none": "The follower's response could not be audited: the leader may get less than is shown.",
}


def verdict(result: Result) -> Section:
    lines = [*_proof(result), *_audit(result), *_sampling(result)]
    if result.interrupted:
        lines.insert(0, "Interrupted: this is the best answer so far.")
    lines.append(f"{result.evaluations:,} payoff evaluations in {result.seconds:.2f} s.")
    return Section("How sure this is", lines)


def alerts(result: Result) -> list[str]:
    """What the game's analysis wants read before anything else."""
    found = result.details.get("alerts")
    return [str(line) for line in found] if isinstance(found, list) else []


def headline(result: Result) -> str:
    sentence = f"{short_verdict(result).capitalize()}: the leader gets {result.leader.utility:.6g}"
    if result.status == "bounded":
        sentence += ", and the optimum lies in [{:.6g}, {:.6g}]".format(*result.bounds)
    return " ".join([f"{sentence}.", *alerts(result)])


def short_verdict(result: Result) -> str:
    return "interrupted" if result.interrupted else SHORT_VERDICTS[result.status]


def _proof(result: Result) -> Iterator[str]:
    floor, ceiling = result.bounds
    if result.status == "optimal" and "support" in result.details:
        yield "Proven optimal: no mixed strategy does better for the leader."
    elif result.status == "optimal":
        yield "Proven optimal: no strategy does better for the leader, or as well for less."
    elif floor is not None and ceiling is not None and ceiling - floor <= TOLERANCE:
        yield f"The utility {floor:.6g} is proven the best, but a cheaper strategy may match it."
    elif floor is not None and ceiling is not None:
        yield (
            f"Not proven optimal, but bounded: this strategy secures at least {floor:.6g}, and "
            f"none can secure more than {ceiling:.6g} (a gap of {ceiling - floor:.3g})."
        )
    else:
        yield "Not proven optimal: the answer is heuristic, and a better strategy may exist."
        if ceiling is not None:
            yield f"No strategy can secure more than {ceiling:.6g}."
        if floor is None:
            yield "Nothing is proven about what this strategy secures."
        else:
            yield f"This strategy is proven to secure a utility of at least {floor:.6g}."


def _audit(result: Result) -> Iterator[str]:
    audit = _entry(result, "audit")
    if audit.get("state") in _AUDITS:
        yield _AUDITS[audit["state"]]
    if (gain := audit.get("follower_gain") or 0) > TOLERANCE:
        yield f"The search itself had ended on a response that is weaker by {gain:.3g}."


def _sampling(result: Result) -> Iterator[str]:
    if sampled := _entry(result, "estimated_payoffs"):
        yield (
            f"{sampled.get('count', 0):,} payoffs were sampled, not computed exactly; the standard "
            f"error of the reported one is {sampled.get('standard_error') or 0:.2g}."
        )


def _entry(result: Result, key: str) -> Mapping[str, Any]:
    entry = result.details.get(key)
    return entry if isinstance(entry, Mapping) else {}
