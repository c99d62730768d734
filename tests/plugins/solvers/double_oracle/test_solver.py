import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

from stackga import BudgetPlayer, ChoicePlayer, Game, InputError, Mixture, StackgaWarning, make_game
from stackga.abilities import Proposal
from stackga.testing import check_solver
from stackga_double_oracle.solver import DoubleOracle
from support.games import TableGame, feasible_rows
from support.mixtures import Tables


def full_lp(game):
    """The value, from SciPy and the whole table."""
    table = game.payoffs(feasible_rows(game.leader), feasible_rows(game.follower))[0]
    rows, columns = table.shape
    return -linprog(
        [-1] + [0] * rows,
        np.column_stack([np.ones(columns), -table.T]),
        np.zeros(columns),
        [[0] + [1] * rows],
        [1],
        [(None, None)] + [(0, None)] * rows,
    ).fun


def secured(game, result):
    support = result.details["support"]
    rows = np.array([game.leader.row(entry["strategy"]) for entry in support])
    assert game.leader.feasible(rows).all()
    odds = np.array([entry["probability"] for entry in support])
    return (odds @ game.payoffs(rows, feasible_rows(game.follower))[0]).min()


class Patrol(Game):
    """Guards and raids on seven sites; a raid on an unguarded site takes its worth."""

    zero_sum = True

    def __init__(self):
        self.leader, self.follower = (
            BudgetPlayer(range(7), 2, 1 / 3),
            BudgetPlayer(range(7), 2, 0.5),
        )

    def payoffs(self, leader_rows, follower_rows):
        loot = ((1 - leader_rows) * [9, 8, 7, 5, 4, 2, 1.0]) @ follower_rows.T
        return -loot, loot


class Table(Game):
    zero_sum = True

    def __init__(self, table):
        self.table = np.array(table, dtype=float)
        self.leader, self.follower = (ChoicePlayer(range(size)) for size in self.table.shape)

    def payoffs(self, leader_rows, follower_rows):
        paid = self.table[np.ix_(leader_rows[:, 0], follower_rows[:, 0])]
        return paid, -paid


@pytest.mark.parametrize("pure", ["auto", None])
def test_it_proves_the_value_of_the_full_lp(pure):
    for seed in range(25):
        game = TableGame(seed, zero_sum=True, distinct=[3, 100][seed % 2])
        result = DoubleOracle(pure=pure).solve(game)
        assert result.status == "optimal"
        assert result.leader.utility == pytest.approx(full_lp(game), abs=1e-8)
        assert secured(game, result) == pytest.approx(result.leader.utility, abs=1e-8)


@pytest.mark.parametrize(
    "section",
    [
        {"name": "cbsg", "grid": "ieee9", "gamma_a": 0.75, "gamma_d": 0.75},
        {"name": "matrix", "leader": [[3, -1], [-2, 1]], "follower": [[-3, 1], [2, -1]]},
    ],
)
def test_built_in_games(section):
    game = make_game(section["name"], **{k: v for k, v in section.items() if k != "name"})
    result = DoubleOracle().solve(game)
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(full_lp(game), abs=1e-7)


def test_the_strategy_is_the_marginals_and_the_report_gives_the_gain():
    solver = DoubleOracle()
    result = solver.solve(Table([[3, -1], [-2, 1]]))
    assert result.leader.strategy == pytest.approx({"0": 3 / 7, "1": 4 / 7})
    assert result.details["double_oracle"]["gain"] == pytest.approx(1 / 7 + 1)
    assert "a gain of 1.14286" in " ".join(solver.report(result)[1].lines)


def test_a_saddle_point_is_answered_with_the_pure_strategy():
    solver = DoubleOracle()
    result = solver.solve(Table([[1, 2], [1, 2], [0, 5]]))
    assert (result.status, result.leader.strategy) == ("optimal", {"0": 1.0})
    assert "Randomising gains nothing." in solver.report(result)[1].lines


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1e15, 0), (1, 1e6)])
def test_the_odds_do_not_depend_on_the_units(scale, offset):
    result = DoubleOracle().solve(Table(np.array([[3, -1], [-2, 1]]) * scale + offset))
    assert result.status == "optimal"
    assert result.leader.strategy == pytest.approx({"0": 3 / 7, "1": 4 / 7})


