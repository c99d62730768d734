import os
import re
from pathlib import Path

import numpy as np
import pytest

from stackga import InputError, StackgaWarning
from stackga_grid import load_grid
from stackga_grid.sources import load_network
from support.grids import branch, bus, gen, matpower_file

DATA = Path(__file__).parent / "data"
SAMPLES = os.environ.get("STACKGA_PSSE_DATA")
V33 = (DATA / "seven_v33.raw").read_text()

pytestmark = pytest.mark.filterwarnings("ignore:.*constant current or admittance")


def twin():
    """The seven buses as a MATPOWER case, with bus 6 merged into 4, and 8 as the star point."""
    p, q = 20 + 5 * 0.98 + 10 * 0.98**2, 8 + 2 * 0.98 + 4 * 0.98**2
    buses = [bus(1, 3), bus(2, 1, p, q, (0.06 - 0.004) * 50), bus(3, shunt=5 - 0.002 * 50)]
    buses += [bus(4, 1, 15, 5, shunt=2), bus(5, 2), bus(7, 1, 6, 4), bus(8)]
    buses[1][4] = (0.002 + 0.001) * 50
    branches = [branch(1, 2, 0.05, 0.01, 0.04), branch(2, 3, 0.1, 0.02, 0.02)]
    branches += [branch(2, 7, 0.1 * 50 / 25 * 1.05**2, tap=0.98 / 1.05, shift=150)]
    branches += [branch(3, 8, 0.04, 0.002, tap=0.97), branch(4, 8, 0.08, 0.001)]
    branches += [branch(5, 8, 0.12, 0.003, tap=1.03)]
    generators = [gen(1, 1.02, 30), gen(5, 1.01, 15)]
    return load_grid({"baseMVA": 50, "bus": buses, "gen": generators, "branch": branches})


def assert_is_the_twin(path):
    grid, other = load_grid(path), twin()
    assert grid.load_buses == ("2", "3", "4", "7")
    assert abs(grid.network.admittance - other.network.admittance).max() < 1e-12
    assert grid.network.power == pytest.approx(other.network.power)
    assert grid.stiffness.nominal_stress == pytest.approx(other.stiffness.nominal_stress[:4])
    return grid.network


@pytest.mark.parametrize("version", range(30, 36))
def test_every_version_gives_the_same_network(version):
    network = assert_is_the_twin(DATA / f"seven_v{version}.raw")
    assert [note[:25] for note in network.notes] == ["loads of constant current"]
    generators, branches = network.equipment.generators, network.equipment.branches
    assert generators.labels[1] == "generator 'G2' at bus 5"
    limits = np.array([generators.q_min, generators.q_max, generators.p_max]) * 100
    np.testing.assert_allclose(limits, [[-9999, -8], [9999, 12], [9999, 18]])
    assert branches.labels[:4] == ("1-2(1)", "2-3(B)", "2-7(T1)", "3-4-5(T2) winding 1")
    assert branches.rating * 100 == pytest.approx([90, np.inf, 25, 60, 40, 20])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (V33.replace("PORT", "Порт"), "cp1251"),
        (V33.replace("PORT", "ソフト表").replace("\n", "\r\n"), "shift_jis"),
        (V33.replace("'PORT'", '"PORT, EAST"'), "utf-16"),
        (V33.replace("0, 0.1, 25", ", 0.1, 25"), "ascii"),
        (V33[1:], "ascii"),
        (V33.replace("0, 50.0, 33, 0, 1, 50.0", " ,50.0,,,, / defaults"), "ascii"),
        (V33.replace(",,,", ", 9999, -9999,").replace(", ", " \t"), "ascii"),
        (re.sub(r"0 / END OF FIXED.*", "0 /", V33).replace(", 33, 0, 1, 50.0", ""), "ascii"),
        (re.sub(r"BEGIN AREA DATA(?s:.*)BEGIN SWITCHED", "Begin switched", V33), "ascii"),
    ],
)
def test_the_way_it_is_written_does_not_change_the_network(written, text, encoding):
    assert_is_the_twin(written(text, "GRID.RAW", encoding))


