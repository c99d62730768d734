"""How many evaluations an audit may take."""

import math

from stackga.core.basics.errors import warn

AUDIT_SECONDS = 60.0

_REMEDY = "Set solver.audit to the most evaluations that it may take, or to false."


def allowance(setting: bool | int, pairs: float, cost: float, searched: int) -> float:
    """Of the ``pairs`` that a whole audit needs, each of which takes ``cost`` seconds."""
    if setting is not True:
        if 0 < setting < pairs:
            warn(
                f"The audit was cut short: it needs {_count(pairs)} evaluations, and solver.audit "
                f"allows {setting:,}. A stronger response may exist."
            )
        return min(int(setting), pairs)
    if pairs * cost <= AUDIT_SECONDS:
        return pairs
    # Neither number moves with a slightly different timing, so the same seed gives the same answer.
    allowed = min(searched, int(2 ** math.floor(math.log2(AUDIT_SECONDS / cost))))
    warn(
        f"The audit was cut short at {allowed:,} evaluations: all {_count(pairs)} would take over "
        f"a minute. A stronger response may exist. {_REMEDY}"
    )
    return allowed


def warn_out_of_time() -> None:
    warn(f"The audit was cut short after a minute. A stronger response may exist. {_REMEDY}")


def _count(pairs: float) -> str:
    return f"{pairs:,.0f}" if pairs < 1e12 else f"{pairs:.1e}"
