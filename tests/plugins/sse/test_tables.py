import itertools
from fractions import Fraction

import numpy as np
import pytest

import stackga
from support.games import TableGame


def solve(leader, follower, solver="sse", **options):
    game = stackga.make_game("matrix", leader=leader, follower=follower)
    return stackga.make_solver(solver, **options).solve(game)


def solve_exactly(equations):
    """Gauss-Jordan elimination on rows of fractions; None when the system is singular."""
    for i in range(len(equations)):
        equations[i:] = sorted(equations[i:], key=lambda row, i=i: row[i] == 0)
        if equations[i][i] == 0:
            return None
        pivot = equations[i] / equations[i][i]
        equations = [pivot if k == i else row - row[i] * pivot for k, row in enumerate(equations)]
    return np.array([row[-1] for row in equations])


def exact_value(leader, follower):
    """The best vertex of the best-response regions, in rational arithmetic."""
    exact = np.vectorize(lambda value: Fraction(float(value)), otypes=[object])
    leader, follower, size = exact(leader), exact(follower), len(leader)
    values = []
    for column in range(leader.shape[1]):
        walls = np.vstack([(follower[:, [column]] - follower).T, exact(np.eye(size))])
        for touching in itertools.combinations(walls, size - 1):
            system = [exact(np.ones(size + 1)), *(np.append(w, Fraction(0)) for w in touching)]
            mix = solve_exactly(system)
            if mix is not None and (walls @ mix >= 0).all():
                values.append(mix @ leader[:, column])
    return float(max(values))


@pytest.mark.parametrize(
    ("leader", "follower", "mixed", "pure"),
    [
        ([[2, 4], [1, 3]], [[1, 0], [0, 1]], 3.5, 3),
        ([[2, 0, 0], [1, 0, 0]], [[0, 2, 5], [0, -1, -4]], 4 / 3, 1),
        ([[3, 9], [9, 1]], [[0, 0], [1, 8]], 9, 9),
        ([[5, 3], [6, 4]], [[2, 1], [3, 4]], 5.5, 5),
    ],
)
def test_known_values(leader, follower, mixed, pure):
    result = solve(leader, follower)
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(mixed, abs=1e-12)
    assert solve(leader, follower, "cbbi").leader.utility == pure


def test_the_strategy_holds_probabilities_and_the_reply_favours_the_leader():
    result = solve([[2, 4], [1, 3]], [[1, 0], [0, 1]])
    assert result.leader.strategy == pytest.approx({"1": 0.5, "2": 0.5})
    assert (result.follower.strategy, result.follower.utility) == ({"2": 1.0}, 0.5)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
@pytest.mark.parametrize("zero_sum", [False, True])
def test_it_equals_rational_arithmetic(zero_sum, scale):
    rng = np.random.default_rng(1)
    for _ in range(20):
        leader, follower = rng.integers(-4, 5, (2, *rng.integers(1, 5, 2)))
        follower = -leader if zero_sum else follower
        result = solve(leader * scale, follower * scale)
        assert result.status == "optimal"
        assert result.leader.utility / scale == pytest.approx(exact_value(leader, follower))


@pytest.mark.parametrize("margin", [1e-6, 1e-7, 1e-8])
def test_a_reply_that_is_almost_best_is_not_drawn(margin):
    """HiGHS's default tolerance would let the leader count on the second column."""
    result = solve([[0, 100, 0], [0, 100, 0]], [[50, -margin, -50], [-50, -margin, 50]])
    assert (result.status, result.leader.utility) == ("optimal", 0)


def test_out_of_time_it_gives_bounds_that_hold():
    with pytest.warns(stackga.StackgaWarning, match="time limit"):
        result = solve([[2, 4], [1, 3]], [[1, 0], [0, 1]], time_limit=1e-9)
    assert (result.status, result.bounds) == ("bounded", (3, 4))


def test_a_game_with_budgets_is_refused():
    with pytest.raises(stackga.InputError, match="Use solver 'auto'"):
        stackga.make_solver("sse").solve(TableGame())
