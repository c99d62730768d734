"""State that would outlive a run is set back, or else refused."""

import functools
import random
import sys
from pathlib import Path

import numpy as np
import pytest
from deap import tools

import stackga
from stackga import registry
from stackga.core.observer import Observer
from stackga.running.isolation import Snapshot
from stackga.running.pipeline import open_workers
from stackga.running.survey import survey_cells
from stackga.studies.benchmark import benchmark_spec
from stackga.studies.compare.plan.planning import make_plan
from stackga.studies.compare.run.kept import KeptRuns
from stackga.studies.compare.run.runs import Runs
from stackga.workers.pickling import pickled, unpickled

GAME = {"name": "random_interdiction", "items": 16, "seed": 1}
SUITE = {"evaluations": 700, "games": [{"game": GAME, "optimum": 0}]}
HELPER = "HALL = []\n"
# Each is one hall-of-fame mutation, with its memory in another place.
OPERATORS = """
import functools, itertools, os, random
from collections import defaultdict, deque
from types import SimpleNamespace

import numpy as np

import helper

def step(hall, individual):
    if len(hall) and random.random() < 0.3:
        individual[:] = hall[random.randrange(len(hall))]
    hall.append(list(individual))
    individual[random.randrange(len(individual))] ^= 1
    return (individual,)

def closed_over(hall):
    return lambda individual: step(hall, individual)

FRESH, BY_KEY, QUEUE, BOX, REBOUND = [], defaultdict(list), deque(), SimpleNamespace(hall=[]), None

def in_a_global(individual):
    return step(FRESH, individual)

def in_a_dict(individual):
    return step(BY_KEY["all"], individual)

def in_a_deque(individual):
    return step(QUEUE, individual)

def in_an_object(individual):
    return step(BOX.hall, individual)

def rebound(individual):
    global REBOUND
    REBOUND = REBOUND or []
    return step(REBOUND, individual)

def made_late(individual):
    global LATE
    if "LATE" not in globals():
        LATE = []
    return step(LATE, individual)

class OnAClass:
    hall = []
    def __call__(self, individual):
        return step(self.hall, individual)

class SetOnAClass:
    def __call__(self, individual):
        if not hasattr(self, "hall"):
            type(self).hall = []
        return step(self.hall, individual)

class Slotted:
    __slots__ = ("hall",)
    def __init__(self):
        self.hall = []
    def mutate(self, individual):
        return step(self.hall, individual)

a_method, in_a_closure = Slotted().mutate, closed_over([])
in_a_partial = functools.partial(step, [])

def in_a_default(individual, hall=[]):
    return step(hall, individual)

def on_the_function(individual):
    return step(vars(on_the_function).setdefault("hall", []), individual)

@functools.lru_cache
def cached():
    return []

def in_a_cache(individual):
    return step(cached(), individual)

def in_a_helper(individual):
    return step(helper.HALL, individual)

def in_a_late_import(individual):
    import late_helper
    return step(late_helper.HALL, individual)

def on_the_player(individual, game):
    return step(vars(game.leader).setdefault("hall", []), individual)

CALLS, COUNTER = np.zeros(1), itertools.count()

def anneal(individual, calls):
    individual[int(calls) // 50 % len(individual)] ^= 1
    return (individual,)

def by_an_array(individual):
    CALLS[0] += 1
    return anneal(individual, CALLS[0])

def by_an_iterator(individual):
    return anneal(individual, next(COUNTER))

def by_the_environment(individual):
    os.environ["CALLS"] = str(int(os.environ["CALLS"]) + 1)
    return anneal(individual, os.environ["CALLS"])

def by_a_new_generator(individual):
    return anneal(individual, np.random.default_rng().integers(10**6))
"""
MEMORIES = {
    "in_a_global": "FRESH",
    "in_a_dict": "BY_KEY",
    "in_a_deque": "QUEUE",
    "in_an_object": "BOX",
    "rebound": "REBOUND",
    "made_late": "LATE",
    "OnAClass": "OnAClass.hall",
    "SetOnAClass": "SetOnAClass",
    "a_method": "",
    "in_a_closure": "hall",
    "in_a_partial": "",
    "in_a_default": "a default of in_a_default",
    "on_the_function": "on_the_function",
    "in_a_cache": "the cache of cached",
    "in_a_helper": "HALL",
    "in_a_late_import": "",
    "on_the_player": "",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STACKGA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("CALLS", "0")
    for name, text in {"ops": OPERATORS, "helper": HELPER, "late_helper": HELPER}.items():
        Path(f"{name}.py").write_text(text)
    yield
    for name in ("helper", "late_helper"):
        sys.modules.pop(name, None)


def runs(operators, seeds, workers=1, kind="mutation"):
    """The judged runs of each operator, by seed."""
    spec = benchmark_spec(operators, kind, suite=SUITE, seeds=seeds)
    plan = make_plan(spec)
    slots = [slot for slot in plan.slots() if slot.variant not in ("stock", "placebo")]
    survey = survey_cells(spec, [plan.cell(slot) for slot in slots])
    with open_workers(workers, None, workers) as pool:
        made = Runs(plan, slots, KeptRuns(plan, slots, spec.folder, False), pool, survey)
        made.make(Observer())
    assert not made.failures
    return {(slot.variant, slot.seed): run for slot, run in made.finished.items()}


def course(run):
    return run.path, run.operators


def alone(seed):
    """A run that no other came before."""
    hall = []
    step = registry.load("mutation", "ops.py:step")
    return runs([lambda individual: step(hall, individual)], [seed])["<lambda>", seed]


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_no_run_learns_from_an_earlier_one(workers):
    found, expected = runs([f"ops.py:{name}" for name in MEMORIES], [0, 1], workers), alone(1)
    for name, place in MEMORIES.items():
        assert course(found[name, 1]) == course(expected), name
        assert place in " ".join(found[name, 1].state), name
        assert found[name, 0].repeatable


def test_a_cached_function_of_a_notebook_can_be_sent_to_a_worker():
    @functools.lru_cache(maxsize=9)
    def factorial(n):
        return n * factorial(n - 1) if n else 1

    copy = unpickled(pickled(factorial))
    assert (copy(4), copy.cache_info().maxsize, factorial.cache_info().currsize) == (24, 9, 0)


def test_sharing_in_place_is_the_same_as_on_a_copy():
    def shared(individuals):
        rows = np.array(individuals)
        niches = np.clip(1 - (rows[:, None] != rows[None]).mean(2) / 0.2, 0, None).sum(1)
        return np.array([each.fitness.values[0] for each in individuals]) / niches

    def on_a_copy(individuals, k):
        fitness, draw = shared(individuals), functools.partial(random.randrange, len(individuals))
        return [individuals[max(draw(), draw(), draw(), key=fitness.item)] for _ in range(k)]

    def in_place(individuals, k):
        for each, fitness in zip(individuals, shared(individuals), strict=True):
            each.fitness.values = (fitness,)
        return tools.selTournament(individuals, k, 3)

    found = runs([on_a_copy, in_place], [0], kind="selection")
    assert course(found["in_place", 0]) == course(found["on_a_copy", 0])


def test_an_array_is_set_back():
    later, first = runs(["ops.py:by_an_array"], [0, 1]), runs(["ops.py:by_an_array"], [1])
    assert course(later["by_an_array", 1]) == course(first["by_an_array", 1])
    assert first["by_an_array", 1].state == ["CALLS"]


@pytest.mark.parametrize(
    ("name", "place"), [("by_an_iterator", "COUNTER"), ("by_the_environment", "a library")]
)
def test_state_that_is_out_of_reach_is_refused(name, place):
    with pytest.raises(stackga.InputError, match=f"'{name}' gave two different runs.*{place}"):
        runs([f"ops.py:{name}"], [0])


def test_a_generator_made_anew_is_only_noted():
    assert not runs(["ops.py:by_a_new_generator"], [0])["by_a_new_generator", 0].repeatable


def test_a_kept_generator_follows_the_seed():
    generator = np.random.default_rng(0)

    def first_draw(seed):
        Snapshot(lambda: generator.random(), seed)
        return generator.random()

    assert first_draw(1) == first_draw(1) != first_draw(2)


def test_an_installed_operator_is_followed_and_its_libraries_are_not(monkeypatch):
    Path("site-packages").mkdir()
    Path("site-packages/library.py").write_text("CACHE = []\n")
    code = "import library\nHALL = []\ndef op():\n    HALL.append(1)\n    library.CACHE.append(1)\n"
    Path("site-packages/installed.py").write_text(code)
    monkeypatch.syspath_prepend("site-packages")
    import installed

    snapshot = Snapshot(installed.op, 0)
    installed.op()
    assert (snapshot.restore(), installed.HALL, installed.library.CACHE) == (["HALL"], [], [1])
    del sys.modules["installed"], sys.modules["library"]
