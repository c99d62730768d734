"""The parts of bpega_plus's local search, each against brute force."""

import warnings

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, FunctionGame
from stackga_bpega import moves
from stackga_bpega.parts.cuts import Cuts
from stackga_bpega.parts.packing import best_packings, packed
from stackga_bpega.parts.pool import ResponsePool
from stackga_bpega.parts.slopes import survey
from stackga_bpega.responses import ResponseMemory
from support.games import brute_equilibrium, feasible_rows
from support.genetic import Raid


def weighted_player(rng, size=7):
    return BudgetPlayer(range(size), rng.integers(2, 4, size), 0.4, rng.uniform(0.3, 2, size))


@pytest.mark.parametrize("seed", range(15))
def test_one_survey_and_packing_maximise_a_linear_utility(seed):
    rng = np.random.default_rng(seed)
    player, worth, probes = weighted_player(rng), rng.normal(1, 1, 7), []

    def utility(rows):
        probes.extend(rows)
        return rows @ worth

    best = best_packings(player, survey(player, player.sample(rng, 1)[0], utility, rng), 3, rng)
    assert player.feasible(np.array(probes)).all() and len(probes) <= 15
    assert best[0] @ worth == pytest.approx((feasible_rows(player) @ worth).max())


@pytest.mark.parametrize("seed", range(20))
def test_a_knapsack_is_packed_exactly(seed):
    rng = np.random.default_rng(seed)
    worth, sizes = rng.integers(-2, 9, 10) * 1.0, rng.integers(0, 6, 10) / (5 + seed)
    subsets = feasible_rows(BudgetPlayer(range(10), 2, 1.0, sizes))
    chosen = packed(worth, sizes, 1 + 1e-9)
    assert sizes @ chosen <= 1 + 1e-9 and worth @ chosen == (subsets @ worth).max()


@pytest.mark.parametrize(("bend", "linear", "kept"), [(1, True, 1), (2, False, 1), (0.3, False, 0)])
def test_a_cut_stays_unless_it_overrates_its_response(bend, linear, kept):
    """A bend over 1 is convex, so the plane lies under it; one under 1 is concave."""
    game = Raid(6, levels=2, bend=bend, unit_cost=0)
    memory = ResponseMemory(game, None)
    here, there = memory.leaders.enter(np.array([[0] * 6, [1] * 5 + [0]]))
    memory.learn([here, there], memory.followers.enter(np.ones((1, 6), dtype=int)))
    cuts = Cuts(memory, np.random.default_rng(0), 9)
    cuts.add(here)
    cuts.check(there, -np.inf, 0.1)
    assert (cuts.linear, len(cuts)) == (linear, kept)


def sources(game, **options):
    """The result, and which parts have put leaders forward."""
    steps = []
    solver = stackga.make_solver("bpega_plus", enumeration=False, **options)
    result = solver.solve(game, observer=lambda step, metrics: steps.append(metrics))
    parts = ("surrogate", "leader_search")
    return result, [part for part in parts if f"leader_{part}_children" in steps[-1]]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("random_interdiction", {"items": 35}),
        ("sensors", {"sites": 20, "sensors": 4}),
        ("bilinear", {"bits": 40, "seed": 1}),
    ],
)
def test_a_game_of_sums_is_learned_and_solved(name, options):
    game = stackga.make_game(name, **options)
    result, used = sources(game)
    optimum = stackga.make_solver("exact").solve(game).leader.utility
    assert (result.leader.utility, used) == (pytest.approx(optimum), ["surrogate"])
    assert result.details["stopped_by"] == "exhausted" and result.evaluations < 6000


def test_a_game_that_is_no_sum_is_left_to_the_cuts():
    assert sources(Raid(bend=1.5), generations=2)[1] == ["leader_search"]


def test_a_model_is_given_up_when_its_best_strategy_is_a_trap():
    player = BudgetPlayer(range(12), 2, 0.25)

    def payoff(ours, theirs):
        return -float((1 - ours) * theirs @ np.arange(1, 13)) - 50 * ours[8:].all()

    game = FunctionGame(payoff, player, player, zero_sum=True)
    result, used = sources(game, generations=6)
    assert (result.leader.utility, used) == (-27, ["surrogate", "leader_search"])


