"""bpega_archive: operators make every strategy, the budget is spent, and their work is counted."""

import numpy as np
import pytest

import stackga
from stackga_bpega.operators.mutation import reset
from support.genetic import Log, Raid

PLACEBO = {"mutation": lambda child: (child,), "crossover": lambda first, second: (first, second)}


def solve(game, seed=0, **options):
    return stackga.make_solver("bpega_archive", **options).solve(game, seed)


@pytest.mark.parametrize("spite", [False, True])
def test_every_strategy_comes_from_an_operator_and_the_whole_budget_is_spent(spite):
    game, made = Raid(9, spite=spite), set()

    def noted(rows):
        made.update(np.array(row).tobytes() for row in rows)
        return rows

    result = solve(
        game,
        max_evaluations=2345,
        sampling=lambda k, player, rng: noted(player.sample(rng, k)),
        mutation=lambda child, low, up, indpb: noted(reset(child, low, up, indpb)),
    )
    assert (result.evaluations, result.details["stopped_by"]) == (2345, "max_evaluations")
    assert {row for pair in list(game.seen)[:2345] for row in pair} <= made


def test_a_placebo_ends_once_its_first_strategies_have_all_met():
    result = solve(Raid(9), **PLACEBO)
    assert result.details["stopped_by"] == "stalled" and result.evaluations <= 20 * 30
    assert result.details["generations"] < 40


def test_a_tiny_game_is_solved_and_ends():
    game = Raid(2)
    result = solve(game)
    assert result.details["stopped_by"] == "stalled"
    assert result.leader.utility == pytest.approx(game.optimum())


def test_repeats_buy_no_more_generations():
    assert solve(Raid(12), max_evaluations=2000, mutation_rate=0.01).details["generations"] <= 20


def test_do_nothing_and_perverse_operators_lose():
    def mean(**options):
        runs = [
            solve(Raid(11, 2, seed), seed, max_evaluations=1200, **options) for seed in range(4)
        ]
        return np.mean([each.leader.utility for each in runs])

    assert mean() > max(mean(**PLACEBO), mean(selection="selWorst"))


@pytest.mark.parametrize(
    ("mutation", "counts"),
    [
        (lambda child: (child,), {"unchanged": 60}),
        (lambda child, up: (up,), {"infeasible": 60}),
        (lambda child, low: (low,), {"repeats": 59}),
    ],
)
def test_the_counts_say_what_a_mutation_did(mutation, counts):
    result = solve(Raid(), generations=3, crossover_probability=0, mutation=mutation)
    nothing = {"children": 0, "unchanged": 0, "infeasible": 0, "repeats": 0, "improved": 0}
    steps = result.details["operators"]["leader"]
    assert steps["mutation"] == steps["all"] == nothing | {"children": 60} | counts
    assert steps["crossover"] == nothing


def test_a_success_is_a_new_child_that_beats_its_parent():
    def start(k, low):
        return [low] * k

    def raid(k, low):
        return [[1, *low[1:]]] * k

    def guard(child):
        child[0] = 1
        return (child,)

    own = {"sampling": start, "mutation": guard}
    result = solve(Raid(), generations=1, leader=own, follower={"sampling": raid, **PLACEBO})
    counts = result.details["operators"]["leader"]["mutation"]
    assert (counts["improved"], counts["repeats"]) == (1, 19)


def test_only_a_solver_that_makes_strategies_of_its_own_hides_operators():
    hides = [stackga.make_solver(name).hides_operators for name in ("bpega_archive", "bpega_plus")]
    assert list(map(bool, hides)) == [False, True]


def test_a_time_limit_alone_ends_it():
    result = solve(Raid(12), max_evaluations=None, time_limit=0.2)
    assert result.details["stopped_by"] == "time_limit"


@pytest.mark.parametrize("most_bins", [0, 1 << 15])
def test_the_mean_distance_is_that_of_every_two_members(most_bins, monkeypatch):
    monkeypatch.setattr("stackga_bpega.population._MOST_BINS", most_bins)
    log, seen = Log(), []

    def watching(individuals, k, player):
        if player is game.leader:
            rows = np.array(individuals)
            differing = (rows[:, None] != rows).mean(axis=2)
            seen.append(differing.sum() / (len(rows) * (len(rows) - 1)))
        return (list(individuals) * k)[:k]

    game = Raid()
    stackga.make_solver("bpega_archive", generations=6, selection=watching).solve(game, 0, log)
    curve = log.curve("leader_mean_distance")
    assert curve[:-1] == pytest.approx(seen[:: len(seen) // 6])
    assert curve[-1] < curve[0]
