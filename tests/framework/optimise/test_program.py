import itertools
import math
import pickle
import time

import numpy as np
import pytest
from scipy.optimize import linprog

from stackga.abilities import Stop
from stackga.optimise import engine, scaling
from stackga.optimise.program import Program


def diet():
    program = Program(maximise=True)
    program.add_columns([3, 2])
    program.add_rows([[1, 1], [1, 3]], upper=[4, 9])
    return program


def market_split(rows=6):
    """Any point is feasible, and a proof takes hours."""
    weights = np.random.default_rng(0).integers(100, size=(rows, 10 * rows))
    program, half = Program(), weights.sum(axis=1) // 2
    program.add_columns(np.zeros(10 * rows), 0, 1, integer=True)
    program.add_columns(np.ones(2 * rows), 0, 1e4)
    program.add_rows(np.hstack([weights, np.eye(rows), -np.eye(rows)]), half, half)
    return program


def test_a_kept_program_follows_each_change(capfd):
    program = diet()
    found = program.solve()
    assert (found.status, found.value, found.bound) == ("optimal", 12, 12)
    assert found.duals == pytest.approx([3, 0])
    program.set_bounds(0, 0, 3)
    assert program.solve().point == pytest.approx([3, 1])
    (row,) = program.add_rows([2], upper=1, columns=[1])
    assert program.solve().value == pytest.approx(10)
    program.add_columns([1], entries=[[1], [0], [0]])
    assert program.solve().value == pytest.approx(10.5)
    program.set_costs(2, 5)
    assert pickle.loads(pickle.dumps(program)).solve().value == program.solve().value == 20
    program.set_row_bounds(row, 7, math.inf)
    found = program.solve()
    assert (found.status, found.point, found.bound) == ("infeasible", None, -math.inf)
    assert capfd.readouterr() == ("", "")


def test_linear_programs_in_any_units_agree_with_scipy_in_plain_ones():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(60):
        matrix, limits = rng.integers(-3, 4, (4, 3)), rng.integers(-3, 6, 4)
        costs, upper = rng.integers(-3, 4, 3), rng.choice([2.0, 5.0], 3)
        plain = linprog(costs, matrix, limits, bounds=np.column_stack([0 * upper, upper]))
        rows, columns, (unit,) = (10.0 ** rng.integers(-12, 16, size) for size in (4, 3, 1))
        program = Program()
        program.add_columns(unit * costs * columns, 0, upper / columns)
        program.add_rows(rows[:, None] * matrix * columns, upper=rows * limits)
        found = program.solve()
        seen.add(found.status)
        expected = plain.fun if plain.success else math.inf
        assert [found.value / unit, found.bound / unit] == pytest.approx([expected] * 2, abs=1e-9)
    assert seen == {"optimal", "infeasible"}


@pytest.mark.parametrize("huge", [1e13, 1e16, 1e30])
def test_a_huge_coefficient_hides_no_other(huge):
    program = Program(maximise=True)
    program.add_columns([9, 4, 3, 2, -20], 0, 1, integer=True)
    program.add_rows([[huge, 2, 1, 1, 0], [0, 0, 1, 1, -huge]], upper=[3, 1])
    found = program.solve()
    assert (found.status, found.bound, found.point.tolist()) == ("optimal", 7, [0, 1, 1, 0, 0])


def test_integer_bounds_hold_whatever_the_sizes():
    rng, points = np.random.default_rng(1), np.array([*itertools.product((0, 1), repeat=5)])
    for _ in range(40):
        matrix = rng.integers(-2, 4, (3, 5)) * 10.0 ** rng.choice([-12, -6, 0, 0, 6, 15], (3, 5))
        limits, costs = matrix @ rng.integers(2, size=5), rng.integers(-5, 5, 5)
        program = Program()
        program.add_columns(costs, 0, 1, integer=True)
        program.add_rows(matrix, upper=limits)
        clearly = (points @ matrix.T + 1e-15 * points @ abs(matrix).T <= limits).all(axis=1)
        assert program.solve().bound <= (points @ costs)[clearly].min(initial=99) + 1e-9


