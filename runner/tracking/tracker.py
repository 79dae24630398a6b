"""Mirrors stored results into MLflow. A failure here never costs a result."""

from __future__ import annotations

import hashlib
import os
import platform
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from tsrepro.runner.display.console import log
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import DamagedError, Result
from tsrepro.runner.tracking import database
from tsrepro.runner.tracking.client import ThroughClient, client_of
from tsrepro.runner.tracking.embedded import Embedded
from tsrepro.runner.tracking.runs import PARENT, Backend, Logged, Metric, Run, run_of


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

    @cached_property
    def backend(self) -> Backend:
        if self.embedded:
            return Embedded(self.root)
        artifacts = None if self.is_server else (self.root / database.ARTIFACTS).as_uri()
        return ThroughClient(self.uri, self.root / ".locks", artifacts)

    def client(self) -> Any:
        """MLflow's own, for reading."""
        with self.backend.exclusively("-client"):
            return client_of(self.uri)

    def mirror(self, results: Iterable[Result], experiment: str) -> int:
        """Log those of `results` that `experiment` lacks, and count them. After a failure, do nothing."""
        # By the id's first digit, so that workers seldom wait for each other, and never for long.
        groups = defaultdict(list)
        for result in results:
            if result.id not in self._damaged:
                groups[result.id[0]].append(result)
        logged = 0
        for digit, group in groups.items():
            if not self.failure:
                with self._noting_failure(), self.backend.exclusively(digit):
                    logged += self._log_lacking(group, self.backend.experiment(experiment))
        return logged

    def _log_lacking(self, results: Sequence[Result], experiment: str) -> int:
        runs = defaultdict(list)
        start_of_ids = results[0].id if len(results) == 1 else results[0].id[0]
        for run in self.backend.tagged(experiment, "job_id", start_of_ids):
            runs[run.tags["job_id"]].append(run)
        logged = 0
        for result in results:
            # A killed process may have left a run unfinished, or a retry may have outdated it.
            stale = [run for run in runs[result.id] if not _stands_for(run, result)]
            for run in stale:
                for each in (*self.backend.tagged(experiment, PARENT, run.id), run):
                    self.backend.discard(each.id)
            if len(stale) == len(runs[result.id]):
                logged += self._log(result, experiment)
        return logged

    def _log(self, result: Result, experiment: str) -> bool:
        try:
            run = run_of(result)
        except DamagedError as error:
            log.print(f"Not logged: {error}", style="yellow")
            self._damaged.add(result.id)
            return False
        self.backend.add(experiment, run)
        return True

    def show_report(self, paper: str, folder: Path, comparisons: Sequence[Comparison]) -> None:
        """Put each published value beside ours, and the report in `folder` into a run of its own."""
        if self.failure:
            return
        with self._noting_failure(), self.backend.exclusively("-report"):
            backend = self.backend
            experiment = backend.experiment(paper)
            runs = {run.tags["job_id"]: run for run in backend.tagged(experiment, "job_id", "")}
            for job_id, metric, published, verdict in dict.fromkeys(comparisons):
                tag = f"{metric}_verdict"
                if job_id in runs and runs[job_id].tags.get(tag) != verdict:
                    backend.annotate(runs[job_id].id, Metric(f"{metric}_published", published), {tag: str(verdict)})
            # A new run, so that it heads the list.
            owner = self._owner()
            for old in backend.tagged(experiment, "kind", "report"):
                if self.embedded or old.tags.get("owner") == owner:
                    backend.discard(old.id, with_files=True)
            files = [folder / "index.html", folder / paper]
            backend.add(experiment, Run("Report", {"kind": "report", "owner": owner}, files=files))

    def _owner(self) -> str:
        """Tells this output folder's reports from those of others who share a server."""
        return hashlib.sha256(f"{platform.node()} {self.root}".encode()).hexdigest()[:12]

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # MLflow passes on the errors of whatever database it talks to
            self.failure = str(error).splitlines()[0][:300] if str(error) else repr(error)


def tracker_for(root: Path) -> Tracker:
    return _tracker(root, os.environ.get("MLFLOW_TRACKING_URI") or None)


_tracker = cache(Tracker)  # opening a store takes seconds, and a failure should be waited for only once


def _stands_for(run: Logged, result: Result) -> bool:
    """Whether a run of the same job is whole, and not to be replaced. A user's own result goes before a record."""
    if run.status != "FINISHED":
        return False
    logged = (run.tags.get("origin") != "reference", run.tags.get("finished", ""))
    return logged >= (not isinstance(result, Record), result.provenance["finished"])
