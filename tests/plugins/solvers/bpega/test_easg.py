import numpy as np
import pytest

import stackga
from stackga.testing import check_solver
from stackga_bpega.rivals.easg import Easg, changed, crossed
from support.mixtures import Tables, plain_value, random_tables, secured


class Counted(Tables):
    pairs = 0

    def payoffs(self, leader_rows, follower_rows):
        self.pairs += len(leader_rows) * len(follower_rows)
        return super().payoffs(leader_rows, follower_rows)


def test_it_passes_the_conformance_checks():
    assert check_solver(Easg(max_evaluations=300, population=6, patience=3))


@pytest.mark.parametrize("budget", [1, 2, 7, 100, 5000])
def test_it_keeps_to_its_budget_and_reports_what_its_mixture_secures(budget):
    game = Counted(*random_tables(0))
    result = Easg(max_evaluations=budget, population=10, patience=5).solve(game)
    audit = result.details["audit"]
    assert result.evaluations <= budget
    assert game.pairs <= budget + audit["evaluations"] + 16  # A few check for noise.
    assert (result.status, audit["state"]) == ("heuristic", "proven")
    assert result.bounds[0] == result.leader.utility == pytest.approx(secured(game, result))


def test_it_gains_much_of_what_randomising_offers_and_needs_its_crossover():
    table = np.diag([3.0, 4, 5])
    game, value = Tables(table, -table), plain_value(table, -table)
    assert 0.85 * value < Easg(patience=30).solve(game).leader.utility <= value
    assert Easg(patience=30, crossover_rate=0).solve(game).leader.utility == 0


def test_crossover_keeps_the_likeliest_member_and_drops_unlikely_ones_more_often():
    rng = np.random.default_rng(0)
    children = [crossed({0: 0.9, 1: 0.1}, {0: 0.4, 2: 0.6}, rng) for _ in range(500)]
    assert all(sum(child.values()) == pytest.approx(1) for child in children)
    kept = [sum(member in child for child in children) for member in range(3)]
    assert kept[0] == 500 > kept[2] > 2 * kept[1] > 0
    assert pytest.approx({0: 0.65, 1: 0.05, 2: 0.3}) in children


@pytest.mark.parametrize(
    "player",
    [
        stackga.BudgetPlayer(range(9), 2, 1 / 3),
        stackga.PermutationPlayer([*"abcdef"]),
        stackga.WalkPlayer([(n, (n + 1) % 6) for n in range(6)], starts=[0], steps=5),
    ],
)
def test_mutants_are_feasible_and_mostly_new(player):
    rng = np.random.default_rng(0)
    mutants = changed(player, rows := player.sample(rng, 100), rng)
    assert player.feasible(mutants).all()
    assert (mutants != rows).any(axis=1).mean() > 0.6


def test_a_quantal_attacker_is_refused():
    stakes = {"defender_covered": 1, "defender_uncovered": -1}
    stakes |= {"attacker_covered": -1, "attacker_uncovered": 1}
    attacker = {"model": "quantal", "rationality": 1}
    targets = [{"target": name, **stakes} for name in "ab"]
    with pytest.raises(stackga.InputError, match="Use solver 'sse'"):
        Easg().solve(stackga.make_game("security", targets=targets, resources=1, attacker=attacker))
