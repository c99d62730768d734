"""Quantal and suqr attackers, against the formula and a search over a fine grid."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import stackga
from support.targets import random_payoffs, security_game

PAYOFFS = np.array([[[2.0, 1, 3]], [[-4, -2, -6]], [[-1, -1, -2]], [[5, 3, 6]]])
QUANTAL = {"model": "quantal", "rationality": 0.76}
SUQR = {"model": "suqr", "weights": [-9.85, 0.37, 0.15]}
GRID = np.array(list(itertools.product(np.linspace(0, 1, 31), repeat=3)))


def utility(payoffs, attacker, coverage):
    defender_covered, defender_uncovered, covered, uncovered = payoffs[:, 0]
    if attacker["model"] == "quantal":
        z = attacker["rationality"] * (coverage * covered + (1 - coverage) * uncovered)
    else:
        first, second, third = attacker["weights"]
        z = first * coverage + second * uncovered + third * covered
    odds = np.exp(z - z.max(axis=-1, keepdims=True))
    paid = coverage * defender_covered + (1 - coverage) * defender_uncovered
    return (odds * paid).sum(axis=-1) / odds.sum(axis=-1)


def coverage_of(strategy):
    return np.array([strategy.get(f"t{target}", 0.0) for target in range(3)])


def solve(payoffs, **options):
    return stackga.make_solver("sse").solve(security_game(payoffs, **options))


@pytest.mark.parametrize("seed", range(28))
def test_no_coverage_beats_the_answer(seed):
    rng = np.random.default_rng(seed)
    payoffs = random_payoffs(rng, 1, 3, "flat")
    payoffs[0] = payoffs[1] + rng.integers(0, 4, 3)
    models = [{**QUANTAL, "rationality": each} for each in (0, 1e-9, 0.76, 8, 2000)]
    attacker = [*models, SUQR, {**SUQR, "weights": [0, 1, -1]}][seed % 7]
    resources = [1, 2, 3, 0][seed // 7]
    result = solve(payoffs, attacker=attacker, resources=resources)
    coverage = coverage_of(result.leader.strategy)
    assert result.status == "optimal"
    assert coverage.sum() <= resources + 1e-12
    assert result.leader.utility == pytest.approx(utility(payoffs, attacker, coverage), abs=1e-9)
    nearby = (coverage + rng.normal(size=(3000, 3)) * np.logspace(-6, -1, 3000)[:, None]).clip(0, 1)
    rivals = np.vstack([GRID, nearby])
    rivals *= np.minimum(resources / rivals.sum(axis=1, keepdims=True).clip(min=1e-9), 1)
    assert utility(payoffs, attacker, rivals).max() <= result.bounds[1] + 1e-9


@pytest.mark.parametrize("attacker", [QUANTAL, SUQR])
def test_it_says_what_assuming_a_rational_attacker_would_cost(attacker):
    game = security_game(PAYOFFS, attacker=attacker)
    result, rational = stackga.make_solver("sse").solve(game), solve(PAYOFFS)
    naive = utility(PAYOFFS, attacker, coverage_of(rational.leader.strategy))
    entry = result.details["assuming_rational"]
    assert entry["promised"] == pytest.approx(rational.leader.utility)
    assert entry["cost"] == pytest.approx(result.leader.utility - naive)
    assert entry["cost"] > 1e-3
    assert entry["if_rational"] < entry["promised"]
    assert f"cost the defender {entry['cost']:.6g}" in game.report(result)[-1].lines[1]
    assert sum(result.follower.strategy.values()) == pytest.approx(1)


def test_a_pure_solver_searches_the_levels():
    result = stackga.make_solver("cbbi").solve(security_game(PAYOFFS, attacker=SUQR, levels=31))
    best = utility(PAYOFFS, SUQR, GRID[GRID.sum(axis=1) <= 1 + 1e-9]).max()
    assert result.leader.utility == pytest.approx(best)


def test_at_the_time_limit_the_bounds_hold():
    game = security_game(PAYOFFS, attacker=QUANTAL)
    with pytest.warns(stackga.StackgaWarning, match="time limit"):
        result = stackga.make_solver("sse", time_limit=1e-9).solve(game)
    assert result.status == "bounded"
    assert result.bounds[0] < solve(PAYOFFS, attacker=QUANTAL).leader.utility < result.bounds[1]


@pytest.mark.parametrize(
    ("payoffs", "options", "message"),
    [
        (PAYOFFS, {"schedules": {"a": ["t0"]}}, "'schedules' with a quantal 'attacker'"),
        (PAYOFFS.repeat(2, axis=1), {"priors": (0.5, 0.5)}, "several attacker types"),
        (PAYOFFS[[1, 0, 2, 3]], {}, "hurts the defender at t0, t1, t2"),
        (PAYOFFS[[0, 1, 3, 2]], {}, "attracts the attacker at t0"),
        (PAYOFFS, {"attacker": {**SUQR, "weights": [1, 0, 0]}}, "attracts the attacker"),
        (PAYOFFS, {"attacker": {"model": "quantal"}}, "needs the key 'rationality'"),
        (PAYOFFS, {"attacker": {**SUQR, "rationality": 1}}, "belongs to the model 'quantal'"),
        (PAYOFFS, {"attacker": {"model": "prospect"}}, "'quantal' or 'suqr'"),
        (PAYOFFS, {"attacker": {**QUANTAL, "rationality": 1e308}}, "too large"),
    ],
)
def test_what_is_not_solved_is_refused_by_name(payoffs, options, message):
    with pytest.raises(stackga.InputError, match=message):
        solve(payoffs, **{"attacker": QUANTAL, **options})


@pytest.mark.parametrize("solver", ["bpega_mixed", "easg", "double_oracle"])
def test_solvers_that_average_payoffs_refuse_it(solver):
    with pytest.raises(stackga.InputError, match="sse"):
        stackga.make_solver(solver).solve(security_game(PAYOFFS, attacker=QUANTAL))


def unrounded_utility(payoffs, rationality, coverage):
    """The appeals are worked out in fractions, so that near ties fall the right way."""
    stakes = np.vectorize(Fraction)(payoffs[:, 0])
    x = np.vectorize(Fraction)(coverage)
    z = Fraction(rationality) * (x * stakes[2] + (1 - x) * stakes[3])
    odds = np.array([math.exp(max(each, -900)) for each in z - z.max()])
    return float(odds @ (x * stakes[0] + (1 - x) * stakes[1]) / odds.sum())


@pytest.mark.filterwarnings("ignore:sse reached the limits of precision")
@pytest.mark.parametrize("rationality", [1e6, 1e11, 1e14, 1e16, 1e300])
def test_the_bounds_hold_however_rational_the_attacker_is(rationality):
    for seed in range(16):
        rng = np.random.default_rng(seed)
        payoffs = random_payoffs(rng, 1, 3, "flat" if seed % 2 else "usual")
        payoffs[0] = payoffs[:2].max(axis=0)
        attacker, resources = {**QUANTAL, "rationality": rationality}, seed % 3
        result = solve(payoffs, attacker=attacker, resources=resources)
        got = unrounded_utility(payoffs, rationality, coverage_of(result.leader.strategy))
        assert got >= result.bounds[0] - 2e-9, seed
        # A little less cover on one target breaks the rational attacker's tie.
        tied = coverage_of(result.details["assuming_rational"]["coverage"])
        for less in np.vstack([1e-5 * np.eye(3), 1e-10 * np.eye(3)]):
            rival = unrounded_utility(payoffs, rationality, (tied - less).clip(min=0))
            assert rival <= result.bounds[1] + 2e-9, seed


@pytest.mark.parametrize("resources", [1, 2])
@pytest.mark.parametrize("rationality", [1e13, 1e16, 1e300])
def test_a_nearly_rational_attacker_is_worth_what_a_rational_one_is(rationality, resources):
    result = solve(PAYOFFS, attacker={**QUANTAL, "rationality": rationality}, resources=resources)
    value = solve(PAYOFFS, resources=resources).leader.utility
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(value, abs=1e-9))
