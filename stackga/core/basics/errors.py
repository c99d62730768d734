"""How the product tells a user that something is wrong."""

import difflib
import warnings
from collections.abc import Iterable

_MOST_LISTED = 20


class InputError(ValueError):
    """Bad input. The message names the cause; commands print it alone and exit with 2.

    Examples
    --------
    >>> import stackga
    >>> try:
    ...     stackga.make_solver("exakt")
    ... except stackga.InputError as error:
    ...     print(error)
    Unknown solver 'exakt'. Did you mean 'exact'?
    """


class StackgaWarning(UserWarning):
    """Something to know before trusting a result.

    Examples
    --------
    A script can refuse to go on after one.

    >>> with warnings.catch_warnings(action="error", category=StackgaWarning):
    ...     warn("The time limit was reached.")
    Traceback (most recent call last):
    stackga.core.basics.errors.StackgaWarning: The time limit was reached.
    """


class WorkerError(RuntimeError):
    """A worker was lost, or a payoff never ended. Commands print its message alone."""


class Terminated(SystemExit):
    """SIGTERM or SIGHUP arrived. Left uncaught, it ends the program as the signal would have."""


def interruption_in(error: BaseException | None) -> BaseException | None:
    """Compiled code may wrap the interruption in an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt | Terminated):
        error = error.__cause__
    return error


def is_interruption(error: BaseException | None) -> bool:
    return interruption_in(error) is not None


def warn(message: str) -> None:
    """Issues a ``StackgaWarning``, which a logged run prints and keeps in its result.

    Parameters
    ----------
    message : str
        A whole sentence that names the cause.

    Examples
    --------
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     warn("Bus 7 has no load.")
    >>> str(caught[0].message)
    'Bus 7 has no load.'
    """
    warnings.warn(message, StackgaWarning, stacklevel=2)


def listing(names: Iterable[object]) -> str:
    """Names joined by commas, cut short when there are many.

    Parameters
    ----------
    names : iterable
        What to name in a message.

    Returns
    -------
    str
        The first twenty, and a count of the rest.

    Examples
    --------
    >>> listing([4, 7, "depot"])
    '4, 7, depot'
    """
    texts = [str(name) for name in names]
    rest = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")


def suggestion(name: object, known: Iterable[str]) -> str:
    """A sentence with the nearest known name or, failing that, all of them.

    Parameters
    ----------
    name : object
        What the user wrote.
    known : iterable of str
        The names that would have been accepted.

    Returns
    -------
    str
        A sentence to end an error's message with.

    Examples
    --------
    >>> suggestion("depo", ["bridge", "depot"])
    "Did you mean 'depot'?"
    """
    names = sorted(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Known: {listing(names)}." if names else "There are none."
