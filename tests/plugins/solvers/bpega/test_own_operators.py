"""Operators that users bring: from Python, from DEAP and from a spec, sound and faulty."""

import json
from functools import partial

import numpy as np
import pytest
from deap import tools

import stackga
from stackga import InputError
from stackga.cli import main
from stackga.testing.samples import narrow_game
from support.genetic import Log, Raid
from support.store import artifact

MUTATION = """\
import random
from pathlib import Path

def drop_one(individual, player, generation, note):
    individual[random.randrange(len(individual))] = 0
    Path(note).write_text(f"{len(player.labels)} {generation}")
    return (individual,)
"""
GAME = "game: {name: matrix, leader: [[2, 4], [1, 3]], follower: [[1, 0], [0, 1]]}\n"


def curves(game=None, name="bpega", **options):
    log = Log()
    stackga.make_solver(name, generations=3, **options).solve(game or Raid(), observer=log)
    return log.steps


@pytest.mark.parametrize("name", ["bpega", "bpega_plus"])
@pytest.mark.parametrize(
    ("kind", "choice"),
    [
        ("selection", tools.selRoulette),
        ("selection", tools.selStochasticUniversalSampling),
        ("selection", tools.selRandom),
        ("selection", partial(tools.selTournament, tournsize=4)),
        ("crossover", "deap.tools:cxTwoPoint"),
        ("crossover", {"name": "deap.tools:cxUniform", "indpb": 0.3}),
        ("mutation", tools.mutShuffleIndexes),
        ("survival", tools.selWorst),
    ],
)
def test_deaps_operators_work_unchanged(name, kind, choice):
    assert curves(name=name, **{kind: choice}) != curves(name=name)


def test_deaps_bounds_and_rate_are_filled_in():
    assert curves(mutation=tools.mutUniformInt) == curves(mutation="reset")


@pytest.mark.parametrize(
    "choice", [{"crossover": tools.cxOnePoint}, {"mutation": tools.mutShuffleIndexes}]
)
def test_deaps_cuts_leave_a_lone_variable_alone(choice):
    assert len(curves(narrow_game(), mutation_rate=1, **choice)) > 1


def test_each_player_may_have_its_own_operator_and_rate():
    game, calls = Raid(), set()

    def spy(individual, player, generation, indpb, tag):
        calls.add((tag, player is game.leader, generation, indpb))
        return (individual,)

    own = {"mutation": partial(spy, tag="own"), "mutation_rate": 0.5}
    curves(game, mutation={"name": spy, "tag": "shared"}, follower=own)
    expected = [("shared", True, 0.05), ("own", False, 0.5)]
    assert calls == {(tag, side, at, rate) for tag, side, rate in expected for at in range(3)}


def test_children_may_be_arrays_of_whole_floats():
    def untouched(individual):
        return (individual,)

    assert curves(mutation=lambda each: [np.array(each, float)]) == curves(mutation=untouched)


@pytest.mark.parametrize("name", ["bpega", "bpega_plus"])
@pytest.mark.parametrize(
    ("kind", "behaviour", "complaint"),
    [
        ("selection", lambda group, k: group[:3], "returned 3 individuals when asked for 20"),
        ("selection", lambda group, k: None, "must return a list of 20 individuals"),
        ("selection", lambda group, k: range(k), "must return a list of 20 individuals"),
        ("selection", lambda group, k: list(range(k)), "which is not one of its individuals"),
        ("survival", lambda group, k: group, "individuals when asked for 20"),
        ("survival", lambda group, k: [[9] * 7] * k, "which is not one of its individuals"),
        ("crossover", lambda first, second: first, "must return two individuals"),
        ("crossover", lambda first, second: (first, second[1:]), "returned 6 values for 7"),
        ("mutation", lambda child: child, r"return \(individual,\)"),
        ("mutation", lambda child: None, r"return \(individual,\)"),
        ("mutation", lambda child: ([*child, 0],), "returned 8 values for 7"),
        ("mutation", lambda child: ([3] * 7,), "the value 3, but its levels are .* 0 to 2"),
        ("mutation", lambda child: ([-1] * 7,), "the value -1"),
        ("mutation", lambda child: ([0.5] * 7,), "the value 0.5"),
        ("mutation", lambda child: ([np.nan] * 7,), "the value nan"),
        ("mutation", lambda child: (["1"] * 7,), "the value '1'"),
        ("mutation", lambda child: ([[0]] * 7,), r"the value \[0\]"),
        ("mutation", lambda child: child[99], r"raised IndexError at test_own_operators.py, line"),
    ],
)
def test_a_faulty_operator_is_named(name, kind, behaviour, complaint):
    def culprit(*arguments):
        return behaviour(*arguments)

    with pytest.raises(InputError, match=f"The {kind} '.*culprit' .*{complaint}"):
        curves(name=name, **{kind: culprit})


@pytest.mark.parametrize("kind", ["selection", "survival"])
def test_a_selection_that_edits_its_individuals_is_named(kind):
    def vandal(individuals, k):
        individuals[0][:] = [2] * 7
        return individuals[:k]

    with pytest.raises(InputError, match=f"The {kind} '.*vandal' changed the levels"):
        curves(**{kind: vandal})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mutation": "creap"}, "Unknown mutation 'creap'. Did you mean 'creep'"),
        ({"mutation": 3}, "solver.mutation: should be an operator's name"),
        ({"mutation": "math:pi"}, "solver.mutation: The mutation 'math:pi' is not a function"),
        ({"selection": "deap.tools:selTournament"}, "needs 'tournsize'"),
        ({"selection": {"name": "tournament", "turnsize": 2}}, "Did you mean 'tournsize'"),
        ({"leader": {"crossover": lambda one: one}}, r"solver.leader.crossover: .*\(first, second"),
    ],
)
def test_a_wrong_name_or_signature_is_refused_before_solving(options, message):
    with pytest.raises(InputError, match=message):
        stackga.make_solver("bpega", **options)


@pytest.fixture
def run_spec(workdir, no_images, capfd):
    (workdir / "study").mkdir()
    (workdir / "study/mine.py").write_text(MUTATION)

    def run(solver):
        (workdir / "study/spec.yaml").write_text(f"{GAME}solver: {solver}\n")
        return main(["run", "study/spec.yaml", "--json"]), *capfd.readouterr()

    return run


def test_a_users_file_and_deaps_tournament_run_from_a_spec_and_are_logged(run_spec, tmp_path):
    code, out, _ = run_spec(
        "{name: bpega, generations: 1, mutation: {name: 'mine.py:drop_one', note: called.txt},"
        " selection: {name: 'deap.tools:selTournament', tournsize: 3}}"
    )
    assert code == 0
    assert (tmp_path / "called.txt").read_text() == "1 0"
    result = json.loads(out)
    assert result["params"]["solver.selection.tournsize"] == 3
    logged = artifact(result["run_id"], "code/operators_in_use.py")
    assert "def drop_one(" in logged and "def selTournament(" in logged


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("{name: bpega, follower_population: 31}", "a population size must be even"),
        (
            "{name: bpega, mutation: 'builtins:sorted'}",
            "The mutation 'builtins:sorted' must return",
        ),
    ],
)
def test_a_fault_in_a_spec_gives_exit_2_and_one_message(run_spec, solver, message):
    code, out, err = run_spec(solver)
    assert (code, out) == (2, "")
    assert message in err and "Traceback" not in err
