"""`ui`: the MLflow dashboard on the store that the jobs log to."""

import os
import signal
import socket
import subprocess
import time
from argparse import Namespace
from collections.abc import Mapping
from contextlib import suppress
from http.client import HTTPConnection, HTTPException

from tsrepro.data.errors import InputError
from tsrepro.runner.display.console import log, out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import dashboard, database
from tsrepro.runner.tracking.process import logging_process
from tsrepro.runner.tracking.tracker import DEFAULT_PORT, Tracker, tracker_for
from tsrepro.runner.verbs.arguments import settings_of

_HOW_TO_FILL = "Run a job or `tsrepro sync reference=true`, or set output_dir."


def main(options: Namespace) -> int:
    """Serve the MLflow dashboard until it is stopped. If the jobs log to a server, only print the links to that."""
    settings = settings_of(options.words, output_dir="outputs", port=str(DEFAULT_PORT))
    root = Store(settings["output_dir"]).root
    tracker = tracker_for(root)
    if tracker.is_server:
        log.print("Jobs log to the server that MLFLOW_TRACKING_URI names.")
        _show(_links(tracker, DEFAULT_PORT))
        return 0
    if tracker.embedded and not (root / database.FILE).exists():
        raise InputError(f"There is no MLflow store in {root}. {_HOW_TO_FILL}")
    port = _free_port(settings["port"])
    log.print("Starting MLflow, which takes some seconds. Ctrl-C stops it.")
    links = _links(tracker, port)
    logging_process.stop()
    # The server has a process group of its own, so being told to stop must reach the clean-up below.
    for request in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, request):
            signal.signal(getattr(signal, request), signal.default_int_handler)
    server = dashboard.serve(tracker, port)
    try:
        if _comes_up(server, port):
            _show(links)
        return server.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM) if hasattr(os, "killpg") else server.terminate()
        server.wait()


def _links(tracker: Tracker, port: int) -> dict[str, str]:
    links = tracker.links(port)
    if tracker.failure:
        raise InputError(f"MLflow cannot open its store: {tracker.failure}")
    if not links:
        raise InputError(f"The MLflow store has no runs. {_HOW_TO_FILL}")
    return links


def _show(links: Mapping[str, str]) -> None:
    """Print the links, with the first one as the dashboard's address.

    No link leads to MLflow's front page, which opens on language-model traces.
    """
    out.print(f"Dashboard: {next(iter(links.values()))}", soft_wrap=True)
    for name, link in links.items():
        out.print(f"  {name}: {link}", soft_wrap=True)


def _comes_up(server: subprocess.Popen[bytes], port: int) -> bool:
    """Wait until the server answers, so that a link works as soon as it is printed. False if the server ends."""
    while server.poll() is None:
        connection = HTTPConnection("127.0.0.1", port, timeout=5)
        try:
            connection.request("GET", "/health")
            connection.getresponse()
        except (OSError, HTTPException):
            time.sleep(0.3)
        else:
            return True
        finally:
            connection.close()
    return False


def _free_port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise InputError(f"port={text} is not valid: expected a number from 1 to 65535.")
    try:
        socket.create_server(("127.0.0.1", int(text))).close()
    except OSError as error:
        raise InputError(
            f"Port {text} cannot be used ({os.strerror(error.errno or 0)}). Choose another with port=."
        ) from error
    return int(text)
