from dataclasses import replace

import numpy as np
import pytest

import stackga
from stackga.abilities import Stop
from stackga.testing import check_game
from stackga_cbsg.game import VoltageGame
from stackga_cbsg.master import adaptive, branch_and_cut, cuts, envelope, tree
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
        model, defences = game.instance.model, feasible_rows(game.leader)
        attacks = feasible_rows(game.follower)
        utilities = game.payoffs(defences, attacks)[1]
        switches, aimed = Switches(model, game.leader), aimed_attacks(model, game.follower)
        settings, worst = np.array([switches.of(row) for row in defences]), utilities.max(axis=1)
        d, a = rng.integers(len(defences)), rng.integers(len(attacks))
        bases = model.rows(model.compensated(game.leader.fractions(defences[d])))
        chances = game.follower.fractions(attacks[a])
        linearisation = cuts.linearise(model, settings[d], bases, chances, utilities[d, a])
        for cutoff in (min(rng.choice(worst) + 1e-9, 1), 1.0):
            covered = worst < cutoff
            constants, slopes = linearisation.cuts(aimed, switches, cutoff)
            rated = (constants + settings @ slopes.T).max(axis=1)
            assert (rated <= utilities[:, a] + 1e-10)[covered].all(), seed
            assert rated[d] == pytest.approx(utilities[d, a], abs=1e-10), seed
            constants, slopes = cuts.aimed_cuts(aimed, switches, -np.inf, cutoff)
            assert (constants + settings @ slopes.T <= worst[:, None] + 1e-10)[covered].all(), seed


def own_tree(game):
    return branch_and_cut.BranchAndCutMaster(game.instance.model, game.leader, game.follower)


def assert_proves_the_listed_answer(game, **options):
    found = stackga.make_solver("exact", method="master", **options).solve(game)
    leaders, attacks = feasible_rows(game.leader), feasible_rows(game.follower)
    secured = game.payoffs(leaders, attacks)[0].min(axis=1)
    assert found.bounds[0] - 2e-9 <= secured.max() <= found.bounds[1] + 2e-9
    if options:
        assert found.details["stopped_by"] in ("proof", "gap")
    else:
        assert found.status == "optimal"
        cheapest = game.leader.cost(leaders[secured >= secured.max() - 1e-9]).min()
        assert found.leader.cost == pytest.approx(cheapest)


@pytest.mark.parametrize(
    "seeds", [range(30), pytest.param(range(30, 300), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_the_tree_proves_what_brute_force_finds(seeds, monkeypatch):
    monkeypatch.setattr(VoltageGame, "master", own_tree)
    monkeypatch.setattr(branch_and_cut, "_MOST_MISLEADING", np.inf)
    for seed in seeds:
        # Small limits bring out the pauses, the reuse of cuts' places, and the unlisted buses.
        monkeypatch.setattr(tree, "_NODES_AT_ONCE", [200, 2][seed % 2])
        monkeypatch.setattr(tree, "_SPARE_CUTS", [100, 3][seed % 2])
        monkeypatch.setattr(envelope, "_MOST_LISTED", [8, 8, 1][seed % 3])
        game = random_game(seed, most_targets=4, most_controls=6)
        assert_proves_the_listed_answer(game, **({"gap": 0.02} if seed % 5 == 0 else {}))


def test_the_tree_conforms_and_goes_on_after_a_pause(monkeypatch):
    monkeypatch.setattr(VoltageGame, "master", own_tree)
    check_game(stackga.make_game("cbsg"))
    monkeypatch.setattr(tree, "_NODES_AT_ONCE", 2)
    game = stackga.make_game("cbsg", grid="ieee39", control_buses="top:9", gamma_a=0.5, gamma_d=0.3)
    master = game.master()
    hurried, best = master.best(Stop(work=1)), master.best(Stop())
    assert best.complete and not hurried.complete
    assert hurried.ceiling > best.ceiling == pytest.approx(game.master().best(Stop()).ceiling)


@pytest.mark.parametrize("most_misleading", [-1, 0, 200])
def test_the_masters_hand_over_to_each_other(most_misleading, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_MOST_MISLEADING", most_misleading)
    quick = adaptive.DefenceMaster.best

    def slow(master, stop):
        return replace(quick(master, stop), complete=stop.work == np.inf)

    monkeypatch.setattr(adaptive.DefenceMaster, "best", slow)
    for seed in range(8):
        assert_proves_the_listed_answer(random_game(seed, most_targets=4, most_controls=5))


@pytest.mark.slow
def test_forty_control_buses_on_the_illinois_grid_are_proven():
    options = {"control_buses": "top:40", "gamma_a": 0.34, "gamma_d": 0.1, "attack_scale": 0.6}
    game = stackga.make_game("cbsg", grid="case_illinois200", **options)
    result = stackga.make_solver("exact", time_limit=None).solve(game)
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(-0.469517476))
