"""Workers play the game that the caller has, or the run is refused."""

import importlib
import json
import os
import random
import sys
from pathlib import Path

import numpy as np
import pytest

import stackga
from stackga import InputError, StackgaWarning, make_solver
from stackga.provenance.reach import Reach
from stackga.workers.executor import Executor
from support.scripts import run_script, write
from support.simulators import answer, loss, raid
from support.specs import start

DEPOT = """
import dataclasses, functools, threading
import numpy as np
import pandas as pd
import settings

WORTH, TABLE, SERIES = np.ones(3), {"worth": [1, 1, 1]}, pd.Series([1.0, 1.0, 1.0])
LOCK = threading.Lock()

class Model:
    worth = [1, 1, 1]
    def __call__(self, a, b):
        return -float((b > a) @ self.worth)

@dataclasses.dataclass
class Site:
    notes: list = dataclasses.field(default_factory=list)

def worth():
    return [1, 1, 1]

def by_a_global(a, b):
    with LOCK:
        return -float((b > a) @ WORTH) - len(Site().notes)

def by_a_dict(a, b):
    return -float((b > a) @ TABLE["worth"])

def by_a_series(a, b):
    return -float((b > a) @ SERIES.to_numpy())

def by_a_neighbour(a, b):
    return -float((b > a) @ settings.WORTH)

def by_a_late_import(a, b):
    from settings import LATE
    return -float((b > a) @ LATE)

def by_getattr(a, b):
    return -float((b > a) @ getattr(settings, "HID" + str("DEN")))

def by_a_function(a, b):
    return -float((b > a) @ worth())

def by_a_default(a, b, worth=(1, 1, 1)):
    return -float((b > a) @ worth)

by_a_class = Model()

def game():
    import stackga
    player = stackga.BudgetPlayer(list("abc"), levels=2, unit_cost=1.0)
    return stackga.FunctionGame(by_a_global, player, player, zero_sum=True)
"""
WORTH = [2.0, 9.0, 5.0]
PLAYER = stackga.BudgetPlayer(list("abc"), levels=2, unit_cost=1.0)


@pytest.fixture
def depot(workdir, monkeypatch):
    """A module of the user's, in which a script has set every worth. Guard b, and lose 5."""
    write({"depot.py": DEPOT, "settings.py": "WORTH = LATE = HIDDEN = [1, 1, 1]"})
    monkeypatch.syspath_prepend(workdir)
    depot = importlib.import_module("depot")
    depot.WORTH, depot.TABLE["worth"], depot.SERIES[:] = np.array(WORTH), WORTH, WORTH
    depot.settings.WORTH = depot.settings.LATE = depot.settings.HIDDEN = depot.Model.worth = WORTH
    depot.worth, depot.by_a_default.__defaults__ = lambda: WORTH, (WORTH,)
    yield depot
    del sys.modules["depot"], sys.modules["settings"]


def function_game(payoff):
    return stackga.FunctionGame(payoff, PLAYER, PLAYER, zero_sum=True)


def test_a_worker_has_whatever_the_script_set(depot):
    def pay(post):
        return post.value(np.array([0, 1, 0]), np.array([0, 0, 1]))

    Path("depot.py").write_text(DEPOT.replace("@ WORTH)", "@ WORTH * 77)"))  # Since its import.
    names, executor = [name for name in vars(depot) if name.startswith("by_")], Executor(1)
    try:
        for name in names:
            executor.share(getattr(depot, name), Reach(getattr(depot, name)))
            executor.submit(name, pay)
            assert executor.take(120)[:2] == (name, -5)
    finally:
        executor.close()
    assert len(names) == 9


def test_two_workers_prove_the_callers_answer(depot):
    result = make_solver("cbbi", workers=2).solve(function_game(depot.by_a_global))
    assert (result.status, result.leader.utility) == ("optimal", -5)


@pytest.mark.slow
@pytest.mark.parametrize("is_named", [False, True])
def test_a_sweeps_workers_have_it_too(depot, no_images, is_named):
    game = "depot:game" if is_named else function_game(depot.by_a_neighbour)
    sweep = stackga.run({"game": game, "solver": "cbbi", "sweep": {"seed": [0, 1]}}, workers=2)
    assert [each.leader.utility for each in sweep] == [-5, -5]


@pytest.mark.slow
@pytest.mark.parametrize("is_named", [False, True])
def test_what_a_games_file_does_to_its_neighbour_is_done_once(workdir, no_images, is_named):
    scaling = "import stock\nstock.WORTH = stock.WORTH * 3\ngame = stock.game\n"
    write({"stock.py": DEPOT.replace("import settings", ""), "scaled.py": scaling})
    try:
        game = "scaled.py:game" if is_named else stackga.make_game("scaled.py:game")
        sweep = stackga.run({"game": game, "solver": "cbbi", "sweep": {"seed": [0, 1]}}, workers=2)
    finally:
        sys.modules.pop("stock", None)
    assert [each.leader.utility for each in sweep] == [-3, -3]


def by_a_library_setting(a, b):
    return -float((b > a) @ WORTH) * np.get_printoptions()["precision"]


def test_a_setting_that_cannot_be_sent_is_refused_and_nothing_is_journalled(workdir):
    game, solver = function_game(by_a_library_setting), make_solver("cbbi", workers=2)
    with np.printoptions(precision=1), pytest.raises(InputError, match=r"do not play your game"):
        stackga.solve(game, solver)
    assert not list(workdir.glob("results/journals/*"))


@pytest.mark.slow
def test_a_sweep_is_refused_too_and_the_control_is_not(workdir, no_images):
    spec = {"game": function_game(by_a_library_setting), "sweep": {"seed": [0, 1]}}
    assert [each.leader.utility for each in stackga.run(spec, workers=2)] == [-40, -40]
    with np.printoptions(precision=1), pytest.raises(InputError, match="do not play your game"):
        stackga.run(spec, workers=2)


