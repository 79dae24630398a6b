"""Mirrors stored results into MLflow. A failure here never costs a result."""

from __future__ import annotations

import math
import os
import re
import subprocess
import sys
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from tsrepro.runner.store import Result

_CURVE_POINTS = 100
_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # By default a server that is down holds each call up for four minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
}
_SERVER_ENVIRONMENT = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}


class Tracker:
    """The store at `MLFLOW_TRACKING_URI`, or else an SQLite file in `root`."""

    def __init__(self, root: Path, uri: str | None) -> None:
        self.root = root
        self.embedded = uri is None
        self.uri = uri or f"sqlite:///{(root / 'mlflow.db').as_posix()}"
        self.failure: str | None = None

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://", "databricks"))

    def mirror(self, results: Iterable[Result], experiment: str) -> int:
        """Log those of `results` that `experiment` lacks, and count them. After a failure, do nothing."""
        pending, logged = {result.id: result for result in results}, 0
        if self.failure or not pending:
            return 0
        try:
            experiment_id = self._experiment(experiment)
            for run in self._runs(experiment_id, list(pending)):
                if run.info.status == "FINISHED":
                    pending.pop(run.data.tags["job_id"], None)
                else:  # left by a process that was killed while logging
                    self._client.delete_run(run.info.run_id)
            for result in pending.values():
                self._log(result, experiment_id)
                logged += 1
        except Exception as error:  # MLflow passes on the errors of whatever database it talks to
            self.failure = str(error).splitlines()[0][:300] if str(error) else repr(error)
        return logged

    def serve(self, port: int) -> subprocess.Popen[bytes]:
        """Start the dashboard on loopback, in a process group of its own."""
        command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", self.uri]
        command += ["--host", "127.0.0.1", "--port", str(port), "--workers", "1", "--no-serve-artifacts"]
        command += ["--default-artifact-root", (self.root / "mlflow-artifacts").as_uri()]
        environment = {**_ENVIRONMENT, **_SERVER_ENVIRONMENT, **os.environ}
        return subprocess.Popen(command, env=environment, stdout=sys.stderr, start_new_session=True)

    @cached_property
    def _client(self) -> Any:
        for name, value in _ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        from mlflow import MlflowClient

        with self._lock():
            return MlflowClient(self.uri)

    def _lock(self) -> FileLock:
        """MLflow cannot create a database, or an experiment, from two processes at once."""
        return FileLock(self.root / ".mlflow.lock")

    def _experiment(self, name: str) -> str:
        client = self._client
        with self._lock():
            found = client.get_experiment_by_name(name)
            if found is None:
                artifacts = None if self.is_server else (self.root / "mlflow-artifacts").as_uri()
                # Without the tag, the dashboard opens on its pages for language-model traces.
                return client.create_experiment(name, artifacts, {"mlflow.experimentKind": "custom_model_development"})
            if found.lifecycle_stage == "deleted":
                client.restore_experiment(found.experiment_id)
            return found.experiment_id

    def _runs(self, experiment_id: str, job_ids: list[str]) -> Iterator[Any]:
        query = f"tags.job_id = '{job_ids[0]}'" if len(job_ids) == 1 else "tags.job_id != ''"
        page = self._client.search_runs([experiment_id], query)
        runs = list(page)
        while page.token:
            page = self._client.search_runs([experiment_id], query, page_token=page.token)
            runs += page
        wanted = set(job_ids)
        return (run for run in runs if run.data.tags["job_id"] in wanted)

    def _log(self, result: Result, experiment_id: str) -> None:
        from mlflow.entities import Metric, Param

        now = int(time.time() * 1000)
        tags = {"job_id": result.id, "device": result.provenance["device"]}
        tags |= {
            "mlflow.source.git.commit": result.provenance["commit"] or "",
            "mlflow.source.name": "tsrepro",
        }
        run_id = self._client.create_run(experiment_id, tags=tags, run_name=result.name).info.run_id
        params = [Param(_name(key), str(value)) for key, value in {**result.choices, **_flat(result.config)}.items()]
        points = [(name, value, 0) for name, value in result.metrics.items()] + list(_thinned(result))
        # MLflow would turn an infinity into the largest float, which looks like a number.
        metrics = [Metric(_name(k), v if math.isfinite(v) else math.nan, now, step) for k, v, step in points]
        self._client.log_batch(run_id, metrics, params)
        for file in sorted(result.folder.iterdir()):
            if file.suffix != ".npz":
                self._client.log_artifact(run_id, str(file))
        self._client.set_terminated(run_id)


def tracker_for(root: Path) -> Tracker:
    return _tracker(root, os.environ.get("MLFLOW_TRACKING_URI") or None)


_tracker = cache(Tracker)  # opening a store takes seconds, and a failure should be waited for only once


def _thinned(result: Result) -> Iterator[tuple[str, float, int]]:
    for name, repeats in result.curves().items():
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            curve = np.nanmean(repeats, axis=0)
        for step in np.unique(np.linspace(0, len(curve) - 1, min(len(curve), _CURVE_POINTS)).round().astype(int)):
            yield f"curve/{name}", float(curve[step]), int(step)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def _name(key: str) -> str:
    return re.sub(r"[^\w./ -]", "_", key)
