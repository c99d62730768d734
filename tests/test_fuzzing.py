"""Any input to one of our parsers gives a result or an InputError, in capped time and memory.

For a longer run: STACKGA_FUZZ=2000 pytest tests/test_fuzzing.py
"""

import io
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from scipy.io import savemat

import stackga
from stackga.running.spec.cells import cells_of
from stackga.running.spec.source import load_spec
from stackga_grid import bus_values, load_grid, load_scenarios
from stackga_grid.matlab import library
from support import fuzzing
from support.grids import FOUR_BUS, four_bus

pytestmark = pytest.mark.filterwarnings("error", "ignore::stackga.StackgaWarning")

ROOT = Path(__file__).parents[1]
GRIDS = ROOT / "tests/plugins/grid/data"
SEEDED = settings(
    max_examples=int(os.environ.get("STACKGA_FUZZ", "25")),
    derandomize=True,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
WORDS = ["end", "for", "if", "function", "...", "%{", "Q", "\n0\n", "sep=;\n", "Total", "name"]
WORDS += ["&a", "*a", "<<: ", "!!str", "---\n", "? ", "- ", "null", "# coding: gbk\n"]
SPEC = """game: &g {name: matrix, leader: [[2, 4], [1, 3]], follower: [[1, 0], [0, 1]], rows: [a,2]}
solver:
  name: exact
  time_limit: 2.5
seed: 3
experiment: "one"
folder: .
sweep:
  seed: {start: 0, stop: 4, step: 2}
  game.rows: [[a, b], [c, d]]
"""
NFG = 'NFG 1 R "A" { "Us" "Them" } { 2 2 }\n2 1 1 0 4/3 0 3 1e-1\n'
OUTCOMES = 'NFG 1 R "" { "A" "B" } { { "u" "d" } { "l" } } "" { { "" 2, 1 } { "b" 1, 0 } } 1 2\n'
PAIRS = "Row;Column;Leader;Follower\nup;left;2;1\ndown;left;0,5;1.234,5\n"


def example(name):
    return next(ROOT.glob(f"plugins/games/*/examples/{name}")).read_bytes()


def mat_file():
    file = io.BytesIO()
    savemat(file, {"mpc": four_bus() | {"version": "2", "switch": [[20, 35, 0, 0, 0, 9, 1]]}})
    return b"MATLAB 5.0".ljust(116) + file.getvalue()[116:]  # Without the time of day.


def grid(path):
    found = load_grid(path)
    assert found.network.full_fingerprint()
    assert 0 <= found.stiffness.nominal_index < 1


def game(name, *keys):
    return lambda path: stackga.make_game(name, **dict.fromkeys(keys, path)).fingerprint()


def caps(path):
    values = bus_values(path, load_grid(four_bus()), np.arange(2), "caps", unit="power", default=0)
    assert np.isfinite(values).all()


def scenarios(path):
    assert np.isfinite(list(load_scenarios(path, load_grid(four_bus())).values())).all()


def spec(path):
    cell = cells_of(load_spec(path))[-1]
    for make, section in ((stackga.make_game, cell.game), (stackga.make_solver, cell.solver)):
        if isinstance(section, dict) and section.get("name") in ("matrix", "exact"):
            make(section["name"], **{str(key): section[key] for key in section if key != "name"})


SAMPLES = {
    "ohms.m": ((GRIDS / "ohms_and_kw.m").read_bytes(), grid),
    "storage.m": ((GRIDS / "storage.m").read_bytes(), grid),
    "case.mat": (mat_file(), grid),
    "v30.raw": ((GRIDS / "seven_v30.raw").read_bytes(), grid),
    "v35.raw": ((GRIDS / "seven_v35.raw").read_bytes(), grid),
    "payoffs.nfg": (NFG.encode(), game("matrix", "file")),
    "outcomes.nfg": (OUTCOMES.encode(), game("matrix", "file")),
    "pairs.csv": (PAIRS.encode(), game("matrix", "file")),
    "block.csv": (b"a,b,,notes\n1,2.5,x,ok\n3,4,y,\n", game("matrix", "leader", "follower")),
    "targets.csv": (example("harbour.csv"), game("security", "file")),
    "items.ki": (example("twelve_items.ki"), game("interdiction", "file")),
    "caps.csv": (b"Caps\nbus,name,cap (pu on 10 MVA)\n20,a,50\n35,b,12.5\n", caps),
    "loads.csv": (b"bus\tPeak\tNight\n\tMvar\tpu\n20\t45\t0.1\n35\t70\t0.2\n", scenarios),
    "spec.yaml": (SPEC.encode(), spec),
}


def assert_read_or_refused(contents, path, read):
    @SEEDED
    @given(contents)
    def check(content):
        path.write_bytes(content)
        with fuzzing.capped(), suppress(stackga.InputError):
            read(path)

    check()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    sample, read = SAMPLES[name]
    (tmp_path / name).write_bytes(sample)
    read(tmp_path / name)
    assert_read_or_refused(fuzzing.damaged(sample, WORDS), tmp_path / name, read)


def test_any_matlab_statement_is_followed_or_refused(tmp_path):
    statements = fuzzing.matlab_statements([*library._FUNCTIONS, "sqrt", "round", "power", "deal"])
    contents = statements.map(lambda code: f"{FOUR_BUS}x = [1 2; 3 4];\n{code}".encode())
    assert_read_or_refused(contents, tmp_path / "case.m", grid)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
def test_the_caps_stop_a_hang_and_a_flood(monkeypatch):
    monkeypatch.setattr(fuzzing, "MOST_CPU_SECONDS", 0.05)
    with pytest.raises(fuzzing.OverrunError), fuzzing.capped():
        re.fullmatch("(a+)+", "a" * 60 + "b")
    with pytest.raises(MemoryError), fuzzing.capped():
        np.empty(2 * fuzzing.MOST_BYTES, dtype=np.uint8)
