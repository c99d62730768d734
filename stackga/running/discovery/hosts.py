"""The solvers in which operators are tried. A plugin offers them as ``stackga.hosts``."""

from importlib.metadata import distribution
from typing import Literal

from stackga.running.discovery import registry


def host(role: Literal["research", "trial"]) -> str:
    """The name of the solver in which operators are compared, or of that for their checks."""
    offered = distribution("stackga").entry_points.select(group="stackga.hosts")[role].value
    solvers = registry.installed("solver").items()
    return next(
        name for name, each in solvers if each.value == offered and registry.is_built_in(each)
    )
