import itertools
from collections import Counter

import numpy as np
import pytest

import stackga
from stackga_sse import sample_schedules
from support.targets import random_payoffs, security_game

COVERAGE = {"a": 1.0, "b": 0.7, "c": 0.6, "d": 0.4, "e": 0.3, "f": 0.0}


def test_schedules_keep_to_the_resources_and_the_coverage():
    schedules = sample_schedules(COVERAGE, 5000, seed=0)
    assert {len(set(schedule)) for schedule in schedules} == {3}
    counts = Counter(itertools.chain(*schedules))
    assert {name: counts[name] / 5000 for name in COVERAGE} == pytest.approx(COVERAGE, abs=0.025)
    assert (counts["a"], counts["f"]) == (5000, 0)


def test_neighbours_are_sometimes_covered_together():
    schedules = sample_schedules(dict.fromkeys("abcd", 0.5), 200, seed=0)
    assert len(set(map(tuple, schedules))) == 6


def test_a_fraction_of_a_resource_is_used_some_of_the_time():
    assert {len(each) for each in sample_schedules({"a": 0.9, "b": 0.6}, 50, seed=0)} == {1, 2}
    assert sample_schedules({}, 2) == [[], []]


def test_a_coverage_over_one_is_refused():
    with pytest.raises(stackga.InputError, match="coverage of 'a' is 2"):
        sample_schedules({"a": 2}, 1)


def test_the_solver_draws_them_from_its_seed():
    game = security_game(random_payoffs(np.random.default_rng(0), 1, 9, "usual"), resources=2)
    solver = stackga.make_solver("sse", schedules=20)
    result = solver.solve(game, seed=4)
    schedules = result.details["sse"]["schedules"]
    assert schedules == sample_schedules(result.leader.strategy, 20, seed=4)
    assert schedules != solver.solve(game, seed=5).details["sse"]["schedules"]
    assert solver.report(result)[0].rows[0] == ["1", ", ".join(schedules[0])]
