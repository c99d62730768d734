import json
import math

import numpy as np
import pytest

from stackga import make_game, make_solver
from stackga_cbsg.ac_check import ac_check, ac_section
from stackga_cbsg.covert import covert_caps
from stackga_cbsg.limits_check import limits_section
from stackga_grid import load_grid
from stackga_grid.powerflow import flow
from stackga_grid.readers.samples import sample_net
from support.ac import condenser_case
from support.grids import solved_by_pandapower, two_bus


def checked(case, compensation=0.0, attack=0.0, **options):
    return ac_check(load_grid(case), np.array([compensation]), np.array([attack]), **options)


def test_voltages_are_pandapowers():
    grid, compensation = load_grid("ieee9"), np.array([0, 2.0, 0, 0, 0, 0])
    attack = np.array([0, 0, 0, 2.0, 0, 1.0])
    data = json.loads(json.dumps(ac_check(grid, compensation, attack)))
    for name, extra in (("without_attack", -compensation), ("with_attack", attack - compensation)):
        solved = solved_by_pandapower(sample_net("ieee9"), dict(enumerate(extra, 3)))
        voltage = solved.res_bus.vm_pu[3:].set_axis(grid.load_buses)
        case = data[name]
        assert (case["min_bus"], case["max_bus"]) == (voltage.idxmin(), voltage.idxmax())
        assert (case["min_voltage"], case["max_voltage"]) == pytest.approx(
            (voltage.min(), voltage.max())
        )
        assert case["below_band"] == list(voltage.index[voltage < 0.9])
        assert case["above_band"] == list(voltage.index[voltage > 1.1])
    report = " ".join(ac_section(data).lines)
    assert "Without the attack, above 1.1 pu: bus 5." in report
    assert "With the attack, below 0.9 pu: bus 7" in report
    assert "has no solution" not in report


def test_a_covert_attack_stays_in_the_band():
    grid = load_grid("ieee9")
    attack = np.eye(6)[5] * covert_caps(grid, np.array([5]))
    band, verdict = ac_section(ac_check(grid, np.zeros(6), attack)).lines
    assert band.startswith("Every load bus stays")
    assert verdict.startswith("AC agrees")


@pytest.mark.parametrize("attack", [1.0, 2.4, 2.49999])
def test_it_finds_the_upper_solution_right_up_to_the_nose(attack):
    voltage = checked(two_bus(), attack=attack)["with_attack"]["min_voltage"]
    assert voltage == pytest.approx(0.5 + math.sqrt(0.25 - 0.1 * attack))


def test_both_see_a_collapse_just_past_the_nose():
    data = checked(two_bus(), attack=2.50001)
    assert (data["with_attack"]["solves"], data["disagreements"]) == (False, [])
    assert ac_section(data).rows[1] == ["With the attack", "1.0000", "no", "-", "-"]


def test_active_power_can_collapse_a_grid_that_the_index_calls_stable():
    lines = ac_section(checked(two_bus(p=400), attack=1.5)).lines
    assert "With the attack, an index of 0.6000 predicts a stable grid, but" in lines[-1]


def test_over_compensation_is_a_collapse_only_to_the_two_sided_index():
    [sentence] = checked(two_bus(), compensation=3)["disagreements"]
    assert "1.2000 predicts collapse, but the power flow solves" in sentence
    assert not checked(two_bus(), compensation=3, two_sided=False)["disagreements"]


def test_compensation_can_rescue_a_grid_that_does_not_solve_as_given():
    data = checked(two_bus(p=510), compensation=2)
    assert (data["nominal_solves"], data["without_attack"]["solves"]) == (False, True)


def test_a_low_voltage_that_the_index_misses_is_a_disagreement():
    assert not checked(two_bus(), attack=2)["disagreements"]
    section = ac_section(checked(two_bus(r=0.1, p=100), attack=0.25))
    assert "0.2000 implies at least 0.947 pu at bus 2, but" in section.lines[-2]
    assert "this grid has high R/X" in section.lines[-1]


def test_without_an_attack_there_is_one_case_to_report():
    section = ac_section(checked(two_bus(), compensation=2))
    assert [row[0] for row in section.rows] == ["Without the attack"]
    assert sum("above 1.1 pu" in line for line in section.lines) == 1


def test_the_main_jobs_answer_has_no_solution_with_limits():
    game = make_game("cbsg", grid="ieee39", gamma_a=0.75, gamma_d=0.3)
    result = make_solver("exact").solve(game)
    details = game.analyse(result, 0)
    limited = details["ac_check"]["with_limits"]
    assert details["ac_check"]["with_attack"]["solves"]
    assert (limited["solves"], limited["loadability"]) == (False, None)
    assert limited["share_borne"] == pytest.approx(0.829, abs=5e-4)
    assert "37" in limited["generators_at_limits"]["upper"]
    before = [limited["states"][state]["loadability"] for state in ("nominal", "compensated")]
    assert before == pytest.approx([1.299, 1.396], abs=5e-4)
    [alert] = details["alerts"]
    assert "with generator limits has no solution: the grid bears 82.9%" in alert
    assert not any("AC agrees" in line for each in game.report(result) for line in each.lines)
    curves = next(each for each in game.charts(result) if each.name == "pv_curves").curves
    assert [curve.x[-1] < 1 for curve in curves.values()] == [False, True, True]


def test_limits_can_bring_a_low_voltage_that_the_index_misses():
    data = checked(condenser_case(), attack=0.9)
    assert data["with_attack"]["min_voltage"] > 0.98
    assert (data["with_limits"]["solves"], data["with_limits"]["share_borne"]) == (True, 1)
    assert "but the power flow with generator limits gives 0.799" in data["disagreements"][0]


def test_bad_limits_are_named_and_do_not_stop_the_check():
    data = checked(condenser_case(most=5, least=9), attack=0.1)
    assert (data["with_attack"]["solves"], data["with_limits"]["solves"]) == (True, None)
    assert "generator 2 at bus 3" in limits_section(data["with_limits"], True).lines[0]
    assert "could not tell" in ac_section(data).lines[-1]


def test_a_base_load_beyond_the_limits_is_a_disagreement_unless_compensation_mends_it():
    data = checked(condenser_case(q=300))
    assert data["with_limits"]["solves"] is False
    assert "with generator limits has no solution." in data["disagreements"][0]
    assert checked(condenser_case(q=300), compensation=2.8)["with_limits"]["solves"]


def test_a_lost_curve_is_not_reported_as_a_collapse(monkeypatch):
    monkeypatch.setattr(flow, "_ATTEMPTS", ((1e-6, True),))
    data = checked(two_bus(q=50), attack=1.0)
    assert (data["with_attack"]["solves"], data["with_limits"]["solves"]) == (None, None)
    assert not data["disagreements"]
    assert "failed numerically" in limits_section(data["with_limits"], True).lines[-1]