@pytest.mark.parametrize("status", [0, 2, 3, 4])
@pytest.mark.filterwarnings("ignore:.*(without supply|taken as slack)")
def test_a_three_winding_transformer_can_be_out_in_part(written, status):
    network = load_network(written(V33.replace("'TOWN', 1", f"'TOWN', {status}"), "a.raw"))[1]
    windings = [label[-1] for label in network.equipment.branches.labels if "winding" in label]
    assert "".join(windings) == {0: "", 2: "13", 3: "12", 4: "23"}[status]
    assert network.numbers.tolist() == [1, 2, 3, 4, 5, 6, 7]


def test_an_impedance_correction_table_is_applied(written):
    text = V33.replace("150, 25", "150, 25, 0, 0, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 1")
    text = text.replace("BEGIN IMPEDANCE CORRECTION DATA", "\n1, 0.9, 1, 1.1, 2")
    text = text.replace("0, 0, 20\n", "0, 0, 20, 0, 0, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 1\n")
    plain, corrected = (load_network(written(each, "a.raw"))[1] for each in (V33, text))
    assert corrected.impedance / plain.impedance == pytest.approx([1, 1, 1.4, 1, 1, 1.65])


def test_a_wind_machines_power_factor_gives_its_limits(written):
    text = V33.replace("100, 18, 0", "100, 18, 0, 1, 1, 0, 1, 0, 1, 0, 1, 2, 0.8")
    generators = load_network(written(text, "a.raw"))[1].equipment.generators
    assert (generators.q_min[1], generators.q_max[1]) == pytest.approx((-0.1125, 0.1125))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("BEGIN FACTS DEVICE DATA", "\n'S1', 2, 0, 1", r"FACTS devices are left out \(from line 4"),
        ("BEGIN TWO-TERMINAL DC DATA", "\n'DC', 1\n2, 1\n3, 1", "two-terminal DC lines"),
        ("BEGIN INDUCTION MACHINE DATA", "\n4, '1', 1", "induction machines"),
        ("1.01, 0, 20", "1.05, 4, 20", "remote regulation.*: bus 5"),
        ("4, 0, 0, 1, 1.05", "4, 1, 0, 1, 1.05", "switched shunts do not switch.*: bus 4"),
        ("150, 25", "150, 25, 0, 0, 1, 7", "transformers do not regulate.*: bus 2"),
    ],
)
def test_what_is_not_modelled_is_named(written, old, new, warning):
    with pytest.warns(StackgaWarning, match=warning):
        network = assert_is_the_twin(written(V33.replace(old, new), "a.raw"))
    assert len(network.notes) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (V33.replace("33", "29", 1), "version 29"),
        ("1" + V33[1:], "only changes"),
        (V33.replace("4, 6, '1', 0, 0, 0", "4, 6, '1'"), "line 27: a branch needs its reactance"),
        ("P6 an image", "does not start as"),
        (",bus,cap\n0,4,1", "does not start as"),
        (V33[: V33.index("2, 3, 'B'")], "cut short, in or before its branch data"),
        (V33.replace("1.03, 0, 0, 20\n", ""), "line 33: this transformer needs 4 more lines"),
        (V33.replace("0.02, 0.1, 0.02", "0.02, O.1, 0.02"), "line 25, field 5 .*'O.1'"),
        (V33.replace("6, '1', 1, 1", "66, '1', 1, 1"), "line 15: this load is at bus '66'"),
        (V33.replace("7, 'FARM'", "7, 'A', 20\n7, 'FARM'"), "line 11: bus 7 is on line 10 too"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(written, text, cause):
    with pytest.raises(InputError, match=cause):
        load_grid(written(text, "a.raw"))


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_the_solution_that_psse_saved_balances_here_too():
    """MATPOWER ships PSS/E's own sample, with every kind of transformer and load."""
    network = load_network(matpower_file("case9").parents[1] / "lib/t/t_psse_case3.raw")[1]
    excess = network.voltage * (network.admittance @ network.voltage).conj() - network.power
    supplied = network.rows >= 0
    unbalanced = set(network.numbers[supplied][abs(excess[network.rows[supplied]]) > 0.02])
    by_converters = {203, 205, 212, 213, 301, 401, 402, 3005, 3008, 3021, 3022}
    by_facts, by_a_generator_at_its_limit = {153, 155, 3006}, {204, 9204}
    assert unbalanced == by_converters | by_facts | by_a_generator_at_its_limit


@pytest.mark.skipif(not SAMPLES, reason="needs PowerModels' samples in STACKGA_PSSE_DATA")
@pytest.mark.parametrize("name", ["case24", "frankenstein_00"])
def test_a_public_file_gives_its_twins_index(name):
    ours, theirs = (load_grid(Path(SAMPLES, name + end)).stiffness for end in (".raw", ".m"))
    assert ours.nominal_index == pytest.approx(theirs.nominal_index, abs=1e-9)


FOUR = (DATA / "one_title_line.raw").read_text().replace("four buses\n", "four buses\n\n")
FOUR_INDEX = pytest.approx(0.116219, abs=1e-6)


@pytest.mark.parametrize("name", ["quote_in_name", "one_title_line", "open_branch_unknown_bus"])
@pytest.mark.filterwarnings("ignore:.*does not exist")
def test_files_that_other_programs_wrote(name):
    assert load_grid(DATA / f"{name}.raw").stiffness.nominal_index == FOUR_INDEX


@pytest.mark.parametrize("separator", [",", " ", " , "])
@pytest.mark.parametrize(
    "name", ["20' MILL ", "THE 'OLD' MILL", "JONES' 2 E", "A'", "'A", "5' / 6' X", "A', B", "O'E/2"]
)
def test_a_quote_in_a_name_shifts_no_field(written, name, separator):
    if separator == " " and name in ("5' / 6' X", "A', B"):
        name = name.replace("/", "by").replace(",", "")
    text = FOUR.replace(",", separator).replace("DAM", name)
    assert load_grid(written(text, "a.raw")).stiffness.nominal_index == FOUR_INDEX


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("four buses\n\n", ""),
        ("four buses\n\n", "2031 summer\n1 in 10 peak\nsaved by hand\n"),
        ("0.02,0.20", "2.0D-2,2.0d-1"),
        ("Q\n", "\x1a"),
        ("1.03,0.0\n", "1.03,0.0 / the 'old' bus, by the river\n"),
    ],
)
def test_titles_and_numbers_as_other_programs_write_them(written, old, new):
    assert load_grid(written(FOUR.replace(old, new), "a.raw")).stiffness.nominal_index == FOUR_INDEX


