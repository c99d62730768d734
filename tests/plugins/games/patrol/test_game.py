"""Reading a site, and what a user sees of an answer."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import stackga
from stackga.output.plots.rendering import render
from stackga.output.plots.storage import dump_charts, load_charts
from support.patrols import played_out
from support.plain_programs import value_by_plain_programs

CAUGHT = {"defender_caught": 1, "attacker_caught": -1}
NODES = [
    {"node": "gate", **CAUGHT},
    {"node": "yard", **CAUGHT},
    {"node": "shed", **CAUGHT, "defender_attacked": -2, "attacker_attacked": 3},
    {"node": "dock", **CAUGHT, "defender_attacked": -5, "attacker_attacked": 4},
    {"node": "post", **CAUGHT},
]
EDGES = [["gate", "yard"], ["yard", "shed"], ["yard", "dock"], ["shed", "post"], ["dock", "post"]]
YARD = {"edges": EDGES, "nodes": NODES, "guards": ["post"], "entries": ["gate"], "steps": 3}


def yard(**options):
    return stackga.make_game("patrol", **{**YARD, **options})


def graph_of(kind):
    graph = kind()
    graph.add_nodes_from((line["node"], line) for line in NODES)
    graph.add_edges_from(EDGES)
    return graph


def test_lists_files_frames_and_graphs_give_the_same_game(tmp_path):
    edges, nodes = pd.DataFrame(EDGES, columns=["from", "to"]), pd.DataFrame(NODES)
    edges.to_csv(tmp_path / "edges.csv", index=False)
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    games = [
        yard(),
        yard(edges=edges, nodes=nodes),
        yard(edges=tmp_path / "edges.csv", nodes=str(tmp_path / "nodes.csv")),
        yard(edges=graph_of(nx.Graph), nodes=None),
        yard(edges=graph_of(nx.DiGraph), directed=False),
    ]
    assert len({game.fingerprint() for game in games}) == 1
    one_way = yard(edges=graph_of(nx.DiGraph))
    assert one_way.fingerprint() == yard(directed=True).fingerprint() != yard().fingerprint()
    assert one_way.leader.count() == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"guards": ["posts"]}, "game.guards: .* no node 'posts'. Did you mean 'post'"),
        ({"entries": ["roof"]}, "game.entries: .* no node 'roof'"),
        ({"edges": [*EDGES, ["dock", "sea"]]}, "game.edges: game.nodes has no node 'sea'"),
        ({"nodes": [*NODES, NODES[0]]}, "more than one line for the node 'gate'"),
        ({"nodes": [{"node": line["node"], **CAUGHT} for line in NODES]}, "no node is a target"),
        ({"nodes": [{**NODES[0], "attacker_attacked": 1}]}, "the target 'gate' needs both"),
        ({"nodes": None}, "game.nodes: this key is required"),
        ({"edges": nx.Graph(EDGES), "nodes": None}, "node 'gate' has faulty payoffs"),
        ({"steps": 1}, "No target is in reach: the nearest, 'shed', is 2 steps"),
        ({"edges": EDGES[:1]}, "No target is in reach: no edges lead"),
        ({"guards": []}, "game.guards"),
    ],
)
def test_a_faulty_site_is_refused_by_name(options, message):
    with pytest.raises(stackga.InputError, match=message):
        yard(**options)


def test_a_target_with_half_its_payoffs_is_refused_in_a_file(tmp_path):
    pd.DataFrame(NODES).replace(4, np.nan).to_csv(tmp_path / "nodes.csv", index=False)
    with pytest.raises(stackga.InputError, match="line 5, column 'attacker_attacked'"):
        yard(nodes=tmp_path / "nodes.csv")


def test_sse_refuses_walks_that_are_too_many_to_list():
    with pytest.raises(stackga.InputError, match=r"too many to list.*game\.steps"):
        stackga.make_solver("sse").solve(stackga.make_game("random_patrol", rows=6, steps=40))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_equilibrium_is_that_of_plain_linear_programs(seed):
    game, _, _, *tables = played_out(seed)
    result = stackga.make_solver().solve(game)
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(value_by_plain_programs(*tables), abs=1e-7)


def test_the_endings_add_up_to_the_utility_and_the_map_can_be_stored():
    game = yard()
    result = stackga.make_solver().solve(game)
    lines = {line["node"]: line for line in NODES}
    keys = {"caught": "defender_caught", "attacks": "defender_attacked"}
    endings = game.analyse(result, 0)["endings"]
    paid = sum(each["probability"] * lines[each["node"]][keys[each["ending"]]] for each in endings)
    assert paid == pytest.approx(result.leader.utility)
    (chart,) = load_charts(dump_charts(game.charts(result)))
    assert list(chart.leader) == ["Start", "Step 1", "Step 2", "Step 3"]
    for node, chance in chart.leader["Step 2"].items():
        assert chance == pytest.approx(result.leader.strategy[f"step 2: {node}"])
    assert b"Step 3" in render(chart, "svg")


def test_a_roster_follows_the_odds_and_is_secret_without_a_seed():
    game = yard()
    result = stackga.make_solver().solve(game)
    days = pd.DataFrame(stackga.draw_roster(result, 4000, seed=1, game=game).lines)
    for node, share in days["step 2"].value_counts(normalize=True).items():
        assert share == pytest.approx(result.leader.strategy[f"step 2: {node}"], abs=0.03)
    assert stackga.draw_roster(result, 99, 5) == stackga.draw_roster(result, 99, 5)
    assert stackga.draw_roster(result, 99) != stackga.draw_roster(result, 99)


def test_a_seed_always_gives_the_same_game():
    assert stackga.make_game("random_patrol", seed=3).fingerprint() == "49836fa97423a6ef"


@pytest.mark.parametrize(
    "solver", ["sse", "double_oracle", "bpega_mixed", "easg", "exact", "bpega"]
)
def test_every_kind_of_solver_gets_the_report_of_a_zero_sum_patrol(solver):
    nodes = pd.DataFrame(NODES).assign(attacker_attacked=lambda lines: -lines.defender_attacked)
    game, budget = (
        yard(nodes=nodes),
        {"max_evaluations": 2000} if solver in ("bpega_mixed", "easg") else {},
    )
    result = stackga.make_solver(solver, **budget).solve(game)
    assert game.zero_sum
    patrols, *_, reply = game.report(result)
    assert sum(float(row[3][:-1]) / 100 * float(row[4]) for row in reply.rows) == pytest.approx(
        result.leader.utility, abs=1e-3
    )
    assert ("pure strategy" in "".join(patrols.lines)) == (solver in ("exact", "bpega"))
