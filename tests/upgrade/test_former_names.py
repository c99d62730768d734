"""A pickle or a stored spec names each class and function by the module that it lay in."""

import pickle
from importlib import import_module
from pathlib import Path

import pytest

from stackga.provenance.former_names import HOMES

# Each release's public objects and plugins, with what their pickles and stored specs reach.
HELD = Path(__file__).with_name("held_names.txt").read_text().split()


def test_every_name_that_a_release_could_store_is_found():
    assert len(HELD) > 250
    for name in HELD:
        assert callable(pickle.loads("c{}\n{}\n.".format(*name.split(":")).encode())), name


@pytest.mark.parametrize(("former", "home"), HOMES.items())
def test_a_former_module_is_its_new_home_and_something_holds_it(former, home):
    assert import_module(former) is import_module(home)
    assert any(name.startswith((f"{former}:", f"{former}.")) for name in HELD)


def test_no_other_former_name_answers():
    with pytest.raises(ModuleNotFoundError):
        import_module("stackga.sweep.batch")
