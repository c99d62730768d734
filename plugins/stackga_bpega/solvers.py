"""The three genetic solvers. Each is a list of parts, with the options that set them."""

from typing import Any

from stackga.options import Count
from stackga_bpega.base import GeneticSolver
from stackga_bpega.options import Generations, GeneticOptions, RepairChoice
from stackga_bpega.parts.archive import ArchiveOptions, FullArchiveOptions
from stackga_bpega.parts.enumeration import Enumeration
from stackga_bpega.parts.follower_search import FollowerSearch
from stackga_bpega.parts.leader_search import LeaderSearch
from stackga_bpega.parts.part import Repair
from stackga_bpega.parts.restarts import Restarts
from stackga_bpega.parts.surrogate import Surrogate
from stackga_bpega.parts.synergies import Synergies
from stackga_bpega.parts.variation import DropDuplicates, Fill, Neighbours, NoDuplicates, Transfers

SWITCHES = (
    *("no_duplicates", "archive", "repair", "transfers"),
    *("local_search", "restarts", "enumeration"),
)


class Bpega(GeneticSolver):
    """The bidirectional parallel evolutionary GA as published, with its answer audited."""

    parts = (Repair,)


class BpegaArchiveOptions(GeneticOptions):
    generations: Generations | None = None
    max_evaluations: Count | None = 18_000
    stall_generations: Count = 30
    parents_at_once: Count | None = 4
    archive: FullArchiveOptions = FullArchiveOptions()
    no_duplicates: bool = True


class BpegaArchive(GeneticSolver):
    """BPEGA with sound rating, for research on operators: they make every strategy it tries."""

    Options = BpegaArchiveOptions
    parts = (Repair, DropDuplicates)


class PlusOptions(GeneticOptions):
    """The default budget is the paper's T × S_a × S_d. None follows ``local_search``."""

    generations: Generations | None = None
    max_evaluations: Count | None = 18_000
    stall_generations: Count = 30
    stall_evaluations: Count = 30
    archive: bool | ArchiveOptions = True
    no_duplicates: bool | NoDuplicates.Options = True
    transfers: bool | Transfers.Options = False
    restarts: bool | Restarts.Options = True
    enumeration: bool | Enumeration.Options = True
    repair: RepairChoice = True
    fill: bool | Fill.Options = False
    neighbours: bool | Neighbours.Options = False
    synergies: bool | Synergies.Options = False
    local_search: bool = True
    follower_search: bool | FollowerSearch.Options | None = None
    surrogate: bool | Surrogate.Options | None = None
    leader_search: bool | LeaderSearch.Options | None = None

    def part(self, key: str) -> Any:
        return self.local_search if (setting := super().part(key)) is None else setting


class BpegaPlus(GeneticSolver):
    """BPEGA with an archive, local search, repair and restarts; it needs only ``payoffs``."""

    Options = PlusOptions
    revision = 2
    parts = (
        *(Restarts, Transfers, Repair, Fill, Neighbours, NoDuplicates),
        *(Surrogate, Synergies, FollowerSearch, LeaderSearch, Enumeration),
    )
