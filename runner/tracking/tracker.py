"""Mirrors stored results into MLflow. A failure here never costs a result."""

from __future__ import annotations

import hashlib
import math
import os
import platform
import re
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock

from tsrepro.runner.display.console import log
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import IN_SAMPLE, DamagedError, Result
from tsrepro.runner.tracking import database

_Point = tuple[str, float, int]  # a metric, its value and its step

_CURVE_POINTS = 100
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # By default a server that is down holds each call up for four minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "5",
}


class Comparison(NamedTuple):
    job_id: str
    metric: str
    published: float
    verdict: str


class Tracker:
    """The store at `MLFLOW_TRACKING_URI`, or else an SQLite file in `root`."""

    def __init__(self, root: Path, uri: str | None) -> None:
        self.root = root
        self.embedded = uri is None
        self.failure: str | None = None
        self._given_uri = uri
        self._damaged: set[str] = set()

    @property
    def uri(self) -> str:
        return self._given_uri or database.uri_of(self.root / database.FILE)

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://", "databricks"))

    def mirror(self, results: Iterable[Result], experiment: str) -> int:
        """Log those of `results` that `experiment` lacks, and count them. After a failure, do nothing."""
        results = [result for result in results if result.id not in self._damaged]
        logged = 0
        if self.failure or not results:
            return 0
        with self._noting_failure():
            experiment_id = self._experiment(experiment)
            if len(results) > 1:  # one query settles most of them
                runs = {run.data.tags["job_id"]: run for run in self._search(experiment_id, "tags.job_id != ''")}
                results = [each for each in results if not (each.id in runs and _stands_for(runs[each.id], each))]
            for result in results:
                logged += self._log_once(result, experiment_id)
        return logged

    def _log_once(self, result: Result, experiment_id: str) -> bool:
        with self._lock(result.id[0]):
            if self._has(experiment_id, result):
                return False
            try:
                self._log(result, experiment_id)
            except DamagedError as error:
                log.print(f"Not logged: {error}", style="yellow")
                self._damaged.add(result.id)
                return False
        return True

    def show_report(self, paper: str, folder: Path, comparisons: Sequence[Comparison]) -> None:
        """Put each published value beside ours, and the report in `folder` into a run of its own."""
        if self.failure:
            return
        with self._noting_failure():
            client = self.client
            experiment_id = self._experiment(paper)
            from mlflow.entities import Metric, RunTag
            from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

            runs = {run.data.tags["job_id"]: run for run in self._search(experiment_id, "tags.job_id != ''")}
            for job_id, metric, published, verdict in dict.fromkeys(comparisons):
                if (run := runs.get(job_id)) and run.data.tags.get(f"{metric}_verdict") != verdict:
                    values = [Metric(f"{metric}_published", published, run.info.start_time, 0)]
                    client.log_batch(run.info.run_id, values, tags=[RunTag(f"{metric}_verdict", str(verdict))])
            # A new run, so that it heads the list.
            owner = self._owner()
            for old in self._search(experiment_id, "tags.kind = 'report'"):
                if self.embedded or old.data.tags.get("owner") == owner:
                    self._discard(old)
                    get_artifact_repository(old.info.artifact_uri, self.uri).delete_artifacts()
            with self._run(experiment_id, "Report", {"kind": "report", "owner": owner}, {}, []) as run_id:
                client.log_artifact(run_id, str(folder / "index.html"))
                client.log_artifacts(run_id, str(folder / paper), paper)

    def _owner(self) -> str:
        """Tells this output folder's reports from those of others who share a server."""
        return hashlib.sha256(f"{platform.node()} {self.root}".encode()).hexdigest()[:12]

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # MLflow passes on the errors of whatever database it talks to
            self.failure = str(error).splitlines()[0][:300] if str(error) else repr(error)

    @cached_property
    def client(self) -> Any:
        for name, value in ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        from mlflow import MlflowClient

        with self._lock():
            if self.embedded:
                database.prepare(self.root)
            return MlflowClient(self.uri)

    def _lock(self, name: str = "") -> FileLock:
        """MLflow cannot create a database or an experiment from two processes at once, or refuse a second run."""
        return FileLock(self.root / ".locks" / f"mlflow{name}")

    def _experiment(self, name: str) -> str:
        client = self.client
        with self._lock():
            found = client.get_experiment_by_name(name)
            if found is None:
                artifacts = None if self.is_server else (self.root / database.ARTIFACTS).as_uri()
                # Without the tag, the dashboard opens on its pages for language-model traces.
                return client.create_experiment(name, artifacts, {"mlflow.experimentKind": "custom_model_development"})
            if found.lifecycle_stage == "deleted":
                client.restore_experiment(found.experiment_id)
            return found.experiment_id

    def _search(self, experiment_id: str, query: str) -> list[Any]:
        page = self.client.search_runs([experiment_id], query)
        runs = list(page)
        while page.token:
            page = self.client.search_runs([experiment_id], query, page_token=page.token)
            runs += page
        return runs

    def _has(self, experiment_id: str, result: Result) -> bool:
        """Clears away runs of the job that a killed process left unfinished, or that a retry has outdated."""
        has = False
        for run in self._search(experiment_id, f"tags.job_id = '{result.id}'"):
            if _stands_for(run, result):
                has = True
            else:
                self._discard(run)
        return has

    def _discard(self, run: Any) -> None:
        children = self._search(run.info.experiment_id, f"tags.mlflow.parentRunId = '{run.info.run_id}'")
        for each in (*children, run):
            self.client.set_terminated(each.info.run_id, "KILLED")
            self.client.delete_run(each.info.run_id)

    def _log(self, result: Result, experiment_id: str) -> None:
        tags = {"job_id": result.id, "finished": result.provenance["finished"], "device": result.provenance["device"]}
        tags |= {"mlflow.source.git.commit": result.provenance["commit"] or "", "mlflow.source.name": "tsrepro"}
        points = [(name, value, 0) for name, value in result.metrics.items()] + list(_thinned(result))
        params = {key: value for key, value in (result.choices | result.settings).items() if "_target_" not in key}
        if result.reading:
            params["reading"] = result.reading
        if result.diverged:
            points.append(("diverged_repeats", result.diverged, 0))
        if result.in_sample:
            tags["mlflow.note.content"] = IN_SAMPLE
        is_record = isinstance(result, Record)
        tags["origin"] = "reference" if is_record else "run"
        files = [] if is_record else sorted(file for file in result.folder.iterdir() if file.suffix != ".npz")
        candidates = [] if is_record else list(_candidates(result))
        with self._run(experiment_id, result.title, tags, params, points) as run_id:
            for file in files:
                self.client.log_artifact(run_id, str(file))
            for name, place, scores in candidates:
                with self._run(experiment_id, name, {"mlflow.parentRunId": run_id}, place, scores):
                    pass

    @contextmanager
    def _run(
        self, experiment_id: str, name: str, tags: Mapping[str, str], params: Mapping[str, Any], points: list[_Point]
    ) -> Iterator[str]:
        """A new run, which counts as finished only if the block is."""
        from mlflow.entities import Metric, Param

        now = time.time()
        seconds = sum(value for key, value, _ in points if key == "elapsed_seconds")
        # Back-dated, so that its duration is that of a repeat and not of the logging.
        run_id = self.client.create_run(experiment_id, int((now - seconds) * 1000), tags, name).info.run_id
        # MLflow would turn an infinity into the largest float, which looks like a number.
        metrics = [Metric(_name(k), v if math.isfinite(v) else math.nan, int(now * 1000), at) for k, v, at in points]
        self.client.log_batch(run_id, metrics, [Param(_name(key), str(value)) for key, value in params.items()])
        yield run_id
        self.client.set_terminated(run_id)


