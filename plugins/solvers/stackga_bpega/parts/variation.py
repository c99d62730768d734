"""Parts that change, add or drop children after the mutation."""

import numpy as np

import stackga
from stackga.arrays import Flags, Rows
from stackga.options import Count, Probability
from stackga_bpega import moves
from stackga_bpega.offspring import Offspring
from stackga_bpega.parts.part import Part
from stackga_bpega.population import Population


class Transfers(Part):
    """Moves effort from one variable to another in a share of the children."""

    key = "transfers"

    class Options(stackga.Options):
        share: Probability = 0.3
        """The share of the children that get a transfer."""

    def vary(self, population: Population, offspring: Offspring) -> None:
        some = self.rng.random(len(offspring.rows)) < self.options.share
        offspring.change_some(
            some, moves.transferred(offspring.player, offspring.rows[some], self.rng), self.key
        )


class Fill(Part):
    """Spends spare budget: on a plateau the tie rule thins strategies, and thin ones stay there."""

    key = "fill"

    class Options(stackga.Options):
        share: Probability = 0.5
        """The share of the children that are filled."""
        rises: Count = 8
        """The most levels that one child gains."""

    def vary(self, population: Population, offspring: Offspring) -> None:
        if (some := self.rng.random(len(offspring.rows)) < self.options.share).any():
            rows = moves.filled(
                offspring.player, offspring.rows[some], self.rng, self.options.rises
            )
            offspring.change_some(some, rows, self.key)


class Neighbours(Part):
    """Adds untried neighbours of the player's best strategy."""

    key = "neighbours"

    class Options(stackga.Options):
        count: Count = 16
        """The most neighbours to add for each player in a generation."""

    def vary(self, population: Population, offspring: Offspring) -> None:
        pair = self.rating.best
        best = pair.leader if population is self.rating.leaders else pair.follower
        # A chosen opponent may be the best response without being a member.
        parent = next((each for each in population.members if each.number == best), None)
        if parent is None:
            return
        near = moves.neighbours(
            offspring.player, np.array(parent), 4 * self.options.count, self.rng
        )
        offspring.add(near[_new(self, population, near)][: self.options.count], parent, self.key)


class DropDuplicates(Part):
    """Keeps the members distinct."""

    key = "no_duplicates"
    makes = False

    def renew(self) -> None:
        for population in (self.rating.leaders, self.rating.followers):
            population.members = list({each.number: each for each in population.members}.values())

    def vary(self, population: Population, offspring: Offspring) -> None:
        offspring.duplicates = offspring.kept & ~_new(
            self, population, offspring.rows, untried=False
        )
        offspring.kept &= ~offspring.duplicates


class NoDuplicates(DropDuplicates):
    """First changes a variable of each child that has been tried before."""

    makes = True

    class Options(stackga.Options):
        tries: Count = 2
        """How often a repeated child is changed before it is dropped."""

    def vary(self, population: Population, offspring: Offspring) -> None:
        for _ in range(self.options.tries):
            if (stale := ~_new(self, population, offspring.rows)).any():
                rows = moves.nudged(offspring.player, offspring.rows[stale], self.rng)
                offspring.change_some(stale, rows, self.key)
                population.repair(offspring)
        super().vary(population, offspring)


def _new(part: Part, population: Population, rows: Rows, untried: bool = True) -> Flags:
    """Which rows are neither members nor copies of an earlier row, and if asked, untried."""
    known, tried, new = population.catalogue.numbers, part.rating.tried(population), []
    seen = set(map(population.catalogue.spellings.__getitem__, population.numbers))
    for key in population.catalogue.keys(rows):
        new.append(key not in seen and not (untried and known.get(key) in tried))
        seen.add(key)
    return np.array(new, dtype=bool)