@pytest.mark.parametrize("integer", [False, True])
def test_a_model_that_highs_refuses_proves_nothing(integer):
    program = Program(settings={"large_matrix_value": 1.0})
    program.add_columns([1, 1], 0, 1, integer=integer)
    program.add_rows([1, 1], lower=1)
    found = program.solve()
    assert (found.status, found.proven, found.bound) == ("failed", False, -math.inf)


@pytest.mark.parametrize(
    "claim",
    [
        engine.Claim("infeasible", duals=np.array([-1.0, 0.0])),
        engine.Claim("optimal", np.array([1e9, 0.0]), duals=np.zeros(2)),
        engine.Claim("optimal", np.zeros(2), duals=np.zeros(2)),
    ],
    ids=["false ray", "infeasible point", "poor point"],
)
def test_a_false_claim_is_not_believed(claim, monkeypatch):
    monkeypatch.setattr(engine.Engine, "run", lambda *_: claim)
    found = diet().solve()
    assert found.status == "failed"
    assert found.value <= 12 <= found.bound


def test_an_unbounded_program_is_no_proof():
    program = Program()
    program.add_columns([-1])
    assert program.solve().status == "unbounded"


def test_a_limit_on_work_keeps_the_point_and_the_bound():
    found = market_split(4).solve(Stop(work=1))
    assert found.status == "stopped"
    assert 0 <= found.bound < found.value < math.inf


@pytest.mark.parametrize("patience", [0.0, 60.0], ids=["abandoned", "answering"])
def test_an_interrupt_keeps_the_point_and_the_bound(patience, monkeypatch):
    class Interrupted(Stop):
        def seconds_left(self):
            return math.inf if time.process_time() < soon else 0.0

    monkeypatch.setattr(engine, "_PATIENCE", patience)
    soon = time.process_time() + 0.4
    found = market_split().solve(Interrupted())
    assert found.status == "stopped"
    assert -1e-9 <= found.bound < found.value < math.inf


@pytest.mark.parametrize("foreseen", [True, False])
def test_a_point_that_presolve_loses_is_found(foreseen, monkeypatch):
    monkeypatch.setattr(scaling, "_LIGHT", scaling._LIGHT * foreseen)
    program = Program()
    program.add_columns([2, 3e-6], 0, 1, integer=True)
    program.add_rows([[0.028, 0.149], [2, 3e-6]], [0.016, -math.inf], [math.inf, 2.000003 - 1e-9])
    assert program.solve().point.tolist() == [0, 1]


def test_a_watched_solve_does_not_halt_the_next_unwatched_one(monkeypatch):
    monkeypatch.setattr(engine, "_QUICK_ENTRIES", 300)
    entries = np.random.default_rng(0).random((40, 20))
    program = Program(maximise=True)
    program.add_columns(np.ones(20))
    program.add_rows(entries, upper=1)
    assert program.solve().status == "optimal"
    program.remove_rows(range(10, 40))
    found = program.solve()
    assert found.status == "optimal"
    assert found.value == pytest.approx(-linprog(-np.ones(20), entries[:10], np.ones(10)).fun)


@pytest.mark.parametrize(
    ("stop", "settings"), [(Stop(gap=0.3), {}), (Stop(), {"mip_rel_gap": 0.3})], ids=["stop", "own"]
)
def test_meeting_a_gap_is_no_proof(stop, settings):
    choices, short = np.array(list(itertools.product((0, 1), repeat=14))), 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        weights = rng.integers(10, 100, (3, 14))
        worth, room = weights.mean(axis=0) + rng.random(14), weights.sum(axis=1) // 2
        best = (choices @ worth)[(choices @ weights.T <= room).all(axis=1)].max()
        program = Program(maximise=True, settings=settings)
        program.add_columns(worth, upper=1, integer=True)
        program.add_rows(weights, upper=room)
        found = program.solve(stop)
        assert best / 1.3 <= found.value and best <= found.bound + found.error
        if found.value < best - 1e-6:
            short += 1
            assert (found.status, found.proven) == ("stopped", False)
    assert short


def test_bounds_that_meet_are_a_proof_whatever_the_gap():
    program = Program(maximise=True)
    program.add_columns([3, 2], upper=1, integer=True)
    program.add_rows([[1, 1]], upper=1)
    found = program.solve(Stop(gap=0.01))
    assert (found.proven, found.value) == (True, 3)
