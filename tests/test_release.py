"""Installs the project outside the checkout, as a user would.

Each environment is new and has its own stackga, but borrows the dependencies of the running one,
so nothing is downloaded.
"""

import json
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

import stackga
from support.store import logged_runs, put_store

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).parents[1]
PIP_INSTALL = ["-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation", "-I"]


def call(*command, folder):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Environment:
    def __init__(self, home):
        venv.create(home / "venv", symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", {"base": home / "venv", "platbase": home / "venv"})
        self.packages, self.scripts = Path(paths["purelib"]), Path(paths["scripts"])
        (self.packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
        self.work = home / "work"
        self.work.mkdir()
        put_store(self.work)

    def python(self, *words, folder="."):
        return call(self.scripts / "python", *words, folder=self.work / folder)

    def stackga(self, *words):
        return call(self.scripts / "stackga", *words, folder=self.work)

    def json(self, *words):
        return json.loads(self.stackga(*words, "--json"))


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    names = call("git", "ls-files", "-z", "-co", "--exclude-standard", folder=CHECKOUT)
    for name in names.split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Snapshot"]):
        call(*git, *words, folder=folder)
    return folder


@pytest.fixture(scope="module")
def sources(repository, tmp_path_factory):
    """The wheel is built from the sdist, so a file that the sdist lacks is missed in both."""
    dist = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", dist, folder=repository)
    return {
        "wheel": next(dist.glob("*.whl")),
        "sdist": next(dist.glob("*.tar.gz")),
        "git": f"git+{repository.as_uri()}",
    }


def test_the_wheel_holds_every_file_of_every_package(repository, sources):
    with zipfile.ZipFile(sources["wheel"]) as wheel:
        shipped = {name for name in wheel.namelist() if ".dist-info/" not in name}
    tracked = call("git", "ls-files", "stackga", "plugins", folder=repository).splitlines()
    assert shipped == {name[name.index("stackga") :] for name in tracked}
    assert {f"{name.partition('/')[0]}/py.typed" for name in shipped} <= shipped
    assert f"\nversion: {stackga.__version__}\n" in (repository / "CITATION.cff").read_text()


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_an_install_runs_the_main_job(sources, source, tmp_path, monkeypatch):
    user = Environment(tmp_path)
    user.python(*PIP_INSTALL, sources[source])
    where = user.python(
        "-c", "import stackga as a, stackga_cbsg as b; print(a.__file__, b.__file__)"
    )
    assert where.count(str(user.packages)) == 2
    result = user.json("run", "ieee39")
    assert result["bounds"][0] == pytest.approx(result["leader"]["utility"])
    monkeypatch.chdir(user.work)
    assert logged_runs("single")[0].info.run_id == result["run_id"]


def test_a_new_game_installs_and_runs_beside_a_broken_plugin(sources, tmp_path, monkeypatch):
    user = Environment(tmp_path)
    user.python(*PIP_INSTALL, sources["wheel"])
    user.stackga("new", "game", "harbour")
    user.stackga("new", "solver", "wreck")
    (user.work / "wreck/stackga_wreck/__init__.py").write_text("import no_such_library")
    user.python(*PIP_INSTALL, "./harbour", "./wreck")
    assert "2 passed" in user.python("-m", "pytest", folder="harbour")
    shutil.rmtree(user.work / "harbour")

    listed = user.json("list")
    assert "harbour" in [each["name"] for each in listed["game"]]
    assert [each["name"] for each in listed["solver"] if "BROKEN" in each["summary"]] == ["wreck"]
    assert user.json("check", "harbour")["kind"] == "game"
    solvers = ["cbbi", "bpega", "{name: rd, gamma_a_est: 0.5, inner: cbbi}"]
    results = [user.json("run", "harbour", "--set", f"solver={each}") for each in solvers]
    exhaustive, genetic, robust = (result["leader"]["utility"] for result in results)
    # A whole guard on 8 and half a guard on 5 leave 3 + 2.5 to raid.
    assert genetic <= exhaustive == robust == -5.5
    monkeypatch.chdir(user.work)
    finished = [run.info.run_id for run in logged_runs("single") if run.info.status == "FINISHED"]
    assert finished == [result["run_id"] for result in results]
