"""What a worker does with a cell, and what it sends back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from stackga.core.basics.interrupts import is_interruption
from stackga.core.result import Result
from stackga.execution.failure import Failure
from stackga.execution.recording import Recording
from stackga.execution.setup import Description, set_up
from stackga.spec.cells import Cell


@dataclass(frozen=True)
class Outcome:
    recording: Recording = field(default_factory=Recording)
    description: Description | None = None
    """None when the cell could not be set up."""

    @property
    def result(self) -> Result | None:
        return self.recording.result

    @property
    def failure(self) -> Failure | None:
        return self.recording.failure

    @classmethod
    def failed(cls, failure: Failure) -> "Outcome":
        return cls(Recording(failure=failure))


def perform(cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> Outcome:
    """Solves the cell. Its errors are kept in the outcome; only an interruption is raised."""
    recording, description = Recording(), None
    try:
        setup = set_up(cell, folder, copies)
        description = setup.describe()
        recording.on_result(setup.solve(recording))
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        recording.on_failure(error)
    return Outcome(recording, description)
