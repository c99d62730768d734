"""bpega_plus: that it finds equilibria, and that each switch does its job."""

import warnings

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, FunctionGame
from stackga_bpega.solvers import SWITCHES
from support.games import TableGame, brute_equilibrium
from support.genetic import Log, Raid

ALL_OFF = dict.fromkeys(SWITCHES, False)


def solve(game, seed=0, observer=None, **options):
    return stackga.make_solver("bpega_plus", **options).solve(game, seed, observer)


def run_log(name, game, **options):
    log = Log()
    stackga.make_solver(name, **{"max_evaluations": None, **options}).solve(game, 1, log)
    return log


@pytest.mark.parametrize("zero_sum", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_small_rugged_games_are_solved_with_their_ties(seed, zero_sum):
    game = TableGame(seed, zero_sum)
    result = solve(game, seed)
    leader, follower, *_ = brute_equilibrium(game)
    assert result.leader.strategy == game.leader.describe(leader)
    assert result.follower.strategy == game.follower.describe(follower)
    assert result.details["stopped_by"] == "exhausted"


@pytest.mark.parametrize(("bend", "spite"), [(1, False), (1.5, False), (1, True)])
def test_it_finds_the_optimum_on_a_small_share_of_the_pairs(bend, spite):
    game = Raid(8, bend=bend, spite=spite)
    assert game.leader.count() * game.follower.count() > 100_000
    result = solve(game, max_evaluations=3000, enumeration=False)
    assert result.leader.utility == pytest.approx(game.optimum())


def test_on_a_plateau_the_cheapest_strategy_wins():
    player = BudgetPlayer(range(14), 3, 0.2)

    def payoff(ours, theirs):
        return float(ours[3] == 2)

    follower = BudgetPlayer(range(2))
    result = solve(FunctionGame(payoff, player, follower, zero_sum=True), generations=15)
    assert result.leader.strategy == {"3": 1.0}


@pytest.mark.parametrize("spite", [False, True])
def test_with_every_switch_off_it_is_bpega(spite):
    plus = run_log("bpega_plus", Raid(spite=spite), generations=30, **ALL_OFF)
    published = run_log("bpega", Raid(spite=spite))
    assert (plus.steps, plus.incumbents) == (published.steps, published.incumbents)


@pytest.mark.parametrize("switch", SWITCHES)
@pytest.mark.parametrize("spite", [False, True])
def test_each_switch_changes_the_search(switch, spite):
    small = {"generations": 50, "leader_population": 6, "follower_population": 6}
    # Enumeration is part of the archive's search, and waits for a lull that convergence would end.
    needed = dict.fromkeys(["archive", "no_duplicates"], switch == "enumeration")
    others_off = {**ALL_OFF, **needed, "survival": "generational"}
    on, off = (
        run_log("bpega_plus", Raid(5, spite=spite), **small, **{**others_off, switch: state})
        for state in (True, False)
    )
    assert on.steps != off.steps


@pytest.mark.parametrize("switch", SWITCHES)
@pytest.mark.parametrize("spite", [False, True])
def test_it_works_without_any_one_switch(switch, spite):
    game = Raid(4, spite=spite)
    result = solve(game, generations=22, **{switch: False})
    assert result.leader.utility == pytest.approx(game.optimum())


@pytest.mark.parametrize("part", ["transfers", "fill", "neighbours"])
@pytest.mark.parametrize("spite", [False, True])
@pytest.mark.slow
def test_a_part_that_is_off_by_default_acts_within_the_rules(part, spite):
    options = {"max_evaluations": 3000, "surrogate": False, "enumeration": False}
    game, plain = (Raid(8, bend=1.5, spite=spite) for _ in range(2))
    result = solve(game, **options, **{part: True})
    solve(plain, **options)
    assert list(game.seen) != list(plain.seen)
    assert set(game.seen.values()) == {1}
    assert game.met_only_feasible()
    assert result.evaluations <= 3000


@pytest.mark.parametrize("role", ["leader", "follower"])
def test_what_only_a_users_operator_can_find_decides_the_answer(role):
    player, secret = BudgetPlayer(range(40), 2, 1 / 6), np.isin(range(40), [3, 9, 14, 22, 30, 37])

    def payoff(ours, theirs):
        bonus = 50 * (ours == secret).all() if role == "leader" else -50 * (theirs == secret).all()
        return bonus - float((theirs > ours) @ np.arange(40) / 40) ** 2

    def knows_the_secret(individual, rng):
        return (secret.astype(int).tolist() if rng.random() < 0.1 else individual,)

    game = FunctionGame(payoff, player, player, zero_sum=True)
    options = {"max_evaluations": 3000, "audit": False}
    with warnings.catch_warnings(action="ignore"):
        own = solve(game, **options, **{role: {"mutation": knows_the_secret}})
        stock = solve(game, **options)
    assert abs(own.leader.utility - stock.leader.utility) > 15


def test_no_duplicates_keeps_every_member_distinct():
    log = run_log("bpega_plus", Raid(), generations=12, **{**ALL_OFF, "no_duplicates": True})
    assert set(log.curve("leader_diversity") + log.curve("follower_diversity")) == {1}


def test_a_spent_search_ends_before_its_budget():
    result = solve(Raid(3, bend=1.5), enumeration=False)
    assert result.details["stopped_by"] == "stalled"


def test_utilities_that_tie_in_a_chain_do_not_hang_it():
    leader, follower = BudgetPlayer(["x"], 12, 1.0), BudgetPlayer(["y"], 2)
    game = FunctionGame(lambda ours, _: 8e-10 * ours[0], leader, follower, zero_sum=True)
    assert solve(game).leader.strategy == leader.describe(np.array([10]))


def test_a_player_whose_strategies_must_spend_the_whole_budget():
    class Spender(BudgetPlayer):
        def feasible(self, rows):
            return super().feasible(rows) & (np.sum(rows, axis=-1) == 3)

        def strategies(self, batch=None):
            return (rows[self.feasible(rows)] for rows in super().strategies(batch))

    def payoff(ours, theirs):
        assert ours.sum() == theirs.sum() == 3
        return -float((1 - ours) * theirs @ np.arange(1, 9))

    player = Spender(range(8), 2, 1 / 3)
    result = solve(FunctionGame(payoff, player, player, zero_sum=True), generations=5)
    assert set(result.leader.strategy) == {"5", "6", "7"}


@pytest.mark.parametrize(
    ("gamma_a", "gamma_d", "index"),
    [(0.1, 0.1, 0.6845102827), (0.3, 0.3, 0.5328825069)],
)
def test_it_finds_the_nine_bus_equilibrium(gamma_a, gamma_d, index):
    game = stackga.make_game("cbsg", grid="ieee9", gamma_a=gamma_a, gamma_d=gamma_d)
    assert solve(game).follower.utility == pytest.approx(index, abs=1e-6)
