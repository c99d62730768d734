import pydoc
from pathlib import Path

import pytest

from stackga.running.discovery import registry
from stackga.running.discovery.catalogue import SPEC_SECTIONS, describe

PLUGINS = [(kind, name) for kind in ("game", "solver") for name in registry.installed(kind)]
OWN = '''
from typing import Literal
import stackga

class Walls(stackga.Options):
    height: int = 2
    """In metres."""

class Base(stackga.Solver):
    """Lays a siege."""

    class Options(stackga.Options):
        days: int
        """How long it may last."""
        walls: Walls | None = None
        """What stands in the way."""
        season: Literal["summer", "winter"] = "summer"
        """When it starts."""

    def solve(self, game, seed=0, observer=None): ...

class Siege(Base):
    """Lays a short siege."""

    class Options(Base.Options):
        days: int = 3
'''


@pytest.mark.parametrize(("kind", "name"), PLUGINS)
def test_every_option_is_described_alike_in_help_and_in_the_list(cli, kind, name):
    options = describe(kind, name).options
    assert [each.key for each in options if len(each.description) < 10] == []
    listed = cli("list", name).out
    helped = " ".join(pydoc.plaintext.document(registry.load(kind, name)).replace("|", "").split())
    for each in options:
        assert each.description.replace("`", "") in listed
        assert " ".join(each.description.replace("|", "").split()) in helped


@pytest.mark.parametrize("name", SPEC_SECTIONS)
def test_the_other_sections_of_a_spec_are_described(cli, name):
    options = cli("list", name, "--json").json["section"]["options"]
    assert "evaluations" in [each["key"] for each in options]
    assert [each["key"] for each in options if not each["description"]] == []


def test_a_users_own_options(workdir, cli):
    Path("siege.py").write_text(OWN)
    options = cli("list", "siege.py:Siege", "--json").json["solver"]["options"]
    assert [(each["key"], each["default"], each["description"]) for each in options] == [
        ("days", "3", "How long it may last."),
        ("walls", "null", "What stands in the way."),
        ("walls.height", "2", "In metres."),
        ("season", "summer", "When it starts."),
    ]
    assert "How long it may last." in registry.load("solver", "siege.py:Siege").Options.__doc__
    out = cli("list", "siege.py:Base").out
    assert "required" in out
    assert "When it starts. One of: summer, winter." in out


def test_an_operator_and_an_example(cli):
    assert "tournament(individuals, k, tournsize=3)" in cli("list", "tournament").out
    assert list(cli("list", "sensors", "--json").json) == ["game", "example"]
    assert "grid: ieee39" in cli("list", "ieee39").out


def test_an_unknown_name_gets_a_suggestion(cli):
    answer = cli("list", "bpega_plsu")
    assert (answer.code, "Did you mean 'bpega_plus'?" in answer.err) == (2, True)
