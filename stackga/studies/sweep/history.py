"""Reads a sweep's cells back from the store, to resume it or to look at it."""

import json

from stackga.core.basics.errors import InputError, warn
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun
from stackga.running.failure import Failure
from stackga.studies.sweep.results import Entries


def stored_entries(parent: StoredRun, *, failures: bool) -> Entries:
    """Each cell's latest finished run or, with ``failures``, its latest failed one."""
    entries = Entries()
    for cell in parent.children():
        if cell.kind != layout.CELL_KIND:
            continue
        index, labels = int(cell.tags[layout.CELL]), json.loads(cell.tags[layout.LABELS])
        if cell.status == "FINISHED" and (index not in entries or index in entries.failed):
            try:
                entries.add_result(index, labels, cell.result())
            except InputError as error:
                warn(str(error))
        elif failures and cell.status == "FAILED" and index not in entries:
            message = cell.tags.get(layout.ERROR, "Logging it failed.")
            entries.add_failure(index, labels, Failure(message), cell.id)
    return entries


def close_open_runs(parent: StoredRun) -> None:
    """Marks as KILLED the runs below ``parent`` that a killed process left RUNNING."""
    left_open = parent.store.search(parent.experiment_id, {layout.ROOT: parent.id}, "RUNNING")
    for run in list(left_open):
        parent.store.client.set_terminated(run.info.run_id, "KILLED")
