import json
import signal
from dataclasses import dataclass

import pytest

from stackga.cli import main
from support.store import put_store


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """The working directory, with an empty store in it."""
    put_store(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def no_images(monkeypatch):
    """Logged runs get their charts' data but no images, which take most of a short run's time."""
    monkeypatch.setattr("stackga.plots.artifacts.images", lambda *_: {})


@pytest.fixture
def ctrl_c():
    """Makes SIGINT work even when the tests were started in the background, which ignores it."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


@dataclass
class Answer:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    """Calls the command line in this process."""

    def call(*words):
        return Answer(main([str(word) for word in words]), *capfd.readouterr())

    return call
