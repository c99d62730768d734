import pickle

import numpy as np
import pandapower as pp
import pandas as pd
import pytest

from stackga import InputError
from stackga_grid import load_grid
from stackga_grid.network import PQ, Network
from stackga_grid.sources import load_network
from support.grids import branch, bus, four_bus, gen, matpower_file

pytestmark = pytest.mark.filterwarnings("ignore::stackga.errors.StackgaWarning")


def equipment_of(source):
    return load_network(source)[1].equipment


@pytest.mark.parametrize(("name", "case"), [("ieee9", "case9"), ("ieee39", "case39")])
def test_the_built_in_grids_carry_matpowers_limits(name, case):
    def facts(source):
        network = load_network(source)[1]
        gens, branches = network.equipment.generators, network.equipment.branches
        limits = np.column_stack([gens.rows, gens.p_max, gens.q_min, gens.q_max])
        lines = np.column_stack([np.sort(network.ends), branches.reactance, branches.rating])
        growth = network.equipment.growth[network.kinds != 3]
        return sorted(limits.tolist()), sorted(lines.tolist()), growth

    for ours, theirs in zip(facts(name), facts(matpower_file(case)), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)


def test_a_case_keeps_its_rows_and_its_limits_as_they_are():
    case = four_bus() | {"baseMVA": 50}
    case["gen"] = [gen(10), gen(41, status=0), gen(41, p=30), gen(20, p=10, q=5)]
    case["gen"][0][3:5], case["gen"][2][3:5] = [np.inf, np.nan], [-10, 20]
    case["branch"].insert(0, branch(10, 41, 0.3, status=0))
    case["branch"][2][5], case["branch"][2][8] = 80, 1.1
    network = load_network(case)[1]
    gens, branches = network.equipment.generators, network.equipment.branches
    assert gens.labels == tuple(f"generator {g} at bus {b}" for g, b in ((1, 10), (3, 41), (4, 20)))
    assert (gens.rows.tolist(), gens.regulates.tolist()) == ([0, 3, 1], [True, True, False])
    np.testing.assert_equal([gens.q_min, gens.q_max], [[np.nan, 0.2, -2], [np.inf, -0.1, 2]])
    assert network.equipment.demand == pytest.approx([0, 0.4 + 0.15j, 0.6 + 0.25j, 0])
    assert network.power - network.equipment.growth == pytest.approx([0, 0.05j, 0, 0])
    assert gens.fixed_q.tolist() == [0, 0, 0.05]
    assert (branches.labels, branches.rating.tolist()) == (("2", "3", "4"), [np.inf, 0.8, np.inf])
    assert branches.reactance == pytest.approx([0.2, 0.44, 0.3])


def test_a_case_without_the_column_has_no_p_max():
    case = four_bus()
    case["gen"] = [row[:8] for row in case["gen"]]
    assert np.isnan(equipment_of(case).generators.p_max).all()


def test_islands_without_a_load_bus_are_a_network_but_no_grid():
    buses = [bus(number, 2, p=1e4) for number in (1, 2, 3, 4)]
    lines = [branch(1, 2, 0.1), branch(3, 4, 0.1)]
    case = {"baseMVA": 100, "bus": buses, "gen": [gen(n) for n in (1, 2, 3, 4)], "branch": lines}
    assert equipment_of(case).demand.tolist() == [100] * 4
    with pytest.raises(InputError, match="no load bus"):
        load_grid(case)


def test_a_nets_equipment_goes_by_table_and_index(busy_net):
    pp.create_dcline(busy_net, 4, 12, 10, 1, 0.5, 1.0, 1.0, max_q_to_mvar=7)
    pp.create_xward(busy_net, 15, 1, 1, 0, 0, 1, 4, 1.0, index=7)
    pp.create_switch(busy_net, 3, 8, "b", z_ohm=30, in_ka=2, index=9)
    busy_net.line["max_loading_percent"] = [50, *[None] * 5]
    network = load_network(busy_net)[1]
    gens, branches = network.equipment.generators, network.equipment.branches
    outputs = dict(zip(gens.labels, gens.output * 100, strict=True))
    expected = {"ext_grid 0 at bus 3": 0, "gen 0 at bus 10": 5, "sgen 0 at bus 9": 2}
    expected |= {"dcline 0 at bus 4": -10, "dcline 0 at bus 12": 9.4, "xward 7 at bus 15": 0}
    assert {label: outputs[label] for label in expected} == pytest.approx(expected)
    np.testing.assert_equal(gens.p_max[:3], [np.inf, np.nan, 0.02])
    assert set(gens.rows[gens.regulates]) == set(np.flatnonzero(network.kinds != PQ))
    fixed = network.power - network.equipment.growth
    assert fixed[np.abs(fixed) > 1e-12] == pytest.approx([0.01j])
    ratings = dict(zip(branches.labels, branches.rating * 100, strict=True))
    assert len(ratings) == len(network.ends)
    assert "line 5" not in ratings
    expected = {"line 0": 3**0.5 * 110 * 0.535 / 2, "line 4": 3**0.5 * 20 * 0.421 * 2}
    expected |= {"trafo 0": 40, "trafo3w 0 mv": 25, "switch 9": 3**0.5 * 220, "xward 7": np.inf}
    assert {label: ratings[label] for label in expected} == pytest.approx(expected)


def test_a_capability_curve_gives_the_limits_at_the_generators_output(busy_net, tmp_path):
    busy_net["q_capability_curve_table"] = pd.DataFrame(
        {"id_q_capability_curve": 3, "p_mw": [0, 10], "q_min_mvar": [-4, -2], "q_max_mvar": [8, 4]}
    )
    busy_net.gen[["reactive_capability_curve", "id_q_capability_characteristic"]] = [True, 3]
    pp.to_json(busy_net, str(tmp_path / "a.json"))
    gens = equipment_of(tmp_path / "a.json").generators
    assert (gens.q_min[1], gens.q_max[1]) == pytest.approx((-0.03, 0.06))


def test_only_the_full_fingerprint_sees_a_limit():
    case = four_bus()
    before = load_network(case)[1]
    case["gen"][1][3] = 10
    after = load_network(case)[1]
    assert before.fingerprint() == after.fingerprint() == "fa6c0ef7970757a6e2a7a5fc76062aa9"
    assert before.full_fingerprint() != after.full_fingerprint()
    assert Network.from_data(after.to_data()).full_fingerprint() == after.full_fingerprint()


def test_a_network_pickled_without_equipment_still_has_an_index():
    grid = load_grid(four_bus())
    del grid.network.__dict__["known_equipment"]
    old = pickle.loads(pickle.dumps(grid))
    assert old.stiffness.nominal_index == grid.stiffness.nominal_index
    with pytest.raises(InputError, match="Load it again"):
        _ = old.network.equipment
