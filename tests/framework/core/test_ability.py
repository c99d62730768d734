import numpy as np
import pytest

from stackga import abilities, make_solver, targets
from support.simulators import raid

ABILITIES = [
    each
    for module in (abilities, targets)
    for each in map(vars(module).get, module.__all__)
    if getattr(each, "_is_runtime_protocol", False)
]


@pytest.mark.parametrize("ability", ABILITIES)
def test_a_name_alone_is_no_ability(ability):
    names = [name for name in (*vars(ability), *ability.__annotations__) if name[0] != "_"]
    right = {
        name: vars(ability)[name] if callable(vars(ability).get(name)) else np.int64(3)
        for name in names
    }
    assert isinstance(type("Game", (), right)(), ability)
    for name in names:
        assert not isinstance(type("Game", (), right | {name: ["gate", "vault"]})(), ability)


def test_a_class_that_inherits_an_ability_is_an_ordinary_class():
    class Own(abilities.HasMaster):
        def master(self):
            return None

    class Other:
        master = Own.master

    assert isinstance(Own(), Own)
    assert isinstance(Other(), abilities.HasMaster)
    assert not isinstance(Other(), Own)


@pytest.mark.parametrize("name", ["sse", "auto", "exact", "double_oracle"])
def test_a_game_may_use_such_names_for_its_own_data(name):
    game = raid(sites=4)
    expected = make_solver(name).solve(game).leader
    game.targets, game.master, game.best_response = ["gate", "vault"], "the keeper", {}
    assert make_solver(name).solve(game).leader == expected
