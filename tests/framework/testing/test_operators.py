"""Each check of an operator fails on an operator that has its fault."""

import random

import pytest
from deap import tools

from stackga import InputError
from stackga.testing import CheckFailed, check_operator


def needs_two_variables(individual):
    individual[0] = min(individual[1], 1)
    return (individual,)


def own_generator(individual):
    individual[random.Random().randrange(len(individual))] = 0
    return (individual,)


FAULTS = [
    ("signature", "mutation", lambda individual, strength: (individual,)),
    ("output", "mutation", lambda individual: individual),
    ("output", "crossover", lambda first, second: (first, [9] * len(second))),
    ("output", "selection", lambda individuals, k: individuals[:1]),
    ("one_variable", "mutation", needs_two_variables),
    ("determinism", "mutation", own_generator),
    ("pickling", "survival", lambda individuals, k: individuals[:k]),
]


def test_deaps_own_passes_every_check_and_each_check_has_a_fault_here():
    outcomes = check_operator("selection", tools.selTournament, tournsize=2)
    assert {each.state for each in outcomes} == {"passed"}
    assert {each.name for each in outcomes} == {fault[0] for fault in FAULTS}


@pytest.mark.parametrize(("check", "kind", "operator"), FAULTS)
def test_a_fault_fails_its_check(check, kind, operator):
    with pytest.raises(CheckFailed, match=f"^{check}: (?!raised)"):
        check_operator(kind, operator)


def test_an_unknown_kind_is_bad_input():
    with pytest.raises(InputError, match="Did you mean 'mutation'"):
        check_operator("mutate", own_generator)
