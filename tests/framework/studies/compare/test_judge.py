from dataclasses import replace

import numpy as np
import pytest

import stackga
from stackga.observer import Observer
from stackga.studies.compare.judge.answers import Judge, Secured
from support.games import TableGame, brute_response


class Incumbents(Observer):
    def __init__(self):
        self.seen = []

    def on_incumbent(self, evaluations, leader_row):
        self.seen.append((evaluations, leader_row))


@pytest.mark.parametrize("seed", range(8))
def test_a_path_holds_what_each_incumbent_really_secures(seed):
    game, heard = TableGame(seed, zero_sum=seed % 2, distinct=50), Incumbents()
    solver = stackga.make_solver("bpega", leader_population=4, follower_population=2)
    result = solver.solve(game, seed, heard)
    expected = {spent: brute_response(game, row)[1] for spent, row in heard.seen}
    expected[result.evaluations] = result.leader.utility
    assert Judge(game).judged(result, heard.seen).path == sorted(expected.items())


def test_a_solvers_own_claim_is_not_believed():
    game = TableGame(3)
    honest = stackga.make_solver("cbbi").solve(game)
    boastful = replace(honest, leader=replace(honest.leader, utility=99), bounds=(99, 99))
    assert Judge(game).judged(boastful, []).answer == Secured(honest.leader.utility, "proven")


def test_an_answer_that_cannot_be_audited_is_marked():
    wide = stackga.BudgetPlayer(range(40))
    game = stackga.FunctionGame(lambda a, b: a.sum() - b.sum(), wide, wide, zero_sum=True)
    with pytest.warns(stackga.StackgaWarning, match="could not be audited"):
        result = stackga.make_solver("bpega", max_evaluations=20).solve(game)
    assert Judge(game).judged(result, []).answer == Secured(result.leader.utility, "none")
    floored = replace(result, bounds=(-40, None))
    assert Judge(game).judged(floored, []).answer == Secured(-40, "bounded")


def test_a_mixed_strategy_keeps_its_proven_value():
    game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    result = stackga.make_solver("sse").solve(game)
    assert Judge(game).judged(result, []).answer == Secured(3.5, "proven")


def test_a_mixture_is_rated_against_the_true_best_reply_whatever_its_solver_says():
    game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    honest, rows = stackga.make_solver("easg", patience=5).solve(game), np.array([[0], [1]])
    tempting, tied = (stackga.Mixture(rows, np.array([p, 1 - p])) for p in (0.75, 0.5))
    boastful = honest.with_details({"support": tempting.support(game.leader)})
    judged = Judge(game).judged(boastful, [(1, tied)])
    assert (boastful.bounds[0], judged.answer) == (3.5, Secured(1.75, "proven"))
    assert judged.path == [(1, 3.5), (honest.evaluations, 1.75)]
    with pytest.raises(stackga.InputError, match="add up to 1"):
        Judge(game).judged(honest, [(1, stackga.Mixture(rows, np.ones(2)))])


@pytest.mark.parametrize("row", [[1, 1], [1], [0, 2]])
def test_an_incumbent_that_cannot_be_played_is_refused(row):
    player = stackga.BudgetPlayer("ab", unit_cost=1)
    game = stackga.FunctionGame(lambda a, b: 0, player, player, zero_sum=True)
    result = stackga.make_solver("cbbi").solve(game)
    with pytest.raises(stackga.InputError, match="cannot play"):
        Judge(game).judged(result, [(1, np.array(row))])
