"""Where the store is, and whether it answers. Nothing here imports MLflow."""

import os
import re
import socket
import threading
from pathlib import Path
from urllib.parse import SplitResult, quote, unquote, urlsplit

from stackga.core.basics.errors import InputError

_SQLITE = "sqlite:///"
_PATIENCE_SECONDS = 4
_DATABASE_PORTS = {"postgresql": 5432, "mysql": 3306, "mssql": 1433}
_GATEWAY_ERRORS = (502, 503, 504)


def tracking_uri() -> str:
    """``MLFLOW_TRACKING_URI`` when set, else mlflow.db in the working directory."""
    uri = os.environ.get("MLFLOW_TRACKING_URI", "").strip() or f"{_SQLITE}mlflow.db"
    path = sqlite_path(uri)
    return sqlite_uri(path) + "".join(uri.partition("?")[1:]) if path else uri


def sqlite_path(uri: str) -> Path | None:
    name = unquote(uri.removeprefix(_SQLITE).partition("?")[0])
    return Path(name).absolute() if uri.startswith(_SQLITE) and name != ":memory:" else None


def sqlite_uri(path: Path) -> str:
    return _SQLITE + re.sub("[%?]", lambda sign: quote(sign[0]), path.as_posix())


def is_server(uri: str) -> bool:
    return uri.lower().startswith(("http://", "https://"))


def shown(uri: str) -> str:
    """The store's name for a message: a file's path, or an address without its password."""
    return str(sqlite_path(uri) or without_passwords(uri))


def without_passwords(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@", "", text)


def require_reachable(uri: str) -> None:
    """MLflow itself would retry for minutes."""
    faults = [f"no answer in {_PATIENCE_SECONDS} s"]
    # In a thread, since no timeout covers looking up a host's name.
    probe = threading.Thread(target=lambda: faults.append(_fault(uri)), daemon=True)
    probe.start()
    probe.join(_PATIENCE_SECONDS)
    if faults[-1]:
        raise InputError(
            f"Cannot reach the MLflow server at {shown(uri)}: {faults[-1]}. Start it, or unset "
            "MLFLOW_TRACKING_URI to log to mlflow.db here."
        )


def _fault(uri: str) -> str:
    """Why the store does not answer; empty when it does, or when it is not on a network."""
    try:
        if is_server(uri):
            return _server_fault(uri)
        if not sqlite_path(uri):
            _knock(urlsplit(uri))
    except (OSError, ValueError) as error:
        cause: BaseException = error
        while cause.__context__:
            cause = cause.__context__
        return without_passwords(str(getattr(cause, "strerror", None) or cause))
    return ""


def _server_fault(uri: str) -> str:
    import requests  # As MLflow does, so the same proxies apply.

    try:
        status = requests.get(
            f"{uri.rstrip('/')}/health", timeout=_PATIENCE_SECONDS + 1
        ).status_code
    except requests.exceptions.SSLError:
        return ""  # It answered, and MLflow has its own settings for certificates.
    return f"it answers HTTP {status}" if status in _GATEWAY_ERRORS else ""


def _knock(address: SplitResult) -> None:
    usual_port = _DATABASE_PORTS.get(address.scheme.partition("+")[0])
    if usual_port and address.hostname and not address.query:
        place = address.hostname, address.port or usual_port
        socket.create_connection(place, _PATIENCE_SECONDS + 1).close()
