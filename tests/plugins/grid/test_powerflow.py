import math

import numba
import numpy as np
import pytest

from stackga import InputError
from stackga_grid import load_grid
from stackga_grid.powerflow import Ending, continuation, flow, margins, pv_curve
from stackga_grid.readers.samples import sample_net
from support.ac import LOADABILITY, condenser_case, solved_near, violation
from support.grids import branch, bus, gen, matpower_file, two_bus

pytestmark = pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")


def at_buses(grid, power):
    return grid.by_row(np.array([list(power.values())]), grid.positions(power, ""))


def nominal(power_flow):
    nothing = np.zeros((1, len(power_flow.network.kinds)))
    return margins(power_flow, nothing, nothing)


def random_changes(grid, count):
    rng, buses = np.random.default_rng(0), len(grid.load_buses)
    size = np.quantile(np.abs(grid.network.equipment.demand), 0.9)
    drawn = (rng.random((2, count, buses)) < 3 / buses) * rng.exponential(size, (2, count, buses))
    return grid.by_row(drawn)


@pytest.mark.parametrize("row", LOADABILITY, ids=lambda row: row["case"])
def test_loadability_matches_the_reference_and_its_state_solves(row):
    grid = load_grid(matpower_file(row["case"]))
    free, limited = nominal(grid.power_flow), nominal(grid.limited_flow)
    assert free.loadability[0] == pytest.approx(float(row["without_limits"]), abs=1e-5)
    assert limited.loadability[0] == pytest.approx(float(row["with_limits"]), abs=1e-5)
    voltage = grid.limited_flow.voltage
    assert violation(grid.network, voltage(limited.borne[0])) < 1e-7
    assert violation(grid.network, voltage(limited.last[0]), limited.loadability[0]) < 1e-7
    assert violation(grid.network, voltage(free.last[0]), free.loadability[0]) > 1e-2


@pytest.mark.parametrize(("p", "q"), [(100, 0), (0, 50), (80, 60), (120, -30)])
def test_two_buses_match_the_closed_form(p, q):
    found = nominal(load_grid(two_bus(x=0.1, p=p, q=q)).power_flow)
    assert found.endings[0] == Ending.NOSE
    assert found.loadability[0] == pytest.approx(100 / (0.2 * (math.hypot(p, q) + q)), abs=1e-9)


def test_twin_feeders_reach_their_noses_together():
    case = two_bus(p=80, q=60)
    case["bus"].append(bus(3, 1, 80, 60))
    case["branch"].append(branch(1, 3, 0.1))
    assert nominal(load_grid(case).power_flow).loadability[0] == pytest.approx(100 / 32, abs=1e-9)


@pytest.mark.parametrize("most", [100, 300, 600, 900])
def test_a_limit_ends_the_curve_if_no_lower_voltage_carries_more(most):
    case = two_bus(x=0.1, p=100)
    case["bus"][1][1] = 2
    case["gen"].append(gen(2))
    case["gen"][1][3] = most
    case["bus"].append(bus(3))
    case["branch"].append(branch(1, 3, 0.1))
    found, drop = nominal(load_grid(case).limited_flow), most / 1000
    # At the limit, P·x = √(V² − (V² − Q·x)²). That peaks at V² = ½ + Q·x, unless V would pass 1.
    squared = min(0.5 + drop, 1.0)
    assert found.endings[0] == (Ending.NOSE if squared < 1 else Ending.LIMIT)
    assert found.loadability[0] == pytest.approx(10 * math.sqrt(squared - (squared - drop) ** 2))


def test_a_generator_is_released_from_its_lower_limit():
    grid = load_grid(matpower_file("case39"))
    limited, load = grid.limited_flow, at_buses(grid, {25: 14.747})
    found = margins(limited, load, 0 * load)
    assert grid.buses(limited.at_limits(limited.nominal)[0]) == ["37"]
    assert "37" in grid.buses(limited.at_limits(found.borne[0])[1])
    assert 0.7 < found.share_borne[0] < 0.8  # 0.45 if it stays there.


@pytest.mark.parametrize("name", ["case9", "case14", "case24_ieee_rts"])
def test_scipy_solves_just_short_of_the_end_and_not_just_past_it(name):
    grid = load_grid(matpower_file(name))
    loads, supports = random_changes(grid, 3) / 3
    found = margins(grid.limited_flow, loads, supports)
    assert found.solves.all()
    for load, support, most in zip(loads, supports, found.loadability, strict=True):
        growth, added = grid.limited_flow.growth - 1j * load, 1j * (support - load)
        near = grid.limited_flow.solve_afresh(added + (most - 1.001) * growth)
        start = grid.limited_flow.voltage(near)
        assert solved_near(grid.network, start, most - 1e-4, load, support) is not None
        assert solved_near(grid.network, start, most + 1e-4, load, support) is None


@pytest.mark.filterwarnings("ignore:tap_dependency_table")
@pytest.mark.parametrize(
    ("name", "factor"), [("case39", 1.2), pytest.param("case118", 1.0, marks=pytest.mark.slow)]
)
def test_voltages_at_the_limits_are_pandapowers(name, factor):
    import pandapower

    net = sample_net(name)
    grid = load_grid(net)
    limited = grid.limited_flow
    state = limited.follow(limited.nominal, limited.growth[None], most=factor - 1).states[0]
    net.load[["p_mw", "q_mvar"]] *= factor
    net.gen["p_mw"] *= factor
    pandapower.runpp(net, enforce_q_lims=True, numba=False, tolerance_mva=1e-9)
    assert np.any(limited.at_limits(state))
    np.testing.assert_allclose(limited.magnitude(state)[grid.network.rows], net.res_bus.vm_pu, 1e-7)


