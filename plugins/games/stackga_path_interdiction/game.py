"""The game: its players, payoffs and abilities."""

from typing import Any

import numpy as np

from stackga import BudgetPlayer, Game, InputError, Mixture, Result, ties
from stackga.abilities import Proposal, Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.digest import digest
from stackga.errors import warn
from stackga.presentation import Chart, Section
from stackga_path_interdiction import report
from stackga_path_interdiction.equilibrium import mixed_equilibrium
from stackga_path_interdiction.graph import Graph
from stackga_path_interdiction.master import PathMaster, most_delaying
from stackga_path_interdiction.options import PathOptions
from stackga_path_interdiction.reading import read_graph
from stackga_path_interdiction.traveller import Traveller

_DWARFING = 1e4
"""Delays this many times the shortest path strain an LP over the strategies' odds."""


class PathInterdictionGame(Game):
    """Shortest-path interdiction: delay a few edges so that the shortest path is longest.

    The leader's utility is the length of the follower's path.

    Parameters
    ----------
    **options
        The fields of ``PathOptions``.

    Raises
    ------
    InputError
        If the edges cannot be read, no path leads to the target, or the leader can close them all.

    Examples
    --------
    >>> import networkx as nx
    >>> roads = nx.DiGraph([("a", "b", {"length": 1}), ("b", "z", {"length": 2})])
    >>> PathInterdictionGame(graph=roads, source="a", target="z", delay=5).leader.labels
    ('a->b', 'b->z')
    """

    Options = PathOptions
    options: PathOptions
    follower: Traveller
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.graph = self._read_graph()
        # With no interdictions, even one must cost more than the budget.
        unit_cost = 1 / (self.options.interdictions or 0.5)
        self.leader = BudgetPlayer(self.graph.labels, 2, unit_cost)
        self.follower = Traveller(self.graph)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        lengths = np.zeros((len(self.graph.labels) + 1, len(leader_rows)))
        lengths[:-1] = self.graph.delayed(leader_rows).T
        totals = np.zeros((len(follower_rows), len(leader_rows)))
        for edges in self.follower.edges(follower_rows).T:
            totals += lengths[edges]
        return totals.T, -totals.T

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        row = self.follower.first_shortest(self.graph.delayed(leader_row))
        length = float(self.payoffs(leader_row[None], row[None])[0][0, 0])
        return Response(row, length, -length, evaluations=1)

    def master(self) -> PathMaster:
        return PathMaster(self.graph, self._budget())

    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        arcs, length = self.graph.shortest(self.graph.delayed(odds @ leader_rows))
        return Proposal(self.follower.spell(arcs), -length)

    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        traffic = np.zeros(len(self.graph.labels) + 1)
        np.add.at(traffic, self.follower.edges(follower_rows), odds[:, None])
        row = most_delaying(traffic[:-1] * self.graph.delays, self._budget())
        return Proposal(row, float(self.graph.delayed(row) @ traffic[:-1]))

    def suggested_equilibrium(self, stop: Stop) -> tuple[Mixture, Mixture] | None:
        graph, budget = self.graph, self._budget()
        if not budget or graph.delays.max() <= _DWARFING * graph.shortest(graph.lengths)[1]:
            return None
        if graph.closing_cut(len(graph.labels)):
            raise InputError(
                "In mixed strategies this game's value is infinite: every path has an edge with "
                "an infinite delay, and any chance of that makes its expected length infinite. "
                "Give finite delays, or use the solver 'exact'."
            )
        return mixed_equilibrium(graph, self.follower, budget, stop)

    def fingerprint(self) -> str:
        graph = self.graph
        data = graph.labels, graph.lengths, graph.delays, graph.source, graph.target
        return digest(*data, graph.zones) if len(graph.zones) else digest(*data)

    def can_explain(self, result: Result) -> bool:
        return True

    def analyse(self, result: Result, seed: int) -> dict[str, Any]:
        if report.meets_closed_edge(self.graph, result):
            warn(
                "The follower's path may meet a closed edge, so its length is infinite. The "
                "utility shown only stands in for that."
            )
        return {
            "path": report.stops(self.graph, self._path(result)),
            "length_without_interdiction": self.graph.shortest(self.graph.lengths)[1],
        }

    def report(self, result: Result) -> list[Section]:
        return report.sections(self.graph, self._path(result), result)

    def charts(self, result: Result) -> list[Chart]:
        return report.charts(self.graph, result)

    def _read_graph(self) -> Graph:
        return read_graph(self.options)

    def _path(self, result: Result) -> Row:
        return self.follower.edges(self.follower.row(result.follower.strategy)[None])[0]

    def _budget(self) -> int:
        edges, unit_cost = len(self.graph.labels), self.leader.unit_cost
        return int(min(ties.BUDGET / unit_cost, edges)) if unit_cost else edges
