import random

import numpy as np
import pytest

from stackga import Game, InputError, StackgaWarning, make_solver
from stackga.solving import noise
from stackga.testing import CheckFailed, check_game
from support.simulators import answer, loss, noisy_raid, players, raid

PROVERS = ["auto", "cbbi", "exact", "sse", "double_oracle"]


def truth(game, result):
    row = game.leader.row(result.leader.strategy)
    return min(loss(row, reply) for rows in game.follower.strategies() for reply in rows)


@pytest.mark.parametrize("name", [*PROVERS, "rd", "bpega_plus"])
@pytest.mark.parametrize("kind", ["faint", "coin", "where it hurts"])
def test_undeclared_noise_proves_nothing(name, kind):
    rng = np.random.default_rng(0)
    spoil = {
        "faint": lambda value: value + 1e-5 * rng.normal(),
        "coin": lambda value: value - (rng.random() < 0.3),
        "where it hurts": lambda value: value * rng.uniform(0.9, 1.1),
    }[kind]
    with pytest.warns(StackgaWarning) as caught:
        result = make_solver(name).solve(raid(lambda a, b: spoil(loss(a, b)), sites=4))
    assert (result.status, result.bounds) == ("heuristic", (None, None))
    assert any("noisy=True" in str(each.message) for each in caught)


@pytest.mark.parametrize("name", PROVERS)
def test_the_same_game_without_noise_is_proven(name):
    assert make_solver(name).solve(raid(sites=4)).status == "optimal"


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize("name", ["cbbi", "exact", "sse", "double_oracle", "rd"])
def test_declared_noise_gets_an_interval_and_no_proof(name):
    options = {"inner": "cbbi"} if name == "rd" else {}
    result = make_solver(name, **options).solve(noisy_raid(sites=4))
    low, high = result.details["estimated_payoffs"]["interval"]
    assert low < result.leader.utility < high
    assert (result.status, result.bounds) == ("heuristic", (None, None))


@pytest.mark.parametrize(
    "name", ["bpega", "bpega_archive", "bpega_plus", "nested_ga", "bpega_mixed"]
)
@pytest.mark.parametrize("budget", [1, 9, 200])
def test_the_race_and_the_estimate_are_within_the_budget(name, budget):
    calls = []
    game = raid(lambda a, b, rng: calls.append(0) or loss(a, b) + rng.normal(), noisy=True)
    result = make_solver(name, max_evaluations=budget, audit=False).solve(game)
    assert len(calls) == result.evaluations == result.details["calls"]["total"] <= budget


@pytest.mark.parametrize("draw", [random.random, np.random.random])
def test_the_seed_decides_even_the_global_generators_noise(draw):
    game, solver = raid(lambda a, b: loss(a, b) + draw(), noisy=True), make_solver("cbbi")
    first, again, other = (solver.solve(game, seed) for seed in (1, 1, 2))
    assert answer(first) == answer(again) != answer(other)
    assert 0.2 < first.details["estimated_payoffs"]["standard_error"] * 10 < 0.4


@pytest.mark.slow
def test_the_interval_covers_the_truth_and_the_race_beats_single_samples():
    game, solver = noisy_raid(0.7), make_solver("bpega_archive", max_evaluations=800)
    rng, covered, raced, naive = np.random.default_rng(0), 0, [], []
    hidden = raid(lambda a, b: loss(a, b) + 0.7 * rng.normal())
    for seed in range(30):
        result = solver.solve(game, seed)
        low, high = result.details["estimated_payoffs"]["interval"]
        covered += low <= truth(game, result) <= high
        raced.append(truth(game, result))
        with pytest.warns(StackgaWarning, match="noisy=True"):
            naive.append(truth(game, solver.solve(hidden, seed)))
    assert covered >= 25
    assert np.mean(raced) > np.mean(naive) + 0.1


class Weather(Game):
    leader, follower = players(4)
    noisy = zero_sum = True

    def payoffs(self, leader_rows, follower_rows, rng=None):
        loot = (1 - leader_rows) * [1, 2, 3, 4] @ follower_rows.T
        loot = loot + np.random.default_rng(rng).normal(0, 0.2, loot.shape)
        return -loot, loot


def test_a_game_class_may_be_noisy_too():
    check_game(Weather())
    first, again = (make_solver("bpega", max_evaluations=400).solve(Weather()) for _ in range(2))
    assert answer(first) == answer(again)
    assert first.leader.strategy == {"2": 1, "3": 1}


def with_rng(guarded, raided, rng):
    return loss(guarded, raided) + rng.normal()


def with_entropy(guarded, raided, rng=None):
    return loss(guarded, raided) + np.random.default_rng().normal()


def without_rng(guarded, raided):
    return with_entropy(guarded, raided)


def test_check_accepts_declared_noise_only():
    check_game(raid(with_rng, noisy=True))
    check_game(raid(without_rng, noisy=True))
    with pytest.raises(CheckFailed, match=r"determinism.*noisy=True"):
        check_game(raid(without_rng))
    with pytest.raises(CheckFailed, match=r"determinism.*the same rng"):
        check_game(raid(with_entropy, noisy=True))
    with pytest.raises(InputError, match="asks for rng, which needs noisy=True"):
        raid(with_rng)


@pytest.mark.slow
def test_the_pandapower_example_is_solved():
    from stackga_cbsg.examples import random_loads

    game = random_loads.make_game(guards=1, trips=1)
    result = make_solver("bpega_plus", max_evaluations=60, audit=False).solve(game)
    low, high = result.details["estimated_payoffs"]["interval"]
    assert low < high <= 0.5
    rng = np.random.default_rng(0)
    # Bus 14 has no other line, and a load of 14.9 MW.
    assert random_loads.megawatts_lost(["9-14", "13-14"], 0, rng) >= 14.9


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize(
    ("draw", "mean", "least", "most"),
    [
        (lambda rng, n: rng.normal(size=n), 0, 0, 0.02),
        (lambda rng, n: rng.uniform(size=n), 0.5, 0, 0.02),
        (lambda rng, n: 50.0 * (rng.random(n) < 0.02), 1, 0.99, 1),
        (lambda rng, n: rng.pareto(1.5, n), 2, 0.9, 1),
    ],
)
def test_an_interval_that_is_not_doubted_seldom_misses(draw, mean, least, most):
    rng = np.random.default_rng(0)
    found = [noise.interval(draw(rng, 60)) for _ in range(400)]
    trusted = [each["interval"] for each in found if "doubt" not in each]
    assert least <= 1 - len(trusted) / len(found) <= most
    assert sum(not low <= mean <= high for low, high in trusted) <= 0.07 * len(found)


@pytest.mark.parametrize(
    ("seed", "doubt"), [(0, "a few of the 60 dominate"), (1, "all 60 are equal")]
)
def test_a_rare_loss_draws_a_warning_and_the_report_repeats_it(seed, doubt):
    def simulate(guarded, raided, rng):
        return -float((raided > guarded) @ [9, 7, 6, 4, 3, 3, 2]) * 50 * (rng.random() < 0.02)

    game = raid(simulate, sites=7, picks=(3, 3), noisy=True)
    with pytest.warns(StackgaWarning, match=f"cannot support the 95% interval: {doubt}"):
        result = make_solver("bpega_plus", max_evaluations=600).solve(game, seed)
    assert "Do not rely on that interval" in result._repr_html_()
