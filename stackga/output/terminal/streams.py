"""Plain writing to the two streams."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

# Control codes, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_MESSAGE = 2000


def printable(text: object) -> str:
    """Users' text, with whatever a terminal would obey written out as an escape."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def tell(message: str) -> None:
    """A line on standard error."""
    if len(message) > _LONGEST_MESSAGE:
        message = f"{message[: _LONGEST_MESSAGE // 2]} ... {message[-_LONGEST_MESSAGE // 2 :]}"
    try:
        print(printable(message), file=sys.stderr, flush=True)
    except OSError:  # Nobody is reading, which is no reason to stop a solve.
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """For a stream that cannot be written to, of which Python would complain on its way out."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def print_json_list(items: Iterable[Any]) -> None:
    """An item a line, so that a long list is never all in memory."""
    print("[", end="")
    for position, item in enumerate(items):
        print("," if position else "", json.dumps(item, allow_nan=False), sep="\n", end="")
    print("\n]")


@contextmanager
def output_reserved() -> Iterator[None]:
    """Sends whatever is printed meanwhile, by Python or by C, to standard error."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)
