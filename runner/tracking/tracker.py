"""Mirrors stored results and sweeps into MLflow. A failure here never costs a result."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from tsrepro.data.errors import InputError
from tsrepro.runner.display.console import log
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Member, Sweep
from tsrepro.runner.tracking import database
from tsrepro.runner.tracking.entries import (
    Comparison,
    Entry,
    Parent,
    Tally,
    TrackingError,
    experiment_of,
    members_by_job,
)
from tsrepro.runner.tracking.process import logging_process

__all__ = ["DEFAULT_PORT", "Comparison", "Tracker", "tracker_for"]

DEFAULT_PORT = 5000
_BATCH = 10  # jobs in one request, during which other processes wait for the store
_MANY = 200  # jobs, from which on it pays to look several up at once
_POLL_SECONDS = 0.5


class Tracker:
    """Logs to the store at `uri`, or else to an SQLite file in the output folder `root`.

    No method raises if MLflow fails. `failure` then says why, and this tracker logs nothing more.
    """

    def __init__(self, root: Path, uri: str | None) -> None:
        self.root = root
        self.embedded = uri is None
        self.is_server = database.is_server(uri)
        self.failure: str | None = None
        self.tally = Tally()
        self._given_uri = uri
        self._followed: set[tuple[str, str]] = set()  # the sweep and the job of each run that `following` has logged

    @property
    def uri(self) -> str:
        return self._given_uri or database.uri_of(self.root / database.FILE)

    def warm_up(self) -> None:
        """Let MLflow start in the background. If this is called before a job trains, logging it takes seconds less."""
        with suppress(OSError):  # the first request says what is wrong
            logging_process.start()

    def mirror(self, results: Iterable[Result], experiment: str) -> int:
        """Log those of `results` that `experiment` lacks, and count them."""
        before = len(self.tally.logged)
        self.log_entries(map(Entry, results), experiment)
        return len(self.tally.logged) - before

    def log_failure(self, member: Member, experiment: str) -> None:
        """Log a single job that left no result as FAILED, with `member.failure` as the reason."""
        self.log_entries([Entry(None, [member])], experiment)

    def log_entries(self, entries: Iterable[Entry], experiment: str, paper: str = "") -> None:
        """Log jobs that belong to no stored sweep."""
        if not self.failure:
            with self._noting_failure():
                self._send(entries, experiment, paper, None)

    @contextmanager
    def following(self, sweep: Sweep, store: Store) -> Iterator[None]:
        """Log the sweep's jobs as they appear in `store`, while the block runs. `log_sweep` logs what is left."""
        ended = threading.Event()
        follower = threading.Thread(target=self._follow, args=(sweep, store, ended), daemon=True)
        follower.start()
        try:
            yield
        finally:
            ended.set()
        follower.join()  # not after an exception, so that Ctrl-C leaves at once

    def _follow(self, sweep: Sweep, store: Store, ended: threading.Event) -> None:
        waiting = members_by_job(sweep.members)
        with suppress(TrackingError):  # `log_sweep` tries again, and reports what fails then
            parent = self._open(sweep)
            while waiting and not ended.is_set():
                ready = list(islice(_done_among(waiting, store), _BATCH))
                entries = [Entry(result, waiting.pop(result.id)) for result in ready]
                self._send(entries, experiment_of(sweep), sweep.paper, parent)
                self._followed.update((sweep.name, result.id) for result in ready)
                if len(ready) < _BATCH:
                    ended.wait(_POLL_SECONDS)

    def log_sweep(self, sweep: Sweep, store: Store) -> str | None:
        """Log the sweep's remaining jobs, and its folder. Returns the link to its runs, or None after a failure."""
        if not self.failure:
            with self._noting_failure():
                parent = self._open(sweep)
                self._send(self._remaining(sweep, store), experiment_of(sweep), sweep.paper, parent)
                return self.address() + self._ask("close_sweep", sweep, parent)
        return None

    def _remaining(self, sweep: Sweep, store: Store) -> Iterator[Entry]:
        for job_id, members in members_by_job(sweep.members).items():
            if (sweep.name, job_id) in self._followed:
                self._followed.remove((sweep.name, job_id))
                continue
            result = next(store.readable([job_id], quietly=True), None)
            if result or any(member.failure for member in members):
                yield Entry(result, members)

    def _open(self, sweep: Sweep) -> Parent:
        return self._ask("open_sweep", replace(sweep, members=[]))

    def show_report(self, paper: str, folder: Path, comparisons: Sequence[Comparison]) -> None:
        """Put each published value beside ours, and log the paper's pages and tables from the report in `folder`."""
        plain = [each._replace(verdict=str(each.verdict)) for each in comparisons]
        if not self.failure:
            with self._noting_failure():
                self._ask("show_report", paper, folder, plain)

    def links(self, port: int = DEFAULT_PORT) -> dict[str, str]:
        """The links to each experiment's runs and to its latest sweeps, by label. The newest is first."""
        with self._noting_failure():
            return {name: self.address(port) + path for name, path in self._ask("links").items()}
        return {}

    def address(self, port: int = DEFAULT_PORT) -> str:
        """Where the dashboard is: on the user's server, or where `tsrepro ui` starts it."""
        if self._given_uri and self._given_uri.startswith("http"):
            scheme, _, rest = self._given_uri.partition("://")
            return f"{scheme}://{rest.rpartition('@')[2].rstrip('/')}"  # without a password
        return f"http://127.0.0.1:{port}"

    def _send(self, entries: Iterable[Entry], experiment: str, paper: str, parent: Parent | None) -> None:
        for batch in _batches(list({entry.job_id: entry for entry in entries}.values())):
            tally = self._ask("log_jobs", experiment, batch, paper, parent)
            self.tally.handled += len(batch)
            self.tally.logged |= tally.logged
            self.tally.found |= tally.found
            for damage in tally.damage:
                if damage not in self.tally.damage:
                    self.tally.damage.append(damage)
                    log.print(f"Not logged: {damage}", style="yellow")

    def _ask(self, method: str, *arguments: Any) -> Any:
        return logging_process.ask(self.root, self._given_uri, method, *arguments)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except TrackingError as error:
            self.failure = str(error)


def tracker_for(root: Path) -> Tracker:
    """A new tracker, with no failure. It logs to `MLFLOW_TRACKING_URI` if that is set."""
    return Tracker(root, os.environ.get("MLFLOW_TRACKING_URI") or None)


def _batches(entries: Sequence[Entry]) -> list[Sequence[Entry]]:
    """Split the entries into batches, one for each request to the logging process.

    From `_MANY` jobs on, a batch has ids with the same first digits, so that one search finds all their runs.
    """
    if len(entries) < _MANY:
        return [entries[start : start + _BATCH] for start in range(0, len(entries), _BATCH)]
    digits = int(math.log(len(entries) / 4, 16))  # which leaves 4 to 64 jobs in a group
    by_id = sorted(entries, key=lambda entry: entry.job_id)
    return [list(group) for _, group in groupby(by_id, lambda entry: entry.job_id[:digits])]


def _done_among(jobs: Mapping[str, object], store: Store) -> Iterator[Result]:
    """The results of those `jobs` that are stored, and that the sweep will not run again."""
    stored = [folder.name for folder in store.results.iterdir()] if store.results.is_dir() else []
    for result in store.readable((job_id for job_id in stored if job_id in jobs), quietly=True):
        with suppress(OSError, InputError):  # a worker is replacing it just now
            if store.is_done(result.id):
                yield result
