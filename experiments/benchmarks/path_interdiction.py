"""Shortest-path interdiction across square grids: exact beside the plain MILP in HiGHS.

The plain MILP is the dual of the shortest-path program, with a 0-1 variable for each edge. Lengths
are whole and random, from 1 to 10.
"""

from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import stackga
from experiments.benchmarks.common import print_table, print_target, timed
from stackga_path_interdiction.game import PathInterdictionGame

DELAYS = {"1 to 10": (1, 10), "5 to 30": (5, 30), "1000": (1000, 1000)}
SIZES = (10, 5), (20, 5), (10, 8)
SECONDS = 10
SEEDS = range(5)


def grid_game(side: int, cuts: int, directed: bool, delays: str) -> PathInterdictionGame:
    """A directed grid's edges lead right and down."""
    rng, graph = np.random.default_rng(0), nx.grid_2d_graph(side, side)
    graph = nx.DiGraph(list(graph.edges)) if directed else graph
    for *_, edge in graph.edges(data=True):
        edge["length"] = rng.integers(1, 11)
        edge["delay"] = rng.integers(*DELAYS[delays], endpoint=True)
    corner = side - 1, side - 1
    return PathInterdictionGame(graph=graph, source=(0, 0), target=corner, interdictions=cuts)


def plain(game: PathInterdictionGame) -> str:
    graph = game.graph
    nodes, edges = (sparse.eye_array(len(n), format="csr") for n in (graph.nodes, graph.labels))
    delays = (edges * graph.delays).tocsr()[graph.edges]
    rows = sparse.block_array(
        [
            [nodes[graph.heads] - nodes[graph.tails], -delays],
            [None, np.ones((1, len(graph.labels)))],
        ]
    )
    limits = np.append(graph.lengths[graph.edges], game.options.interdictions)
    is_edge = np.repeat([0, 1], [len(graph.nodes), len(graph.labels)])
    costs = np.zeros(len(is_edge))
    costs[[graph.source, graph.target]] = 1, -1
    solve = partial(
        milp,
        costs,
        constraints=LinearConstraint(rows, ub=limits),
        integrality=is_edge,
        bounds=(0, np.where(is_edge, 1, np.inf)),
        options={"time_limit": SECONDS, "mip_rel_gap": 0},
    )
    found, seconds = timed(solve)
    return f"{-found.fun:.0f} in {seconds:.1f} s" if found.status == 0 else "no proof"


def main() -> None:
    exact = stackga.make_solver("exact", time_limit=SECONDS)
    exact.solve(grid_game(3, 1, True, "1000"))  # Compiles.
    cases = [(*SIZES[0], directed, delays) for directed in (True, False) for delays in DELAYS]
    cases += [(*size, directed, "1 to 10") for size in SIZES[1:] for directed in (True, False)]
    results = {case: exact.solve(grid_game(*case)) for case in cases}
    print_table(
        f"The shortest path that remains, with {SECONDS} s each",
        ["Side", "Interdictions", "Directed", "Delays", "exact", "Plain MILP"],
        (
            [
                *case,
                f"{r.leader.utility:.0f} in {r.seconds:.1f} s ({r.status})",
                plain(grid_game(*case)),
            ]
            for case, r in results.items()
        ),
    )
    game, best = grid_game(*cases[0]), results[cases[0]].leader.utility
    print_table(
        f"The GAs on the first row, whose optimum is {best:.0f}",
        ["Solver", "Length by seed"],
        (
            [name, [round(stackga.make_solver(name).solve(game, s).leader.utility) for s in SEEDS]]
            for name in ("bpega", "bpega_plus")
        ),
    )
    wanted = [result for case, result in results.items() if case[:2] == SIZES[0]]
    slowest = max(result.seconds for result in wanted)
    met = slowest <= SECONDS and all(result.status == "optimal" for result in wanted)
    print_target(f"10 x 10 with 5 interdictions proven in {SECONDS} s", f"{slowest:.1f} s", met)


if __name__ == "__main__":
    main()
