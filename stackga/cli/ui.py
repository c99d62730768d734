"""``stackga ui``."""

import argparse
import webbrowser
from contextlib import suppress

from stackga.cli.dispatch import FAILED
from stackga.core.basics.errors import Terminated
from stackga.output.terminal.streams import tell


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the default is the first free one from 5000")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def execute(arguments: argparse.Namespace) -> int:
    from stackga.output.tracking.location import is_server, shown, tracking_uri
    from stackga.output.tracking.server import HOST, choose_port, landing_page, serving
    from stackga.output.tracking.store import Store

    if is_server(tracking_uri()):
        store = Store()
        _announce(shown(store.uri).rstrip("/") + landing_page(store), arguments.no_browser)
        return 0
    port = choose_port(arguments.port)
    tell(f"Starting the MLflow UI on {shown(tracking_uri())}. Ctrl-C stops it.")
    store = Store()
    with suppress(KeyboardInterrupt, Terminated), serving(store, port) as server:
        _announce(f"http://{HOST}:{port}{landing_page(store)}", arguments.no_browser)
        tell(f"Error: the MLflow server stopped, with exit code {server.wait()}.")
        return FAILED
    return 0


def _announce(address: str, no_browser: bool) -> None:
    print(address, flush=True)
    if not no_browser:
        webbrowser.open(address)
