import numpy as np
import pytest
from scipy.stats import chisquare

from stackga import BudgetPlayer, ChoicePlayer, InputError
from support.games import feasible_rows, random_player


@pytest.mark.parametrize("batch", [1, 5, None])
def test_enumeration_and_count_equal_filtering_every_row(batch):
    for seed in range(60):
        player = random_player(np.random.default_rng(seed), "x")
        batches = list(player.strategies(batch))
        assert np.vstack(batches).tolist() == feasible_rows(player).tolist()
        assert player.count() == len(feasible_rows(player))
        assert max(map(len, batches)) <= (batch or np.inf)


@pytest.mark.parametrize("weights", [None, [1, 0.5, 2, 0]])
def test_samples_are_uniform_over_the_feasible_strategies(weights):
    player = BudgetPlayer("abcd", 3, 0.7, weights)
    rows, counts = np.unique(
        player.sample(np.random.default_rng(0), 6000), axis=0, return_counts=True
    )
    assert rows.tolist() == feasible_rows(player).tolist()
    assert chisquare(counts).pvalue > 0.001


def test_a_tight_budget_over_many_variables_is_sampled_and_counted():
    player = BudgetPlayer(range(2000), 3, 2.0)
    assert player.count() == 2001
    assert player.feasible(player.sample(np.random.default_rng(0), 30)).all()


def test_a_budget_holds_up_to_rounding():
    assert BudgetPlayer(range(10), 2, 0.1).feasible(np.ones((1, 10), dtype=int))[0]
    assert not BudgetPlayer(range(10), 2, 0.1 + 1e-9).feasible(np.ones((1, 10), dtype=int))[0]


def test_a_strategy_is_described_by_label_without_zeros_and_read_back():
    player = BudgetPlayer([4, 5, 8], 3)
    assert player.describe(np.array([0, 1, 2])) == {"5": 0.5, "8": 1.0}
    assert player.row({"5": 0.5, "8": 1.0}).tolist() == [0, 1, 2]
    choices = ChoicePlayer({"thief": ["a", "b"], "spy": ["a", "c"]})
    assert choices.describe(np.array([0, 1])) == {"thief: a": 1.0, "spy: c": 1.0}
    assert choices.row({"thief: a": 1.0, "spy: c": 1.0}).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: BudgetPlayer([]), "at least one variable"),
        (lambda: BudgetPlayer("aa"), "must all differ"),
        (lambda: BudgetPlayer("ab", 2.5), "whole number"),
        (lambda: BudgetPlayer("ab", 2, float("nan")), "finite"),
        (lambda: BudgetPlayer("ab", 2, 1, [1]), "as many cost weights"),
        (lambda: BudgetPlayer("ab", 2, 1, [1, -1]), "0 or more"),
        (lambda: BudgetPlayer("ab").row({"a": 0.3}), "not one of the 2 levels"),
        (lambda: BudgetPlayer("ab").row({"c": 1}), "Unknown variable"),
        (lambda: ChoicePlayer("ab").row({"a": 0.5, "b": 0.5}), "one sure pick"),
        (lambda: ChoicePlayer("ab").with_unit_cost(1), "no budget"),
    ],
)
def test_mistakes_are_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
