import numpy as np
import pytest

from stackga_cbsg.master import cuts
from stackga_cbsg.master.aimed import aimed_attacks
from stackga_cbsg.master.switches import Switches
from support.games import feasible_rows
from support.stress import random_game


@pytest.mark.parametrize("most_listed", [1, 12])
def test_cuts_never_overrate_the_attacker_and_are_exact_where_they_are_made(
    most_listed, monkeypatch
):
    monkeypatch.setattr(cuts, "_MOST_LISTED", most_listed)
    for seed in range(200):
        game, rng = random_game(seed), np.random.default_rng(seed)
        model, defences = game.arena.model, feasible_rows(game.leader)
        attacks = feasible_rows(game.follower)
        utilities = game.payoffs(defences, attacks)[1]
        switches, aimed = Switches(model, game.leader), aimed_attacks(model, game.follower)
        settings, worst = np.array([switches.of(row) for row in defences]), utilities.max(axis=1)
        d, a = rng.integers(len(defences)), rng.integers(len(attacks))
        bases = model.rows(model.compensated(game.leader.fractions(defences[d])))
        chances = game.follower.fractions(attacks[a])
        meeting = cuts.meet(model, settings[d], bases, chances, utilities[d, a])
        for cutoff in (min(rng.choice(worst) + 1e-9, 1), 1.0):
            covered = worst < cutoff
            constants, slopes = meeting.cuts(aimed, switches, cutoff)
            rated = (constants + settings @ slopes.T).max(axis=1)
            assert (rated <= utilities[:, a] + 1e-10)[covered].all(), seed
            assert rated[d] == pytest.approx(utilities[d, a], abs=1e-10), seed
            constants, slopes = cuts.aimed_cuts(aimed, switches, -np.inf, cutoff)
            assert (constants + settings @ slopes.T <= worst[:, None] + 1e-10)[covered].all(), seed
