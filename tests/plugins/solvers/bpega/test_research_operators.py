"""Operators that inherit, keep state, ask for more arguments, sample and repair."""

import copy
import pickle
import threading

import numpy as np
import pytest

import stackga
from stackga import InputError
from stackga_bpega.individual import Individual
from stackga_bpega.operators.examples import Bandit, self_adaptive
from stackga_bpega.operators.mutation import reset
from stackga_bpega.operators.selection import roulette
from support.genetic import Log, Raid

every_solver = pytest.mark.parametrize("name", ["bpega", "bpega_archive", "bpega_plus"])


def solve(name="bpega_archive", game=None, observer=None, **options):
    solver = stackga.make_solver(name, **{"generations": 4, **options})
    return solver.solve(game or Raid(), observer=observer)


@every_solver
@pytest.mark.parametrize("returned", [lambda each: each, list, np.array, copy.deepcopy])
def test_attributes_are_inherited_and_never_shared(name, returned):
    lineages = []

    def mutate(child, generation, low, up):
        child.line = getattr(child, "line", [])
        child.line.append(generation)
        lineages.append(tuple(child.line))
        return (returned(reset(child, low, up, 0.2)[0]),)

    def cross(first, second):
        return returned(second), returned(first)

    solve(name, mutation=mutate, crossover=cross, generations=6)
    assert max(map(len, lineages)) >= 3
    assert all(list(each) == sorted(set(each)) for each in lineages)


def test_attributes_go_with_the_individual_that_a_crossover_returns():
    def cross(first, second):
        first.levels, second.levels = list(first), list(second)
        return second, first

    def mutate(child):
        assert child.levels == child
        return (child,)

    result = solve(crossover=cross, mutation=mutate, crossover_probability=1)
    assert result.details["generations"] == 4


def test_a_self_adaptive_rate_starts_from_the_one_inherited():
    child = Individual([0] * 50)
    child.rate = 0.4
    (mutant,) = self_adaptive(child.clone(), [0] * 50, [1] * 50, indpb=0.05, tau=0.001)
    assert mutant.rate != child.rate == pytest.approx(mutant.rate, rel=0.01)


class Recorder:
    built = []  # noqa: RUF012  The tests read it.

    def __init__(self, player, rate=0.2):
        self.player, self.rate, self.made, self.told = player, rate, [], []
        self.built.append(self)

    def __call__(self, child, low, up):
        child.serial = len(self.made)
        self.made.append(list(reset(child, low, up, self.rate)[0]))
        return (child,)

    def tell(self, children):
        self.told += children


@every_solver
def test_a_class_is_built_for_each_player_and_run_and_hears_of_each_child(name):
    Recorder.built.clear()
    game = Raid()
    results = [solve(name, game, mutation={"name": Recorder, "rate": 0.3}) for _ in range(2)]
    assert [each.player for each in Recorder.built] == [game.leader, game.follower] * 2
    leader = Recorder.built[0]
    assert leader.rate == 0.3
    assert [child.serial for child in leader.told] == list(range(80))
    if name == "bpega":
        for child in leader.told:
            assert (child.utility > -np.inf) == game.leader.feasible([child])[0]
            assert child.improved <= (child.utility > child.parent_utility)
        counted = results[0].details["operators"]["leader"]["all"]["improved"]
        assert sum(child.improved for child in leader.told) == counted > 0


class Hoarder:
    def __init__(self, seen):
        self.seen = seen

    def __call__(self, child):
        self.seen.append(0)
        child[len(self.seen) % 11 % len(child)] = 0
        return (child,)


@pytest.mark.parametrize("form", [Hoarder, lambda seen: {"name": Hoarder, "seen": seen}])
def test_no_state_leaks_from_an_instance_or_an_argument(form):
    seen, logs = [], (Log(), Log())
    solver = stackga.make_solver("bpega", generations=3, mutation=form(seen))
    for log in logs:
        solver.solve(Raid(), 0, log)
    assert logs[0].steps == logs[1].steps and not seen
    assert any("class Hoarder" in source for source in solver.sources().values())


def test_the_bandit_comes_to_prefer_the_arm_that_succeeds():
    player, rng = Raid().leader, np.random.default_rng(0)
    bandit = Bandit(player, [0] * 7, [2] * 7)
    for _ in range(200):
        (child,) = bandit(Individual([0] * 7), 0.2, rng)
        child.improved = child.arm == 1
        bandit.tell([child])
    assert bandit.counts[:, 1].sum() > 180


class Mute:
    pass


