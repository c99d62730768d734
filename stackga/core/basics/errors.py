"""How the product tells a user that something is wrong."""

import difflib
import warnings
from collections.abc import Iterable

_MOST_LISTED = 20


class InputError(ValueError):
    """Bad input. The message names the cause; commands print it alone and exit with 2."""


class StackgaWarning(UserWarning):
    """Something to know before trusting a result."""


def warn(message: str) -> None:
    warnings.warn(message, StackgaWarning, stacklevel=2)


def listing(names: Iterable[object]) -> str:
    """Names joined by commas, cut short when there are many."""
    texts = [str(name) for name in names]
    rest = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")


def suggestion(name: object, known: Iterable[str]) -> str:
    """A sentence with the nearest known name or, failing that, all of them."""
    names = sorted(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Known: {listing(names)}." if names else "There are none."
