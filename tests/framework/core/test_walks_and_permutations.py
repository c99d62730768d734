import itertools
import pickle

import networkx as nx
import numpy as np
import pytest

from stackga import InputError, Mixture, PermutationPlayer, WalkPlayer

RING = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "e")]
ONE_WAY = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "dead"), ("b", "a"), ("c", "b"), ("a", "c")]
PLAYERS = {
    "one walker": WalkPlayer(RING, 4, starts=["b"]),
    "two walkers": WalkPlayer(RING, 2, starts=["e", "c"], walker="guard"),
    "entries": WalkPlayer(RING, 3, entries=["e", "c", "e"]),
    "dead ends": WalkPlayer(ONE_WAY, 5, entries=["a", "dead"], directed=True, stay=False),
    "permutation": PermutationPlayer(["v", "w", "x", "y", "z"]),
}
every_player = pytest.mark.parametrize("player", PLAYERS.values(), ids=PLAYERS)


def every_row(player):
    return np.array(list(itertools.product(*map(range, player.levels))))


def listed(player, batch=None):
    return np.vstack(list(player.strategies(batch)))


def test_the_walks_are_those_of_the_graph():
    player, graph = PLAYERS["entries"], nx.Graph(RING)
    walks = {
        walk
        for walk in itertools.product("abcde", repeat=4)
        if walk[0] in "ec" and all(u == v or v in graph[u] for u, v in itertools.pairwise(walk))
    }
    assert {tuple(player.walks(row)[0]) for row in listed(player)} == walks


@every_player
def test_listing_counting_and_feasibility_agree(player):
    rows = every_row(player)
    assert np.array_equal(listed(player, 7), rows[player.feasible(rows)])
    assert max(map(len, player.strategies(7))) <= 7
    assert player.count() == len(listed(player))
    assert not player.feasible(listed(player) + player.levels).any()
    assert not player.feasible(listed(player) - player.levels).any()


@every_player
def test_sampling_is_uniform(player):
    drawn = player.sample(np.random.default_rng(0), 200 * int(player.count()))
    rows, counts = np.unique(drawn, axis=0, return_counts=True)
    assert np.array_equal(rows, listed(player))
    assert 140 < counts.min() <= counts.max() < 260


@every_player
def test_repair_mends_every_row_and_leaves_strategies_alone(player):
    rows = every_row(player)[::7]
    before, repaired = rows.copy(), player.repaired(rows, np.random.default_rng(0))
    assert player.feasible(repaired).all()
    assert np.array_equal((repaired == before).all(axis=1), player.feasible(before))
    assert np.array_equal(rows, before)


@every_player
def test_neighbours_differ_are_feasible_and_reach_every_strategy(player):
    rng, rows = np.random.default_rng(0), np.tile(listed(player)[0], (200, 1))
    seen = set()
    for _ in range(25):
        before, rows = rows, player.random_neighbours(rows, rng)
        assert player.feasible(rows).all()
        assert (rows != before).any(axis=1).all()
        seen.update(map(tuple, rows.tolist()))
    assert len(seen) == player.count()


@pytest.mark.parametrize("name", ["one walker", "two walkers", "entries", "dead ends"])
def test_the_operators_of_walks_make_new_walks(name):
    player, rng = PLAYERS[name], np.random.default_rng(0)
    parents = player.sample(rng, 200)
    couples = parents.reshape(100, 2, -1).tolist()
    crossed = np.vstack([player.splice(*couple, rng) for couple in couples])
    mutated = np.vstack([player.reroute(row, 0.3, rng) for row in parents.tolist()])
    for children in (crossed, mutated):
        assert player.feasible(children).all()
        assert (children != parents).any(axis=1).mean() > 0.1


@every_player
def test_a_description_can_be_read_back(player):
    copy = pickle.loads(pickle.dumps(player))
    assert all(np.array_equal(copy.row(player.describe(row)), row) for row in listed(player))


def test_a_mixture_gives_the_chance_of_each_node():
    player = WalkPlayer([(2, 4), (4, 6)], 1, starts=[4])
    mixture = Mixture(np.array([[1, 0], [1, 2]]), np.array([0.75, 0.25]))
    assert mixture.marginals(player) == {"step 0: 4": 1, "step 1: 2": 0.75, "step 1: 6": 0.25}


def test_a_networkx_graph_brings_its_nodes_and_direction():
    graph = nx.DiGraph([((0, 0), (0, 1))])
    graph.add_node("island")
    player = WalkPlayer(graph, 1, starts=[(0, 1), "island"])
    assert [player.walks(row) for row in listed(player)] == [[["(0, 1)"] * 2, ["island"] * 2]]
    assert WalkPlayer(nx.MultiGraph([(1, 2), (1, 2)]), 1, starts=[2]).count() == 2


def test_huge_players_are_counted_and_sampled():
    for player in (WalkPlayer(RING, 2000, starts=["a"]), PermutationPlayer(range(400))):
        assert player.count() == 1e300
        assert player.feasible(player.sample(np.random.default_rng(0), 2)).all()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: WalkPlayer(RING, 2, starts=["f"]), "Unknown node 'f' in starts"),
        (lambda: WalkPlayer(RING, 2, starts="ab"), "starts must be a list"),
        (lambda: WalkPlayer(RING, 2, entries=[]), "at least one node"),
        (lambda: WalkPlayer(RING, 2), "either starts or entries"),
        (lambda: WalkPlayer(RING, 0, starts=["a"]), "1 or more"),
        (lambda: WalkPlayer([("a", "b", 3)], 1, starts=["a"]), "two nodes"),
        (lambda: WalkPlayer(RING, 1, starts=["a"], nodes=["a", "b"]), "'c' in the edge b-c"),
        (lambda: WalkPlayer(ONE_WAY, 1, starts=["dead"], directed=True, stay=False), "No walk"),
        (lambda: PermutationPlayer([1, "1"]), "'1' is listed twice"),
        (lambda: PermutationPlayer(5), "a list of items"),
        (lambda: PermutationPlayer([7]).row({"position 1: 7": 0.5}), "one sure pick"),
        (lambda: PermutationPlayer([7, 8]).row({"position 1: 7": 1}), "no pick for 'position 2'"),
        (
            lambda: WalkPlayer(RING, 1, starts=["a"]).row({"step 0: a": 1, "step 1: c": 1}),
            "'a, c' is not a walk",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
