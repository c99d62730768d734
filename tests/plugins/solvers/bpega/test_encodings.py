"""Every heuristic on players that bring their own moves."""

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, InputError
from stackga.studies.compare.plan.sample_games import SampleGame, permutation_game, walk_game

HEURISTICS = ["bpega", "bpega_archive", "bpega_plus", "nested_ga", "pdcoea", "random_search"]


class Strict(SampleGame):
    def payoffs(self, leader_rows, follower_rows):
        assert self.leader.feasible(leader_rows).all()
        assert self.follower.feasible(follower_rows).all()
        return super().payoffs(leader_rows, follower_rows)


@pytest.mark.parametrize("name", HEURISTICS)
@pytest.mark.parametrize("sample", [walk_game(4, "cf"), permutation_game(6)], ids=["walk", "order"])
def test_it_evaluates_only_strategies_and_names_its_answer(name, sample):
    game = Strict("strict", sample.leader, sample.follower)
    result = stackga.make_solver(name, max_evaluations=1200).solve(game)
    assert result.evaluations > 600 and result.details["audit"]["state"] == "proven"
    assert game.leader.feasible(game.leader.row(result.leader.strategy)[None])[0]


def test_a_players_operators_replace_only_the_stock_ones():
    def brought(**options):
        solver = stackga.make_solver("bpega", generations=1, **options)
        return solver.solve(permutation_game(4)).details["player_operators"]

    own = {"crossover": "cxOrdered", "mutation": "mutShuffleIndexes"}
    assert brought() == {"leader": own, "follower": own}
    chosen = brought(mutation="mutInversion", leader={"crossover": "one_point"})
    assert chosen == {"leader": {}, "follower": {"crossover": "cxOrdered"}}


class AtLeastThree(BudgetPlayer):
    """Lowering a level can only make this player's rows worse."""

    def feasible(self, rows):
        return np.sum(rows, axis=-1) >= 3

    def repaired(self, rows, rng):
        return np.where(self.feasible(rows)[:, None], rows, rows | [1, 1, 1, 0, 0])

    def default_operators(self):
        return {"mutation": {"name": "mutFlipBit", "indpb": 0.5}}


def test_any_player_may_bring_its_operators_and_repair():
    game = SampleGame("own", AtLeastThree(range(5)), BudgetPlayer(range(5)))
    details = stackga.make_solver("bpega", generations=3, repair=True).solve(game).details
    counts = details["operators"]["leader"]
    assert counts["mutation"]["infeasible"] > 0 == counts["all"]["infeasible"]
    assert details["player_operators"] == {"leader": {"mutation": "mutFlipBit"}, "follower": {}}


def test_a_player_may_not_bring_another_kind(monkeypatch):
    game = permutation_game(3)
    monkeypatch.setattr(game.leader, "default_operators", lambda: {"mutate": "reset"})
    with pytest.raises(InputError, match="crossover, mutation, but not mutate"):
        stackga.make_solver("bpega").solve(game)
