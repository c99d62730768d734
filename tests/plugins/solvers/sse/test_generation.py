import json
import signal
from pathlib import Path

import numpy as np
import pytest

import stackga
from stackga.abilities import Proposal
from stackga.mixing import generation
from stackga.testing import check_solver
from stackga_sse import strategies
from support import mixtures
from support.mixtures import Tables, TablesWithOracle, plain_value, random_tables, secured

REFERENCE = json.loads((Path(mixtures.__file__).with_name("data") / "mixed.json").read_text())
QUICK = ("schedules-12", "quantal-10", "suqr-10", "patrol-16-4")


def solve(game, observer=None, **options):
    return stackga.make_solver("sse", **options).solve(game, observer=observer)


def unlisted(monkeypatch):
    monkeypatch.setattr(strategies, "MOST_PAIRS", 0)


@pytest.mark.parametrize(
    "entry",
    [
        pytest.param(each, id=each["name"], marks=() if each["name"] in QUICK else pytest.mark.slow)
        for each in REFERENCE
    ],
)
def test_the_reference_games_are_proven(entry):
    options = dict(entry["game"])
    result = solve(stackga.make_game(options.pop("name"), **options))
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(entry["leader_utility"], abs=1e-8)


@pytest.mark.parametrize(
    "seeds", [range(5), pytest.param(range(5, 50), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_every_oracle_gives_the_value_of_the_plain_programs(seeds, monkeypatch):
    for seed in seeds:
        tables = np.array(random_tables(seed))
        value, whole = plain_value(*tables), solve(Tables(*tables))
        assert (whole.status, whole.leader.utility) == ("optimal", pytest.approx(value, abs=1e-7))
        with monkeypatch.context() as patch:
            unlisted(patch)
            for kind, oracle in ((Tables, "enumeration"), (TablesWithOracle, "game")):
                result = solve(game := kind(*tables))
                assert (result.status, result.details["sse"]["oracle"]) == ("optimal", oracle)
                assert result.leader.utility == pytest.approx(value, abs=1e-7)
                assert secured(game, result) == pytest.approx(value, abs=1e-7)


@pytest.mark.parametrize("scales", [(1e6, 1e-3), (1e-3, 1e6), (1e9, 1e9)])
def test_the_answer_does_not_depend_on_either_players_units(scales):
    leader, follower = random_tables(3)
    result = solve(TablesWithOracle(leader * scales[0], follower * scales[1]))
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(plain_value(leader, follower) * scales[0])


def test_a_reply_that_is_best_only_in_an_exact_tie_is_drawn():
    for first in range(3):
        tables = np.roll([[[0, 0], [0, 0], [0, 1]], [[1, 0], [2, 0], [0, 0]]], first, axis=1)
        result = solve(TablesWithOracle(*tables))
        assert (result.status, result.leader.utility) == ("optimal", 1)


def test_forgetting_strategies_to_save_memory_changes_nothing(monkeypatch):
    monkeypatch.setattr(generation, "_MOST_HELD_PAIRS", 0)
    for seed in (3, 5):
        result = solve(TablesWithOracle(*(tables := np.array(random_tables(seed)))))
        assert result.status == "optimal"
        assert result.leader.utility == pytest.approx(plain_value(*tables))


def test_an_oracle_with_a_loose_ceiling_gives_bounds_and_no_proof():
    class Loose(TablesWithOracle):
        def weighted_oracle(self, *query):
            found = super().weighted_oracle(*query)
            return Proposal(found.row, found.ceiling + 0.01, complete=False)

    tables = random_tables(0)
    with pytest.warns(stackga.StackgaWarning, match="before its proof"):
        result = solve(Loose(*tables))
    assert result.status == "bounded"
    assert result.bounds[0] - 1e-9 <= plain_value(*tables) < result.bounds[1]


@pytest.mark.parametrize("calls", [1, 10, 40, 70])
def test_an_interrupt_keeps_the_mixture_and_true_bounds(calls):
    class Interrupted(TablesWithOracle):
        left = calls

        def weighted_oracle(self, *query):
            self.left -= 1
            if not self.left:
                signal.raise_signal(signal.SIGINT)
            return super().weighted_oracle(*query)

    game = Interrupted(*(tables := random_tables(0)))
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(game)
    result, value = caught.value.result, plain_value(*tables)
    assert result.interrupted
    assert result.bounds[0] == pytest.approx(secured(game, result))
    assert result.bounds[1] is None or result.bounds[1] >= value - 1e-9


def test_with_no_time_it_claims_nothing():
    game = TablesWithOracle(*random_tables(0))
    with pytest.warns(stackga.StackgaWarning, match="time limit"):
        result = solve(game, time_limit=1e-9)
    assert (result.status, result.bounds) == ("heuristic", (None, None))


def test_a_follower_that_cannot_be_listed_is_refused():
    game = TablesWithOracle([[0]], [[1]])
    game.follower = stackga.BudgetPlayer(range(60))
    with pytest.raises(
        stackga.InputError, match=r"follower has 1.153e\+18 strategies.*bpega_mixed"
    ):
        solve(game)


def test_it_passes_the_conformance_checks(monkeypatch):
    unlisted(monkeypatch)
    games = [kind(*random_tables(3, most=8)) for kind in (Tables, TablesWithOracle)]
    assert {each.state for each in check_solver(stackga.make_solver("sse"), games)} == {"passed"}


def test_a_start_at_which_all_strategies_tie_does_not_end_the_search():
    pairs = [(0, 1), (0, 3), (0, 4), (1, 2), (1, 4), (2, 3), (2, 4), (3, 4)]
    caught = [(0, -20), (0, -20), (10, -1), (0, 0), (1000, -1)]
    nodes = [
        {"node": f"n{i}", "defender_caught": defender, "attacker_caught": attacker}
        for i, (defender, attacker) in enumerate(caught)
    ]
    nodes[0].update(defender_attacked=-2, attacker_attacked=20)
    edges = [[f"n{a}", f"n{b}"] for a, b in pairs]
    game = stackga.make_game(
        "patrol", edges=edges, nodes=nodes, guards=["n0"], entries=["n0"], steps=2
    )
    for seed in range(20):
        result = stackga.make_solver("sse").solve(game, seed)
        assert (result.status, result.leader.utility) == ("optimal", pytest.approx(655.0491803))


@pytest.mark.parametrize(
    "seeds",
    [(185, 285), pytest.param(range(1, 600, 4), marks=pytest.mark.slow)],
    ids=["few", "many"],
)
def test_tied_payoffs_of_uneven_size_give_the_value_of_the_plain_programs(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        tables = rng.choice([0, 0, 0, 1, -1, 2, -20, 1e3, -1e3], (2, *rng.integers(2, 9, 2)))
        result = stackga.make_solver("sse").solve(TablesWithOracle(*tables), seed)
        assert result.status == "optimal"
        assert result.leader.utility == pytest.approx(plain_value(*tables), abs=1e-6)
