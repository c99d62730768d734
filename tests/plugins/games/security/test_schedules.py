"""Schedules, against every choice of them on small games."""

import itertools

import numpy as np
import pandas as pd
import pytest

import stackga
from stackga.abilities import Stop
from stackga.targets import HasTargets
from support.plain_programs import value_by_plain_programs
from support.targets import random_payoffs, security_game

PAYOFFS = np.array([[[2.0, 1, 3]], [[-4, -2, -6]], [[-1, -1, -2]], [[5, 3, 6]]])


def odd_game(seed):
    """The game, each choice of schedules, and both tables worked out with sets."""
    rng = np.random.default_rng(seed)
    types, targets, count = rng.integers(1, 3), rng.integers(2, 7), rng.integers(1, 9)
    resources, priors = seed % 4, rng.dirichlet(np.ones(types))
    payoffs = random_payoffs(rng, types, targets, ["usual", "wild", "wild"][seed % 3])
    held = [rng.integers(targets, size=rng.integers(1, 4)) for _ in range(count)]
    schedules = {f"s{i}": [f"t{target}" for target in each] for i, each in enumerate(held)}
    game = security_game(payoffs, priors.tolist(), schedules=schedules, resources=resources)
    rows = [row for row in itertools.product((0, 1), repeat=count) if sum(row) <= resources]
    columns = list(itertools.product(range(targets), repeat=types))
    tables = np.zeros((2, len(rows), len(columns)))
    for (i, row), (j, attacks) in itertools.product(enumerate(rows), enumerate(columns)):
        covered = {target for taken in np.flatnonzero(row) for target in held[taken]}
        for kind, target in enumerate(attacks):
            tables[:, i, j] += priors[kind] * payoffs[int(target not in covered) :: 2, kind, target]
    return game, np.array(rows), np.array(columns), tables


@pytest.mark.parametrize("seed", range(24))
def test_payoffs_and_oracles_match_brute_force(seed):
    game, rows, columns, tables = odd_game(seed)
    assert np.array_equal(np.vstack([*game.leader.strategies()]), rows)
    assert np.allclose(game.payoffs(rows, columns), tables)
    rng = np.random.default_rng(seed)
    for count, work in itertools.product((1, 3, 9), (1, np.inf)):
        picks, weights = rng.integers(len(columns), size=count), rng.normal(size=(2, count))
        sums = np.einsum("pij,pj->i", tables[:, :, picks], weights)
        found = game.weighted_oracle(columns[picks], *weights, Stop(work=work))
        assert found.ceiling >= sums.max() - 1e-10
        assert found.complete or work == 1
        own = sums[(rows == found.row).all(axis=1)].item()
        assert not found.complete or own >= found.ceiling - 1e-10
    odds = rng.dirichlet(np.ones(len(rows)))
    assert game.follower_oracle(rows, odds, Stop()).ceiling == pytest.approx(
        (odds @ tables[1]).max()
    )


def test_the_oracle_is_exact_where_schedules_overlap_much():
    game = stackga.make_game("random_schedules", targets=14, schedules=22, size=5, resources=3)
    rows, columns = np.vstack([*game.leader.strategies()]), np.arange(14)[:, None]
    tables, rng = np.array(game.payoffs(rows, columns)), np.random.default_rng(0)
    for lean in (0.0, 0.0, 1.0, 1.0, 3.0, 3.0):
        weights = rng.normal([[lean], [-lean]], size=(2, 14))
        best = np.einsum("pij,pj->i", tables, weights).max()
        found = game.weighted_oracle(columns, *weights, Stop())
        own = np.einsum("pij,pj->i", game.payoffs(found.row[None], columns), weights).item()
        assert (own, found.ceiling) == pytest.approx((best, best), abs=1e-9)


def test_no_solver_can_take_it_for_plain_coverage():
    assert not isinstance(security_game(PAYOFFS, schedules={"a": ["t0"]}), HasTargets)
    assert isinstance(security_game(PAYOFFS, schedules=None), HasTargets)


def test_a_file_and_a_data_frame_give_the_same_game(tmp_path):
    lines = pd.DataFrame({"schedule": ["b", "a", "b"], "target": ["t0", "t1", "t2"]})
    lines.to_csv(tmp_path / "tours.csv", index=False)
    given = [{"b": ["t0", "t2", "t0"], "a": ["t1"]}, lines, str(tmp_path / "tours.csv")]
    assert len({security_game(PAYOFFS, schedules=each).fingerprint() for each in given}) == 1


@pytest.mark.parametrize(
    ("schedules", "message"),
    [
        ({"a": ["t0"], "b": []}, "the schedule 'b' is empty"),
        ({"a": None}, "the schedule 'a' is empty"),
        ({}, "there are no schedules"),
        ({"a": ["t0", "t7"]}, "game.schedules.a: game.targets has no target 't7'"),
        ({"a": "t0"}, "game.schedules.a: should be a valid list"),
        ("schedule,target\na,t0\nb,\n", "line 3: the schedule 'b' is empty"),
        ("schedule,target\na,t0\nb,t9\n", "line 3: game.targets has no target 't9'"),
    ],
)
def test_faulty_schedules_are_refused_by_name(schedules, message, tmp_path):
    if isinstance(schedules, str):
        (tmp_path / "tours.csv").write_text(schedules)
        schedules = tmp_path / "tours.csv"
    with pytest.raises(stackga.InputError, match=message):
        security_game(PAYOFFS, schedules=schedules)


def test_the_coverage_is_that_of_the_support():
    game = security_game(PAYOFFS, schedules={"a": ["t0", "t1"], "b": ["t0"]}, resources=2)
    support = [
        {"strategy": {"a": 1.0, "b": 1.0}, "probability": 0.25},
        {"strategy": {"b": 1.0}, "probability": 0.75},
    ]
    result = stackga.make_solver("cbbi").solve(game).with_details({"support": support})
    assert game.analyse(result, 0)["coverage"] == {"t0": 1.0, "t1": 0.25, "t2": 0.0}
    days = pd.DataFrame(stackga.draw_roster(result, 400, 0, game=game).lines)
    assert days.value_counts(["schedule", "targets"]).to_dict() == {
        ("b", "t0"): 400,
        ("a", "t0, t1"): pytest.approx(100, abs=25),
    }
    assert "No schedule holds t2." in game.report(result)[0].lines


def test_a_seed_always_gives_the_same_game():
    assert stackga.make_game("random_schedules", seed=3).fingerprint() == "f1a675f7dbfdc390"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_equilibrium_is_that_of_plain_linear_programs(seed):
    game, _, _, tables = odd_game(seed)
    result = stackga.make_solver().solve(game)
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(value_by_plain_programs(*tables), abs=1e-7)
    assert game.report(result)
