import json
import signal
from dataclasses import dataclass

import pytest

from stackga.cli import main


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
