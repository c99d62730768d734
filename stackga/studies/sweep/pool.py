"""Chooses the workers."""

from stackga.core.basics.errors import InputError
from stackga.solving.options import MOST_WORKERS as MOST_WORKERS
from stackga.studies.sweep.cluster import DaskCluster
from stackga.studies.sweep.processes import LocalProcesses
from stackga.studies.sweep.workers import ThisProcess, Workers


def require_workers(count: int, scheduler: str | None) -> None:
    if not isinstance(count, int) or not 1 <= count <= MOST_WORKERS:
        raise InputError(f"workers: must be a whole number from 1 to {MOST_WORKERS}, not {count}.")
    if scheduler and count > 1:
        raise InputError("Give workers or a scheduler, not both: a cluster has its own workers.")


def open_workers(count: int, scheduler: str | None, cells: int) -> Workers:
    require_workers(count, scheduler)
    if scheduler:
        return DaskCluster(scheduler)
    return LocalProcesses(min(count, cells)) if count > 1 else ThisProcess()
