"""Keeps the warnings of a run, so that they can be stored with its result."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from stackga.core.basics.errors import StackgaWarning


@contextmanager
def collecting_warnings(
    messages: list[str], on_new: Callable[[str], None] | None = None
) -> Iterator[None]:
    """Adds each new StackgaWarning to ``messages`` instead of showing it, and tells ``on_new``."""
    with warnings.catch_warnings():
        show = warnings.showwarning

        def collect(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            if not issubclass(category, StackgaWarning):
                show(message, category, *place, **more)
            elif str(message) not in messages:
                messages.append(str(message))
                if on_new:
                    on_new(str(message))

        warnings.simplefilter("always", StackgaWarning)
        warnings.showwarning = collect
        yield
