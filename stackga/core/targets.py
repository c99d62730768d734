"""The compact form of a targets-and-resources game, which a game offers and a solver uses."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from stackga.core.basics.arrays import Floats


@dataclass(frozen=True)
class Stakes:
    """One player's payoffs, with a row for each attacker type and a column for each target."""

    covered: Floats
    uncovered: Floats

    @property
    def gain(self) -> Floats:
        """What covering a target changes."""
        return self.covered - self.uncovered

    def of_type(self, kind: int) -> "Stakes":
        """One type's row."""
        return Stakes(self.covered[kind], self.uncovered[kind])

    def at(self, coverage: Floats) -> Floats:
        """The expected payoff of each attack, given each target's chance of being covered."""
        return (1 - coverage) * self.uncovered + coverage * self.covered


@dataclass(frozen=True)
class Targets:
    """Each resource covers any one target, and each attacker type attacks one."""

    resources: int
    priors: Floats
    defender: Stakes
    attacker: Stakes


@runtime_checkable
class HasTargets(Protocol):
    def targets(self) -> Targets:
        """The leader's variables are the targets; the follower has one variable for each type."""
