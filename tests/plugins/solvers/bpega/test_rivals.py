import numpy as np
import pytest

from stackga import BudgetPlayer, ChoicePlayer, FunctionGame, Game, Observer
from stackga.testing import check_solver
from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.nested_ga import NestedGa
from stackga_bpega.rivals.pdcoea import Pdcoea, dominates
from stackga_bpega.rivals.random_search import RandomSearch
from support.games import TableGame, brute_equilibrium

RIVALS = [Pdcoea, NestedGa, RandomSearch]


class Ones(Game):
    """Each player wants its own bits on; the best that the leader can get is 0."""

    zero_sum = True

    def __init__(self):
        self.leader, self.follower = BudgetPlayer(range(20)), BudgetPlayer(range(10))
        self.pairs = 0

    def payoffs(self, leader_rows, follower_rows):
        self.pairs += len(leader_rows) * len(follower_rows)
        paid = leader_rows.sum(axis=1)[:, None] - follower_rows.sum(axis=1) - 10.0
        return paid, -paid


@pytest.mark.parametrize("rival", RIVALS)
def test_it_passes_the_conformance_checks(rival):
    assert check_solver(rival(max_evaluations=300))


@pytest.mark.parametrize("budget", [1, 2, 7, 100, 1500])
@pytest.mark.parametrize("rival", RIVALS)
def test_it_keeps_to_its_budget_and_tells_its_answer(rival, budget):
    class Last(Observer):
        def on_incumbent(self, evaluations, leader_row):
            self.row = leader_row

    game, last = Ones(), Last()
    result = rival(max_evaluations=budget).solve(game, 1, last)
    assert game.pairs == result.evaluations + result.details["audit"]["evaluations"]
    assert 0.85 * budget * (budget >= 1500) <= result.evaluations <= budget
    assert game.leader.describe(last.row) == result.leader.strategy
    assert result.leader.utility == last.row.sum() - 20


@pytest.mark.parametrize("rival", [Pdcoea, NestedGa])
def test_evolution_climbs_where_random_search_cannot(rival):
    def mean(solver):
        return np.mean([solver.solve(Ones(), seed).leader.utility for seed in range(2)])

    assert mean(rival(max_evaluations=5000)) >= mean(RandomSearch(max_evaluations=5000)) + 2


@pytest.mark.parametrize("rival", [NestedGa, RandomSearch])
def test_a_small_general_sum_game_is_solved(rival):
    for game in map(TableGame, range(4)):
        assert rival().solve(game).leader.utility == brute_equilibrium(game)[2]


def test_dominance_is_lehres_in_a_zero_sum_game():
    g = np.random.default_rng(0).integers(4, size=(4, 4))
    players = ChoicePlayer(range(4)), ChoicePlayer(range(4))
    memory = ResponseMemory(FunctionGame(lambda x, y: g[x[0], y[0]], *players, zero_sum=True), None)
    for side in (memory.leaders, memory.followers):
        side.enter(np.arange(4)[:, None])
    x1, y1, x2, y2 = np.indices((4, 4, 4, 4)).reshape(4, -1)
    lehre = (g[x1, y2] >= g[x1, y1]) & (g[x1, y1] >= g[x2, y1])
    assert dominates(memory, x1, y1, x2, y2) == lehre.tolist()
