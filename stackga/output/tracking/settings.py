"""Our settings for MLflow. They hold in our own calls, and only where the user has made none.

MLflow takes its settings from the environment alone. That is shared with the user's own calls,
threads and child processes, so we answer MLflow's look-ups and leave the environment as it is.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from importlib import import_module
from typing import Any

QUIET_START = {
    # No call leaves the machine, other than to the user's own server.
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
}
"""The environment in which MLflow is imported, or its server started."""
_IN_CALLS = {
    "MLFLOW_DISABLE_TELEMETRY": True,
    "MLFLOW_DISABLE_AGENT_HINT": True,
    # Standard output is the result's.
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": True,
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": False,
    # A server that goes away holds a result back for seconds, not minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": 2,
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": 1,
    "MLFLOW_HTTP_REQUEST_TIMEOUT": 15,
}

is_own_call = ContextVar("is_own_call", default=False)


@contextmanager
def own_calls() -> Iterator[None]:
    """Imports MLflow. Within the block, this thread's calls have our settings."""
    _prepare_mlflow()
    token = is_own_call.set(True)
    try:
        yield
    finally:
        is_own_call.reset(token)


def own_threads() -> ThreadPoolExecutor:
    """A pool whose calls all have our settings."""
    return ThreadPoolExecutor(1, initializer=partial(is_own_call.set, True))


class WithOwnSettings:
    """Stands for a client or a repository, and calls its methods with our settings."""

    def __init__(self, target: Any) -> None:
        self._target = target

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._target, name)
        return own_calls()(found) if callable(found) else found


@cache
def _prepare_mlflow() -> None:
    added = {name: value for name, value in QUIET_START.items() if name not in os.environ}
    os.environ.update(added)
    try:
        variables = import_module("mlflow.environment_variables")
    finally:
        for name in added:
            os.environ.pop(name, None)
    for name in _IN_CALLS.keys() & vars(variables).keys():
        variable = getattr(variables, name)
        variable.get = partial(_setting, name, variable.get)


def _setting(name: str, usual: Callable[[], Any]) -> Any:
    return _IN_CALLS[name] if is_own_call.get() and name not in os.environ else usual()
