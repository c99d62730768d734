"""The solvers in which operators are tried. A plugin offers them as ``stackga.hosts``."""

from functools import cache
from importlib.metadata import distribution
from typing import Literal


@cache
def host(role: Literal["research", "trial"]) -> str:
    """The name of the solver in which operators are compared, or of that for their checks."""
    entries = distribution("stackga").entry_points
    offered = entries.select(group="stackga.hosts")[role].value
    return next(
        each.name for each in entries.select(group="stackga.solvers") if each.value == offered
    )
