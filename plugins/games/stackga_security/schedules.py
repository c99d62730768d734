"""The schedules that a resource may take, from a spec or from a file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from scipy import sparse

from stackga import InputError
from stackga.files.names import Names
from stackga.files.tables import read_table
from stackga_security.options import SecurityOptions
from stackga_security.table import TARGET_KEYS

_SCHEDULE_KEYS = ("schedule", "schedules", "schedule name", "schedule id")


class Schedules:
    """Named sets of targets, which are given by their positions."""

    def __init__(self, names: Sequence[str], members: Sequence[Iterable[int]], targets: int):
        self.names = list(names)
        pairs = [(line, target) for line, each in enumerate(members) for target in set(each)]
        self.holds = sparse.csr_array(
            (np.ones(len(pairs)), tuple(np.array(pairs).T)), shape=(len(names), targets)
        )
        """A line for each schedule, with a 1 for each of its targets."""
        self.holds.sort_indices()
        self.held_by = self.holds.T.tocsr()
        """The transpose, with a line for each target."""

    def targets_of(self, schedule: int) -> list[int]:
        """The positions of one schedule's targets."""
        return self.holds.indices[slice(*self.holds.indptr[schedule : schedule + 2])].tolist()


def load_schedules(options: SecurityOptions, target_names: Sequence[str]) -> Schedules:
    """The schedules that the options give. An unknown target is an InputError."""
    if options.schedules is None:
        raise InputError("game.schedules: this key is required")
    source = options.file.name if options.file else "game.targets"
    targets = Names(target_names, source=source, kind="target")
    if isinstance(options.schedules, Path):
        return _from_file(options.schedules, targets)
    members = [
        [targets.position(target, f"game.schedules.{name}") for target in held]
        for name, held in options.schedules.items()
    ]
    return Schedules(list(options.schedules), members, len(targets))


def _from_file(file: Path, targets: Names) -> Schedules:
    table = read_table(
        file,
        lambda keys: any(key in _SCHEDULE_KEYS for key in keys),
        "the columns schedule and target",
    )
    owners = table.labels(table.column(*_SCHEDULE_KEYS), unique=False)
    names = Names(owners, source=table.source, kind="schedule")
    members: list[list[int]] = [[] for _ in names]
    held = table.texts(table.column(*TARGET_KEYS))
    for number, owner, target in zip(table.lines, owners, held, strict=True):
        place = f"{table.source}, line {number}"
        if not target:
            raise InputError(f"{place}: the schedule '{owner}' is empty: it names no target.")
        members[names.position(owner, place)].append(targets.position(target, place))
    return Schedules(names, members, len(targets))
