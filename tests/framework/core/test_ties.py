import numpy as np
import pytest

from stackga import ties

ROWS = np.array([[1, 0], [0, 1], [0, 2]])


@pytest.mark.parametrize(
    ("utility", "effort", "favour", "winner"),
    [
        ([1, 1, 1 + 2e-9], [0, 0, 9], None, 2),
        ([1, 1, 1 + 5e-10], [0, 1, 9], None, 0),
        ([1, 1, 1], [1, 1, 1], [0, 0, 1], 2),
        ([1, 1, 1], [0, 1, 1], [0, 0, 1], 0),
        ([1, 1, 1], [1, 1, 1], [0, 0, 0], 1),
    ],
)
def test_utility_then_cost_then_favour_then_order(utility, effort, favour, winner):
    favours = None if favour is None else np.array(favour, float)
    assert ties.choose(ROWS, np.array(utility, float), np.array(effort, float), favours) == winner


@pytest.mark.parametrize("follower", [False, True])
def test_batches_give_the_winner_of_the_whole_even_when_near_ties_chain(follower):
    rows = np.arange(30)[:, None]
    for seed in range(100):
        rng = np.random.default_rng(seed)
        utility, effort, favour = rng.integers(4, size=(3, 30)) * np.array([[6e-10], [1], [1]])
        contest = ties.Contest(1, follower=follower)
        for part in np.array_split(np.arange(30), 7):
            contest.enter(rows[part], utility[part], effort[part], favour[part])
        assert contest.winner()[0][0] == ties.choose(
            rows, utility, effort, favour if follower else None
        )
