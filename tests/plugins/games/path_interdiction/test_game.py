import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pytest

import stackga
from stackga.abilities import Stop
from stackga.testing import check_game

ROADS = "from,to,length,delay\na,b,1,5\nb,z,1,1\na,c,2,1\nc,z,2,4\na,z,7,1\n"


@pytest.fixture
def game_of(tmp_path):
    def make(text=ROADS, **options):
        (tmp_path / "roads.csv").write_text(text, encoding="utf-8")
        options = {"source": "a", "target": "z", **options}
        return stackga.make_game("path_interdiction", file=tmp_path / "roads.csv", **options)

    return make


def random_game(seed):
    """With loops, parallel edges, zeros, ties, and numbers of every size."""
    rng = np.random.default_rng(seed)
    graph = nx.MultiDiGraph() if seed % 2 else nx.MultiGraph()
    sizes = [[0, 1, 2], range(10), [0.1, 0.2, 0.3], rng.random(9), [0, 1e-12, 1e-3, 1, 1e15]]
    numbers = np.array(sizes[seed % 5], dtype=float)
    for a, b in rng.permutation([(0, 1), (1, 2), (2, 4), *rng.integers(5, size=(7, 2))]).tolist():
        graph.add_edge(a, b, length=rng.choice(numbers), delay=rng.choice(numbers))
    return stackga.make_game(
        "path_interdiction", graph=graph, source=0, target=4, interdictions=int(rng.integers(4))
    )


def grid_game(side, interdictions):
    rng, graph = np.random.default_rng(side), nx.grid_2d_graph(side, side)
    for *_, edge in graph.edges(data=True):
        edge["length"], edge["delay"] = rng.integers(1, 11, 2)
    ends = {"source": (0, 0), "target": (side - 1, side - 1)}
    return stackga.make_game("path_interdiction", graph=graph, interdictions=interdictions, **ends)


def by_networkx(game):
    """The value and the fewest interdictions that reach it."""
    graph, found = game.options.graph, []
    for size in range(game.options.interdictions + 1):
        for chosen in itertools.combinations(graph.edges(keys=True), size):
            for *edge, data in graph.edges(keys=True, data=True):
                data["now"] = data["length"] + data["delay"] * (tuple(edge) in chosen)
            found.append((nx.dijkstra_path_length(graph, 0, 4, "now"), size))
    best = max(found)[0]
    return best, min(size for length, size in found if length >= best - 1e-9)


