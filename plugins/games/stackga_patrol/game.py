"""The game: its players, payoffs and abilities."""

from functools import cached_property
from typing import Any

import numpy as np

from stackga import Game, Result, WalkPlayer
from stackga.abilities import Proposal, Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.digest import digest
from stackga.presentation import Chart, Section
from stackga_patrol import attacker, report
from stackga_patrol.guards import best_patrol
from stackga_patrol.options import PatrolOptions
from stackga_patrol.reading import read_site, require_target_in_reach
from stackga_patrol.report import Answer
from stackga_patrol.site import Site


class PatrolGame(Game):
    """Guards walk a graph to catch an attacker before he reaches a target.

    In each step everyone moves along one edge or stays, and nobody sees the others. An attacker
    who then shares a node with a guard is caught; otherwise, if he is on a target, he attacks it.
    Either ends the game. If neither happens in time, both players get 0.

    Parameters
    ----------
    **options
        The keys of ``PatrolOptions``, which ``stackga list patrol`` describes.

    Raises
    ------
    InputError
        If a node is unknown or lacks its payoffs, or no target is in the attacker's reach.

    Examples
    --------
    >>> caught = {"defender_caught": 1, "attacker_caught": -1}
    >>> safe = {"node": "safe", **caught, "defender_attacked": -5, "attacker_attacked": 3}
    >>> nodes = [{"node": "door", **caught}, safe]
    >>> game = PatrolGame(
    ...     edges=[["door", "safe"]], nodes=nodes, guards=["safe"], entries=["door"], steps=1
    ... )
    >>> game.payoffs(np.array([[1, 0], [1, 1]]), np.array([[0, 1]]))[0].tolist()
    [[-5.0], [1.0]]
    """

    Options = PatrolOptions
    options: PatrolOptions
    leader: WalkPlayer
    follower: WalkPlayer

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.site = site = self._site()
        require_target_in_reach(site)
        names = np.array(site.nodes, dtype=object)
        edges, steps = names[site.arcs].tolist(), site.steps
        graph: dict[str, Any] = {"nodes": site.nodes, "directed": True}
        self.leader = WalkPlayer(
            edges, steps, starts=[*names[site.guards]], walker="guard", **graph
        )
        self.follower = WalkPlayer(edges, steps, entries=[*names[site.entries]], **graph)
        self.zero_sum = not (site.caught.sum(axis=0).any() or site.attacked.sum(axis=0).any())

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        return self.site.payoffs(self.leader.positions(leader_rows), np.asarray(follower_rows))

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        """The attacker's best walk against one patrol, by dynamic programming."""
        row = attacker.best_walk(self.site, self.leader.positions(leader_row))
        defender_gets, attacker_gets = self.payoffs(leader_row[None], row[None])
        return Response(row, defender_gets.item(), attacker_gets.item(), evaluations=1)

    def distinct_replies(self) -> Rows:
        """The attacker's walks, without those that pay like another against every patrol."""
        return self._distinct_walks

    def weighted_oracle(
        self, follower_rows: Rows, leader_weights: Floats, follower_weights: Floats, stop: Stop
    ) -> Proposal:
        """The patrol with the best weighted sum of both players' payoffs against the rows."""
        weights = np.array([leader_weights, follower_weights], dtype=float)
        return best_patrol(self.site, np.asarray(follower_rows), weights, stop)

    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """The best patrol against an attacker who draws a walk by ``odds``."""
        return self.weighted_oracle(follower_rows, odds, np.zeros(len(odds)), stop)

    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """The attacker's best walk against guards who draw a patrol by ``odds``."""
        return attacker.best_walk_against(self.site, self.leader.positions(leader_rows), odds, stop)

    def fingerprint(self) -> str:
        site = self.site
        graph = site.nodes, site.moves.indptr, site.moves.indices
        payoffs = site.caught, site.attacked, site.is_target
        return digest(graph, payoffs, site.guards, site.entries, site.steps)

    def can_explain(self, result: Result) -> bool:
        return True

    def analyse(self, result: Result, seed: int) -> dict[str, Any]:
        """Adds the guards' routes as ``duties``, and the attacker's walk and how it ends."""
        return report.analysis(self._answer(result))

    def report(self, result: Result) -> list[Section]:
        return report.sections(self._answer(result), result)

    def charts(self, result: Result) -> list[Chart]:
        return report.charts(self._answer(result))

    def _site(self) -> Site:
        return read_site(self.options)

    @cached_property
    def _distinct_walks(self) -> Rows:
        return attacker.distinct_walks(self.site)

    def _answer(self, result: Result) -> Answer:
        support = result.details.get("support") or [
            {"strategy": result.leader.strategy, "probability": 1.0}
        ]
        rows = np.array([self.leader.row(each["strategy"]) for each in support])
        odds = np.array([each["probability"] for each in support])
        walk = self.follower.row(result.follower.strategy)
        return Answer(self.site, self.leader.positions(rows), odds, walk)
