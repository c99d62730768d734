"""The three genetic solvers. Each is a list of parts, with the options that set them."""

from typing import Any

import numpy as np

from stackga import Game
from stackga.options import Count
from stackga_bpega.base import GeneticSolver
from stackga_bpega.options import Generations, GeneticOptions, RepairChoice
from stackga_bpega.parts.archive import ArchiveOptions, ArchiveRating, FullArchiveOptions
from stackga_bpega.parts.enumeration import Enumeration
from stackga_bpega.parts.follower_search import FollowerSearch
from stackga_bpega.parts.leader_search import LeaderSearch
from stackga_bpega.parts.listing import Listing
from stackga_bpega.parts.part import Repair
from stackga_bpega.parts.rating import Rating
from stackga_bpega.parts.restarts import Restarts
from stackga_bpega.parts.search_rating import PAPER_BUDGET, SearchRating
from stackga_bpega.parts.surrogate import Surrogate
from stackga_bpega.parts.synergies import Synergies
from stackga_bpega.parts.variation import DropDuplicates, Fill, Neighbours, NoDuplicates, Transfers

SWITCHES = (
    *("no_duplicates", "archive", "repair", "transfers"),
    *("local_search", "restarts", "enumeration"),
)


class Bpega(GeneticSolver):
    """The bidirectional parallel evolutionary GA as published, with its answer audited."""

    # It is the loop of evolution.py with nothing added: repair acts only if a user asks for it.
    parts = (Repair,)


class BpegaArchiveOptions(GeneticOptions):
    generations: Generations | None = None
    max_evaluations: Count | None = PAPER_BUDGET
    stall_generations: Count = 30
    parents_at_once: Count | None = 4
    archive: FullArchiveOptions = FullArchiveOptions()
    """How leaders are raced against the archive of best responses."""
    no_duplicates: bool = True
    """Drops each child that is a copy of a member or of another child."""


class BpegaArchive(GeneticSolver):
    """BPEGA with sound rating, for research on operators: they make every strategy it tries."""

    Options = BpegaArchiveOptions
    parts = (Repair, DropDuplicates)


class PlusOptions(GeneticOptions):
    """The default budget is the paper's T × S_a × S_d. A part is true, false or its options."""

    generations: Generations | None = None
    max_evaluations: Count | None = PAPER_BUDGET
    stall_generations: Count = 30
    stall_evaluations: Count = 30
    archive: bool | ArchiveOptions = True
    """Rates each leader by the best response that it has ever met. Of the searches, only
    ``follower_search`` works without it."""
    no_duplicates: bool | NoDuplicates.Options = True
    """Changes a variable of a child that has been tried before, and keeps the members distinct."""
    transfers: bool | Transfers.Options = False
    """Moves effort from one variable to another in a share of the children."""
    restarts: bool | Restarts.Options = True
    """Draws both populations anew, but for the best pair, when the answer has stood for long."""
    enumeration: bool | Enumeration.Options = True
    """Tries all of a player's strategies when they are few, and so ends a small game exactly."""
    repair: RepairChoice = True
    fill: bool | Fill.Options = False
    """Spends the spare budget of a share of the children."""
    neighbours: bool | Neighbours.Options = False
    """Adds untried neighbours of each player's best strategy to the children."""
    local_search: bool = True
    """The setting of each of the five searches below that is left at null."""
    synergies: bool | Synergies.Options | None = None
    """Tries the follower's variables in pairs against no defence, and builds an attack on each."""
    listing: bool | Listing.Options | None = None
    """Tries every attack of a small follower once, against no defence."""
    follower_search: bool | FollowerSearch.Options | None = None
    """Climbs to the follower's best response. A leader must survive a climb to be the answer."""
    surrogate: bool | Surrogate.Options | None = None
    """Learns the game if its payoffs are sums over the follower's variables, and anneals on it."""
    leader_search: bool | LeaderSearch.Options | None = None
    """Measures each best response as a plane over the leader's levels, and anneals on these."""

    def part(self, key: str) -> Any:
        return self.local_search if (setting := super().part(key)) is None else setting


class BpegaPlus(GeneticSolver):
    """BPEGA with an archive, local search, repair and restarts; it needs only ``payoffs``."""

    Options = PlusOptions
    revision = 3
    parts = (
        *(Restarts, Transfers, Repair, Fill, Neighbours, NoDuplicates),
        *(Surrogate, Synergies, LeaderSearch, Listing, FollowerSearch, Enumeration),
    )

    def rating(self, game: Game, rng: np.random.Generator) -> Rating:
        plain = super().rating(game, rng)
        if not isinstance(plain, ArchiveRating):
            return plain
        return SearchRating(plain.memory, plain.leaders, plain.followers, plain.options)
