"""A user's installed plugin keeps a name that a built-in has too."""

import importlib
import sys

import pytest

import stackga
from stackga import StackgaWarning
from stackga.running.discovery import registry
from stackga.running.discovery.kinds import kind_of
from stackga.running.spec.examples import examples
from stackga.running.spec.source import load_spec
from stackga.studies.compare.plan.suites import VERSIONS

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

CODE = '''
import stackga

def game():
    """A game of mine."""
    return stackga.make_game("stackga:matrix", leader=[[42]], follower=[[0]])

def unwanted(*arguments, **options):
    raise AssertionError("The user's plugin was called.")
'''


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a package with the given names for each kind, and gives its folder."""

    def installer(package="mine", **names):
        site = tmp_path / f"site-{package}"
        info, folder = site / f"{package}-1.0.dist-info", site / package
        info.mkdir(parents=True)
        (folder / "examples").mkdir(parents=True)
        (folder / "__init__.py").write_text(CODE)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        lines = []
        for kind, taken in names.items():
            code = "game" if kind == "game" else "unwanted"
            lines += [f"[{registry.GROUPS[kind]}]", *(f"{n} = {package}:{code}" for n in taken)]
        (info / "entry_points.txt").write_text("\n".join(lines))
        monkeypatch.syspath_prepend(site)
        registry.installed.cache_clear()
        return folder

    yield installer
    sys.modules.pop("mine", None)
    registry.installed.cache_clear()


def every_name():
    return {kind: list(registry.installed(kind)) for kind in registry.GROUPS}


@pytest.mark.parametrize("is_first", [True, False], ids=["ahead on the path", "behind"])
def test_the_users_plugin_wins_and_the_warning_names_the_built_in(install, is_first):
    install(game=["bilinear"])
    if not is_first:
        sys.path.append(sys.path.pop(0))
        importlib.invalidate_caches()
    with pytest.warns(StackgaWarning, match="'mine:game'.*write 'stackga:bilinear'"):
        assert stackga.make_game("bilinear").leader.count() == 1
    built_in = stackga.make_game("stackga:bilinear", bits=4)
    assert (built_in.leader.count(), built_in.spec()["name"]) == (16, "stackga:bilinear")


def test_the_prefix_changes_nothing_while_the_name_is_free():
    assert stackga.make_solver("stackga:sse").spec() == stackga.make_solver("sse").spec()
    assert load_spec("stackga:patrol") == load_spec("patrol")
    assert kind_of("stackga:creep", {}) == "mutation"
    assert registry.load("game", "stackga:FunctionGame") is stackga.FunctionGame


def test_two_packages_with_one_name_draw_a_warning(install):
    install("theirs", game=["harbour"])
    install(game=["harbour"])
    with pytest.warns(StackgaWarning, match="other game of that name, write 'mine:game'"):
        assert registry.load("game", "harbour").__module__ == "theirs"


def test_a_built_in_of_another_kind_does_not_make_the_name_ambiguous(install):
    install(mutation=["patrol"])
    with pytest.warns(StackgaWarning, match="write 'stackga:patrol'"):
        assert kind_of("patrol", {}) == "mutation"
    assert kind_of("stackga:patrol", {}) == "game"


def test_shipped_suites_and_examples_name_only_built_ins(install):
    install(**every_name())
    specs, suites = map(load_spec, examples()), [stackga.suite(name) for name in VERSIONS]
    sections = [section for spec in specs for section in (spec.game, spec.solver)]
    sections += [each.game for suite in suites for each in suite] + [s.solver for s in suites]
    for section in filter(None, sections):
        assert (section if isinstance(section, str) else section["name"]).startswith("stackga")


def test_a_users_own_suite_and_overrides_get_the_users_plugin(install):
    install(game=["patrol"], solver=["sse"])
    assert stackga.suite([{"game": "patrol"}])[0].game == {"name": "patrol"}
    assert load_spec("patrol", ["solver=sse"]).solver == "sse"


@pytest.mark.parametrize(
    ("example", "solver", "options"),
    [
        ("matrix", "auto", {}),
        ("bilinear", "bpega_plus", {"max_evaluations": 200}),
        ("random_patrol", "bpega_mixed", {"max_evaluations": 200, "audit": False}),
        ("random_interdiction", "double_oracle", {}),
    ],
)
def test_built_in_solvers_keep_their_own_parts(install, example, solver, options):
    def answer():
        game = registry.build(stackga.Game, load_spec(example).game)
        return stackga.make_solver(f"stackga:{solver}", **options).solve(game).leader

    before = answer()
    install(**every_name())
    assert answer() == before


def test_rd_keeps_its_own_inner_solver(install):
    install(solver=["auto"])
    assert stackga.make_solver("rd").inner.spec()["name"] == "stackga:auto"


@pytest.mark.filterwarnings("default::stackga.StackgaWarning")
def test_the_commands_reach_both(install, cli, workdir, no_images):
    folder = install(game=["matrix"], solver=["auto"])
    assert cli("run", "matrix", "--set", "solver=null", "--json").json["leader"]["utility"] != 42
    (folder / "examples/matrix.yaml").write_text("game: matrix")
    mine = cli("run", "matrix", "--json")
    assert mine.json["leader"]["utility"] == 42
    assert "stackga:matrix" in mine.err
    built_in = cli("run", "stackga:matrix", "--json").json
    assert built_in["params"]["game.name"] == "stackga:matrix"
    assert cli("rerun", built_in["run_id"]).code == 0
    assert cli("list", "matrix", "--json").json["game"]["summary"] == "A game of mine."
    assert set(cli("list", "stackga:matrix", "--json").json) == {"game", "example"}
    assert cli("check", "stackga:matrix").code == 0
