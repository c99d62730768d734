"""Every proving solver ends soon after an interrupt or its time limit, with honest bounds."""

import signal

import numpy as np
import pytest

from stackga import BudgetPlayer, Game, StackgaWarning, make_solver
from stackga.abilities import Response
from stackga.workers import interrupts
from support.games import brute_equilibrium, brute_response


class Costly(Game):
    """Sends Ctrl-C once ``patience`` pairs have been asked for."""

    zero_sum = True
    pairs_at_once = 10

    def __init__(self, patience=np.inf):
        self.leader, self.follower = BudgetPlayer(range(5), 2, 0.4), BudgetPlayer(range(4), 2, 0.4)
        self.asked, self.largest, self._patience = 0, 0, patience

    def payoffs(self, leader_rows, follower_rows):
        pairs = len(leader_rows) * len(follower_rows)
        if self.asked < self._patience <= self.asked + pairs:
            signal.raise_signal(signal.SIGINT)
        self.asked, self.largest = self.asked + pairs, max(self.largest, pairs)
        loss = ((1 - leader_rows[:, :4]) * [3, 4, 5, 6]) @ follower_rows.T
        return -loss, loss


SOLVERS = [("cbbi", {}), ("auto", {}), ("sse", {}), ("exact", {"method": "scan"})]


@pytest.mark.parametrize("patience", [1, 25])
@pytest.mark.parametrize(("name", "options"), SOLVERS)
def test_an_interrupt_ends_it_with_its_best_answer(name, options, patience, monkeypatch):
    monkeypatch.setattr(interrupts, "SOLVE_BY", 60)  # It must end by itself, however busy the CPU.
    game = Costly(patience)
    with pytest.raises(KeyboardInterrupt) as caught:
        make_solver(name, **options).solve(game)
    result = caught.value.result
    assert game.asked <= patience + 2 * game.pairs_at_once
    assert game.largest <= game.pairs_at_once
    assert result.details["stopped_by"] == "interrupt"
    assert result.status != "optimal"
    floor, ceiling = result.bounds
    assert (floor is not None) == (patience > 1)
    assert (
        floor is None or floor <= brute_response(game, game.leader.row(result.leader.strategy))[1]
    )
    assert ceiling is None or ceiling >= brute_equilibrium(game)[2]


def test_rd_keeps_its_choice_and_does_not_call_it_proven(monkeypatch):
    monkeypatch.setattr(interrupts, "SOLVE_BY", 60)
    with pytest.raises(KeyboardInterrupt) as caught:
        make_solver("rd", inner="cbbi", gamma_a_est=0.3, compare_ideal=True).solve(Costly(40))
    details = caught.value.result.details
    assert details["choice_status"] == "heuristic"
    assert "ideal_utility" not in details


def test_a_time_limit_holds_within_a_batch():
    game = Costly()
    with pytest.warns(StackgaWarning, match="time_limit"):
        make_solver("exact", time_limit=1e-9).solve(game)
    assert game.asked <= 3 * game.pairs_at_once


def test_auto_spares_costly_payoffs():
    game = Costly()
    result = make_solver("auto").solve(game)
    assert (result.details["auto"]["solver"], result.status) == ("exact", "optimal")
    assert game.asked < game.leader.count() * game.follower.count()


@pytest.mark.parametrize("doubt", [0.0, 0.5])
def test_a_response_that_no_work_can_prove_ends_it(doubt):
    class Unsure(Costly):
        def best_response(self, leader_row, stop):
            row, utility, reply_utility = brute_response(self, leader_row)
            return Response(row, utility, reply_utility, False, utility - doubt, 11)

    result = make_solver("exact", time_limit=None).solve(Unsure())
    assert (result.status, result.details["stopped_by"]) == ("bounded", "precision")
    assert result.bounds == (-7 - doubt, -7)
