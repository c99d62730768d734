"""The parts of bpega_plus's local search, each against brute force."""

import numpy as np
import pytest

from stackga import BudgetPlayer
from stackga_bpega import moves
from stackga_bpega.parts.interpolation import SlopeCache
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.slopes import survey
from support.games import feasible_rows


def weighted_player(rng, size=7):
    return BudgetPlayer(range(size), rng.integers(2, 4, size), 0.4, rng.uniform(0.3, 2, size))


@pytest.mark.parametrize("seed", range(15))
def test_one_survey_and_packing_maximise_a_linear_utility(seed):
    rng = np.random.default_rng(seed)
    player, worth, probes = weighted_player(rng), rng.normal(1, 1, 7), []

    def utility(rows):
        probes.extend(rows)
        return rows @ worth

    best = best_packings(player, survey(player, player.sample(rng, 1)[0], utility, rng), 3)
    assert player.feasible(np.array(probes)).all() and len(probes) <= 15
    assert best[0] @ worth == pytest.approx((feasible_rows(player) @ worth).max())


@pytest.mark.parametrize(("power", "linear"), [(1, True), (2, False)])
def test_surveys_are_saved_only_while_guesses_come_true(power, linear):
    rng = np.random.default_rng(0)
    player, opponent = BudgetPlayer(range(5), 2, 0.3), BudgetPlayer(range(4), 4)
    surveyor, table, probes = SlopeCache(player, opponent, rng), rng.random((4, 5)), []
    for theirs in opponent.sample(rng, 15):
        worth = theirs**power @ table + 1

        def utility(rows, worth=worth):
            probes.append(len(rows))
            return rows @ worth + 7

        probes.clear()
        slopes = surveyor.slopes(np.array([1, 0, 1, 0, 0]), theirs, utility)
        assert slopes.plane() == pytest.approx([*worth, 7])
    assert surveyor.linear == linear == (sum(probes) == 1)


@pytest.mark.parametrize("seed", range(5))
def test_moves_keep_their_promises(seed):
    rng = np.random.default_rng(seed)
    player = weighted_player(rng, 9)
    wild, tame = rng.integers(player.levels, size=(60, 9)), player.sample(rng, 60)

    repaired, fine = moves.repaired(player, wild, rng), player.feasible(wild)
    assert player.feasible(repaired).all() and (repaired <= wild).all()
    assert (repaired[fine] == wild[fine]).all() and not fine.all()

    filled = moves.filled(player, tame, rng)
    assert player.feasible(filled).all() and (filled >= tame).all() and (filled > tame).any()

    moved = moves.transferred(player, tame, rng)
    assert (moved.sum(axis=1) == tame.sum(axis=1)).all() and (moved != tame).any()
    assert ((moved >= 0) & (moved < player.levels)).all()

    assert ((moves.nudged(player, tame, rng) != tame).sum(axis=1) == 1).all()


def test_step_costs_are_measured_on_an_unknown_kind_of_player():
    class Own(BudgetPlayer):
        pass

    player = Own(range(3), [2, 3, 5], 0.5, [1, 2, 4])
    assert moves.step_costs(player, np.array([0, 2, 1])) == pytest.approx([0.5, 0.5, 0.5])
