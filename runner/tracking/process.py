"""The logging process, which is the only one that imports MLflow.

It keeps MLflow's seconds of start-up off the training's path and out of a job's clocks. It also lets us set MLflow's
environment variables without changing those of the program that calls tsrepro.
"""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from tsrepro.runner.display.console import log
from tsrepro.runner.tracking.database import FILE
from tsrepro.runner.tracking.entries import TrackingError

MLFLOW_SETTINGS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # By default a server that is down holds each call up for four minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "5",
}
if os.name == "nt":  # where a database that we kept open could be neither renamed nor deleted
    MLFLOW_SETTINGS["MLFLOW_SQLALCHEMYSTORE_POOLCLASS"] = "NullPool"


class Request(NamedTuple):
    """A call of a method of `Logbook`, with the caller's working folder, environment and `sys.path`."""

    root: Path
    uri: str | None
    method: str
    arguments: tuple[Any, ...]
    folder: Path
    environment: dict[str, str]
    import_path: list[str]


class Answer(NamedTuple):
    value: Any = None
    failure: str = ""
    notice: str = ""  # something that the user should be told


class LoggingProcess:
    """The child process that talks to MLflow.

    It starts on first use, answers one request at a time, and ends when this program does.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()
        self._opened: dict[Path, int | None] = {}  # the inode of each output folder's database, when it was last used

    def start(self) -> subprocess.Popen[bytes]:
        """Start the process unless it is running, and return it without waiting for it to import MLflow."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "tsrepro.runner.tracking.answering"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=_environment(),
                start_new_session=True,  # Ctrl-C reaches only the caller, which then stops this process
            )
        return self._process

    def ask(self, root: Path, uri: str | None, method: str, *arguments: Any) -> Any:
        """What `Logbook(root, uri).method(*arguments)` returns in the logging process."""
        with self._turn:
            # MLflow keeps its connections, and would go on writing to a database that has been deleted.
            if self._opened.get(root) not in (None, _inode_in(root)):
                self.stop()
            try:
                request = Request(root, uri, method, arguments, Path.cwd(), _environment(), sys.path)
                process = self.start()
                assert process.stdin
                assert process.stdout
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                answer: Answer = pickle.load(process.stdout)
            except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
                self.stop()
                raise TrackingError(f"The logging process ended before it answered ({error!r}).") from error
            except BaseException:
                self.stop()  # or the next request would get this one's answer
                raise
            self._opened[root] = _inode_in(root)
        if answer.notice:
            log.print(answer.notice)
        if answer.failure:
            raise TrackingError(answer.failure)
        return answer.value

    def stop(self) -> None:
        """Kill the process. That is always safe: a run that is cut off is replaced when its job is next logged."""
        process, self._process = self._process, None
        self._opened = {}
        if process:
            process.kill()
            with suppress(OSError), process:  # waits for it, and closes its pipes
                pass


def _inode_in(root: Path) -> int | None:
    try:
        return (root / FILE).stat().st_ino if (root / FILE).is_file() else None
    except OSError:
        return None


def _environment() -> dict[str, str]:
    return MLFLOW_SETTINGS | dict(os.environ)


logging_process = LoggingProcess()
atexit.register(logging_process.stop)
if hasattr(os, "register_at_fork"):  # a forked child must not share its parent's pipes
    os.register_at_fork(after_in_child=lambda: LoggingProcess.__init__(logging_process))
