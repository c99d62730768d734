"""PowerModels' fields, vector groups and MATPOWER's own functions."""

from pathlib import Path

import numpy as np
import pytest

from stackga import InputError, StackgaWarning
from stackga_grid import load_grid
from stackga_grid.readers.m_file import parse_case
from support.grids import FOUR_BUS, FOUR_BUS_INDEX, branch, bus, four_bus

SAME = pytest.approx(FOUR_BUS_INDEX, abs=1e-9)


def index_of(source):
    return load_grid(source).stiffness.nominal_index


@pytest.mark.parametrize(
    ("name", "index"),
    [("switch_in_loop", 0.093193), ("storage", 0.193509), ("scale_load", 0.139607)],
)
def test_the_index_of_files_with_more_than_the_matrices(name, index):
    assert index_of(Path(__file__).parent / "data" / f"{name}.m") == pytest.approx(index, abs=1e-6)


def test_only_switches_and_storage_in_use_count():
    switches = [[20, 35, 0, 0, 0, 9, 1], [20, 35, 0, 0, 1, 9, 0]]
    assert index_of(four_bus() | {"switch": switches, "storage": [[35, 9, 9, *[0] * 14]]}) == SAME


def test_a_switch_brings_supply_and_fuses_a_load_with_a_generator():
    case = four_bus() | {"switch": [[50, 35, 0, 0, 1, 9, 1], [5, 10, 0, 0, 1, 9, 1]]}
    case["bus"][2][3] -= 10
    case["bus"] = [bus(5, q=70), *case["bus"], bus(50, q=10)]
    grid = load_grid(case)
    assert (grid.load_buses, grid.generator_buses) == (("20", "35"), ("5", "41"))
    assert grid.stiffness.nominal_index == SAME
    assert grid.position(50, "key") == 1


def test_a_switch_to_an_unknown_bus_is_refused():
    with pytest.raises(InputError, match="row 1 of switch has 7 in column 2"):
        load_grid(four_bus() | {"switch": [[20, 7, 0, 0, 1, 9, 1]]})


@pytest.mark.parametrize(
    "field", ["load_data = [20 5]", "switch = [20 35]", "storage = f(1)", "Bus = {1}", "scale = 2"]
)
def test_a_field_that_could_change_the_network_is_named(written, field):
    harmless = "mpc.note = 'a'; mpc.gen_name = {'a'}; mpc.areas = [1 10]; mpc.ne_branch = [];"
    with pytest.warns(StackgaWarning, match=rf"the field {field.split()[0]}\."):
        assert index_of(written(f"{FOUR_BUS}{harmless}mpc.{field}")) == SAME


def meshed(*shifts):
    case = four_bus()
    case["branch"].append(branch(10, 35, 0.3))
    for row, shift in zip(case["branch"], shifts, strict=True):
        row[9] = shift
    return case


@pytest.mark.parametrize(
    ("shifts", "left"),
    [
        ((150, 0, 30, 150), (0, 0, 0, 0)),
        ((-30, 60, 0, 390), (0, 0, 0, 0)),
        ((0, 0, 152, 0), (0, 0, 2, 0)),
    ],
)
def test_vector_groups_are_in_the_power_flow_but_not_in_the_index(shifts, left):
    grid, plain = load_grid(meshed(*shifts)), load_grid(meshed(*left))
    assert grid.stiffness.nominal_index == pytest.approx(plain.stiffness.nominal_index)
    assert abs(grid.network.admittance - plain.network.admittance).max() > 1


def test_a_shift_of_30_degrees_in_a_loop_is_a_phase_shifter():
    with pytest.warns(StackgaWarning, match="counts as a phase shifter"):
        assert index_of(meshed(30, 0, 0, 0)) == pytest.approx(
            index_of(meshed(30.001, 0, 0, 0)), 1e-3
        )


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("mpc = scale_load(2, loadcase(mpc))", [80, 120, 30, 50, -40]),
        ("mpc.bus = scale_load(2, mpc.bus)", [80, 120, 30, 50, -20]),
        ("[mpc.bus, mpc.gen] = scale_load(2, mpc.bus, mpc.gen)", [80, 120, 30, 50, -40]),
        ("mpc.bus(3, 7) = 2; mpc = scale_load([2 3], mpc)", [80, 180, 30, 75, -40]),
        ("mpc = scale_load(2, mpc, [0; 0; 1; 0], struct('pq', 'P'))", [40, 120, 15, 25, -20]),
        ("o.scale = 'QUANTITY'; mpc = scale_load(60, mpc, [], o)", [20, 30, 7.5, 12.5, -10]),
        ("o.scale = 'Q'; o.which = 'F'; mpc = scale_load(220, mpc, [], o)", [80, 120, 30, 50, -20]),
        ("o.scale = 'Q'; o.which = 'D'; mpc = scale_load(110, mpc, [], o)", [40, 60, 15, 25, -10]),
        ("mpc.gen(isload(mpc.gen), 2) = -1", [40, 60, 15, 25, -1]),
    ],
)
def test_scale_load_as_matpower_defines_it(statement, expected):
    case = parse_case(f"{FOUR_BUS}mpc.gen(3, :) = [20 -20 0 0 0 1 100 1 0 -20];\n{statement}")
    assert np.append(case["bus"][1:3, 2:4].T, case["gen"][2, 1]) == pytest.approx(expected)
    assert case["gen"][0, 1] == 50


@pytest.mark.parametrize(
    "arguments", ["2, 'case9'", "2, mpc, [1 2]", "2, mpc, [], struct('pq', 1)"]
)
def test_a_wrong_call_of_scale_load_is_refused_with_its_line(arguments):
    with pytest.raises(InputError, match="line 19"):
        parse_case(f"{FOUR_BUS}mpc = scale_load({arguments});")