def test_fixed_reactive_generation_stays_fixed_on_a_net_with_every_element(busy_net):
    import pandapower

    busy_net.gen[["min_q_mvar", "max_q_mvar"]] = -2.0, 2.0
    pandapower.create_sgen(busy_net, 10, p_mw=1, q_mvar=1.5)
    grid = load_grid(busy_net)
    found = nominal(grid.limited_flow)
    voltage = grid.limited_flow.voltage(found.last[0])
    assert np.any(grid.limited_flow.at_limits(found.last[0]))
    assert violation(grid.network, voltage, found.loadability[0]) < 1e-8


@pytest.mark.parametrize("name", ["case14", "case24_ieee_rts", "case39", "case60nordic"])
def test_leaps_end_where_short_steps_do_even_if_the_curve_turns_forward_again(name, monkeypatch):
    grid = load_grid(matpower_file(name))
    changes = random_changes(grid, 300)
    leaping = margins(grid.limited_flow, *changes)
    monkeypatch.setattr(flow, "_ATTEMPTS", ((0.02, False),))
    stepping = margins(grid.limited_flow, *changes)
    assert not stepping.lost.any()
    np.testing.assert_allclose(leaping.share_borne, stepping.share_borne, atol=1e-9, rtol=0)
    np.testing.assert_allclose(leaping.loadability, stepping.loadability, atol=1e-9, rtol=0)


def test_a_curve_is_the_same_alone_and_on_any_number_of_threads(monkeypatch):
    grid = load_grid(matpower_file("case118"))
    loads, supports = random_changes(grid, 40)
    alone = margins(grid.limited_flow, loads[7:8], supports[7:8]).loadability
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(margins(grid.limited_flow, loads, supports).loadability)
    np.testing.assert_array_equal(*found)
    assert found[0][7] == alone[0]


def test_ctrl_c_halts_curves_that_other_threads_follow(monkeypatch):
    limited, halts, real = (
        load_grid(matpower_file("case118")).limited_flow,
        [],
        continuation.follow_each,
    )
    start, directions = limited.nominal, np.tile(limited.growth, (40, 1))

    def interrupted(system, work, states, *rest):
        if len(states) and not halts:
            halts.append(work.halt)
            raise KeyboardInterrupt
        real(system, work, states, *rest)

    monkeypatch.setattr(continuation, "follow_each", interrupted)
    with pytest.raises(KeyboardInterrupt):
        limited.follow(start, directions)
    assert halts[0].all()
    monkeypatch.setattr(
        continuation,
        "follow_each",
        lambda system, work, *rest: real(system, work._replace(halt=halts[0]), *rest),
    )
    assert not limited.follow(start, directions).factors.any()


def test_a_generator_with_equal_limits_is_a_fixed_injection():
    limited = load_grid(condenser_case(most=10, least=10)).limited_flow
    found = nominal(limited)
    assert limited.at_limits(found.last[0])[1].tolist() == [False, False, True]
    assert violation(limited.network, limited.voltage(found.last[0]), found.loadability[0]) < 1e-9
    assert found.loadability[0] == pytest.approx((1.25 + 0.1) / 0.4, abs=2e-3)


def test_a_lost_curve_is_tried_again_and_else_says_that_it_is_lost(monkeypatch):
    limited = load_grid(two_bus(q=50)).limited_flow
    monkeypatch.setattr(flow, "_ATTEMPTS", ((1e-4, True),))
    found = nominal(limited)
    assert found.lost[0]
    assert 1 < found.loadability[0] < 5
    monkeypatch.setattr(flow, "_ATTEMPTS", ((1e-4, True), (0.05, False)))
    assert nominal(limited).loadability[0] == pytest.approx(5)


def test_a_grid_without_load_has_no_nose():
    assert nominal(load_grid(two_bus()).limited_flow).loadability[0] == math.inf


def test_a_pv_curve_is_the_upper_branch_and_can_start_under_the_base_load():
    grid = load_grid(two_bus(x=0.1, q=100))
    load, support = at_buses(grid, {2: 3.0})[0], at_buses(grid, {2: 0.5})[0]
    assert pv_curve(grid.limited_flow, load, support) is None
    factors, voltages = pv_curve(grid.limited_flow, load, support, first=0.4)
    assert (factors[0], factors[-1]) == pytest.approx((0.4, 0.75))
    room = (0.25 - 0.1 * (4 * factors - 0.5)).clip(min=0)
    np.testing.assert_allclose(voltages[:, 1], 0.5 + np.sqrt(room), atol=1e-5)


def test_limits_that_contradict_each_other_name_their_generator():
    with pytest.raises(InputError, match=r"generator 2 at bus 3 contradict.*least 9 Mvar.*most 5"):
        _ = load_grid(condenser_case(most=5, least=9)).limited_flow


def test_the_slacks_limits_do_not_count():
    case = condenser_case()
    expected = nominal(load_grid(case).limited_flow).loadability
    case["gen"][0][3:5] = -1, 1
    assert nominal(load_grid(case).limited_flow).loadability == expected


def test_a_base_load_without_a_solution_is_traced_to_its_cause():
    grid = load_grid(condenser_case(q=300))
    assert grid.why_unsolved(grid.power_flow) is None
    assert "solves without them. The generators at bus 3" in grid.why_unsolved(grid.limited_flow)
    grid = load_grid(two_bus(p=600))
    assert "even without generator limits" in grid.why_unsolved(grid.limited_flow)
