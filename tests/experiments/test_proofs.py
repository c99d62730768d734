"""The property test of exact, sse and rd. ``python -m experiments.proofs`` runs far more games."""

from dataclasses import replace

import pytest

import stackga
from experiments.proofs import mixed, pure
from experiments.proofs.games import FAMILIES
from experiments.proofs.trial import trial
from stackga_sse.bayesian import search


def assert_honest_and_mostly_proven(family, seeds):
    solves = [(seed, *solve) for seed in seeds for solve in trial(family, seed)]
    assert [solve for solve in solves if solve[-1]] == []
    assert sum(solve[2] == "optimal" for solve in solves) > 0.85 * len(solves)


@pytest.mark.parametrize("family", FAMILIES)
def test_extreme_numbers_give_no_false_proof(family):
    assert_honest_and_mostly_proven(family, range(15))


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_nor_do_more_of_them(family):
    assert_honest_and_mostly_proven(family, range(15, 115))


@pytest.mark.slow
def test_nor_does_the_search_over_coverage(monkeypatch):
    monkeypatch.setattr(search, "HEAD_START", -1e9)
    assert_honest_and_mostly_proven("security", range(100))


@pytest.mark.parametrize("never", [1e13, 1e15, 1e30])
def test_a_huge_weight_means_never_here(never):
    weights = {4: never, 5: 1, 6: 1, 8: 1}
    game = stackga.make_game("cbsg", gamma_a=0.45, gamma_d=0.45, cost_weights_d=weights)
    result = stackga.make_solver("exact", method="master").solve(game)
    assert (result.status, round(result.leader.utility, 4)) == ("optimal", -0.4919)


def test_the_judges_reject_a_false_proof():
    game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    best_pure = stackga.make_solver("cbbi").solve(game)
    assert not list(pure.Truth(game).faults(best_pure))
    assert "3.5 can be secured" in next(mixed.table_faults(game, best_pure))
    low = replace(best_pure, status="bounded", bounds=(2, 2.5))
    assert "3.0 can be secured" in next(pure.Truth(game).faults(low))
