"""What a worker does with a cell, and what it sends back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from stackga.core.basics.errors import interruption_in
from stackga.core.result import Result
from stackga.running.failure import Failure
from stackga.running.recording import Recording
from stackga.running.setup import Description, set_up
from stackga.running.spec.cells import Cell


@dataclass(frozen=True)
class Outcome:
    recording: Recording = field(default_factory=Recording)
    description: Description | None = None
    """None when the cell could not be set up."""
    revisions: Mapping[str, int] = field(default_factory=dict)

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
    outcome = Outcome()
    try:
        setup = set_up(cell, folder, copies)
        outcome = Outcome(outcome.recording, setup.describe(), setup.state.revisions)
        outcome.recording.on_result(setup.solve(outcome.recording))
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        outcome.recording.on_failure(error)
        if interruption := interruption_in(error):
            outcome.recording.result = getattr(interruption, "result", None)
            error.outcome = outcome  # type: ignore[union-attr]
            raise
    return outcome


def outcome_so_far(error: BaseException) -> Outcome:
    """What ``perform`` had when it was interrupted; empty if the error came from elsewhere."""
    return getattr(error, "outcome", Outcome())