class Deaf(Hoarder):
    def tell(self):
        pass


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (Mute, r"needs a method __call__\(self, individual\)"),
        (Hoarder, "needs 'seen'"),
        ({"name": Hoarder, "sean": []}, "no argument 'sean'. Did you mean 'seen'"),
        ({"name": Deaf, "seen": []}, "tell take one argument"),
        (Hoarder(threading.Lock()), "cannot be copied for each run"),
    ],
)
def test_a_bad_class_is_refused_before_any_run(choice, message):
    with pytest.raises(InputError, match=message):
        stackga.make_solver("bpega_archive", mutation=choice)


@every_solver
def test_population_progress_and_rng(name):
    def run():
        calls = []

        def spy(child, population, progress, rng):
            assert population and all(np.isfinite(each.utility) for each in population)
            calls.append((progress, rng.random()))
            return (child,)

        solve(name, mutation=spy, max_evaluations=None)
        return calls

    calls = run()
    assert sorted({progress for progress, _ in calls}) == [0, 0.25, 0.5, 0.75] and calls == run()


def test_an_argument_with_a_default_of_its_own_keeps_it():
    def old(child, rng=np.random, population=5):
        assert (rng, population) == (np.random, 5)
        return (child,)

    assert solve(mutation=old).evaluations


@every_solver
@pytest.mark.parametrize("feasible", [True, False])
def test_payoffs_through_the_game_are_charged_and_cannot_pass_the_budget(name, feasible):
    raid, answers = Raid(9), []

    def greedy(child, game, rng, up):
        rivals = game.follower.sample(rng, 7) if feasible else [up]
        try:
            answers.append(
                (game.payoffs(child, rivals), raid.unrecorded(np.array([child]), np.array(rivals)))
            )
        except Exception:
            pytest.fail("The end of the budget is no error for an operator to swallow.")
        return (child,)

    result = solve(name, raid, generations=None, max_evaluations=900, leader={"mutation": greedy})
    assert answers and all(np.allclose(*each) for each in answers)
    assert raid.seen.total() - result.details["audit"]["evaluations"] == result.evaluations <= 900
    assert result.details["audit"]["follower_gain"] >= 0


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda game: game.best_response, "cannot use 'best_response'"),
        (lambda game: game.payoffs([0, 1], [0] * 7), "a level for every variable"),
    ],
)
def test_the_game_refuses_what_it_cannot_charge_or_read(use, message):
    with pytest.raises(InputError, match=message):
        solve(mutation=lambda child, game: use(game))


@every_solver
def test_payoffs_are_against_the_other_population(name):
    game, groups = Raid(spite=True), []

    def select(individuals, k, generation, player):
        seen = np.array(individuals), np.array([each.payoffs for each in individuals])
        groups.append((generation, player is game.leader, seen))
        assert pickle.loads(pickle.dumps(individuals[0])) == individuals[0]
        return roulette(individuals, k)

    solve(name, game, selection=select)
    by_turn = {(generation, leads): seen for generation, leads, seen in groups}
    for generation in range(4):
        (leaders, ours), (followers, theirs) = by_turn[generation, True], by_turn[generation, False]
        own, other = game.unrecorded(leaders, followers)
        assert np.allclose(ours, own) and np.allclose(theirs, other.T)


@every_solver
def test_a_repair_gets_the_infeasible_children_and_its_work_is_rated(name):
    game, given = Raid(), []

    def clear(child, low):
        given.append(list(child))
        return (low,)

    result = solve(name, game, repair=clear, mutation_rate=0.5)
    assert given and not game.leader.feasible(given[:5]).any()
    assert any(not any(leader) for leader, _ in game.seen)
    assert result.details["operators"]["leader"]["repair"]["children"] > 0


@every_solver
def test_repair_true_is_the_stock_repair_and_false_is_none(name):
    def dropped(repair):
        return solve(name, repair=repair, mutation_rate=0.5).details["operators"]["leader"]["all"]

    assert dropped(True)["infeasible"] == dropped("lower")["infeasible"] == 0
    assert dropped(False)["infeasible"] > 0


def test_repair_takes_what_any_switch_takes():
    solvers = [stackga.make_solver("bpega_plus", repair=each) for each in (0, "no", 1, "true")]
    assert [each.spec()["repair"] for each in solvers] == [False, False, True, True]


def test_an_infeasible_sample_needs_a_repair():
    def full(up, k):
        return [up] * k

    assert solve(sampling=full, repair=True).evaluations
    with pytest.raises(InputError, match=r"The sampling .* over the budget"):
        solve(sampling=full)


@pytest.mark.parametrize(
    ("sampling", "message"),
    [
        (lambda player: [], "must take k"),
        (lambda k, low: [low], "returned 1 strategies when asked for 20"),
        (lambda k, low: low, "must return a list of 20 strategies"),
        (lambda k, game, low: game.payoffs([[2] * 7] * 999, low), "spent max_evaluations"),
    ],
)
def test_a_bad_sampling_is_named(sampling, message):
    with pytest.raises(InputError, match=message):
        solve(sampling=sampling, max_evaluations=500)
