"""bpega_mixed reaches the equilibrium from payoffs alone, and says only what is true."""

import numpy as np
import pytest

import stackga
from stackga import InputError, Observer
from stackga.mixing import RestrictedGame
from stackga.testing import check_solver
from stackga_bpega.memory import PairMemory
from stackga_bpega.mixed.screening import Screen
from stackga_bpega.operators.mutation import reset
from support.genetic import Log, Raid

PLACEBO = {"mutation": lambda child: (child,), "crossover": lambda first, second: (first, second)}


def solve(game, seed=0, observer=None, **options):
    quick = {"max_evaluations": 5000, "stall_rounds": 2}
    solver = stackga.make_solver("bpega_mixed", **{**quick, **options})
    return solver.solve(game, seed, observer)


def mixture_of(game, result):
    support = result.details["support"]
    rows = np.array([game.leader.row(each["strategy"]) for each in support])
    return rows, np.array([each["probability"] for each in support])


def schedules():
    return stackga.make_game("random_schedules", targets=16, resources=3, seed=1)


def patrol():
    return stackga.make_game("random_patrol", rows=3, columns=4, steps=4, seed=2)


def test_it_conforms():
    check_solver(stackga.make_solver("bpega_mixed", max_evaluations=600, stall_rounds=1))


@pytest.mark.parametrize(
    ("game", "listed"),
    [(schedules, 1000), (patrol, 1000), (patrol, 0), (lambda: Raid(5, 2), 0)],
    ids=["schedules", "patrol", "unlisted patrol", "unlisted zero-sum"],
)
def test_it_reaches_the_equilibrium_from_payoffs_alone(game, listed):
    whole = game()
    bare = Bare(whole)
    result = solve(bare, listed_followers=listed, max_evaluations=8000)
    exact = stackga.make_solver("sse").solve(whole)
    assert result.leader.utility == pytest.approx(exact.leader.utility, abs=1e-6)
    assert result.status == "heuristic" and result.bounds == (result.leader.utility, None)
    assert len(result.details["support"]) > 1


class Bare(stackga.Game):
    def __init__(self, game):
        self.leader, self.follower, self.zero_sum = game.leader, game.follower, game.zero_sum
        self._game = game

    def payoffs(self, leader_rows, follower_rows):
        return self._game.payoffs(leader_rows, follower_rows)


@pytest.mark.parametrize("spite", [False, True])
@pytest.mark.parametrize("budget", [1, 40, 700, 3000])
def test_any_budget_is_kept_and_the_audit_finds_the_true_reply(spite, budget):
    game = Raid(spite=spite)
    result = solve(game, max_evaluations=budget, listed_followers=0)
    assert result.evaluations <= budget and max(game.seen.values()) == 1
    assert len(game.seen) == result.evaluations + result.details["audit"]["evaluations"]
    rows, odds = mixture_of(game, result)
    own, other = odds @ np.array(game.unrecorded(rows, np.vstack([*game.follower.strategies()])))
    assert result.follower.utility == pytest.approx(other.max())
    assert np.isclose(own[other > other.max() - 1e-9], result.leader.utility).any()


def test_a_reply_that_slips_past_the_screen_does_not_spoil_the_answer():
    size = {"rows": 4, "columns": 5, "walls": 0.24, "steps": 4}
    game = stackga.make_game("random_patrol", **size, guards=2, entries=3, targets=4, seed=6003)
    result = stackga.make_solver("bpega_mixed", max_evaluations=70_000).solve(game, 1)
    believed = result.details["unaudited"]["leader"]["utility"]
    assert result.leader.utility == pytest.approx(believed) and result.evaluations <= 70_000
    assert result.leader.utility == pytest.approx(0.0293, abs=0.02)  # By sse.


