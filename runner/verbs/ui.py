"""`ui`: the MLflow dashboard on the store that the jobs log to."""

import os
import signal
import socket
from argparse import Namespace
from contextlib import suppress

from tsrepro.data.errors import InputError
from tsrepro.runner.display.console import log, out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import dashboard, database
from tsrepro.runner.tracking.tracker import tracker_for
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    settings = settings_of(options.words, output_dir="outputs", port="5000")
    root = Store(settings["output_dir"]).root
    tracker = tracker_for(root)
    if tracker.is_server:
        out.print(f"Jobs log to the server that MLFLOW_TRACKING_URI names. Open {tracker.uri}")
        return 0
    if tracker.embedded and not (root / database.FILE).exists():
        raise InputError(
            f"There is no MLflow store in {root}. Run a job or `tsrepro sync reference=true`, or set output_dir."
        )
    port = _free_port(settings["port"])
    log.print("Starting MLflow, which takes some seconds. Ctrl-C stops it.")
    links = tracker.links(port)
    if tracker.failure:
        raise InputError(tracker.failure)
    for experiment, link in links.items():
        out.print(f"  {experiment}: {link}", soft_wrap=True)
    # The server has a process group of its own, so being told to stop must reach the clean-up below.
    for request in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, request):
            signal.signal(getattr(signal, request), signal.default_int_handler)
    server = dashboard.serve(tracker, port)
    try:
        return server.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM) if hasattr(os, "killpg") else server.terminate()
        server.wait()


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
