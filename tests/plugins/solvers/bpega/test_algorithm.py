"""bpega is Algorithm 1 of the paper. Operators that watch show each step from the inside."""

import numpy as np
import pytest

import stackga
from stackga_bpega.operators.selection import roulette
from stackga_bpega.operators.survival import elitist
from support.genetic import Log, Raid


class Watch:
    """Copies of what the selections and survivor sorts saw: the leader's, then the follower's."""

    def __init__(self, game, seed=0, **options):
        self.parents, self.pools, self.survivors = [], [], []
        solver = stackga.make_solver("bpega", selection=self.select, survival=self.sort, **options)
        self.result = solver.solve(game, seed)

    def select(self, individuals, k):
        self.parents.append([each.clone() for each in individuals])
        return roulette(individuals, k)

    def sort(self, individuals, k):
        self.pools.append([each.clone() for each in individuals])
        self.survivors.append([each.clone() for each in elitist(individuals, k)])
        return elitist(individuals, k)


def fitness(game, leaders, followers):
    own, other = game.unrecorded(np.array(leaders), np.array(followers))
    return own[np.arange(len(own)), other.argmax(axis=1)]


def utilities(individuals):
    return [each.utility for each in individuals]


def test_the_defaults_are_the_papers():
    spec = stackga.make_solver("bpega").spec()
    assert (spec["leader_population"], spec["follower_population"]) == (20, 30)
    assert (spec["crossover_probability"], spec["mutation_rate"]) == (0.85, 0.05)
    assert (spec["generations"], spec["selection"]) == (30, "roulette")


@pytest.mark.parametrize("spite", [False, True])
def test_parents_and_children_are_scored_on_the_opponents_current_population(spite):
    game = Raid(spite=spite)
    watch = Watch(game, generations=4)
    assert len(watch.pools) == 8
    for at in range(0, 8, 2):
        (leaders, followers), pools = watch.parents[at : at + 2], watch.pools[at : at + 2]
        assert (len(leaders), len(followers)) == (20, 30)
        assert pools[0][:20] == leaders and pools[1][:30] == followers
        assert utilities(pools[0]) == pytest.approx(fitness(game, pools[0], followers))
        fittest = np.array(elitist(leaders, 1))
        against_fittest = game.unrecorded(fittest, np.array(pools[1]))[1][0]
        assert utilities(pools[1]) == pytest.approx(against_fittest)


def test_infeasible_children_are_dropped_and_not_repaired():
    pools = Watch(Raid(), generations=1, mutation=lambda child: ([2] * len(child),)).pools
    assert [len(pool) for pool in pools] == [20, 30]


def test_members_age_and_children_are_new():
    ages = [each.age for each in Watch(Raid(), generations=3).pools[4]]
    assert set(ages[:20]) <= {1, 2, 3} and max(ages) == 3 and set(ages[20:]) == {0}


@pytest.mark.parametrize("seed", range(3))
def test_it_ends_on_backward_induction_over_the_last_generation(seed):
    game = Raid(spite=True, seed=seed)
    watch = Watch(game, seed, generations=3)
    leaders, followers = watch.survivors[-2:]
    values = fitness(game, leaders, followers)
    ended_on = watch.result.details["unaudited"]["leader"]
    assert ended_on["utility"] == pytest.approx(values.max())
    assert ended_on["strategy"] == game.leader.describe(np.array(leaders[values.argmax()]))
    assert watch.result.leader.strategy == ended_on["strategy"]


def test_it_stops_at_the_last_generation_or_when_both_populations_are_clones():
    short = stackga.make_solver("bpega", generations=2).solve(Raid()).details
    assert (short["stopped_by"], short["generations"]) == ("generations", 2)
    log = Log()
    long = stackga.make_solver("bpega", generations=500).solve(Raid(), observer=log).details
    assert long["stopped_by"] == "converged"
    diversity = list(
        zip(log.curve("leader_diversity"), log.curve("follower_diversity"), strict=True)
    )
    assert diversity.index((1 / 20, 1 / 30)) == long["generations"]


def test_without_a_last_generation_a_search_that_finds_nothing_new_still_ends():
    frozen = {"mutation_rate": 0, "crossover_probability": 0, "survival": lambda all_, k: all_[:k]}
    solver = stackga.make_solver("bpega", generations=None, max_evaluations=10**6, **frozen)
    assert solver.solve(Raid()).details["stopped_by"] == "stalled"


def test_the_audit_uncovers_an_attack_that_the_algorithm_missed():
    result = stackga.make_solver("bpega", generations=0).solve(Raid())
    assert result.follower.utility > result.details["unaudited"]["follower"]["utility"] + 0.1