def tracker_for(root: Path) -> Tracker:
    return _tracker(root, os.environ.get("MLFLOW_TRACKING_URI") or None)


_tracker = cache(Tracker)  # opening a store takes seconds, and a failure should be waited for only once


def _stands_for(run: Any, result: Result) -> bool:
    """Whether a run of the same job is whole, and not to be replaced. A user's own result goes before a record."""
    if run.info.status != "FINISHED":
        return False
    logged = (run.data.tags.get("origin") != "reference", run.data.tags.get("finished", ""))
    return logged >= (not isinstance(result, Record), result.provenance["finished"])


def _candidates(result: Result) -> Iterator[tuple[str, dict[str, Any], list[_Point]]]:
    """The name, place and scores of each model that a search has tried."""
    columns = result.table("candidates") if (result.folder / "candidates.csv").exists() else {}
    for values in zip(*columns.values(), strict=True):
        row = dict(zip(columns, values, strict=True))
        name = str(row.pop("name")).removesuffix(".0")
        place = {"candidate": name, "repeat": int(row.pop("repeat")), "fold": int(row.pop("fold"))}
        yield name, place, [(key, float(value), 0) for key, value in row.items() if not math.isnan(value)]


def _thinned(result: Result) -> Iterator[_Point]:
    for name, repeats in result.curves().items():
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            curve = np.nanmean(repeats, axis=0)
        for step in np.unique(np.linspace(0, len(curve) - 1, min(len(curve), _CURVE_POINTS)).round().astype(int)):
            yield f"curve/{name}", float(curve[step]), int(step)


def _name(key: str) -> str:
    return re.sub(r"[^\w./ -]", "_", key)
