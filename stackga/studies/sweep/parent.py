"""The run that stands for many cells: a new one, or the one that is resumed."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from stackga.core.basics.errors import InputError
from stackga.output.tracking import layout
from stackga.output.tracking.logger import spec_files
from stackga.output.tracking.names import study_name
from stackga.output.tracking.tracker import Run, Tracker
from stackga.output.tracking.values import as_params
from stackga.running.journals import Resume
from stackga.running.spec.model import Spec
from stackga.running.survey import Survey
from stackga.studies.sweep.history import close_open_runs
from stackga.studies.sweep.results import Entries
from stackga.studies.sweep.resuming import resumable

_SHOWN_KEYS = ("game", "solver", "seed", "sweep", "compare", "tune")


@dataclass(frozen=True)
class Parent:
    run: Run
    entries: Entries
    """The child runs that an earlier attempt finished."""


@contextmanager
def open_parent(
    spec: Spec,
    survey: Survey,
    *,
    kind: str,
    resume: Resume = False,
    name: str = "",
    tags: Mapping[str, str] | None = None,
) -> Iterator[Parent]:
    """The run ends with the block: FAILED by an error, KILLED by an interrupt."""
    with Tracker(spec) as tracker:
        tracker.list_files(survey.scope, survey.code)
        earlier, entries = resumable(tracker, kind, survey, resume) if resume else (None, Entries())
        if earlier:
            with _sole_claim(earlier.id):
                close_open_runs(earlier)
                run = tracker.reopen(earlier.stored)
                if not earlier.read(layout.SPEC_FILE):
                    _describe(run, survey)
                yield Parent(run, entries)
            return
        own = {layout.SPEC_DIGEST: survey.spec_digest, layout.FILES: json.dumps(survey.digests)}
        run = tracker.start(name or study_name(spec), kind, {**own, **(tags or {})})
        with _sole_claim(run.id):
            _describe(run, survey)
            yield Parent(run, entries)


def _describe(run: Run, survey: Survey) -> None:
    spec = run.tracker.spec
    run.log(as_params({key: value for key, value in spec.document().items() if key in _SHOWN_KEYS}))
    run.log_files(spec_files(spec, survey.sources))


@contextmanager
def _sole_claim(run_id: str | None) -> Iterator[None]:
    """Keeps two commands on this machine from working on one sweep. A kill frees the claim."""
    lock = FileLock(Path(tempfile.gettempdir(), f"stackga-{run_id}.lock"), timeout=0)
    try:
        if run_id:
            lock.acquire()
    except Timeout:
        raise InputError(f"The sweep {run_id} is still running in another process.") from None
    except OSError:
        pass  # With nowhere to write the claim, the sweep goes on without it.
    try:
        yield
    finally:
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()
