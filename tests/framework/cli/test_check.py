import pytest

from stackga import registry
from stackga.running.discovery.kinds import KINDS

BUILT_IN = [
    (kind, name)
    for kind in KINDS
    for name, entry in registry.installed(kind).items()
    if entry.dist.name == "stackga"
]

MINE = """
import stackga

def pays(leader, follower):
    return leader[0], follower[0]

def game(levels=2):
    player = stackga.BudgetPlayer(["x"], levels)
    return stackga.FunctionGame(pays, player, player)

def solver():
    return stackga.make_solver("cbbi")

def same(individual, generation):
    return (individual,)

def clear(individual, progress, rng):
    individual[rng.integers(len(individual))] = 0
    return (individual,)

def swap(first, second):
    first[0], second[0] = second[0], first[0]
    return first, second

class Clear:
    def __call__(self, individual, rng):
        return clear(individual, 0, rng)

def draw(player, k, rng):
    return player.sample(rng, k)

def my_repair(individual):
    return ([0] * len(individual),)

def too_few(individuals, k):
    return individuals[:1]

def unclear(a, b, c):
    pass
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("kind", "name"), BUILT_IN)
def test_every_built_in_plugin_conforms(cli, kind, name):
    # Alone, "random" means the sampling, as it did before there were opponents.
    flags = ["--kind", kind] if (kind, name) == ("opponents", "random") else []
    answer = cli("check", name, *flags, "--json")
    assert (answer.code, answer.json["kind"]) == (0, kind), answer.out
    assert not [each for each in answer.json["checks"] if "too many" in each["message"]]


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        (["mine.py:game", "--set", "levels=3"], "game"),
        (["mine.py:solver"], "solver"),
        (["stackga_cbbi.solver:Cbbi"], "solver"),
        (["mine.py:clear"], "mutation"),
        (["mine.py:Clear"], "mutation"),
        (["mine.py:draw"], "sampling"),
        (["mine.py:my_repair"], "repair"),
        (["cxBlend"], "crossover"),
        (["mine.py:swap"], "crossover"),
        (["deap.tools:selTournament", "--set", "tournsize=2"], "selection"),
        (["deap.tools:selBest", "--kind", "survival"], "survival"),
    ],
)
def test_the_kind_of_a_users_code_is_worked_out(cli, words, kind):
    answer = cli("check", *words)
    assert (answer.code, answer.out.split(" '")[0]) == (0, f"Checks of the {kind}")


def test_an_operator_that_never_changes_anything_fails(cli):
    answer = cli("check", "mine.py:same")
    assert answer.code == 1 and "effect FAILED: it changed none" in " ".join(answer.out.split())


def test_a_failure_is_named_and_exits_with_1(cli):
    answer = cli("check", "mine.py:too_few")
    assert answer.code == 1
    assert "output FAILED: The selection 'mine.py:too_few' returned 1" in " ".join(
        answer.out.split()
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["matrx"], "Did you mean 'matrix'"),
        (["matrx", "--kind", "mutation"], "Unknown mutation 'matrx'"),
        (["mine.py:unclear"], "Say so with --kind"),
        (["cbbi", "--set", "max_pairs"], "KEY=VALUE"),
        (["cbbi", "--set", "max_pair=3"], "Did you mean 'max_pairs'"),
    ],
)
def test_bad_input_exits_with_2(cli, words, message):
    answer = cli("check", *words)
    assert (answer.code, answer.out) == (2, "")
    assert message in answer.err
