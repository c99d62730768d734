import os
import subprocess
import sys
from pathlib import Path

import pytest

from stackga.cli import main
from stackga.cli.commands import COMMANDS

HEAVY = {"mlflow", "pandapower", "numpy", "pydantic", "rich"}


def test_help_imports_no_large_library():
    command = [sys.executable, "-X", "importtime", "-m", "stackga", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "stackga.cli" in imported
    assert not imported & HEAVY
    assert all(name in done.stdout for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(cli, name):
    answer = cli(name, "--help")
    assert (answer.code, answer.out.split()[:3]) == (0, ["usage:", "stackga", name])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("rnu", "Did you mean 'run'"),
        ("run", "required: SPEC"),
        ("run ieee9 --workers many", "invalid int"),
        ("inspect absent.m", "No such file"),
        ("ui --port 70000", "from 1 to 65535"),
        ("rerun abc", "There is no MLflow store"),
    ],
)
def test_misuse(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    answer = cli(*words.split())
    assert (answer.code, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert cause in answer.err
    assert not list(tmp_path.iterdir())


def test_inspect(cli):
    data = cli("inspect", "ieee9", "--json").json
    assert data["nominal_index"] == pytest.approx(0.193486, abs=1e-6)
    assert data["load_buses"] == [4, 5, 6, 7, 8, 9]
    assert "0.193486" in cli("inspect", "ieee9").out


def test_list(cli):
    listed = cli("list", "--json").json
    names = {kind: {entry["name"] for entry in entries} for kind, entries in listed.items()}
    assert {"cbbi", "bpega", "rd", "exact"} <= names["solver"]
    assert {"ieee9", "ieee39", "matrix"} <= names["example"]
    assert all(entry["summary"] for entries in listed.values() for entry in entries)
    out = cli("list").out
    assert "BROKEN" not in out
    assert all(name in out for kind in names.values() for name in kind)


@pytest.mark.parametrize("words", [["list"], ["list", "--json"], ["--help"]])
def test_a_reader_that_has_gone_is_no_error_to_show(monkeypatch, capfd, words):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(words) == 1
    assert capfd.readouterr().err == ""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk(monkeypatch, capfd):
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main(["--help"]) == 1
    assert capfd.readouterr().err == "Error: cannot write the output: No space left on device.\n"
