"""The compact form of a targets-and-resources game, which a game offers and a solver uses."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from stackga.core.ability import Ability
from stackga.core.basics.arrays import Floats


@dataclass(frozen=True)
class Stakes:
    """One player's payoffs, with a row for each attacker type and a column for each target.

    Attributes
    ----------
    covered, uncovered : array of float
        What an attack pays this player if its target is covered, and if it is not.

    Examples
    --------
    >>> stakes = Stakes(covered=np.array([[2.0, 1.0]]), uncovered=np.array([[-10.0, -2.0]]))
    >>> stakes.at(np.array([0.5, 0.0])).tolist()
    [[-4.0, -2.0]]
    """

    covered: Floats
    uncovered: Floats

    @property
    def gain(self) -> Floats:
        """What covering a target changes."""
        return self.covered - self.uncovered

    def of_type(self, kind: int) -> "Stakes":
        """Pick out one attacker type.

        Parameters
        ----------
        kind : int
            The type's row.

        Returns
        -------
        Stakes
            Its arrays have one number for each target.
        """
        return Stakes(self.covered[kind], self.uncovered[kind])

    def at(self, coverage: Floats) -> Floats:
        """Work out the expected payoff of each attack.

        Parameters
        ----------
        coverage : array of float
            Each target's chance of being covered.

        Returns
        -------
        array of float
        """
        return (1 - coverage) * self.uncovered + coverage * self.covered


@dataclass(frozen=True)
class Targets:
    """A game in which each resource covers any one target, and each attacker type attacks one.

    Attributes
    ----------
    resources : int
        The most that the coverages may add up to.
    priors : array of float
        The probability of each attacker type.
    defender, attacker : Stakes
        Each player's payoffs.

    Examples
    --------
    >>> import stackga
    >>> pays = dict(defender_covered=1, defender_uncovered=-3, attacker_covered=-1)
    >>> lines = [dict(pays, target="pier", attacker_uncovered=2)]
    >>> stackga.make_game("security", targets=lines).targets().attacker.gain.tolist()
    [[-3.0]]
    """

    resources: int
    priors: Floats
    defender: Stakes
    attacker: Stakes


@runtime_checkable
class HasTargets(Protocol, metaclass=Ability):
    """A game that ``sse`` can solve from each target's coverage alone, with a rational attacker."""

    def targets(self) -> Targets:
        """Give the game's compact form.

        Returns
        -------
        Targets
            The leader's variables are its targets, and the follower has a variable for each type.
        """


@dataclass(frozen=True)
class QuantalTargets:
    """Targets whose one attacker picks each with odds in proportion to exp(appeal).

    Attributes
    ----------
    targets : Targets
        The payoffs and the resources.
    uncovered_appeal : array of float
        Each target's appeal when it has no cover.
    deterrence : array of float
        How much full cover lowers each target's appeal, which is linear in the coverage.

    Examples
    --------
    >>> stakes = Stakes(np.zeros((1, 2)), np.ones((1, 2)))
    >>> targets = Targets(1, np.ones(1), stakes, stakes)
    >>> game = QuantalTargets(targets, np.zeros(2), deterrence=np.log([3.0, 3.0]))
    >>> game.odds(np.array([1.0, 0.0])).round(2).tolist()
    [0.25, 0.75]
    """

    targets: Targets
    uncovered_appeal: Floats
    deterrence: Floats

    def odds(self, coverage: Floats) -> Floats:
        """Work out each target's chance of being attacked.

        Parameters
        ----------
        coverage : array of float
            Each target's chance of being covered, along the last axis.

        Returns
        -------
        array of float
            Shaped like ``coverage``.
        """
        appeal = self.uncovered_appeal - self.deterrence * coverage
        weights = np.exp(appeal - appeal.max(axis=-1, keepdims=True))
        return weights / weights.sum(axis=-1, keepdims=True)

    def utilities(self, coverage: Floats) -> tuple[Floats, Floats]:
        """Work out both players' expected utilities.

        Parameters
        ----------
        coverage : array of float
            Each target's chance of being covered, along the last axis.

        Returns
        -------
        tuple of array of float
            The defender's utility under each coverage, and the attacker's.
        """
        odds, game = self.odds(coverage), self.targets
        defender, attacker = (
            (odds * stakes.of_type(0).at(coverage)).sum(axis=-1)
            for stakes in (game.defender, game.attacker)
        )
        return defender, attacker


@runtime_checkable
class HasQuantalTargets(Protocol, metaclass=Ability):
    """A game with a boundedly rational attacker.

    Its utilities are not linear in the coverage, so a solver may not average ``payoffs`` over a
    mixture of the leader's strategies.
    """

    def quantal_targets(self) -> QuantalTargets:
        """Give the game's compact form.

        Returns
        -------
        QuantalTargets
            The leader's variables are its targets, and the follower has only one strategy.
        """
