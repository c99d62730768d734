import contextlib
import random
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from stackga import InputError, StackgaWarning
from stackga_grid import load_grid
from stackga_grid.readers import mat_file, mat_format
from support.damage import refusals_of_damaged
from support.grids import four_bus

FINGERPRINT = load_grid(four_bus()).fingerprint
SAVED_BY_MATLAB = Path(scipy.io.__file__).parent / "matlab" / "tests" / "data"
EXTRAS = {
    "version": "2",
    "dcline": np.zeros((0, 17)),
    "bus_name": np.array(["a", "b"], dtype=object),
    "A": sparse.csc_array((3, 10**4)),
    "order": {"state": "e", "bus": {"e2i": sparse.csc_array(np.ones((4, 1)))}},
}


@pytest.fixture
def saved(tmp_path):
    def save(variables, **options):
        scipy.io.savemat(tmp_path / "case.mat", variables, **options)
        return tmp_path / "case.mat"

    return save


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("name", ["mpc", "my_case", None])
def test_a_case_under_any_name_or_as_loose_matrices(saved, name, compressed):
    case = four_bus() | EXTRAS
    path = saved({name: case} if name else case, do_compression=compressed)
    assert load_grid(path).fingerprint == FINGERPRINT


def test_sparse_complex_and_integer_matrices(saved):
    case = four_bus()
    case["branch"] = sparse.csc_array(np.array(case["branch"]))
    case["gen"], case["baseMVA"] = np.array(case["gen"], dtype=complex), np.uint8(100)
    assert load_grid(saved({"mpc": case})).fingerprint == FINGERPRINT


def test_dc_lines_are_named(saved):
    with pytest.warns(StackgaWarning, match="DC lines"):
        load_grid(saved({"mpc": four_bus() | {"dcline": [10, 41, 1]}}))


@pytest.mark.skipif(not SAVED_BY_MATLAB.is_dir(), reason="SciPy is installed without its tests")
@pytest.mark.parametrize("kind", ["matrix", "complex", "sparse", "sparsecomplex", "minus"])
@pytest.mark.parametrize("version", ["6.1_SOL2", "6.5.1_GLNX86", "7.4_GLNX86"])
def test_matlabs_own_files_in_both_byte_orders_are_read_as_scipy_reads_them(kind, version):
    path = SAVED_BY_MATLAB / f"test{kind}_{version}.mat"
    [(name, ours)] = mat_format.variables(path.read_bytes(), 1).items()
    theirs = scipy.io.loadmat(path)[name]
    np.testing.assert_array_equal(ours, theirs.toarray() if sparse.issparse(theirs) else theirs)


def test_files_that_cannot_be_read(saved, monkeypatch):
    internal = saved({"mpc": four_bus() | {"order": {"state": "i"}}}).read_bytes()
    path = saved({"a": four_bus(), "b": four_bus()})
    several, bomb = path.read_bytes(), zlib.compress(bytes(3_000_000))
    monkeypatch.setattr(mat_file, "MOST_MEGABYTES", 1)
    for content, cause in [
        (several, r"several cases \(a, b\)"),
        (internal, "int2ext"),
        (several[:300], "cut short"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "version 7.3.*-v7"),
        (b"# Created by Octave\n", "header.*-v7"),
        (several[:128] + np.array([15, len(bomb)], "u4").tobytes() + bomb, "unpacks to more"),
        (several[:128] + np.array([14, 0] * 100_001, "u4").tobytes(), "100,000 parts"),
    ]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            load_grid(path)


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_wrong_types_and_sizes_give_a_grid_or_a_message(saved):
    """About one of these in twenty crashes the process in ``scipy.io.loadmat``."""
    path, rng, read = saved({"mpc": four_bus() | EXTRAS | {"A": 0}}), random.Random(0), 0
    sample = path.read_bytes()
    tags = [at for at in range(128, len(sample), 4) if sample[at]]
    for _ in range(1000):
        data = bytearray(sample)
        data[rng.choice(tags) + rng.choice([0, 0, 1, 2, 3])] = rng.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(InputError):
            read += bool(load_grid(path))
    assert 100 < read < 900


def test_a_damaged_compressed_file_is_never_misread(saved):
    def read(path):
        assert load_grid(path).fingerprint == FINGERPRINT

    path = saved({"mpc": four_bus()}, do_compression=True)
    assert refusals_of_damaged(path.read_bytes(), path, read) > 200
