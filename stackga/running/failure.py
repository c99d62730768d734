"""An error as plain data, which can be logged and sent between processes."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from stackga.core.basics.errors import InputError, WorkerError, is_interruption, warn


@dataclass(frozen=True)
class Failure:
    message: str
    bad_input: bool = False
    traceback: str = ""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        if isinstance(error, ReportedError):
            return error.failure
        trace = "".join(traceback.format_exception(error))
        if isinstance(error, InputError | WorkerError):
            return cls(str(error), isinstance(error, InputError), trace)
        return cls(f"{type(error).__name__}: {error}".removesuffix(": "), False, trace)


class ReportedError(Exception):
    """A fault that arose elsewhere, as in another process. Commands print its message alone."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.message)
        self.failure = failure


@contextmanager
def dispensable(what: str) -> Iterator[None]:
    """For work that must not cost the user a result: an error in it becomes a warning."""
    try:
        yield
    except Exception as error:
        if is_interruption(error):
            raise
        warn(f"{what} failed: {Failure.of(error).message}")
