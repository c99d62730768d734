"""Serves the MLflow UI for a store, on loopback."""

import http.client
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from stackga.core.basics.errors import InputError
from stackga.output.tracking.location import without_passwords
from stackga.output.tracking.settings import QUIET_START
from stackga.output.tracking.store import Store
from stackga.output.tracking.views import STUDIES_FILTER, studies_page
from stackga.running.failure import Failure, ReportedError

HOST = "127.0.0.1"
_USUAL_PORTS = range(5000, 5050)
_STOP_SECONDS = 10
_MOST_STUDIES = 100
_MOST_EXPERIMENTS = 10


def landing_page(store: Store) -> str:
    """The path of the studies of the experiments that were last used."""
    experiments = {
        each.experiment_id: each for each in store.client.search_experiments(max_results=500)
    }
    latest = store.client.search_runs([*experiments], STUDIES_FILTER, max_results=_MOST_STUDIES)
    used = list(dict.fromkeys(run.info.experiment_id for run in latest))[:_MOST_EXPERIMENTS]
    if not used:
        return "/#/experiments?workflowType=machine_learning"
    saved = [store.save_views(experiments[each]) for each in used]
    return "/" + studies_page(used, is_saved=all(saved))


def choose_port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"A port is a number from 1 to 65535, not {wanted}.")
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        with suppress(OSError), socket.create_server((HOST, port)):
            return port
    raise InputError(f"Port {port} is in use or not allowed. Choose another with --port.")


@contextmanager
def serving(store: Store, port: int) -> Iterator["subprocess.Popen[bytes]"]:
    """Enters once the server answers, and stops it on leaving."""
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--host", HOST, "--port", str(port)]
    settings = {
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # Several processes that we have no use for.
        **QUIET_START,
        **os.environ,
        "MLFLOW_BACKEND_STORE_URI": store.uri,
    }
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(
            [*command, "--workers", "1"], env=settings, stdout=log, stderr=log
        )
        try:
            while not _answers(port):
                if server.poll() is not None:
                    log.seek(0)
                    said = without_passwords(log.read().decode(errors="replace"))[-1000:]
                    raise ReportedError(Failure(f"The MLflow server did not start:\n{said}"))
                time.sleep(0.2)
            yield server
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(_STOP_SECONDS)
            server.kill()


def _answers(port: int) -> bool:
    with suppress(OSError), closing(http.client.HTTPConnection(HOST, port, timeout=2)) as link:
        link.request("GET", "/health")
        return link.getresponse().status == 200
    return False
