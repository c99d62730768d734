"""Keeps SciPy's HiGHS quiet."""

import ctypes
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STANDARD_OUTPUT = 1


@contextmanager
def silenced() -> Iterator[None]:
    """Discards what C code prints, which would spoil ``--json``, and SciPy's option warnings."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")
        try:
            kept = os.dup(_STANDARD_OUTPUT)
        except OSError:  # There is no standard output to protect.
            yield
            return
        _flush()
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        try:
            yield
        finally:
            _flush()
            os.dup2(kept, _STANDARD_OUTPUT)
            os.close(kept)


def _flush() -> None:
    """C keeps a buffer of its own, which it would otherwise write out later."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    with suppress(AttributeError, OSError):
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