@pytest.mark.parametrize(
    ("section", "record"),
    [
        ("LOAD", "77,'1',{},1,1,40,15"),
        ("FIXED SHUNT", "77,'1',{},0,5"),
        ("GENERATOR", "77,'1',50,0,200,-200,1.03,0,100,0,1,0,0,1,{}"),
        ("BRANCH", "3,-77,'1',0.01,0.1,0,0,0,0,0,0,0,0,{}"),
        ("TRANSFORMER", "3,77,0,'1',1,1,1,0,0,2,'T',{}\n0,0.1,100\n1,0,0\n1,0"),
        ("SWITCHED SHUNT", "77,0,0,{},1.05,0.95,0,100,'',2"),
    ],
)
def test_an_element_at_an_unknown_bus_matters_only_in_service(written, section, record):
    before, end, after = FOUR.partition(f"0 / END OF {section} DATA")
    line = before.count("\n") + 1
    with pytest.warns(StackgaWarning, match=f"does not exist: line {line}"):
        grid = load_grid(written(f"{before}{record.format(0)}\n{end}{after}", "a.raw"))
    assert grid.stiffness.nominal_index == FOUR_INDEX
    with pytest.raises(InputError, match=f"line {line}: this {section.lower()} is at bus '77'"):
        load_grid(written(f"{before}{record.format(1)}\n{end}{after}", "a.raw"))


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("0, 100.0", "0, -5", 1),
        ("'TOWN',110.0,1", "'TOWN',110.0,7", 6),
        ("3,'TOWN'", "3.5,'TOWN'", 6),
        ("60.0,25.0", "60.0,nan", 10),
        ("60.0,25.0", "60.0,1e999", 10),
        ("-200.0,1.01", "-200.0,0", 14),
        ("-200.0,1.01", "x,1.01", 14),
        ("0.02,0.20", "0.02,0.2.0", 17),
    ],
)
def test_an_error_gives_the_line(written, old, new, line):
    with pytest.raises(InputError, match=rf"a.raw: line {line}\b"):
        load_grid(written(FOUR.replace(old, new), "a.raw"))
