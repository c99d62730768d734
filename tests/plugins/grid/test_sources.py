import pickle
import random
import subprocess
import sys

import pytest

from stackga import InputError, StackgaWarning
from stackga.files.scope import file_scope
from stackga_grid import load_grid, network, sources
from stackga_grid.readers import samples
from support.grids import FOUR_BUS, four_bus


def test_buses_keep_the_users_numbers():
    grid = load_grid(four_bus())
    assert (grid.load_buses, grid.generator_buses) == (("20", "35"), ("10", "41"))
    assert grid.edges == (("10", "20"), ("20", "35"), ("35", "41"))
    for buses in ([35, 20], ["35", " 020 "], [35.0, "20.0"]):
        assert grid.positions(buses, "key").tolist() == [1, 0]


@pytest.mark.parametrize(
    ("buses", "cause"),
    [
        ([2], "has no bus 2"),
        ([20.5], "no bus 20.5"),
        ([41], "41 is a generator"),
        ([20, "20"], "twice"),
    ],
)
def test_a_wrong_bus_is_named(buses, cause):
    with pytest.raises(InputError, match=f"^control_buses: .*{cause}"):
        load_grid(four_bus()).positions(buses, "control_buses")


def test_a_file_is_read_once_but_located_and_warned_about_each_time(written, tmp_path):
    path, grids = written(FOUR_BUS + "mpc.dcline = [10 41 1];", "réseau à 4.m"), []
    for _ in range(2):
        with file_scope(tmp_path) as scope, pytest.warns(StackgaWarning, match="DC lines"):
            grids.append(load_grid(path.name))
        assert scope.used == [path]
    assert grids[0] is grids[1]


def test_the_fingerprint_follows_the_data_and_not_the_spelling(written):
    first = load_grid(written(FOUR_BUS)).fingerprint
    assert load_grid(written(FOUR_BUS + "% a remark")).fingerprint == first
    assert load_grid(four_bus()).fingerprint == first
    assert load_grid(written(FOUR_BUS.replace("40 15", "41 15"))).fingerprint != first


@pytest.mark.parametrize("name", ["net.p", "net.json", "net.mat"])
def test_a_pickle_is_refused_with_the_way_to_convert_it(tmp_path, name):
    (tmp_path / name).write_bytes(pickle.dumps(four_bus()))
    with pytest.raises(InputError, match=r"is a pickle.*to_json\(pandapower.from_pickle"):
        load_grid(tmp_path / name)


def test_other_sources_are_refused_with_what_would_do(written):
    for source, cause in [
        (written("0, 100.0", "grid.txt"), r"Use MATPOWER's \.m"),
        (written("title", "grid.epc"), r"a PSLF case.*powerio.parse\('grid.epc'\)"),
        (written('{"baseMVA": 1, "per_unit": true}', "grid.json"), "from PowerModels"),
        (written("", "empty.m"), "is empty"),
        ("case118x", "Did you mean 'case118'"),
        ("create_empty_network", "no such grid"),
        ("missing.m", "No such file"),
        (39, "not int 39"),
    ]:
        with pytest.raises(InputError, match=cause):
            load_grid(source)


def test_the_papers_grids_go_by_any_letter_case():
    assert load_grid(" IEEE9") is load_grid("ieee9")


def test_size_limits(written, monkeypatch):
    monkeypatch.setattr(network, "MOST_BUSES", 3)
    with pytest.raises(InputError, match="4 buses; the limit is 3"):
        load_grid(four_bus())
    monkeypatch.setattr(sources, "MOST_MEGABYTES", 1)
    with pytest.raises(InputError, match="the limit is 1 MB"):
        load_grid(written(" " * 2_000_000))


def test_a_randomly_built_sample_is_always_the_same_grid():
    prints = set()
    for seed in (1, 2):
        random.seed(seed)
        before = random.getstate()
        prints.add(load_grid(samples.sample_net("create_kerber_landnetz_kabel_1")).fingerprint)
        assert random.getstate() == before
    assert len(prints) == 1


def test_a_case_file_or_a_cached_sample_needs_neither_pandapower_nor_numba(written):
    fingerprint = samples.from_name("ieee9").fingerprint()
    script = (
        "import sys; from stackga_grid import load_grid\n"
        "load_grid(sys.argv[1]).stiffness; print(load_grid('ieee9').fingerprint)\n"
        "print({'pandapower', 'numba'} & set(sys.modules))\n"
        # The loadability that inspect gives is compiled, so it does need Numba.
        "from stackga_cbsg.inspection import inspect_grid\n"
        "inspect_grid(sys.argv[1]); inspect_grid('ieee9'); print('pandapower' in sys.modules)"
    )
    command = [sys.executable, "-c", script, written(FOUR_BUS)]
    assert subprocess.check_output(command, text=True).split() == [fingerprint, "set()", "False"]
