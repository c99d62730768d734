"""What a part may do in the loop."""

from typing import Any, ClassVar

import stackga
from stackga_bpega.offspring import Offspring
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population


class Part:
    """Does nothing, and so stands in for any part that is switched off. One serves one run."""

    key: ClassVar[str]
    """Its key in a spec, and the source of the children that it makes."""
    Options: ClassVar[type[stackga.Options]] = stackga.Options
    needs_archive = False
    needs_levels = False
    """It changes variables one by one, so it is off unless both players' encoding is "levels"."""
    makes = True
    """It makes strategies that no operator made."""
    restarts = False
    """It brings back diversity, so populations of clones do not end the run."""
    exhausted = False
    """It has shown that no unseen pair could change the answer."""

    def __init__(self, rating: Rating, options: Any) -> None:
        self.rating, self.options, self.rng = rating, options, rating.leaders.rng

    @classmethod
    def build(cls, rating: Rating, setting: Any) -> "Part":
        """``setting`` is false, true, or the part's options."""
        encodings = {rating.leaders.player.encoding, rating.followers.player.encoding}
        lacks_archive = cls.needs_archive and not isinstance(rating, ArchiveRating)
        if setting is False or lacks_archive or (cls.needs_levels and encodings != {"levels"}):
            return Part(rating, None)
        return cls(rating, cls.Options() if setting is True else setting)

    def renew(self) -> None:
        """May change the members, before they are rated."""

    def vary(self, population: Population, offspring: Offspring) -> None:
        """May change, add or drop children, after the mutation."""

    def propose(self) -> None:
        """May put strategies to the rating, once the members are rated."""


class Repair(Part):
    """Applies the repair operator. A player without one loses its infeasible children."""

    key = "repair"
    makes = False

    @classmethod
    def build(cls, rating: Rating, setting: Any) -> Part:
        return cls(rating, None)  # Each player has its own setting.

    def vary(self, population: Population, offspring: Offspring) -> None:
        population.repair(offspring)
