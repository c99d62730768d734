"""bpega takes the same path as in release 0.1.0, which wrote golden.json through ``outcome``."""

import json
from pathlib import Path

import pytest

import stackga
from stackga.testing.samples import narrow_game, wide_game
from support.genetic import Raid

GAMES = {
    "raid": Raid,
    "spite": lambda: Raid(9, bend=1.3, spite=True),
    "ties": wide_game,
    "narrow": narrow_game,
    "ieee9": lambda: stackga.make_game("cbsg", grid="ieee9", gamma_a=0.3, gamma_d=0.3),
}
SETTINGS = {
    "paper": {},
    "budget": {"generations": None, "max_evaluations": 900, "mutation_rate": 0.2},
    "tiny budget": {"max_evaluations": 50},
    "worst": {"generations": 12, "survival": "deap.tools:selWorst"},
    "rank": {"selection": "rank", "crossover": "uniform", "mutation": "creep"},
    "sus": {"selection": "sus", "mutation": "transfer", "survival": "generational"},
    "deap": {
        "selection": {"name": "deap.tools:selTournament", "tournsize": 2},
        "crossover": "deap.tools:cxTwoPoint",
        "survival": "youngest",
        "follower": {"selection": "deap.tools:selRoulette", "mutation_rate": 0.3},
    },
}
SEEDS = (0, 1)


def outcome(game, setting, seed):
    result = stackga.make_solver("bpega", **SETTINGS[setting]).solve(GAMES[game](), seed)
    believed, details = result.details["unaudited"]["follower"], result.details
    ending = [result.evaluations, details["generations"], details["stopped_by"]]
    return [result.leader.strategy, result.follower.strategy, believed["strategy"], *ending]


@pytest.mark.parametrize(
    "setting",
    [pytest.param(each, marks=[pytest.mark.slow] * (each == "budget")) for each in SETTINGS],
)
@pytest.mark.parametrize("game", GAMES)
def test_the_same_seed_gives_the_released_run(game, setting):
    golden = json.loads(Path(__file__).with_name("golden.json").read_text())
    assert [outcome(game, setting, seed) for seed in SEEDS] == golden[f"{game}, {setting}"]
