"""Shortest-path interdiction on a square grid drawn from a seed."""

from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Options
from stackga_path_interdiction.game import PathInterdictionGame
from stackga_path_interdiction.graph import Graph

_LONGEST_EDGE = 10


class GeneratedOptions(Options):
    side: Annotated[int, Field(ge=2, le=100)] = 10
    """The number of nodes along each side of the grid."""
    interdictions: Annotated[int, Field(ge=0, le=10**6)] = 5
    """The most edges that the leader may delay."""
    directed: bool = True
    """If true, edges lead only right and down. If false, each runs both ways."""
    longest_delay: Annotated[int, Field(ge=1, le=10**6)] = 10
    """Each edge's delay is a whole number, drawn evenly from 1 to this."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    """Draws the lengths and delays. A seed gives the same game in every version of NumPy."""


class GeneratedPathInterdiction(PathInterdictionGame):
    """Shortest-path interdiction across a square grid, with random lengths from 1 to 10.

    The follower travels from the top left corner to the bottom right one.
    """

    Options = GeneratedOptions  # type: ignore[assignment]
    options: GeneratedOptions  # type: ignore[assignment]

    def _read_graph(self) -> Graph:
        given = self.options
        places = np.arange(given.side**2).reshape(given.side, given.side)
        tails = np.append(places[:, :-1], places[:-1])
        heads = np.append(places[:, 1:], places[1:])
        nodes = [f"r{row + 1}c{column + 1}" for row, column in np.ndindex(places.shape)]
        link = "->" if given.directed else "--"
        labels = [nodes[tail] + link + nodes[head] for tail, head in zip(tails, heads, strict=True)]
        # Unlike a Generator's, RandomState's numbers never change.
        draws = np.random.RandomState(given.seed).random_sample((2, len(labels)))
        lengths, delays = np.floor(draws * [[_LONGEST_EDGE], [given.longest_delay]]) + 1
        ends = np.column_stack([tails, heads])
        return Graph(nodes, labels, ends, lengths, delays, given.directed, 0, len(nodes) - 1)
