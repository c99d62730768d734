import random
from collections import Counter

import numpy as np
import pytest

from stackga import BudgetPlayer, registry
from stackga.testing import check_operator
from stackga_bpega.individual import Individual, set_fitness
from stackga_bpega.operators import crossover, mutation, selection, survival
from stackga_bpega.options import KINDS

STOCK = [(kind, name) for kind in KINDS for name in registry.installed(kind)]


@pytest.fixture(autouse=True)
def seeded():
    random.seed(0)


def group(utilities, efforts=None, ages=None):
    """Individual ``i`` is the list ``[i]``."""
    members = [Individual([i]) for i in range(len(utilities))]
    for i, member in enumerate(members):
        member.utility = utilities[i]
        member.effort, member.age = (each[i] if each else 0 for each in (efforts, ages))
    set_fitness(members)
    return members


def shares(select, utilities, **arguments):
    counts = Counter(each[0] for each in select(group(utilities), 6000, **arguments))
    return [counts[i] / 6000 for i in range(len(utilities))]


@pytest.mark.parametrize(("kind", "name"), STOCK)
def test_each_passes_the_conformance_checks(kind, name):
    check_operator(kind, name)


@pytest.mark.parametrize(
    ("select", "expected"),
    [
        (selection.roulette, [0, 0.25, 0.75]),
        (selection.sus, [0, 0.25, 0.75]),
        (selection.rank, [1 / 6, 2 / 6, 3 / 6]),
        (selection.tournament, [1 / 27, 7 / 27, 19 / 27]),
    ],
)
def test_selection_chances_with_negative_or_equal_utilities(select, expected):
    assert shares(select, [-4, -3, -1]) == pytest.approx(expected, abs=0.02)
    assert shares(select, [-1, -1, -1]) == pytest.approx([1 / 3] * 3, abs=0.02)


def test_sus_gives_each_its_share_to_within_one():
    for _ in range(50):
        counts = Counter(each[0] for each in selection.sus(group([0, 1, 2, 7]), 15))
        assert counts[1] in (1, 2) and counts[2] in (2, 3, 4) and counts[3] in (10, 11)


@pytest.mark.parametrize(
    ("mate", "cuts"),
    [(crossover.one_point, {1}), (crossover.two_point, {1, 2}), (crossover.uniform, set(range(6)))],
)
def test_crossovers_share_out_the_parents_levels(mate, cuts):
    couples = np.array([mate([0] * 6, [1] * 6) for _ in range(300)])
    assert (couples.sum(axis=1) == 1).all()
    assert set(abs(np.diff(couples[:, 0])).sum(axis=1).tolist()) == cuts


def test_reset_and_creep_reach_the_levels_that_they_should():
    player = BudgetPlayer("abcd", [5, 5, 5, 1])
    start, top = [0, 2, 4, 0], [4, 4, 4, 0]
    resets = np.array([mutation.reset(list(start), [0] * 4, top, 1)[0] for _ in range(99)])
    creeps = np.array([mutation.creep(list(start), player, 1)[0] for _ in range(99)])
    assert [set(column) for column in resets.T.tolist()] == [set(range(5))] * 3 + [{0}]
    assert [set(column) for column in creeps.T.tolist()] == [{1}, {1, 3}, {3}, {0}]


@pytest.mark.parametrize("weights", [None, [0.2, 1, 3, 0.5, 1.5]])
def test_transfer_keeps_to_the_budget(weights):
    player = BudgetPlayer(range(5), 4, 0.6, weights)
    before = player.sample(np.random.default_rng(0), 200)
    after = np.array([mutation.transfer(row, player, 0.4)[0] for row in before.tolist()])
    assert player.feasible(after).all()
    assert (after != before).any(axis=1).mean() > 0.5
    if weights is None:
        assert (after.sum(axis=1) == before.sum(axis=1)).all()


def test_survivor_sorts():
    pool = group([1, 5, 5 + 1e-12, 5, 9, 0], efforts=[0, 1, 2, 1, 9, 0], ages=[0, 0, 4, 2, 1, 0])
    assert survival.elitist(pool, 5) == [[4], [3], [1], [2], [0]]
    assert survival.youngest(pool, 5) == [[4], [1], [3], [2], [0]]
    assert survival.generational(pool, 5) == [[4], [1], [0], [5], [3]]
    assert survival.generational(pool, 2, elites=0) == [[1], [0]]
