"""The server of MLflow's dashboard."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys

from tsrepro.runner.tracking.database import ARTIFACTS
from tsrepro.runner.tracking.process import MLFLOW_SETTINGS
from tsrepro.runner.tracking.tracker import Tracker

_SERVER = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
    "PYTHONWARNINGS": "ignore",
}


def serve(tracker: Tracker, port: int) -> subprocess.Popen[bytes]:
    """Start the dashboard on loopback, in a process group of its own."""
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--backend-store-uri", tracker.uri]
    command += ["--host", "127.0.0.1", "--port", str(port), "--workers", "1", "--no-serve-artifacts"]
    command += ["--default-artifact-root", (tracker.root / ARTIFACTS).as_uri()]
    command += ["--uvicorn-opts", "--log-level warning"]  # or a line for each request scrolls the links away
    environment = {**MLFLOW_SETTINGS, **_SERVER, **os.environ, "PATH": _path_without_docker()}
    return subprocess.Popen(command, env=environment, stdout=sys.stderr, start_new_session=True)


def _path_without_docker() -> str:
    """`PATH` without the folders that hold `docker`.

    If MLflow's server finds Docker, it contacts the daemon to clear away old containers.
    """
    folders = [folder for folder in os.get_exec_path() if folder and not shutil.which("docker", path=folder)]
    return os.pathsep.join(folders)
