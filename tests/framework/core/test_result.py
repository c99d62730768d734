import dataclasses
import json
import pickle

import numpy as np
import pytest

from stackga import InputError, Result, make_solver
from support.games import TableGame


@pytest.fixture
def result():
    details = {"nested": {"array": np.arange(2), "undefined": np.nan}}
    return make_solver("cbbi").solve(TableGame()).with_details(details)


def test_it_survives_strict_json_and_pickle(result):
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    calls = {"noise_check": 16, "total": result.evaluations + 16}
    assert stored["details"] == {"nested": {"array": [0, 1], "undefined": None}, "calls": calls}
    assert Result.from_dict(stored) == result == pickle.loads(pickle.dumps(result))


def test_it_is_frozen(result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.status = "heuristic"
    with pytest.raises(TypeError, match="frozen"):
        result.details["nested"]["more"] = 1


def test_a_proof_needs_both_bounds(result):
    with pytest.raises(ValueError, match="needs both bounds"):
        dataclasses.replace(result, bounds=(0.0, None))


def test_a_later_format_or_another_file_is_refused(result):
    with pytest.raises(InputError, match="Upgrade stackga"):
        Result.from_dict({**result.to_dict(), "format_version": 99})
    with pytest.raises(InputError, match="not a stackga result"):
        Result.from_dict({"leader": 1})
