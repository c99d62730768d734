"""Each check of an operator fails on an operator that has its fault."""

import random

import pytest
from deap import tools

from stackga import InputError, WalkPlayer
from stackga.studies.compare.plan.sample_games import walk_game
from stackga.studies.compare.plan.suitability import encodings_for
from stackga.testing import CheckFailed, check_operator


def needs_two_variables(individual):
    individual[0] = min(individual[1], 1)
    return (individual,)


def own_generator(individual):
    individual[random.Random().randrange(len(individual))] = 0
    return (individual,)


class Counting:
    calls = 0

    def mutate(self, individual):
        self.calls += 1
        individual[self.calls % 7 % len(individual)] = 0
        return (individual,)


def nothing(individual):
    return (list(individual),)


def trade_places(first, second):
    return second, first


def as_they_come(individuals, k):
    return individuals[:k]


def idle(k, low):
    return [low] * k


def all_out(k, up):
    return [up] * k


def late(individual, progress):
    return ([0] * len(individual) if progress > 0.9 else individual,)


def detour(individual, player):
    for step in range(random.randrange(1, player.steps + 1), player.steps + 1):
        individual[step] = random.choice(player.successors[individual[step - 1]])
    return (individual,)


def broken_detour(individual, player):
    step = random.randrange(1, player.steps + 1)
    individual[step] = random.choice(player.successors[individual[step - 1]])
    return (individual,)


def jump(individual, player):
    individual[-1] = random.randrange(player.levels[-1])
    return (individual,)


def teleport(individual, player: WalkPlayer):
    return jump(individual, player)


def swap(individual):
    i, j = random.sample(range(len(individual)), 2)
    individual[i], individual[j] = individual[j], individual[i]
    return (individual,)


def copy_an_item(individual):
    individual[0] = random.choice(individual)
    return (individual,)


FAULTS = [
    ("signature", "mutation", lambda individual, strength: (individual,)),
    ("output", "mutation", lambda individual: individual),
    ("output", "crossover", lambda first, second: (first, [9] * len(second))),
    ("output", "selection", lambda individuals, k: individuals[:1]),
    ("one_variable", "mutation", needs_two_variables),
    ("determinism", "mutation", own_generator),
    ("determinism", "mutation", Counting().mutate),
    ("pickling", "survival", lambda individuals, k: individuals[-k:]),
    ("output", "sampling", all_out),
    ("effect", "mutation", nothing),
    ("effect", "repair", nothing),
    ("effect", "crossover", trade_places),
    ("effect", "selection", as_they_come),
    ("effect", "survival", as_they_come),
    ("effect", "sampling", idle),
    ("output", "opponents", lambda opponents, k: []),
    ("effect", "opponents", as_they_come),
    ("output", "mutation", broken_detour),
    ("output", "mutation", teleport),
    ("output", "mutation", copy_an_item),
]


def test_deaps_own_passes_every_check_and_each_check_has_a_fault_here():
    outcomes = check_operator("selection", tools.selTournament, tournsize=2)
    assert {each.state for each in outcomes} == {"passed"}
    assert {each.name for each in outcomes} == {fault[0] for fault in FAULTS}


@pytest.mark.parametrize(("check", "kind", "operator"), FAULTS)
def test_a_fault_fails_its_check(check, kind, operator):
    with pytest.raises(CheckFailed, match=f"^{check}: (?!raised)"):
        check_operator(kind, operator)


def test_an_operator_that_acts_only_at_the_end_has_an_effect():
    assert check_operator("mutation", late)[-1].state == "passed"


@pytest.mark.parametrize(("operator", "encoding"), [(detour, "walk"), (swap, "permutation")])
def test_an_operator_is_tried_on_the_players_that_suit_it(operator, encoding):
    outcomes = check_operator("mutation", operator)
    assert {each.state for each in outcomes} == {"passed"}
    assert outcomes[1].message == f"on {encoding}s"
    assert encodings_for("mutation", {"name": operator})[0] == encoding


def test_an_operator_that_runs_anywhere_is_for_levels_unless_a_game_is_given():
    assert encodings_for("mutation", {"name": jump}) == ("levels", "walk", "permutation")
    with pytest.raises(CheckFailed, match="children were no walk"):
        check_operator("mutation", jump, game=walk_game())


def test_an_unknown_kind_is_bad_input():
    with pytest.raises(InputError, match="Did you mean 'mutation'"):
        check_operator("mutate", own_generator)