def test_payoffs_that_cancel_give_bounds_and_no_proof():
    with pytest.warns(StackgaWarning, match="precision"):
        result = DoubleOracle().solve(Table(np.array([[2, -1], [-4, 2]]) * 1e15))
    assert result.status == "bounded"
    assert result.bounds[0] <= 0 <= result.bounds[1]


@pytest.mark.slow
def test_a_searched_oracle_finds_the_value_but_proves_nothing():
    game = Patrol()
    result = DoubleOracle(most_listed=0, search={"name": "bpega_plus"}).solve(game)
    assert (result.status, result.bounds[1]) == ("heuristic", None)
    assert result.leader.utility == pytest.approx(full_lp(game))
    assert secured(game, result) == pytest.approx(full_lp(game))


def test_a_games_own_oracle_is_used_and_its_ceiling_decides_the_status():
    class Guessing(Patrol):
        def follower_oracle(self, leader_rows, odds, stop):
            rows = feasible_rows(self.follower)
            gains = odds @ self.payoffs(leader_rows, rows)[1]
            return Proposal(rows[gains.argmax()], gains.max() + 0.25, complete=False)

    with pytest.warns(StackgaWarning):
        result = DoubleOracle().solve(Guessing())
    value = full_lp(Patrol())
    assert result.details["double_oracle"]["oracles"]["follower"] == "game"
    assert (result.status, result.bounds) == ("bounded", pytest.approx((value - 0.25, value)))


def test_a_gap_or_a_time_limit_leaves_true_bounds():
    game, value = Patrol(), full_lp(Patrol())
    early = DoubleOracle(gap=0.5).solve(game)
    assert (early.status, early.details["stopped_by"]) == ("bounded", "gap")
    assert early.bounds[0] <= secured(game, early) + 1e-9 <= value + 2e-9 <= early.bounds[1] + 3e-9
    with pytest.warns(StackgaWarning, match="time ran out"):
        late = DoubleOracle(time_limit=1e-9, pure=None).solve(game)
    assert (late.status, late.bounds) == ("heuristic", (None, None))


def test_schedules_follow_the_odds():
    result = DoubleOracle(schedules=20_000).solve(Patrol())
    guarded = Counter(itertools.chain(*result.details["schedules"]))
    shares = {site: days / 20_000 for site, days in guarded.items()}
    assert shares == pytest.approx(result.leader.strategy, abs=0.015)
    assert max(map(len, result.details["schedules"])) == 3
    with pytest.raises(InputError, match="add up to 1"):
        Mixture.draw(result.details["support"][1:], 1)


def test_a_general_sum_game_is_refused():
    with pytest.raises(InputError, match="general-sum"):
        DoubleOracle().solve(TableGame(0))


def test_it_passes_the_conformance_checks():
    assert check_solver(DoubleOracle())


def lopsided_table(seed):
    """A few payoffs are 10⁹ times the rest: single ones, or whole rows."""
    rng = np.random.default_rng(seed)
    shape = (2, *rng.integers(2, 9, 2))
    if seed % 2:
        return (rng.integers(-3, 4, shape) * 1e9 ** rng.integers(0, 2, (2, shape[1], 1)))[0]
    is_huge = rng.random(shape) < 0.15
    return np.where(is_huge, 1e9 * rng.normal(size=shape), rng.normal(size=shape))[0]


@pytest.mark.filterwarnings("ignore:double_oracle reached the limits of precision")
def test_payoffs_that_span_a_billion_keep_the_utility_within_close_bounds():
    for seed in [*range(40), 122, 138, 179, 267, 282]:
        table = lopsided_table(seed)
        game = Tables(table, -table)
        result = DoubleOracle(pure="auto" if seed % 3 else None).solve(game, seed)
        (lower, upper), utility = result.bounds, result.leader.utility
        assert lower <= utility <= upper <= lower + 1e-4 * max(1, abs(lower)), seed
        support = result.details["support"]
        rows = [game.leader.row(each["strategy"])[0] for each in support]
        worst = (np.array([each["probability"] for each in support]) @ table[rows]).min()
        assert utility == pytest.approx(worst, abs=1e-6, rel=1e-9), seed
