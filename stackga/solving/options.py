"""The options that a solver inherits to control its evaluator."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from stackga.core.basics.options import Options
from stackga.workers.executor import MOST_WORKERS


def _whole(given: Any) -> Any:
    """YAML's 1e4 is a float, and NumPy's integers are no ints."""
    is_number = hasattr(given, "__float__") and not isinstance(given, bool)
    return int(given) if is_number and given % 1 == 0 else given


def _workers(given: Any) -> Any:
    given = _whole(int(given) if isinstance(given, str) and given.isdecimal() else given)
    if isinstance(given, str) and ":" in given:
        return given
    if isinstance(given, int) and not isinstance(given, bool) and 1 <= given <= MOST_WORKERS:
        return given
    raise ValueError(
        f"should be a whole number from 1 to {MOST_WORKERS}, or the address of a Dask scheduler, "
        f"not {given!r}"
    )


def _audit(given: Any) -> Any:
    if isinstance(cap := _whole(given), int) and cap >= 0:
        return cap
    raise ValueError(
        f"should be true, false, or the most evaluations that the audit may take, not {given!r}"
    )


class WorkerOptions(Options):
    """The options of a solver that can spread its payoffs over workers.

    Inheriting them is enough: every ``Evaluator`` that the solver makes within ``solve`` obeys.

    Parameters
    ----------
    workers
        Where payoffs are evaluated. ``stackga list SOLVER`` describes its values.

    Examples
    --------
    >>> class SearchOptions(WorkerOptions):
    ...     steps: int = 100
    >>> SearchOptions(workers=4)
    SearchOptions(workers=4, steps=100)
    """

    workers: Annotated[int | str, BeforeValidator(_workers)] = 1
    """How many processes evaluate payoffs, or the address of a Dask scheduler whose workers do.
    The same seed gives the same answer with any number of workers."""


class HeuristicOptions(WorkerOptions):
    """The options that every heuristic has. ``stackga list SOLVER`` describes their values.

    Parameters
    ----------
    workers
        As in ``WorkerOptions``.
    audit
        How far the answer is checked after the search.

    Examples
    --------
    >>> class SearchOptions(HeuristicOptions):
    ...     steps: int = 100
    >>> SearchOptions(audit=5000)
    SearchOptions(workers=1, audit=5000, steps=100)
    """

    audit: Annotated[bool | int, BeforeValidator(_audit)] = True
    """Whether to look for the follower's true best response to the answer, after the search and
    outside its budget. With true, an audit is cut short if it would take over a minute, or go
    far past a time limit. A number is the most evaluations that the audit may take, however long
    they last."""
