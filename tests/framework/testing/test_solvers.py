"""Each check of a solver fails on a solver that has its fault."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from stackga import InputError
from stackga.abilities import Response, Stop
from stackga.evaluation import Evaluator
from stackga.testing import CheckFailed, check_solver
from stackga_cbbi.solver import Cbbi

CALLS = itertools.count()


def leader_with(result, **changes):
    return replace(result, leader=replace(result.leader, **changes))


def idle(game, *, audited, optimal=False):
    """The leader takes its first strategy and, unless audited, so does the follower."""
    evaluator = Evaluator(game)
    row, reply = (next(player.strategies())[:1] for player in (game.leader, game.follower))
    response = Response(reply[0], *np.ravel(game.payoffs(row, reply)), proven=False)
    response = evaluator.best_response(row[0], Stop()) if audited else response
    return evaluator.result(Cbbi(), 0, row[0], response, optimal=optimal)


def refuse(*_):
    raise InputError("Not this one.")


FAULTS = [
    ("result", lambda result, *_: result.to_dict()),
    ("result", refuse),
    (
        "feasibility",
        lambda r, game, _: leader_with(r, strategy=dict.fromkeys(game.leader.labels, 1)),
    ),
    ("utilities", lambda result, *_: leader_with(result, utility=99)),
    ("utilities", lambda result, *_: leader_with(result, cost=0.123)),
    ("best_response", lambda _, game, __: idle(game, audited=False)),
    ("bounds", lambda result, *_: replace(result, bounds=(98, 99))),
    ("bounds", lambda result, *_: replace(result, bounds=(-99, -98))),
    ("optimality", lambda _, game, __: idle(game, audited=True, optimal=True)),
    ("determinism", lambda result, *_: result.with_details({"call": next(CALLS)})),
    ("side_effects", lambda result, *_: random.seed(0) or result),
    ("side_effects", lambda result, *_: print("solved") or result),
    ("pickling", lambda result, _, solver: setattr(solver, "f", lambda: 0) or result),
]


def test_a_good_solver_passes_every_check_and_each_check_has_a_fault_here():
    outcomes = check_solver(Cbbi())
    assert {each.state for each in outcomes} == {"passed"}
    assert {each.name for each in outcomes} == {check for check, _ in FAULTS}


@pytest.mark.parametrize(("check", "spoil"), FAULTS)
def test_a_fault_fails_its_check(monkeypatch, check, spoil):
    good = Cbbi.solve

    def solve(solver, game, seed=0, observer=None):
        return spoil(good(solver, game), game, solver)

    monkeypatch.setattr(Cbbi, "solve", solve)
    with pytest.raises(CheckFailed, match=f"(?m)^{check}: (?!raised)"):
        check_solver(Cbbi())
