import pickle
import random
import threading

import numpy as np
import pytest

import stackga
from support.duel import Duel, Guess
from support.specs import duel_spec
from support.store import client, logged_runs

pytestmark = pytest.mark.usefixtures("workdir", "no_images")
GAME = {"name": "matrix", "leader": [[2, 4], [1, 3]], "follower": [[1, 0], [0, 1]]}


def test_a_dict_is_a_spec():
    result = stackga.run({"game": GAME, "solver": "cbbi", "experiment": "it's 100%"})
    assert (result.leader.utility, result.params["solver.name"]) == (3, "cbbi")
    assert pickle.loads(pickle.dumps(result)) == result == stackga.load(result.run_id)
    assert client().get_experiment(logged_runs()[0].info.experiment_id).name == "it's 100%"


def test_objects_are_logged_and_observed():
    steps = []
    result = stackga.solve(Duel(), Guess(), np.int64(1), lambda step, _: steps.append(step))
    assert steps == [0, 1, 2]
    assert result.details["luck"] == Guess().solve(Duel(), seed=1).details["luck"]
    assert client().get_run(result.run_id).data.params["seed"] == "1"


def test_the_callers_random_state_is_kept():
    def draws(between):
        random.seed(1)
        np.random.seed(1)
        between()
        return random.random(), np.random.random()

    assert draws(lambda: stackga.run({"game": GAME, "solver": "bpega"})) == draws(lambda: None)


def test_from_a_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(stackga.solve(Duel(), "cbbi")))
    thread.start()
    thread.join()
    assert results[0].leader.utility == -2


def test_settings_that_do_not_apply_draw_a_warning(workdir):
    with pytest.warns(stackga.StackgaWarning, match="has no sweep"):
        stackga.run(duel_spec(workdir), workers=2)


def test_a_failing_analysis_costs_no_result():
    class Fragile(Duel):
        def analyse(self, result, seed):
            raise KeyError("bus")

    with pytest.warns(stackga.StackgaWarning, match="analysis of the result failed"):
        result = stackga.solve(Fragile(), "cbbi")
    assert result.leader.utility == -2
    assert "KeyError" in stackga.load(result.run_id).details["warnings"][0]


def test_a_solver_must_return_a_result():
    class Mute(stackga.Solver):
        def solve(self, game, seed=0, observer=None):
            return None

    with pytest.raises(stackga.InputError, match=r"Mute\.solve returned a NoneType"):
        stackga.solve(Duel(), Mute())
    assert logged_runs()[0].info.status == "FAILED"
