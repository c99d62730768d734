"""The equilibrium in mixed strategies, from one LP over the edges.

Where a delay is 10¹² times the path's length, the best odds of using it are near 10⁻¹², which an
LP over odds cannot resolve. This one is over each edge's expected delay, so its numbers are all of
the path's own size. Its duals are the follower's flow.
"""

import numpy as np
from scipy import sparse

from stackga import Mixture
from stackga.abilities import Stop
from stackga.arrays import Floats, Row
from stackga.optimise.program import Program
from stackga_path_interdiction.graph import Graph
from stackga_path_interdiction.traveller import Traveller

_NEGLIGIBLE = 1e-11
"""A share of the budget or of the flow that is far under a proof's tolerance."""
_LEAST_ODDS = 1e-14


def mixed_equilibrium(
    graph: Graph, traveller: Traveller, budget: int, stop: Stop
) -> tuple[Mixture, Mixture] | None:
    # Numbers are cut off well above the game's value, where they tempt no flow.
    longest = 2 * graph.shortest(graph.delayed(1.0))[1] or graph.longest
    nodes, arcs = len(graph.nodes), np.arange(len(graph.edges))
    # Each edge's column is the share that it uses of the delay that can matter.
    useful = np.minimum(graph.delays, longest)
    odds_each = np.divide(useful, graph.delays, out=np.zeros(len(useful)), where=useful > 0)
    program = Program(maximise=True)
    is_node = np.arange(nodes)
    program.add_columns(is_node == graph.target, 0.0, longest * (is_node != graph.source))
    shares = program.add_columns(np.zeros(len(useful)), 0.0, 1.0)
    entries = np.concatenate([np.ones(len(arcs)), -np.ones(len(arcs)), -useful[graph.edges]])
    columns = np.concatenate([graph.heads, graph.tails, shares[graph.edges]])
    shape = len(arcs), nodes + len(useful)
    program.add_rows(
        sparse.csr_array((entries, (np.tile(arcs, 3), columns)), shape=shape),
        upper=np.minimum(graph.lengths, longest)[graph.edges],
    )
    program.add_rows(odds_each * (odds_each > _NEGLIGIBLE), upper=budget, columns=shares)
    solution = program.solve(stop)
    if solution.point is None or solution.duals is None:
        return None
    marginals = solution.point[shares] * odds_each * _on_shorter_paths(graph, solution.value)
    paths = _paths(graph, traveller, solution.duals[:-1])
    return (_with_marginals(marginals, budget), paths) if paths else None


def _on_shorter_paths(graph: Graph, length: float) -> Floats:
    """1 for each edge that could lie on a path shorter than ``length``, and 0 for the others."""
    before, after = graph.distances(graph.lengths), graph.distances_to_target()
    through = before[graph.tails] + graph.lengths[graph.edges] + after[graph.heads]
    found = np.zeros(len(graph.labels))
    found[graph.edges[through < length]] = 1
    return found


def _with_marginals(marginals: Floats, budget: int) -> Mixture:
    """Systematic sampling. The smallest odds come first, so that the sums keep their digits."""
    edges = np.argsort(marginals, kind="stable")[(marginals <= 0).sum() :]
    ends = np.maximum(marginals[edges], _LEAST_ODDS).cumsum()
    breaks = np.unique(np.concatenate([[0.0, 1.0], ends % 1]))
    rows = np.zeros((len(breaks) - 1, len(marginals)), dtype=np.int64)
    for row, offset in zip(rows, (breaks[:-1] + breaks[1:]) / 2, strict=True):
        picked = ends.searchsorted(offset + np.arange(budget))
        row[edges[picked[picked < len(edges)]]] = 1
    # Mixture.weighted would drop slivers, and here a sliver may be much of an edge's odds.
    rows, same = np.unique(rows, axis=0, return_inverse=True)
    odds = np.bincount(same.ravel(), np.diff(breaks)).astype(float)
    likeliest = np.argsort(-odds, kind="stable")
    return Mixture(rows[likeliest], odds[likeliest])


def _paths(graph: Graph, traveller: Traveller, flows: Floats) -> Mixture | None:
    """Splits a flow by arc into paths."""
    flows, rows, odds = flows.copy(), list[Row](), list[float]()
    while True:
        arcs, empty_arcs = graph.shortest_by_arc((flows <= _NEGLIGIBLE).astype(float))
        if empty_arcs:
            return Mixture.weighted(np.array(rows), np.array(odds)) if rows else None
        rows.append(traveller.spell(arcs))
        odds.append(flows[arcs].min())
        flows[arcs] -= odds[-1]