@pytest.mark.slow
def test_noise_is_not_taken_for_another_game():
    game = raid(lambda a, b: loss(a, b) + np.random.normal(), sites=4)
    with pytest.warns(StackgaWarning, match="The game is noisy"):
        assert make_solver("cbbi", workers=2).solve(game).status == "heuristic"


def gaussian_mutation(individual):
    individual[int(abs(np.random.normal()) * 5) % len(individual)] ^= 1
    return (individual,)


@pytest.mark.parametrize("is_always", [True, False])
def test_a_simulator_that_seeds_the_global_generators_does_not_steer_the_search(is_always):
    def seeding(a, b):
        if is_always or (a[3] and b[5]):
            random.seed(42)
            np.random.seed(42)
        return loss(a, b)

    solver = make_solver("bpega_archive", max_evaluations=600, mutation="reset")
    if is_always:  # NumPy also keeps a spare normal draw.
        solver = make_solver("bpega_archive", max_evaluations=600, mutation=gaussian_mutation)
    plain, seeded = (solver.solve(raid(each, 16, (4, 4)), 2) for each in (loss, seeding))
    assert answer(seeded) == answer(plain)


OWN_POOL = """
import functools, json, multiprocessing, os, sys
import numpy as np
import stackga

def replicate(gain):
    return -gain

def loss(run, guarded, raided):
    with multiprocessing.get_context(os.environ["START"]).Pool(1) as pool:
        return np.mean(pool.map(run, [float((raided > guarded) @ [2, 9])] * 2))

def game():
    player = stackga.ChoicePlayer(["x"]), stackga.BudgetPlayer(["a", "b"], levels=2, unit_cost=1.0)
    return stackga.FunctionGame(functools.partial(loss, replicate), *player, zero_sum=True)

if __name__ == "__main__":
    made = stackga.make_game(sys.argv[1]) if sys.argv[1:] else game()
    solvers = [stackga.make_solver("bpega", generations=0, workers=n) for n in (1, 2)]
    print(json.dumps([each.solve(made).leader.utility for each in solvers]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.parametrize("words", [[], ["own.py:game"]])
def test_a_simulator_may_start_its_own_pool(workdir, method, words):
    write({"own.py": OWN_POOL})
    assert run_script("own.py", *words, START=method)[0] == [-9, -9]


@pytest.mark.slow
def test_the_command_does_not_take_the_end_of_such_a_pool_for_its_own(workdir):
    slow = OWN_POOL.replace("    with m", "    __import__('time').sleep(0.1)\n    with m")
    write({"own.py": slow, "spec.yaml": "game: own.py:game\nsolver: cbbi"})
    result = json.loads(start("run", "spec.yaml", "--json", START="fork").communicate()[0])
    assert (result["status"], result["leader"]["utility"]) == ("optimal", -9)


NUMBA = """
import json
import numba, numpy as np
import stackga

WORTH = np.array([2.0, 9.0, 5.0])

@numba.njit
def kernel(a, b, spread):
    return -((b > a) * WORTH).sum() + spread * np.random.normal()

player = stackga.BudgetPlayer(list("abc"), levels=2, unit_cost=1.0)
found = []
for spread in (0.0, 0.1):
    def pay(a, b):
        return kernel(a, b, spread)
    game = stackga.FunctionGame(pay, player, player, zero_sum=True, noisy=spread > 0)
    solvers = [stackga.make_solver("cbbi", workers=n) for n in (1, 2)]
    found.append([each.solve(game).leader.utility for each in solvers])
print(json.dumps(found))
"""


@pytest.mark.slow
def test_a_simulator_may_use_numba_and_its_generator(workdir):
    write({"own.py": NUMBA})
    exact, noisy = run_script("own.py")[0]
    assert exact == [-5, -5]
    assert noisy[0] == noisy[1] == pytest.approx(-5, abs=0.1)


CACHED_KERNEL = """
import numba, stackga
from stackga.optimise.compiled import compiled
from worth import SCALE

@DECORATOR
def kernel(a, b):
    return -SCALE * (b > a).sum()

def game():
    player = stackga.BudgetPlayer(list("abc"), levels=2, unit_cost=1.0)
    return stackga.FunctionGame(kernel, player, player, zero_sum=True)
"""
SOLVE = """
import json, sys, stackga
game = stackga.make_game(sys.argv[1])
utility = stackga.make_solver("cbbi", workers=int(sys.argv[2])).solve(game).leader.utility
print(json.dumps([utility, sum(game.payoff.stats.cache_hits.values())]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("decorator", ["compiled()", "numba.njit(cache=True)"])
@pytest.mark.parametrize("name", ["sim.py:game", "sim:game"])
def test_a_cached_kernel_follows_an_edit_to_its_neighbour(workdir, monkeypatch, decorator, name):
    source = CACHED_KERNEL.replace("DECORATOR", decorator)
    if "numba" in decorator:
        source = source.replace("from stackga.optimise.compiled import compiled", "")
    write({"sim.py": source, "worth.py": "SCALE = 2.0", "solve.py": SOLVE}, workdir / "study")
    monkeypatch.chdir("study")
    assert [run_script("solve.py", name, 1)[0] for _ in range(2)] == [[-2, 0], [-2, 1]]
    write({"worth.py": "SCALE = 3.0"})
    assert run_script("solve.py", name, 2)[0][0] == -3
    os.rename(workdir / "study", workdir / "copy")  # noqa: PTH104
    assert run_script("solve.py", name, 1)[0][0] == -3
