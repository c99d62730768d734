"""The schedules that a resource may take, from a spec or from a file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from scipy import sparse

from stackga import InputError
from stackga.files.names import Names
from stackga_security.options import SecurityOptions
from stackga_security.schedule_files import read_lines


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
        source, lines = read_lines(options.schedules, targets)
    else:
        source = "game.schedules"
        lines = [(f"{source}.{name}", name, held) for name, held in options.schedules.items()]
    names = Names((owner for _, owner, _ in lines), source=source, kind="schedule")
    members: list[list[int]] = [[] for _ in names]
    for place, owner, held in lines:
        if not held:
            raise InputError(f"{place}: the schedule '{owner}' is empty: it names no target.")
        members[names.position(owner, place)] += [targets.position(each, place) for each in held]
    return Schedules(names, members, len(targets))
