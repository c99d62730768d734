"""Journals that 010ace3 left behind. Their names hold bytecode, and so the version of Python."""

import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from stackga import StackgaWarning
from support.store import put_store
from upgrade.record import simulator_runs

pytestmark = pytest.mark.usefixtures("no_images")
as_recorded = pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="recorded on Python 3.11")


@pytest.fixture(autouse=True)
def journals(study, monkeypatch):
    put_store(study)
    monkeypatch.syspath_prepend(study)
    with ZipFile(Path(__file__).parent / "010ace3" / "journals.zip") as archive:
        archive.extractall(study)
    yield sorted(study.glob("results/journals/*"))
    sys.modules.pop("simulator", None)


@as_recorded
def test_a_resume_finds_them():
    for run in simulator_runs(resume=True):
        with pytest.warns(StackgaWarning, match="is from stackga 0.2.0"):
            result = run()
        assert (result.status, result.leader.utility) == ("optimal", -2)
        assert result.details["calls"]["from_journal"] == 399


@as_recorded
def test_an_edit_that_the_release_could_not_see_is_found(monkeypatch):
    monkeypatch.setenv("FLOOD", "100")
    for run in simulator_runs(resume=True):
        with pytest.warns(StackgaWarning) as caught:
            result = run()
        assert any("no longer pays" in str(each.message) for each in caught)
        assert (result.status, result.leader.utility) == ("optimal", -3)


def test_one_that_is_named_opens_whole(journals):
    run = next(simulator_runs(resume=journals[0]))
    assert run().details["calls"]["from_journal"] == 399
