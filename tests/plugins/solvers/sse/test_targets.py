import itertools
import signal

import numpy as np
import pytest
from scipy.optimize import linprog

import stackga
from stackga.testing import check_solver
from stackga.workers import interrupts
from stackga_sse import origami
from stackga_sse.bayesian import search
from support.targets import random_payoffs, security_game

SSE = stackga.make_solver("sse")


def expanded(payoffs, priors, resources):
    """A row for each set of targets to cover and a column for each profile of attacks."""
    types, size = payoffs.shape[1:]
    covers = np.array([c for c in itertools.product([0, 1], repeat=size) if sum(c) <= resources])
    profiles = np.array(list(itertools.product(range(size), repeat=types)))
    leader, follower = (
        np.where(covers[:, None], covered, uncovered)[:, range(types), profiles] @ priors
        for covered, uncovered in (payoffs[:2], payoffs[2:])
    )
    return covers, leader, follower


def least_coverage(covers, leader, follower, utility):
    costs = []
    for column in range(leader.shape[1]):
        rows = np.vstack([(follower - follower[:, [column]]).T, -leader[:, column]])
        limits = np.append(np.zeros(leader.shape[1]), 1e-10 - utility)
        found = linprog(covers.sum(axis=1), rows, limits, np.ones((1, len(covers))), [1])
        costs += [found.fun] if found.success else []
    return min(costs)


@pytest.mark.parametrize("compact", ["origami", "milp"])
@pytest.mark.parametrize(
    ("resources", "value"), [(1, -10080 / 2131), (2, -10080 / 3601), (3, -7560 / 4861)]
)
def test_ten_zero_sum_targets(resources, value, compact, monkeypatch):
    if compact == "milp":
        monkeypatch.setattr(origami, "applies", lambda game: False)
    worth = np.arange(1.0, 11)[None]
    result = SSE.solve(security_game(np.array([worth, -worth, -worth, worth]), resources=resources))
    assert (result.status, result.details["sse"]["method"]) == ("optimal", compact)
    assert result.leader.utility == pytest.approx(value, abs=1e-12)
    assert sum(result.leader.strategy.values()) == pytest.approx(resources)


@pytest.mark.parametrize("style", ["usual", "weak", "wild"])
@pytest.mark.parametrize(
    ("priors", "games"), [([1.0], 25), ([0.75, 0.25], 8), ([0.5, 0.3, 0.2], 2)]
)
def test_it_equals_multiple_lps_on_the_expanded_game(priors, games, style):
    rng = np.random.default_rng(len(priors))
    for _ in range(games):
        size = int(rng.integers(1, 7 - len(priors)))
        resources = int(rng.integers(0, size + 1))
        payoffs = random_payoffs(rng, len(priors), size, style)
        result = SSE.solve(security_game(payoffs, priors, resources=resources))
        covers, leader, follower = expanded(payoffs, priors, resources)
        tables = SSE.solve(stackga.make_game("matrix", leader=leader, follower=follower))
        assert result.status == tables.status == "optimal"
        assert result.leader.utility == pytest.approx(tables.leader.utility, abs=1e-9)
        least = least_coverage(covers, leader, follower, tables.leader.utility)
        assert sum(result.leader.strategy.values()) == pytest.approx(least, abs=1e-6)


def test_origami_takes_thousands_of_targets():
    rng = np.random.default_rng(0)
    worth = rng.uniform(1, 100, (1, 3000))
    result = SSE.solve(security_game(np.array([0 * worth, -worth, 0 * worth, worth]), resources=99))
    coverage = np.array([result.leader.strategy.get(f"t{i}", 0) for i in range(3000)])
    assert (result.status, coverage.sum()) == ("optimal", pytest.approx(99))
    assert (worth * (1 - coverage)).max() == pytest.approx(result.follower.utility)
    assert np.ptp((worth[0] * (1 - coverage))[coverage > 0]) < 1e-9


def test_out_of_time_the_milp_gives_bounds_that_hold_and_prints_nothing(capfd):
    payoffs = random_payoffs(np.random.default_rng(0), 3, 6, "usual")
    game = security_game(payoffs, [0.5, 0.3, 0.2], resources=2)
    with pytest.warns(stackga.StackgaWarning, match="time limit"):
        hurried = stackga.make_solver("sse", time_limit=1e-9).solve(game)
    assert hurried.status == "bounded"
    assert hurried.bounds[0] <= SSE.solve(game).leader.utility <= hurried.bounds[1]
    assert capfd.readouterr().out == ""


def test_its_coverage_passes_the_conformance_checks():
    rng = np.random.default_rng(0)
    games = [
        security_game(random_payoffs(rng, len(priors), 4, "usual"), priors, resources=2)
        for priors in ([1.0], [0.6, 0.4])
    ]
    assert {(each.state, each.message) for each in check_solver(SSE, games)} == {("passed", "")}


def uniform_game(seed, types, size, scale=1.0):
    payoffs = np.random.default_rng(seed).uniform(1, 100, (4, types, size)) * scale
    payoffs[1:3] *= -1
    return security_game(payoffs, [1 / types] * types, resources=2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_each_search_alone_proves_the_same_value(seed, monkeypatch):
    wild = random_payoffs(np.random.default_rng(seed), 4, 5, "wild")
    game = uniform_game(seed, 6, 7) if seed % 3 else security_game(wild, [0.25] * 4, resources=2)
    results = []
    for head_start in (1e9, -1e9):
        monkeypatch.setattr(search, "HEAD_START", head_start)
        results.append(SSE.solve(game))
    assert [each.status for each in results] == ["optimal"] * 2
    assert results[0].leader.utility == pytest.approx(results[1].leader.utility, abs=1e-9)


@pytest.mark.parametrize("scale", [1e-4, 1e-12, 1e9])
def test_bounds_that_agree_under_the_tie_rule_are_a_proof(scale):
    plain, scaled = (SSE.solve(uniform_game(0, 3, 5, each)) for each in (1.0, scale))
    assert scaled.status == "optimal"
    assert scaled.leader.utility == pytest.approx(scale * plain.leader.utility, rel=1e-9, abs=1e-9)


def test_an_interrupt_keeps_the_coverage_and_both_bounds(monkeypatch):
    monkeypatch.setattr(interrupts, "SOLVE_BY", 60)
    with pytest.raises(KeyboardInterrupt) as caught:
        SSE.solve(uniform_game(0, 20, 10), observer=lambda *_: signal.raise_signal(signal.SIGINT))
    result = caught.value.result
    assert (result.status, result.details["stopped_by"]) == ("bounded", "interrupt")
    assert result.details["sse"]["programs"] < 5


def test_so_does_an_interrupt_that_cuts_the_compiler_off(monkeypatch):
    def compiling(_):
        signal.raise_signal(signal.SIGINT)
        raise KeyboardInterrupt

    monkeypatch.setattr(interrupts, "SOLVE_BY", 60)
    monkeypatch.setattr(search, "HEAD_START", 0.01)
    monkeypatch.setattr(search.CoverageTree, "_explore", compiling)
    with pytest.raises(KeyboardInterrupt) as caught:
        SSE.solve(uniform_game(0, 20, 10))
    floor, ceiling = caught.value.result.bounds
    assert floor < ceiling < 0
