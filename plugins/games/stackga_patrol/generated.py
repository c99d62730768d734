"""A patrol game on a floor plan that is drawn from a seed."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from stackga import InputError, Options
from stackga.arrays import Ints
from stackga.options import Count, Probability
from stackga_patrol.game import PatrolGame
from stackga_patrol.options import MOST_GUARDS, Steps
from stackga_patrol.site import Site

_LETTERS = "abcdefghijklmnopqrstuvwxyz"
_Side = Annotated[int, Field(ge=1, le=len(_LETTERS))]


class GeneratedOptions(Options):
    """The keys of `random_patrol`."""

    rows: _Side = 4
    """How many rows of rooms the floor has. They are called a, b, c and so on."""
    columns: _Side = 4
    """How many rooms a row has."""
    walls: Probability = 0.3
    """The chance that a door is walled up, if every room can be reached without it."""
    targets: Count = 3
    """How many rooms are targets."""
    guards: Annotated[int, Field(ge=1, le=MOST_GUARDS)] = 1
    """How many guards there are. They start in the rooms nearest the middle."""
    entries: Annotated[int, Field(ge=1, le=4)] = 1
    """At how many of the corners the attacker may start."""
    steps: Steps = 5
    """How many steps the game lasts."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """The same seed always gives the same game."""

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.guards > self.rows * self.columns:
            raise ValueError("there are more guards than rooms")
        return self


class GeneratedPatrol(PatrolGame):
    """A patrol game on a grid of rooms, with random walls, targets and payoffs.

    The targets are the rooms that the attacker can reach in time, two steps or more from his
    entries, taken at random; those that a guard can reach no later than he does come first. A
    capture pays the defender 0.05 to 0.2 and costs the attacker 0.2 to 1. An attack costs the
    defender 0.2 to 1 and pays the attacker 0.2 to 1.

    Parameters
    ----------
    **options
        The keys of ``GeneratedOptions``, which ``stackga list random_patrol`` describes.

    Examples
    --------
    >>> GeneratedPatrol(rows=2, columns=3, targets=1).leader.nodes
    ('a1', 'a2', 'a3', 'b1', 'b2', 'b3')
    """

    Options = GeneratedOptions  # type: ignore[assignment]
    options: GeneratedOptions  # type: ignore[assignment]

    def _site(self) -> Site:
        given = self.options
        # Unlike a Generator's, RandomState's numbers never change.
        random = np.random.RandomState(given.seed)
        rooms = np.arange(given.rows * given.columns).reshape(given.rows, given.columns)
        row, column = np.divmod(rooms.ravel(), given.columns)
        names = [f"{_LETTERS[r]}{c + 1}" for r, c in zip(row, column, strict=True)]
        off_middle = (row - given.rows // 2) ** 2 + (column - given.columns // 2) ** 2
        draws = random.random_sample((5, rooms.size))
        site = Site(
            names,
            _doors(rooms, given.walls, random),
            caught=np.array([0.05 + 0.15 * draws[0], -0.2 - 0.8 * draws[1]]).round(3),
            attacked=np.zeros((2, rooms.size)),
            is_target=np.zeros(rooms.size, dtype=bool),
            guards=np.argsort(off_middle, kind="stable")[: given.guards],
            entries=np.unique(rooms[[0, -1, 0, -1], [0, -1, -1, 0]][: given.entries]),
            steps=given.steps,
            positions={name: (float(column[i]), float(-row[i])) for i, name in enumerate(names)},
        )
        away = site.distances(site.entries)
        in_reach = np.flatnonzero((away >= 2) & (away <= given.steps))
        if len(in_reach) < given.targets:
            raise InputError(
                f"game.targets: only {len(in_reach)} rooms lie from 2 to {given.steps} steps from "
                f"the entries, too few for {given.targets} targets."
            )
        order = draws[2] + (site.distances(site.guards) > away)
        targets = in_reach[order[in_reach].argsort()[: given.targets]]
        site.is_target[targets] = True
        site.attacked[:, targets] = ((0.2 + 0.8 * draws[3:, targets]) * [[-1], [1]]).round(3)
        return site


def _doors(rooms: Ints, walls: float, random: np.random.RandomState) -> Ints:
    """Both ways through a random spanning tree, and through each other door not walled up."""
    tails = np.append(rooms[:, :-1], rooms[:-1])
    heads = np.append(rooms[:, 1:], rooms[1:])
    ranks, luck = random.random_sample((2, len(tails)))
    grid = sparse.csr_array((1 + ranks, (tails, heads)), shape=(rooms.size, rooms.size))
    tree = minimum_spanning_tree(grid.toarray()).toarray()
    is_open = ((tree + tree.T)[tails, heads] > 0) | (luck >= walls)
    doors = np.column_stack([tails, heads])[is_open]
    return np.vstack([doors, doors[:, ::-1]])
