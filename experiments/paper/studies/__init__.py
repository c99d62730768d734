"""Each study takes the runs that it needs, and gives figures and claims."""

from collections.abc import Callable

from experiments.paper.findings import Findings
from experiments.paper.runs import Runs
from experiments.paper.studies import bpega, grids, overspend, robust, surfaces, uncertainty

STUDIES: dict[str, Callable[[Runs], Findings]] = {
    "grids": grids.study,
    "surfaces": surfaces.study,
    "uncertainty": uncertainty.study,
    "bpega": bpega.study,
    "robust": robust.study,
    "overspend": overspend.study,
}
