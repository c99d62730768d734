"""Delays that are infinite, or that dwarf the lengths."""

import math

import networkx as nx
import numpy as np
import pytest

import stackga
from stackga.abilities import Stop
from stackga.testing import check_game


def game_of(edges, target="z", **options):
    graph = nx.MultiDiGraph([(a, b, {"length": n, "delay": delay}) for a, b, n, delay in edges])
    return stackga.make_game("path_interdiction", graph=graph, source="a", target=target, **options)


def three_roads(closed, **options):
    return game_of([("a", "z", 5, closed), ("a", "z", 4, 3), ("a", "z", 6, closed)], **options)


@pytest.mark.parametrize("closed", [1e6, 1e9, 1e12, 1e100, math.inf])
def test_a_mixture_closes_roads_with_tiny_odds(closed):
    result = stackga.make_solver("double_oracle").solve(three_roads(closed))
    # All three roads come to the same length, and the odds that this takes add up to 1.
    right = (1 + 4 / 3 + 11 / closed) / (1 / 3 + 2 / closed)
    assert result.status == "optimal"
    assert result.bounds == pytest.approx((right, right), rel=1e-9)


@pytest.mark.parametrize("solver", ["exact", "cbbi", "bpega_archive", "bpega_plus"])
def test_pure_solvers_take_an_infinite_delay(solver):
    game = three_roads(math.inf, interdictions=2)
    result = stackga.make_solver(solver).solve(game)
    assert (result.leader.strategy, result.leader.utility) == ({"a->z": 1, "a->z (2)": 1}, 6)
    assert game.report(result)[0].rows[0] == ["a->z", "5", "inf", "no"]


def test_the_papers_ga_does_as_with_a_long_delay():
    games = (three_roads(closed, interdictions=2) for closed in (100, math.inf))
    long, infinite = (stackga.make_solver("bpega").solve(game, seed=1) for game in games)
    assert long.leader.utility == infinite.leader.utility == 6


def test_it_conforms():
    check_game(three_roads(math.inf, interdictions=2))


@pytest.mark.parametrize("spelling", [math.inf, "inf", "Infinity"])
def test_an_infinite_value_is_named_and_never_shown_as_a_number(spelling):
    edges = [("a", "b", 1, None), ("b", "z", 1, None), ("a", "z", 7, None)]
    game = game_of(edges, delay=spelling)
    assert game.spec()["delay"] == "inf"
    assert stackga.make_solver("exact").solve(game).leader.utility == 7
    with pytest.raises(stackga.InputError, match="In mixed strategies this game's value is inf"):
        stackga.make_solver("double_oracle").solve(game)
    with pytest.raises(stackga.InputError, match=r"interdicting a->b, a->z, so .* below 2"):
        game_of(edges, delay=spelling, interdictions=2)


@pytest.mark.parametrize(
    "seeds", [range(30), pytest.param(range(30, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_the_suggested_equilibrium_holds_against_every_pure_strategy(seeds):
    for seed in seeds:
        rng, huge = np.random.default_rng(seed), [10.0 ** (6 + seed % 10), 1e12, math.inf]
        edges = [("a", 1, 5, 3), (1, 2, 4, rng.choice([2, huge[0]])), (2, "z", 6, 0.5)]
        for a, b in rng.choice(np.array(["a", 1, 2, 3, "z"], dtype=object), size=(8, 2)):
            edges.append((a, b, rng.random() * 9, rng.choice([0, 1, 6.5, *huge])))
        game = game_of([*edges, ("a", "z", 20, huge[0])], interdictions=1 + seed % 3)
        defence, attack = game.suggested_equilibrium(Stop())
        assert game.leader.feasible(defence.rows).all()
        leaders, paths = (np.vstack(list(p.strategies())) for p in (game.leader, game.follower))
        floor = (defence.odds @ game.payoffs(defence.rows, paths)[0]).min()
        ceiling = (game.payoffs(leaders, attack.rows)[0] @ attack.odds).max()
        assert floor == pytest.approx(ceiling, rel=1e-9), seed
