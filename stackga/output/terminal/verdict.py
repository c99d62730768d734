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
_PARTIAL_AUDIT = (
    "The follower's response is the strongest that the audit found. It is not proven, so the "
    "leader may get less than is shown."
)


def verdict(result: Result) -> Section:
    lines = [
        *_proof(result),
        *_journal(result),
        *_mixing(result),
        *_audit(result),
        *_sampling(result),
    ]
    if result.interrupted:
        lines.insert(0, "Interrupted: this is the best answer so far.")
    lines.append(f"{result.evaluations:,} payoff evaluations in {result.seconds:.2f} s.")
    lines.extend(_calls(result))
    return Section("How sure this is", lines)


def alerts(result: Result) -> list[str]:
    """What the game's analysis wants read before anything else."""
    found = result.details.get("alerts")
    return [str(line) for line in found] if isinstance(found, list) else []


def headline(result: Result) -> str:
    sentence = f"{short_verdict(result).capitalize()}: the leader gets {result.leader.utility:.6g}"
    if result.status == "bounded":
        sentence += ", and the optimum lies in [{:.6g}, {:.6g}]".format(*result.bounds)
    if interval := _entry(result, "estimated_payoffs").get("interval"):
        sentence += ", by an estimate that ranges from {:.4g} to {:.4g}".format(*interval)
    if solver := _entry(result, "pure_only").get("solver"):
        sentence += f". This is a pure strategy; solver '{solver}' randomises"
    return " ".join([f"{sentence}.", *_journal(result), *alerts(result)])


def short_verdict(result: Result) -> str:
    return "interrupted" if result.interrupted else SHORT_VERDICTS[result.status]


def _proof(result: Result) -> Iterator[str]:
    floor, ceiling = result.bounds
    if result.status == "optimal" and "support" in result.details:
        yield "Proven optimal: no mixed strategy does better for the leader."
    elif result.status == "optimal":
        kind = "pure strategy" if "pure_only" in result.details else "strategy"
        yield f"Proven optimal: no {kind} does better for the leader, or as well for less."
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


def _journal(result: Result) -> Iterator[str]:
    replayed = _entry(result, "calls").get("from_journal")
    if replayed and result.bounds != (None, None):
        yield f"That proof rests on the journal: {replayed:,} payoffs were read back, not computed."
    elif replayed:
        yield f"Resumed: {replayed:,} payoffs came from the journal."


def _mixing(result: Result) -> Iterator[str]:
    if note := _entry(result, "pure_only").get("note"):
        yield note


def _audit(result: Result) -> Iterator[str]:
    audit = _entry(result, "audit")
    if audit.get("state") == "none" and audit.get("evaluations"):
        yield _PARTIAL_AUDIT
    elif audit.get("state") in _AUDITS:
        yield _AUDITS[audit["state"]]
    if (gain := audit.get("follower_gain") or 0) > TOLERANCE:
        yield f"The search itself had ended on a response that is weaker by {gain:.3g}."


def _sampling(result: Result) -> Iterator[str]:
    sampled = _entry(result, "estimated_payoffs")
    if result.details.get("undeclared_noise"):
        yield "The game paid differently when asked again, so each utility is a single sample."
    elif "interval" in sampled:
        low, high = sampled["interval"]
        yield (
            f"The game is noisy. Against this response the leader's mean utility lies between "
            f"{low:.6g} and {high:.6g}, with {sampled['confidence']:.0%} confidence, by "
            f"{sampled['samples']:,} fresh samples."
        )
        if "doubt" in sampled:
            yield f"Do not rely on that interval: of the samples, {sampled['doubt']}."
    elif sampled and sampled.get("standard_error") is None:
        yield "Payoffs were sampled, not computed exactly, and the error of this one is unknown."
    elif sampled:
        yield (
            f"{sampled.get('count', 0):,} payoffs were sampled, not computed exactly; the standard "
            f"error of the reported one is {sampled.get('standard_error') or 0:.2g}."
        )


def _calls(result: Result) -> Iterator[str]:
    calls = _entry(result, "calls")
    if calls.get("total", result.evaluations) == result.evaluations and "from_journal" not in calls:
        return
    audited = _entry(result, "audit").get("evaluations", 0)
    others = {
        "for the audit": audited,
        "to check for noise": 0 if audited else calls.get("noise_check"),
        "to check the workers or the journal": calls.get("cross_check"),
        "for the game's fingerprint": calls.get("fingerprint"),
    }
    counts = [f"{count:,} {what}" for what, count in others.items() if count]
    parts = " and ".join(filter(None, [", ".join(counts[:-1]), *counts[-1:]]))
    yield f"{calls['total']:,} calls to the game in all{f', of which {parts}' if parts else ''}."


def _entry(result: Result, key: str) -> Mapping[str, Any]:
    entry = result.details.get(key)
    return entry if isinstance(entry, Mapping) else {}
