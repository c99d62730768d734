import pickle

import numpy as np
import pytest

from stackga import InputError
from stackga_grid import load_grid
from support.grids import branch, bus, everywhere, four_bus, random_case, two_bus


def test_the_papers_grids_match_the_reference(paper_grid):
    grid, reference = paper_grid
    voltage = dict(zip(grid.load_buses, grid.stiffness.open_circuit_voltage, strict=True))
    assert grid.stiffness.nominal_index == pytest.approx(reference["nominal_index"], abs=1e-12)
    assert voltage == pytest.approx(reference["open_circuit_voltage"], abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_it_equals_the_dense_formula_with_taps_and_phase_shifts(seed):
    rng, case = np.random.default_rng(seed), random_case(seed)
    grid, demand = load_grid(case), np.array(case["bus"])[:, 3]
    susceptance = grid.network.admittance.toarray().imag
    voltage = -np.linalg.solve(susceptance[2:, 2:], susceptance[2:, :2] @ [1, 1.02])
    dense = -np.linalg.inv(np.diag(voltage) @ susceptance[2:, 2:] @ np.diag(voltage) / 4)
    order = rng.permutation(everywhere(grid))
    assert not np.allclose(dense, dense.T)
    np.testing.assert_allclose(grid.stiffness.columns(order), dense[:, order], atol=1e-12)
    np.testing.assert_allclose(grid.stiffness.rows(order), dense[order], atol=1e-12)
    np.testing.assert_allclose(grid.stiffness.nominal_stress, dense @ demand[2:] / 100, atol=1e-12)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (two_bus(q=250), "index is 1, at bus 2"),
        (two_bus(q=-300), "index is 1.2, at bus 2"),
        (two_bus(x=0, r=0.1), "singular.*No reactance is connected to bus 2"),
        (two_bus(shunt=1000), "singular"),
        (two_bus(shunt=2000), "open-circuit voltage at bus 2 is -1 pu"),
    ],
)
def test_a_grid_outside_the_model_is_refused_with_the_cause(case, cause):
    with pytest.raises(InputError, match=cause):
        _ = load_grid(case).stiffness


def test_a_singular_matrix_is_refused_even_when_rounding_hides_it():
    case = two_bus(x=0, r=0.1)
    case["bus"] += [bus(3), bus(4)]
    case["branch"] += [branch(2, 3, 0.3), branch(3, 4, 0.7), branch(2, 4, 0.11)]
    with pytest.raises(InputError, match="singular"):
        _ = load_grid(case).stiffness


def test_a_grid_and_its_stiffness_pickle():
    grid = load_grid(four_bus())
    twin, stiffness = pickle.loads(pickle.dumps((grid, grid.stiffness)))
    assert twin.fingerprint == grid.fingerprint
    assert twin.stiffness.nominal_index == stiffness.nominal_index == grid.stiffness.nominal_index