@pytest.mark.slow
def test_a_stalled_run_can_draw_a_reply_that_it_never_held():
    size = {"rows": 4, "columns": 4, "walls": 0.3, "steps": 6}
    game = stackga.make_game("random_patrol", **size, guards=1, entries=1, targets=3, seed=8002)
    result = stackga.make_solver("bpega_mixed").solve(game, 0)
    assert result.details["stopped_by"] == "stalled"
    assert result.leader.utility == pytest.approx(-0.1897206, abs=1e-6)  # By sse.


def test_a_follower_too_large_to_list_gets_no_bound():
    with pytest.warns(stackga.StackgaWarning):
        result = solve(Raid(40, spite=True, unit_cost=0.1), max_evaluations=3000, audit=1000)
    assert result.bounds == (None, None) and result.details["audit"]["state"] == "none"


def test_the_operators_make_every_pure_strategy_and_dead_ones_lose():
    game, made = schedules(), set()

    def noted(rows):
        made.update(np.array(row).tobytes() for row in rows)
        return rows

    result = solve(
        game,
        repair=False,
        sampling=lambda k, player, rng: noted(player.sample(rng, k)),
        mutation=lambda child, low, up, indpb: noted(reset(child, low, up, indpb)),
    )
    assert {row.tobytes() for row in mixture_of(game, result)[0]} <= made
    dead = solve(game, **PLACEBO)
    assert dead.details["stopped_by"] == "stalled"
    assert dead.leader.utility < result.leader.utility - 0.1


class Mixtures(Log):
    def on_mixture(self, evaluations, mixture):
        self.incumbents.append((evaluations, mixture))


@pytest.mark.parametrize("game", [schedules, patrol])
def test_an_observer_follows_the_answer(game):
    result = solve(game := game(), observer=(log := Mixtures()), generations=40)
    assert result.details["stopped_by"] == "generations" and len(log.steps) == 41
    assert log.incumbents[-1][1].marginals(game.leader) == pytest.approx(result.leader.strategy)
    assert log.curve("answer_support")[0] == 1


def test_an_interrupt_keeps_the_mixture():
    class Impatient(Observer):
        def on_mixture(self, evaluations, mixture):
            if len(mixture.odds) > 3:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(schedules(), observer=Impatient())
    assert caught.value.result.interrupted and len(caught.value.result.details["support"]) > 3


def test_a_time_limit_alone_ends_it():
    result = solve(
        Raid(12, spite=True), max_evaluations=None, stall_rounds=99, time_limit=0.2, audit=False
    )
    assert result.details["stopped_by"] == "time_limit"


def test_it_can_start_from_a_mixture():
    earlier = solve(game := schedules(), generations=20)
    later = solve(game, seed=1, start_from=earlier, generations=1)
    assert later.leader.utility >= earlier.leader.utility - 1e-9


@pytest.mark.parametrize("is_security_game", [True, False])
def test_the_screen_is_used_only_where_weak_leaders_bound_a_reply(is_security_game):
    paid = np.random.default_rng(0).random((8, 400))
    paid[0] += is_security_game  # This leader concedes more than any mixture does.
    game = stackga.make_game("matrix", leader=-paid, follower=paid)
    table, memory = RestrictedGame(game, game.payoffs), PairMemory(game, None)
    table.add_leaders(np.arange(8)[:, None]), table.add_followers(np.arange(400)[:, None])
    screen = Screen(memory, table)
    screen.fit(paid[1:].mean(axis=0), 7)
    assert bool(screen.probes) == is_security_game


def test_what_it_cannot_do_is_refused():
    with pytest.raises(InputError, match="takes no opponents operator"):
        stackga.make_solver("bpega_mixed", leader={"opponents": "random"})
    stakes = {"defender_covered": 1, "defender_uncovered": -1}
    targets = [{"target": "a", **stakes, "attacker_covered": -1, "attacker_uncovered": 1}]
    attacker = {"model": "quantal", "rationality": 1}
    game = stackga.make_game("security", targets=targets, resources=1, attacker=attacker)
    with pytest.raises(InputError, match="quantal or suqr"):
        solve(game)
