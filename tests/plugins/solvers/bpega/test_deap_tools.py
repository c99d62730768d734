"""Everything in deap.tools works by name, or is refused with the reason."""

import random

import numpy as np
import pytest
from deap import tools

import stackga
from stackga import BudgetPlayer, InputError, StackgaWarning
from stackga.running.discovery.kinds import kind_of
from stackga.studies.compare.plan.sample_games import permutation_game, walk_game
from stackga.testing import check_operator
from stackga.testing.samples import SampleGame
from stackga_bpega import deap_tools
from stackga_bpega.individual import Individual
from stackga_bpega.operators.examples import lexicase
from stackga_bpega.operators.selection import roulette
from support.genetic import Raid

TOOLS = [name for name, tool in vars(tools).items() if callable(tool) and name[0] != "_"]
FOR_PERMUTATIONS = ["cxOrdered", "cxPartialyMatched", "cxUniformPartialyMatched"]
REFUSED = {
    **dict.fromkeys(["selNSGA3", "selNSGA3WithMemory", "selTournamentDCD"], "several objectives"),
    **dict.fromkeys(["initCycle", "initIterate", "initRepeat"], "sampling function"),
    "cxMessyOnePoint": "length",
    "migRing": "islands",
}
WORKING = [name for name in TOOLS if name.startswith(("sel", "cx", "mut")) and name not in REFUSED]
ARGUMENTS = {
    "selTournament": {"tournsize": 2},
    "selEpsilonLexicase": {"epsilon": 0.1},
    "selDoubleTournament": {"fitness_size": 2, "parsimony_size": 1, "fitness_first": True},
}

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:mutFlipBit")


@pytest.mark.parametrize("name", sorted(set(WORKING) - set(FOR_PERMUTATIONS)))
def test_it_works_on_uneven_levels(name):
    player, kind = BudgetPlayer(range(6), [2, 1, 5, 3, 2, 300], 0.3), kind_of(name, {})
    choice = {kind: {"name": name, **ARGUMENTS.get(name, {})}}
    small = {"generations": 3, "leader_population": 8, "follower_population": 8}
    solver = stackga.make_solver("bpega_archive", mutation_rate=0.3, **small, **choice)
    result = solver.solve(SampleGame("uneven", player, BudgetPlayer(range(3)), zero_sum=True))
    counts = result.details["operators"]["leader"]["all" if kind == "selection" else kind]
    assert counts["unchanged"] < counts["children"]


@pytest.mark.slow
@pytest.mark.parametrize("name", WORKING)
def test_it_passes_the_conformance_checks(name):
    check_operator(kind_of(name, {}), f"deap.tools:{name}", **ARGUMENTS.get(name, {}))


@pytest.mark.parametrize("name", sorted(set(TOOLS) - set(WORKING)))
def test_the_rest_are_refused_with_the_reason(name):
    with pytest.raises(InputError, match=f"cannot be used: .*{REFUSED.get(name, 'no operator')}"):
        stackga.make_solver("bpega", **{kind_of(name, {}): f"deap.tools:{name}"})


@pytest.mark.parametrize("name", [*FOR_PERMUTATIONS, "mutShuffleIndexes", "mutInversion"])
@pytest.mark.parametrize("items", [1, 6])
def test_it_makes_new_permutations(name, items):
    kind = kind_of(name, {})
    solver = stackga.make_solver("bpega", generations=3, mutation_rate=0.3, **{kind: name})
    counts = solver.solve(permutation_game(items)).details["operators"]["leader"][kind]
    new = counts["children"] - counts["unchanged"] - counts["repeats"]
    assert counts["infeasible"] == 0 and (items == 1 or new > 0)


@pytest.mark.parametrize(
    ("name", "game", "reason"),
    [
        *[(name, Raid(), "needs permutations") for name in FOR_PERMUTATIONS],
        ("cxOrdered", walk_game(), "needs permutations"),
        ("mutGaussian", walk_game(), "those of a walk are only names"),
        ("cxBlend", permutation_game(), "those of a permutation are only names"),
        ("cxOnePoint", permutation_game(), "Use one of cxOrdered, .*, or set repair: true"),
    ],
)
def test_a_player_refuses_what_does_not_suit_it(name, game, reason):
    solver = stackga.make_solver("bpega", **{kind_of(name, {}): name})
    with pytest.raises(InputError, match=f"cannot be used for the leader: .*{reason}"):
        solver.solve(game)


def test_a_repair_lets_any_crossover_breed_permutations():
    solver = stackga.make_solver("bpega", generations=3, crossover="cxOnePoint", repair=True)
    counts = solver.solve(permutation_game()).details["operators"]["leader"]
    assert counts["crossover"]["infeasible"] > 0 == counts["all"]["infeasible"]


def test_a_players_own_permutations_are_recognised():
    game = permutation_game()
    game.leader.encoding = game.follower.encoding = "levels"
    result = stackga.make_solver("bpega", generations=2, crossover="cxPartialyMatched").solve(game)
    assert result.details["operators"]["leader"]["crossover"]["improved"] > 0


def test_one_of_another_kind_is_refused():
    with pytest.raises(InputError, match="it is a crossover"):
        stackga.make_solver("bpega", mutation="cxOnePoint")


def test_rounding_keeps_the_mean_of_a_small_step():
    random.seed(0)
    mutate = deap_tools.adapted(tools.mutGaussian, BudgetPlayer(range(2000), 3))
    (child,) = mutate(Individual([1] * 2000), mu=0.2, sigma=0, indpb=1)
    assert set(child) == {1, 2} and np.mean(child) == pytest.approx(1.2, abs=0.03)


def test_an_es_mutations_step_sizes_are_inherited():
    steps = set()

    def select(individuals, k):
        steps.update(getattr(each, "strategy", [1.0])[0] for each in individuals)
        return roulette(individuals, k)

    options = {"mutation": "mutESLogNormal", "crossover": "cxESBlend", "mutation_rate": 0.3}
    stackga.make_solver("bpega_archive", generations=4, selection=select, **options).solve(Raid())
    assert len(steps) > 5


def test_flipping_bits_of_more_than_two_levels_warns():
    with pytest.warns(StackgaWarning, match="only the levels 0 and 1"):
        stackga.make_solver("bpega", generations=0, mutation="mutFlipBit").solve(Raid())


@pytest.mark.parametrize(
    ("select", "arguments"),
    [
        (tools.selLexicase, {}),
        (tools.selEpsilonLexicase, {"epsilon": 0.1}),
        (tools.selAutomaticEpsilonLexicase, {}),
        (lexicase, {}),
    ],
)
def test_lexicase_picks_the_specialists_and_not_the_fittest(select, arguments):
    random.seed(0)
    table, group = [(9, 0), (0, 9), *[(1, 1)] * 3], [Individual([i]) for i in range(5)]
    for i, each in enumerate(group):
        each.number, each.meet, each.fitness.values = i, table.__getitem__, (min(table[i]),)
    chosen = deap_tools.adapted(select, BudgetPlayer(["x"], 5))(group, 50, **arguments)
    assert {each[0] for each in chosen} == {0, 1}
