"""Logs through MLflow's client, to whatever `MLFLOW_TRACKING_URI` names."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock

from tsrepro.runner.tracking.runs import EXPERIMENT_TAGS, PARENT, Logged, Metric, Run

ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # By default a server that is down holds each call up for four minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "5",
}


def quieten_mlflow() -> None:
    """Must come before MLflow is imported."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)


def client_of(uri: str) -> Any:
    quieten_mlflow()
    from mlflow import MlflowClient

    return MlflowClient(uri)


class ThroughClient:
    """`artifacts` is where a new experiment keeps its files, unless a server decides that."""

    def __init__(self, uri: str, locks: Path, artifacts: str | None) -> None:
        self._uri = uri
        self._locks = locks
        self._artifacts = artifacts
        with self.exclusively(""):
            self._client = client_of(uri)

    def exclusively(self, name: str) -> FileLock:
        """MLflow cannot create a database or an experiment from two processes at once, or refuse a second run."""
        return FileLock(self._locks / f"mlflow{name}")

    def experiment(self, name: str) -> str:
        with self.exclusively(""):
            found = self._client.get_experiment_by_name(name)
            if found is None:
                return self._client.create_experiment(name, self._artifacts, EXPERIMENT_TAGS)
            if found.lifecycle_stage == "deleted":
                self._client.restore_experiment(found.experiment_id)
            return found.experiment_id

    def tagged(self, experiment: str, key: str, start: str) -> list[Logged]:
        query = f"tags.{key} LIKE '{start}%'"
        page = self._client.search_runs([experiment], query)
        runs = list(page)
        while page.token:
            page = self._client.search_runs([experiment], query, page_token=page.token)
            runs += page
        return [Logged(run.info.run_id, run.info.status, run.data.tags) for run in runs]

    def add(self, experiment: str, run: Run, parent: str | None = None) -> None:
        from mlflow import entities

        now = int(time.time() * 1000)
        tags = {**run.tags, PARENT: parent} if parent else dict(run.tags)
        run_id = self._client.create_run(experiment, now - run.milliseconds, tags, run.name).info.run_id
        metrics = [entities.Metric(key, value, now, step) for key, value, step in run.metrics]
        self._client.log_batch(run_id, metrics, [entities.Param(*each) for each in run.params.items()])
        for file in run.files:
            self._client.log_artifact(run_id, str(file))
        for child in run.children:
            self.add(experiment, child, run_id)
        self._client.set_terminated(run_id)

    def annotate(self, run_id: str, metric: Metric, tags: Mapping[str, str]) -> None:
        from mlflow import entities

        value = entities.Metric(metric.key, metric.value, int(time.time() * 1000), metric.step)
        self._client.log_batch(run_id, [value], tags=[entities.RunTag(*each) for each in tags.items()])

    def discard(self, run_id: str, with_files: bool = False) -> None:
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        if with_files:
            get_artifact_repository(self._client.get_run(run_id).info.artifact_uri, self._uri).delete_artifacts()
        self._client.set_terminated(run_id, "KILLED")
        self._client.delete_run(run_id)