@pytest.mark.parametrize(
    "seeds", [range(25), pytest.param(range(25, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_the_master_agrees_with_networkx(seeds):
    for seed in seeds:
        game = random_game(seed)
        length, fewest = by_networkx(game)
        result = stackga.make_solver("exact", method="master").solve(game)
        assert result.status == "optimal", seed
        assert abs(result.leader.utility - length) <= 1e-9, seed
        assert len(result.leader.strategy) == fewest, seed


def test_the_follower_has_every_simple_path_and_breaks_ties_by_the_rule():
    for seed in range(40):
        game = random_game(seed)
        paths = np.vstack(list(game.follower.strategies()))
        assert len(paths) == len(list(nx.all_simple_edge_paths(game.options.graph, 0, 4)))
        for row in game.leader.sample(np.random.default_rng(seed), 3):
            lengths = game.payoffs(row[None], paths)[0][0]
            first = paths[np.argmax(lengths <= lengths.min() + 1e-9)]
            assert game.best_response(row, Stop()).row.tolist() == first.tolist(), seed


def test_any_levels_spell_a_path():
    for seed in range(40):
        follower = random_game(seed).follower
        paths = [follower.describe(row) for rows in follower.strategies() for row in rows]
        for row in np.random.default_rng(seed).integers(
            follower.levels, size=(9, *follower.levels.shape)
        ):
            assert follower.describe(row) in paths
    with pytest.raises(stackga.InputError, match="is not a path"):
        follower.row({})


def test_the_oracles_agree_with_enumeration():
    for seed in (0, 1, 2, 3, 5, 6, 7, 8):
        game, rng = random_game(seed), np.random.default_rng(seed)
        leaders, paths = (np.vstack(list(p.strategies())) for p in (game.leader, game.follower))
        lengths = game.payoffs(leaders, paths)[0]
        odds = rng.dirichlet(np.full(len(leaders), 0.1))
        found = game.follower_oracle(leaders, odds, Stop())
        paid = odds @ game.payoffs(leaders, found.row[None])[1][:, 0]
        assert [found.ceiling, paid] == pytest.approx([-(odds @ lengths).min()] * 2)
        odds = rng.dirichlet(np.ones(len(paths)))
        found = game.leader_oracle(paths, odds, Stop())
        paid = game.payoffs(found.row[None], paths)[0][0] @ odds
        assert [found.ceiling, paid] == pytest.approx([(lengths @ odds).max()] * 2)


def test_it_conforms(game_of):
    check_game(game_of(interdictions=2, directed=False))


def test_a_stopped_master_has_a_true_ceiling_and_goes_on():
    game = grid_game(7, 4)
    master = game.master()
    hurried, best = master.best(Stop(work=2)), master.best(Stop())
    assert best.complete and not hurried.complete
    assert game.best_response(hurried.row, Stop()).leader_utility <= best.ceiling <= hurried.ceiling
    assert game.best_response(best.row, Stop()).leader_utility == best.ceiling
    assert best.ceiling == game.master().best(Stop()).ceiling


@pytest.mark.parametrize("solver", ["cbbi", "exact", "auto", "bpega_plus"])
def test_the_solvers_agree(solver):
    game = grid_game(3, 2)
    result = stackga.make_solver(solver).solve(game)
    assert result.leader.utility == game.master().best(Stop()).ceiling


def test_a_workbook_and_a_graph_read_as_the_csv_does(game_of, tmp_path):
    lines, book = [line.split(",") for line in ROADS.split()[1:]], openpyxl.Workbook()
    book.active.append(["Delay (min)", "Remark", "From", "To", "Length (min)"])
    graph = nx.DiGraph()
    for a, b, length, delay in lines:
        book.active.append([int(delay), "paved", a, b, int(length)])
        graph.add_edge(a, b, length=int(length), delay=int(delay))
    book.save(tmp_path / "roads.xlsx")
    for given in (
        {"file": tmp_path / "roads.xlsx"},
        {"file": game_of().options.file},
        {"graph": graph},
    ):
        game = stackga.make_game(
            "path_interdiction", source="a", target="z", interdictions=2, **given
        )
        result = stackga.make_solver("exact").solve(game)
        assert (result.leader.strategy, result.leader.utility) == ({"a->b": 1, "c->z": 1}, 7)


def test_one_delay_can_serve_every_edge(game_of):
    game = game_of("from,to,length\na,z,1\na,z,4\n", delay=2)
    assert game.leader.labels == ("a->z", "a->z (2)")
    assert stackga.make_solver("exact").solve(game).leader.utility == 3


def test_a_street_whose_directions_differ_draws_a_warning(game_of):
    with pytest.warns(stackga.StackgaWarning, match="a to b.*two parallel edges"):
        game = game_of(ROADS + "b,a,2,5\n", directed=False)
    assert {"a--b", "b--a"} <= set(game.leader.labels)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ROADS, {"source": "A"}, "game.source: roads.csv has no node 'A'. Did you mean 'a'"),
        (ROADS, {"target": "a"}, "'a' is the source too"),
        (ROADS + "x,y,1,1\n", {"target": "y"}, r"from 'a' to 'y'.*disconnected.*5 nodes\.$"),
        (ROADS, {"source": "z", "target": "a"}, "set 'directed: false'"),
        (ROADS.replace("7", "-7"), {}, "line 6, column 'length': '-7' is negative"),
        (ROADS.replace(",5", ",-5"), {}, "line 2, column 'delay': '-5' is negative"),
        (ROADS.replace(",5", ","), {}, "line 2, column 'delay'.*needs a number"),
        (ROADS.replace("delay", "cost"), {}, "no column 'delay'"),
        (ROADS.replace("7", "1e200"), {}, "over the limit"),
        (ROADS, {"graph": nx.Graph()}, "either in 'file' or"),
    ],
)
def test_faults_in_a_file_are_named(game_of, text, options, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(text, **options)


@pytest.mark.parametrize(
    ("attributes", "options", "message"),
    [
        ({"weight": 1, "delay": 1}, {}, "from 0 to 1 has no 'length'"),
        ({"length": -1, "delay": 1}, {}, "negative length"),
        ({"length": 1, "delay": float("nan")}, {}, "not a finite number"),
        ({"length": 1, "delay": 1}, {"directed": True}, "the graph is undirected"),
        ({}, {"graph": "roads.csv"}, "goes in 'file'"),
    ],
)
def test_faults_in_a_graph_are_named(attributes, options, message):
    options = {"graph": nx.Graph([(0, 1, attributes)]), **options}
    with pytest.raises(stackga.InputError, match=message):
        stackga.make_game("path_interdiction", source=0, target=1, **options)


def test_the_report_and_map_name_the_edges(game_of):
    game = game_of(ROADS.replace("c,z", "z,c"), directed=False)
    result = stackga.make_solver("exact").solve(game)
    (section,) = game.report(result.with_details(game.analyse(result, 0)))
    assert section.rows == [["a--b", "1", "5", "no"]]
    assert section.lines == [
        "The follower's path is a -> c -> z.",
        "Its length is 4; with no interdiction the shortest is 2.",
    ]
    (chart,) = game.charts(result)
    assert (chart.leader_edges, chart.follower_edges) == ({"a--b": 1}, {"a--c": 1, "z--c": 1})
    mixed = replace(result, leader=replace(result.leader, strategy={"a--b": 0.25}))
    assert game.report(mixed)[0].rows[0][-1] == "25.0%"
    assert game.fingerprint() != game_of(directed=False).fingerprint()
