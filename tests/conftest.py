import os
import signal

import pytest

from stackga.workers.interrupts import SIGNALS
from support.store import put_store

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
for setting in ("TRACKING_URI", "EXPERIMENT_NAME", "EXPERIMENT_ID", "RUN_ID"):
    os.environ.pop(f"MLFLOW_{setting}", None)


@pytest.fixture(scope="session", autouse=True)
def working_signals():
    """A background job ignores SIGINT, and nohup SIGHUP. So would every process that we start."""
    ignored = [each for each in SIGNALS if signal.getsignal(each) is signal.SIG_IGN]
    for each in ignored:
        signal.signal(each, SIGNALS[each])
    yield
    for each in ignored:
        signal.signal(each, signal.SIG_IGN)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keeps the tests out of the user's own cache."""
    os.environ["STACKGA_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """The working directory, with an empty store in it."""
    put_store(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def no_images(monkeypatch):
    """Logged runs get their charts' data but no images, which take most of a short run's time."""
    monkeypatch.setattr("stackga.output.plots.artifacts.images", lambda *_: {})
