"""The MLflow dashboard: its server, and a view of each experiment that shows our columns."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import time

from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.storage.result import HEADLINE
from tsrepro.runner.tracking.client import ENVIRONMENT
from tsrepro.runner.tracking.database import ARTIFACTS
from tsrepro.runner.tracking.tracker import Tracker

_SERVER = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
}
_VIEW = "tsrepro"


def serve(tracker: Tracker, port: int) -> subprocess.Popen[bytes]:
    """Start the dashboard on loopback, in a process group of its own."""
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", tracker.uri]
    command += ["--host", "127.0.0.1", "--port", str(port), "--workers", "1", "--no-serve-artifacts"]
    command += ["--default-artifact-root", (tracker.root / ARTIFACTS).as_uri()]
    environment = {**ENVIRONMENT, **_SERVER, **os.environ, "PATH": _path_without_docker()}
    return subprocess.Popen(command, env=environment, stdout=sys.stderr, start_new_session=True)


def _path_without_docker() -> str:
    """Wherever MLflow's server finds Docker, it contacts the daemon to clear away old containers."""
    folders = [folder for folder in os.get_exec_path() if folder and not shutil.which("docker", path=folder)]
    return os.pathsep.join(folders)


def views(tracker: Tracker) -> dict[str, str]:
    """For each experiment with jobs, the path of its view. MLflow's own list shows no metric and no parameter."""
    client = tracker.client()
    paths = {}
    for experiment in client.search_experiments():
        if runs := client.search_runs([experiment.experiment_id], "tags.job_id != ''"):
            logged = {name for run in runs for name in run.data.metrics}
            metrics = [name for each in HEADLINE for name in (each, f"{each}_published") if name in logged]
            columns = [f"metrics.`{name}`" for name in metrics]
            columns += [f"params.`{name}`" for name in (*GROUPS, "reading") if any(name in r.data.params for r in runs)]
            view = {
                "name": _VIEW,
                "createdAt": int(time.time() * 1000),
                "state": json.dumps({"selectedColumns": columns}),
            }
            client.set_experiment_tag(experiment.experiment_id, f"mlflow.sharedViewState.{_VIEW}", json.dumps(view))
            query = f"viewStateShareKey={_VIEW}&workflowType=machine_learning"
            paths[experiment.name] = f"/#/experiments/{experiment.experiment_id}/runs?{query}"
    return dict(sorted(paths.items()))
