"""Runs that were stored before a spec listed its files."""

import json
import shutil

import pytest

import stackga
from support.store import artifact


@pytest.mark.parametrize("name", ["paper", "costs", "operators"])
def test_a_run_is_exported_and_repeated(ids, study, command, name):
    assert command("export", ids[name], "out")[0] == 0
    for each in ("own.py", "four.m"):
        (study / each).unlink()
    code, again, _ = command("rerun", "out")
    assert (code, again["differences"]) == (0, [])
    assert not [each for each in again["changes"] if each["what"].startswith("file")]


@pytest.mark.parametrize("name", ["benchmark", "tune"])
def test_a_study_is_exported_with_its_suites(ids, study, command, name):
    if name not in ids:
        pytest.skip("This release had no such command.")
    _, exported, warned = command("export", ids[name], "out")
    own = {each for each in exported["files"] if each.startswith("files/")}
    assert {"files/own.py", "files/develop.yaml"} <= own
    assert own <= {"files/own.py", "files/develop.yaml", "files/unseen.yaml"}
    assert "no digest of develop.yaml" in warned


def test_a_module_that_cannot_come_along_is_named(ids, study, command):
    (spec,) = study.glob(f"mlartifacts/{ids['paper']}/artifacts/spec.yaml")
    assert "lacks" not in command("export", ids["paper"], "whole")[2]
    spec.write_text(spec.read_text().replace("own.py:nudge", "far.away:nudge"))
    assert "lacks the code of far.away:nudge" in command("export", ids["paper"], "out")[2]


def test_edited_data_is_refused(ids, study):
    shutil.copy(study / "own.py", study / "four.m")
    with pytest.raises(stackga.InputError, match=r"four\.m has changed"):
        stackga.export(ids["paper"], "out")


def test_its_spec_says_that_it_cannot_tell_of_an_edit(ids, study):
    text = artifact(ids["paper"], "spec.yaml").replace("/study", json.dumps(str(study)))
    (study / "logged.yaml").write_text(text)
    with pytest.warns(stackga.StackgaWarning, match=r"does not say what own\.py held"):
        stackga.run("logged.yaml")
