import numpy as np
import pytest

from stackga import InputError
from stackga.running.spec.cells import cells_of
from stackga.running.spec.source import load_spec


def cells(sweep, **keys):
    return cells_of(load_spec({"game": "cbsg", "sweep": sweep, **keys}))


def test_a_spec_without_a_sweep_is_one_cell_for_auto():
    (cell,) = cells(None)
    assert (cell.game, cell.solver, cell.seed) == ("cbsg", {"name": "auto"}, 0)


def test_the_last_key_changes_fastest():
    found = cells({"game": {"gamma_a": [0.3, 0.75]}, "seed": np.arange(2)})
    pairs = [(cell.game["gamma_a"], cell.seed) for cell in found]
    assert pairs == [(0.3, 0), (0.3, 1), (0.75, 0), (0.75, 1)]
    assert found[-1].labels == {"game.gamma_a": 0.75, "seed": 1}


@pytest.mark.parametrize(
    ("span", "values"),
    [
        ({"start": 0, "stop": 0.3, "step": 0.075}, [0, 0.075, 0.15, 0.225, 0.3]),
        ({"start": 0, "stop": 1, "step": 0.4}, [0, 0.4, 0.8]),
        ({"start": 3, "stop": 1, "step": -1}, [3, 2, 1]),
        ({"start": 2, "stop": 2}, [2]),
    ],
)
def test_ranges_are_exact_decimals(span, values):
    assert [cell.game["x"] for cell in cells({"game.x": span})] == values


def test_a_swept_section_keeps_a_key_swept_inside_it():
    found = cells({"solver.generations": [5], "solver": ["bpega", {"name": "bpega_plus"}]})
    assert [cell.solver for cell in found] == [
        {"name": "bpega", "generations": 5},
        {"name": "bpega_plus", "generations": 5},
    ]


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ({"gamma_a": [1]}, "must be seed, or start with game or solver"),
        ({"seed": []}, "empty"),
        ({"seed": 3}, "needs a list"),
        ({"seed": [0.5]}, "seed: should be a valid integer"),
        ({"seed": {"start": 0, "stop": 1, "step": 0}}, "never go from"),
        ({"seed": {"start": 0, "stop": 1, "stride": 1}}, "unknown key 'stride'"),
        ({"game.x": [1], "game": {"x": [2]}}, "duplicate key 'game.x'"),
        ({"game.x": {"start": 0, "stop": 1, "step": 1e-300}}, "the limit is 100,000"),
        ({f"game.x{n}": range(1000) for n in range(3)}, "1,000,000,000 cells are too many"),
        ({f"game.x{n}": [1] for n in range(21)}, "too many keys"),
    ],
)
def test_refusals(sweep, cause):
    with pytest.raises(InputError, match=cause):
        list(cells(sweep))
