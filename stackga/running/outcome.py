"""What is done with a cell, here or in a worker, and what comes back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from stackga.core.basics.errors import interruption_in
from stackga.core.result import Result
from stackga.running.failure import Failure
from stackga.running.files_used import file_digests
from stackga.running.recording import Recording
from stackga.running.setup import Description, Setup, set_up
from stackga.running.spec.cells import Cell
from stackga.solving.payoffs.witness import Claim


@dataclass
class Outcome:
    recording: Recording = field(default_factory=Recording)
    description: Description | None = None
    """None when the cell could not be set up, or will not be logged."""
    revisions: Mapping[str, int] = field(default_factory=dict)
    digests: Mapping[str, str] = field(default_factory=dict)
    """Of the files that it used."""
    warnings: Sequence[str] = ()
    claims: Sequence[Claim] = ()
    """A few payoffs of a user's game, by which the caller can tell that it is the same game."""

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
    """Builds the cell and solves it. An error in building is raised."""
    return attempt(set_up(cell, folder, copies))


def attempt(setup: Setup, is_logged: bool = True) -> Outcome:
    """Its errors are kept in the outcome. An interruption is raised, and carries the ``outcome``.

    A run that is not logged goes without the game's analysis, which can outlast the solve.
    """
    outcome = Outcome(digests=file_digests(setup.scope), warnings=setup.warnings)
    try:
        outcome.description = setup.describe() if is_logged else None
        outcome.recording.on_result(setup.solve(outcome.recording, analyses=is_logged))
        outcome.claims = setup.context.claims() if setup.context else ()
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        outcome.recording.on_failure(error)
        interruption = interruption_in(error)
        if interruption:
            outcome.recording.result = getattr(interruption, "result", None)
            error.outcome = outcome  # type: ignore[union-attr]
            raise
    finally:
        outcome.revisions = setup.revisions
    return outcome
