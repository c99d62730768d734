"""A game with schedules that is drawn from a seed."""

from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Options
from stackga.targets import Stakes, Targets
from stackga_security.options import Resources
from stackga_security.scheduled import ScheduledGame
from stackga_security.schedules import Schedules
from stackga_security.table import NamedTargets

_Size = Annotated[int, Field(ge=1, le=100_000)]


class GeneratedOptions(Options):
    """The keys of `random_schedules`."""

    targets: _Size = 20
    """How many targets there are."""
    schedules: _Size | None = None
    """How many schedules there are. By default there is one for each target."""
    size: Annotated[int, Field(ge=1, le=100)] = 3
    """How many targets are drawn for each schedule. One that is drawn twice counts once."""
    resources: Resources = 3
    """How many schedules can be taken at once."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """The same seed always gives the same game."""


class GeneratedSchedules(ScheduledGame):
    """A security game with random schedules, and random rewards and penalties from 1 to 10.

    The schedules take the targets in turn as their first, so with enough of them each target
    can be covered.

    Parameters
    ----------
    **options
        The keys of ``GeneratedOptions``, which ``stackga list random_schedules`` describes.

    Examples
    --------
    >>> GeneratedSchedules(targets=4, resources=1).leader.count()
    5.0
    """

    Options = GeneratedOptions  # type: ignore[assignment]
    options: GeneratedOptions  # type: ignore[assignment]

    def _instance(self) -> tuple[NamedTargets, Schedules]:
        given = self.options
        count = given.schedules or given.targets
        # Unlike a Generator's, RandomState's numbers never change.
        random = np.random.RandomState(given.seed)
        sizes = (1 + 9 * random.random_sample((4, 1, given.targets))).round(1)
        defender, attacker = Stakes(sizes[0], -sizes[1]), Stakes(-sizes[2], sizes[3])
        members = (random.random_sample((count, given.size)) * given.targets).astype(np.int64)
        members[:, 0] = np.arange(count) % given.targets
        named = NamedTargets(
            [f"t{target}" for target in range(given.targets)],
            ["attacker"],
            Targets(given.resources, np.ones(1), defender, attacker),
        )
        return named, Schedules(
            [f"s{each}" for each in range(count)], members.tolist(), given.targets
        )
