import pytest

from stackga import InputError
from stackga.running.spec.source import load_spec
from stackga.studies.compare.plan.planning import make_plan

GAME = {"name": "matrix", "leader": [[1]], "follower": [[1]]}
TWO = {"a": {}, "b": {"mutation": "creep"}}


def plan(spec=(), **compare):
    keys = {"game": GAME, "solver": "bpega", "compare": {"variants": TWO, **compare}}
    return make_plan(load_spec(keys | dict(spec)))


def test_a_variant_changes_the_solver_unless_it_names_another():
    base = {"name": "bpega", "mutation_rate": 0.2, "leader": {"crossover": "uniform"}}
    variants = {
        "same": None,
        0.5: {"leader.mutation": "creep", "generations": 9},
        "plus": "bpega_plus",
        "all pairs": "cbbi",
    }
    solvers = plan({"solver": base}, variants=variants, evaluations=70).solvers
    fair = {"max_evaluations": 70, "generations": None}
    leader = {"crossover": "uniform", "mutation": "creep"}
    assert solvers == {
        "same": base | fair,
        "0.5": base | fair | {"leader": leader, "generations": 9},
        "plus": {"name": "bpega_plus"} | fair,
        "all pairs": {"name": "cbbi"},
        "(reference)": "auto",
    }


def test_each_game_has_a_name_of_its_own():
    assert plan().game_names == ["matrix"]
    assert len(set(plan({"sweep": {"game": [GAME, GAME]}}).game_names)) == 2


def test_a_users_solver_gets_the_budget_as_an_argument(tmp_path):
    (tmp_path / "own.py").write_text(
        "import stackga\n"
        "def own(max_evaluations, generations=3):\n"
        "    return stackga.make_solver('cbbi')\n"
    )
    solvers = plan({"folder": tmp_path}, variants=["own.py:own", "bpega"], evaluations=9).solvers
    assert solvers["own.py:own"] == {"name": "own.py:own", "max_evaluations": 9}


def test_the_budget_may_come_from_the_solver():
    assert plan({"solver": {"name": "bpega", "max_evaluations": 50}}).budget == 50
    assert plan(variants=["bpega", "bpega_plus"]).budget == 18_000


@pytest.mark.parametrize(
    ("spec", "compare", "seeds"),
    [
        ({}, {}, list(range(20))),
        ({"seed": 5}, {"seeds": 2}, [5, 6]),
        ({}, {"seeds": [9, 4]}, [9, 4]),
        ({}, {"seeds": {"start": 2, "stop": 6, "step": 2}}, [2, 4, 6]),
        ({"sweep": {"seed": {"start": 1, "stop": 3}}}, {}, [1, 2, 3]),
    ],
)
def test_every_variant_gets_the_same_seeds(spec, compare, seeds):
    slots = plan(spec, **compare).slots()
    for name in TWO:
        assert [slot.seed for slot in slots if slot.variant == name] == seeds


@pytest.mark.parametrize(
    ("spec", "compare", "message"),
    [
        ({"compare": None}, {}, "needs a 'compare' section"),
        ({}, {"variants": ["bpega"]}, "from 2 to 50 variants"),
        ({}, {"variants": ["bpega", "bpega"]}, "'bpega' is given twice"),
        ({}, {"variants": [{"name": "bpega"}, {}]}, "give each variant a name"),
        ({}, {"variants": {"a": {}, "(reference)": {}}}, "cannot name a variant"),
        ({}, {"variants": {"a": {}, "b": 3}}, "variants.b: should be a solver's name"),
        ({}, {"variants": {"a": {}, "b": {"mutaton": 1}}}, "variants.b: .*Did you mean 'mutation'"),
        ({}, {"variants": {"a": {}, "b": {"mutation": "no.py:f"}}}, "variants.b: .*No such file"),
        ({"solver": None}, {}, "variants.a: no solver is named"),
        ({}, {"variants": {"a": {"max_evaluations": 5}, "b": {}}, "evaluations": 6}, "one budget"),
        ({}, {"variants": {"a": {"max_evaluations": "lots"}, "b": {}}}, "a.max_evaluations"),
        ({}, {"baseline": "c"}, "baseline 'c' is not a variant"),
        ({}, {"seed": 3}, "Did you mean 'seeds'"),
        ({}, {"seeds": [1, 1]}, "1 is given twice"),
        ({}, {"seeds": [-1]}, "compare.seeds"),
        ({}, {"seeds": []}, "no seeds"),
        ({}, {"seeds": {"start": 3, "stop": 1}}, "no seeds"),
        ({}, {"seeds": {"start": 0, "stop": 10**9}}, "too many"),
        ({}, {"seeds": 0}, "compare.seeds"),
        ({}, {"seeds": 10**12}, "too many"),
        ({}, {"confidence": 95}, "compare.confidence"),
        ({}, {"reference": "exakt"}, "compare.reference: Unknown solver"),
        ({"sweep": {"seed": [1, 2]}}, {"seeds": 2}, "not in both"),
        ({"sweep": {"seed": [1, 1]}}, {}, "1 is given twice"),
        ({"sweep": {"solver.mutation_rate": [0.1]}}, {}, "Use compare.variants"),
        ({"sweep": {"game.leader": [[[1]], [[1, 2]]]}}, {}, r"^game.leader=\[\[1, 2\]\]: "),
    ],
)
def test_bad_input_is_refused_before_any_run(spec, compare, message):
    with pytest.raises(InputError, match=message):
        plan(spec, **compare)
