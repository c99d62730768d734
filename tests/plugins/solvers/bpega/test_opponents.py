"""Whom a child is rated against, and what a run says of its operators' own spending."""

import random

import numpy as np
import pytest
from deap import tools

import stackga
from stackga import InputError
from stackga.running.discovery.kinds import kind_of
from stackga_bpega.individual import Individual
from stackga_bpega.operators.opponents import HallOfFame, shared_sampling
from stackga_bpega.operators.survival import elitist
from support.genetic import Raid

SOLVERS = ["bpega", "bpega_archive", "bpega_plus"]


def solve(name, game, **options):
    return stackga.make_solver(name, **{"generations": 4, **options}).solve(game)


@pytest.mark.parametrize("name", SOLVERS)
def test_parents_and_children_are_rated_against_the_chosen_alone(name):
    game, chosen, rated = Raid(spite=True), {}, []

    def choose(opponents, k, player, game, rng):
        leads = player is game.leader
        chosen[leads] = (game.follower if leads else game.leader).sample(rng, k)
        return chosen[leads]

    def survive(individuals, k, player):
        rows, leads = np.array(individuals), player is game.leader
        if leads:
            own, other = game.unrecorded(rows, chosen[True])
            expected = own[np.arange(len(rows)), other.argmax(axis=1)]
        else:
            expected = game.unrecorded(chosen[False], rows)[1].mean(axis=0)
        rated.append([each.utility for each in individuals] == pytest.approx(expected))
        return elitist(individuals, k)

    solve(name, game, opponents=choose, opponent_count=3, survival=survive)
    assert len(rated) >= 4 and all(rated) and len(chosen[True]) == 3


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("opponents", ["random", "hall_of_fame", "shared_sampling"])
@pytest.mark.parametrize("budget", [1, 45, 1500])
def test_the_examples_keep_to_any_budget(name, opponents, budget):
    result = solve(name, Raid(), opponents=opponents, max_evaluations=budget)
    assert result.evaluations <= budget and result.details["audit"]["state"] == "proven"


def test_choosing_the_whole_population_is_the_papers_rule_for_the_leader():
    whole = solve("bpega", Raid(), leader={"opponents": lambda opponents, k: opponents})
    assert whole.details["unaudited"] == solve("bpega", Raid()).details["unaudited"]


def test_the_hall_of_fame_keeps_champions_that_have_died_out():
    hall = HallOfFame()
    for generation in range(3):
        members = [Individual([generation, i]) for i in range(4)]
        members[2].utility = 1.0
        chosen = hall(members, 3)
    assert chosen[0] == [2, 2] and sorted(chosen[1:]) == [[0, 2], [1, 2]]


def test_shared_sampling_prefers_a_specialist_to_a_second_generalist():
    table = [(1, 1, 1, 0, 0), (1, 1, 1, 0, 0), (0, 0, 0, 1, 1)]
    members = [Individual([i]) for i in range(3)]
    for i, each in enumerate(members):
        each.number, each.meet = i, table.__getitem__
    assert shared_sampling(members, 2) == [[0], [2]]


@pytest.mark.parametrize(
    ("choose", "complaint"),
    [
        (lambda opponents, k: opponents[0], "at least one opposing strategy"),
        (lambda opponents, k, up: [up], "not a feasible strategy of the opponent"),
        (lambda opponents, k: [[0]], "1 values for 7 variables"),
    ],
)
def test_a_wrong_choice_is_refused(choose, complaint):
    with pytest.raises(InputError, match=f"The opponents operator .*{complaint}"):
        solve("bpega", Raid(), opponents=choose)


def test_the_kind_is_told_from_the_first_argument():
    assert kind_of(HallOfFame, {}) == kind_of("shared_sampling", {}) == "opponents"
    assert kind_of("random", {}) == "sampling"


@pytest.mark.parametrize("kind", ["selection", "survival"])
def test_sharing_in_place_runs_as_it_does_on_a_copy(kind):
    def niches(individuals):
        rows = np.array(individuals)
        return np.clip(1 - (rows[:, None] != rows).mean(axis=2) / 0.5, 0, None).sum(axis=1)

    def on_a_copy(individuals, k):
        shared = [each.fitness.values[0] for each in individuals] / niches(individuals)
        places = range(len(individuals))
        groups = ([random.choice(places) for _ in range(3)] for _ in range(k))
        return [individuals[max(group, key=shared.__getitem__)] for group in groups]

    def in_place(individuals, k):
        for each, niche in zip(individuals, niches(individuals), strict=True):
            each.fitness.values = (each.fitness.values[0] / niche,)
            each.utility /= niche
        return tools.selTournament(individuals, k, 3)

    runs = [solve("bpega_archive", Raid(), **{kind: each}) for each in (on_a_copy, in_place)]
    assert runs[0].details == runs[1].details


def test_a_run_counts_what_its_operators_spent_and_read():
    spent = []

    def greedy(individual, game, player, rng):
        before = len(raid.seen)
        game.payoffs(game.leader.sample(rng, 2), game.follower.sample(rng, 1))
        assert individual.payoffs and len(game.worth) == len(player.labels)
        spent.append(len(raid.seen) - before)
        return (individual,)

    details = solve("bpega_archive", raid := Raid(), mutation=greedy).details
    assert details["operator_evaluations"] == sum(spent) > 0
    assert details["game_reads"] == ["worth"]
    stock = solve("bpega_archive", Raid()).details
    assert (stock["operator_evaluations"], stock["game_reads"]) == (0, [])
