"""How many evaluations, and how much time, an audit may take."""

import math

from stackga.core.abilities import Stop
from stackga.core.basics.errors import warn

AUDIT_SECONDS = 60.0
_SHARE_OVER = 0.25
_LEAST_OVERTIME = 1.0

_REMEDY = "Set solver.audit to the most evaluations that it may take, or to false."


def overtime(time_limit: float | None, limit: Stop) -> float | None:
    """The seconds for a step that follows the search: what is left, or else a little more."""
    if time_limit is None:
        return None
    return max(limit.seconds_left(), _SHARE_OVER * time_limit, _LEAST_OVERTIME)


def allowance(
    setting: bool | int, pairs: float, cost: float, searched: int, seconds: float
) -> float:
    """Of the ``pairs`` that a whole audit needs, each of which takes ``cost`` of its seconds."""
    if setting is not True:
        if 0 < setting < pairs:
            warn(
                f"The audit was cut short: it needs {_count(pairs)} evaluations, and solver.audit "
                f"allows {setting:,}. A stronger response may exist."
            )
        return min(int(setting), pairs)
    if pairs * cost <= seconds:
        return pairs
    # Neither number moves with a slightly different timing, so the same seed gives the same answer.
    allowed = min(searched, int(2 ** math.floor(math.log2(seconds / cost))))
    warn(
        f"The audit was cut short at {allowed:,} evaluations: all {_count(pairs)} would take over "
        f"{_span(seconds)}. A stronger response may exist. {_REMEDY}"
    )
    return allowed


def warn_out_of_time(seconds: float) -> None:
    warn(
        f"The audit was cut short after {_span(seconds)}. A stronger response may exist. {_REMEDY}"
    )


def _span(seconds: float) -> str:
    return "a minute" if seconds == AUDIT_SECONDS else "the time that solver.time_limit left it"


def _count(pairs: float) -> str:
    return f"{pairs:,.0f}" if pairs < 1e12 else f"{pairs:.1e}"