def test_a_follower_that_picks_from_lists_is_learned_and_solved():
    rng = np.random.default_rng(0)
    stakes, heights = rng.integers(-9, 10, (2, 3, 5, 8)), rng.integers(-9, 10, (2, 3, 5))

    def payoff(ours, theirs):
        return tuple((stakes @ ours + heights)[:, range(3), theirs].sum(axis=1) * 1.0)

    follower = stackga.ChoicePlayer(dict.fromkeys("abc", range(5)))
    game = FunctionGame(payoff, BudgetPlayer(range(8), 2, 0.34), follower)
    result, used = sources(game)
    assert (result.leader.utility, used) == (brute_equilibrium(game)[2], ["surrogate"])


def needle_game(needle, cuts, size):
    """Some cuts pay 9 together and nothing apart, unless one is guarded. Decoys pay up to 1."""

    def payoff(ours, theirs):
        return -float(max(9 * (theirs > ours)[needle].all(), theirs[:cuts].mean()))

    leader, follower = BudgetPlayer(range(size), 2, 1), BudgetPlayer(range(size), 2, 1 / cuts)
    return FunctionGame(payoff, leader, follower, zero_sum=True)


@pytest.mark.parametrize("on", [True, False])
@pytest.mark.parametrize(
    ("part", "needle", "size"), [("synergies", [17, 31], 40), ("listing", [7, 11, 19], 22)]
)
def test_an_attack_that_no_climb_leads_to_is_guarded_against(part, needle, size, on):
    options = {"synergies": False, "listing": False, "surrogate": False, part: on}
    game = needle_game(needle, len(needle), size)
    # With no mutation or restarts, the followers' population cannot stumble on it.
    still = {"mutation_rate": 0, "no_duplicates": False, "restarts": False}
    result = sources(game, max_evaluations=3000, generations=12, **still, **options)[0]
    assert result.leader.utility == (-1 if on else -9)


def test_a_leader_meets_only_the_pooled_attacks_that_could_beat_its_best_response():
    game = needle_game([3, 4], 2, 6)
    memory = ResponseMemory(game, None)
    pool, attacks = ResponsePool(memory), memory.followers.enter(feasible_rows(game.follower))
    pool.add(attacks)
    for guarded, refuted in [(3, False), (5, True)]:
        leader, decoy = memory.leaders.enter(np.eye(6, dtype=int)[[guarded]])[0], attacks[-1]
        assert memory.against(leader, [decoy]) == [1]
        assert (pool.refutes(leader), len(memory.opponents(leader))) == (refuted, 2)


@pytest.mark.parametrize("role", ["leader", "follower"])
def test_players_with_moves_of_their_own_climb_by_them(role):
    order, single = stackga.PermutationPlayer(range(14)), BudgetPlayer(["x"])
    aim = np.array([3, 12, 7, 0, 9, 13, 2, 5, 10, 8, 1, 6, 11, 4])

    def payoff(ours, theirs):
        misses = float(abs((ours if role == "leader" else theirs) - aim).sum())
        return -misses if role == "leader" else misses

    players = (order, single) if role == "leader" else (single, order)
    game, options = (
        FunctionGame(payoff, *players, zero_sum=True),
        {"generations": 5, "audit": False},
    )
    with warnings.catch_warnings(action="ignore"):
        on, off = (sources(game, local_search=state, **options)[0] for state in (True, False))
    assert abs(on.leader.utility) < 0.5 * abs(off.leader.utility)


@pytest.mark.parametrize("seed", range(5))
def test_moves_keep_their_promises(seed):
    rng = np.random.default_rng(seed)
    player = weighted_player(rng, 9)
    wild, tame = rng.integers(player.levels, size=(60, 9)), player.sample(rng, 60)

    repaired, fine = moves.repaired(player, wild, rng), player.feasible(wild)
    assert player.feasible(repaired).all() and (repaired <= wild).all()
    assert (repaired[fine] == wild[fine]).all() and not fine.all()

    filled = moves.filled(player, tame, rng)
    assert player.feasible(filled).all() and (filled >= tame).all() and (filled > tame).any()

    moved = moves.transferred(player, tame, rng)
    assert (moved.sum(axis=1) == tame.sum(axis=1)).all() and (moved != tame).any()
    assert ((moved >= 0) & (moved < player.levels)).all()

    assert ((moves.nudged(player, tame, rng) != tame).sum(axis=1) == 1).all()


def test_step_costs_are_measured_on_an_unknown_kind_of_player():
    class Own(BudgetPlayer):
        pass

    player = Own(range(3), [2, 3, 5], 0.5, [1, 2, 4])
    assert moves.step_costs(player, np.array([0, 2, 1])) == pytest.approx([0.5, 0.5, 0.5])
