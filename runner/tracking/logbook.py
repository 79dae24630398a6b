"""Logs jobs, sweeps and reports to MLflow, from the logging process. No call leaves a job with duplicate runs."""

from __future__ import annotations

import csv
import hashlib
import platform
import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from os.path import commonprefix
from pathlib import Path

from mlflow import entities

from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import RUN_AGAIN, DamagedError
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import SUMMARY, Sweep
from tsrepro.runner.tracking import report_runs, runs, views
from tsrepro.runner.tracking.client import Client
from tsrepro.runner.tracking.entries import Comparison, Entry, Parent, Tally, experiment_of
from tsrepro.runner.tracking.runs import NAME, NOTE, PARENT, Metric, Run

_SWEEP = "sweep."  # begins the key of the tag that marks the runs of one sweep
_LATEST_SWEEPS = 3


class Logbook:
    def __init__(self, root: Path, uri: str | None, import_path: Sequence[str]) -> None:
        self._root = root
        self._is_shared = uri is not None
        self._client = Client(root, uri, import_path)
        self.notice = self._client.notice

    def log_jobs(self, name: str, entries: Sequence[Entry], paper: str, parent: Parent | None) -> Tally:
        """Give each job a run in the experiment `name`, unless it has one. With a `parent`, it joins that sweep."""
        tally = Tally()
        with self._client.lock:
            experiment = self._experiment(name, paper)
            logged = self._runs_of(experiment, [entry.job_id for entry in entries])
            for entry in entries:
                try:
                    is_new = self._log_job(experiment, entry, logged[entry.job_id], paper, parent)
                    (tally.logged if is_new else tally.found).add(entry.job_id)
                except DamagedError as error:
                    tally.damage.append(str(error))
        return tally

    def _runs_of(self, experiment: str, job_ids: Sequence[str]) -> dict[str, list[entities.Run]]:
        """The logged runs of these jobs, by job id.

        MLflow cannot search for a list of tag values, so ids with a common prefix are found in one search for that
        prefix.
        """
        shared = commonprefix(job_ids)  # noqa: RUF071 (these are no paths)
        found = defaultdict(list)
        for start in [shared] if shared else job_ids:
            for run in self._client.search(experiment, f"tags.job_id LIKE '{start}%'"):
                found[run.data.tags["job_id"]].append(run)
        return found

    def _log_job(
        self, experiment: str, entry: Entry, logged: Sequence[entities.Run], paper: str, parent: Parent | None
    ) -> bool:
        """Bring the job's run up to date, or log a new one in place of the outdated runs among `logged`.

        Returns whether a new run was needed.
        """
        logged = [run for run in logged if not _must_be_left_alone(run, entry)]
        current = next((run for run in logged if _is_current(run, entry)), None)
        earlier = (current or logged[0]).data.tags if logged else {}
        tags = runs.placement_tags(entry.members, paper, earlier)
        if parent:
            tags |= {parent.tag: entry.members[0].label, PARENT: earlier.get(PARENT, parent.run_id)}
        if current is None:
            run = _run_of(entry)
            # A killed process has left a run unfinished, or a retry has outdated it.
            for old in logged:
                for each in (*self._client.search(experiment, f"tags.{PARENT} = '{old.info.run_id}'"), old):
                    self._client.discard(each)
            self._client.add(experiment, replace(run, tags={**run.tags, **_inherited_tags(earlier), **tags}))
        elif "kind" not in earlier:
            self._complete(current, _run_of(entry), tags)
        elif changed := {key: value for key, value in tags.items() if earlier.get(key) != value}:
            self._client.write(current.info.run_id, tags=changed)
        return current is None

    def _complete(self, logged: entities.Run, run: Run, tags: Mapping[str, str]) -> None:
        """Add the dataset, the model and any missing metrics and tags to a run that an earlier release logged."""
        lacking = [metric for metric in run.metrics if metric.key not in logged.data.metrics]
        new_tags = {key: value for key, value in run.tags.items() if key not in logged.data.tags}
        self._client.fill(logged.info.run_id, replace(run, params={}, metrics=lacking, files={}), {**new_tags, **tags})
        if run.status != logged.info.status:
            self._client.mlflow.set_terminated(logged.info.run_id, run.status, logged.info.end_time)

    def open_sweep(self, sweep: Sweep) -> Parent:
        """Mark the sweep's parent run as running, and return it. It is created unless an earlier attempt left one."""
        tag = runs.as_key(f"{_SWEEP}{sweep.name}")
        with self._client.lock:
            experiment = self._experiment(experiment_of(sweep), sweep.paper)
            if found := self._client.search(experiment, f"tags.kind = 'sweep' and tags.`{tag}` != ''"):
                self._client.mlflow.update_run(found[0].info.run_id, status="RUNNING")
                return Parent(found[0].info.run_id, tag)
            tags = {NAME: sweep.title, "kind": "sweep", tag: sweep.kind, "mlflow.source.name": "tsrepro"}
            if sweep.paper:
                tags["paper"] = sweep.paper
            return Parent(self._client.add(experiment, Run(tags, status="RUNNING")), tag)

    def close_sweep(self, sweep: Sweep, parent: Parent) -> str:
        """Give the sweep's run its files and its status. Returns the path of the link to the sweep's runs."""
        folder = sweep.folder_in(Store(self._root))
        query = f"tags.`{parent.tag}` != ''"
        with self._client.lock:
            experiment = self._experiment(experiment_of(sweep), sweep.paper)
            jobs = self._client.search(experiment, f"{query} and tags.kind = 'job'")
            elsewhere = sum(run.data.tags.get(PARENT) != parent.run_id for run in jobs)
            failed = sum(run.info.status == "FAILED" for run in jobs)
            command = shlex.join(["tsrepro", *sweep.command])
            note = [runs.as_code(command), f"{len(jobs)} jobs, of which {failed} failed."]
            if elsewhere:
                note.append(f"{elsewhere} of them stand beneath an earlier sweep. This search finds all:")
                note.append(runs.as_code(query))
            tags = {NAME: sweep.title, NOTE: "\n\n".join(note), "command": command, "finished": _timestamp()}
            metrics = [Metric("jobs", len(jobs)), Metric("failed_jobs", failed)]
            if best := _best_in(folder / SUMMARY):
                tags["best_job"] = ", ".join(best)
            files = {file.name: file for file in folder.glob("[!.]*")}
            self._client.fill(parent.run_id, Run({}, metrics=metrics, files=files), tags)
            self._client.mlflow.set_terminated(parent.run_id, _status_of(sweep, failed))
            return views.of_sweep(self._client, experiment, parent.tag.removeprefix(_SWEEP), sweep, jobs, query)

    def show_report(self, paper: str, folder: Path, comparisons: Sequence[Comparison]) -> None:
        """Put each published value beside ours. Each table and the report in `folder` get a run of their own."""
        with self._client.lock:
            experiment = self._experiment(paper, paper)
            by_job: dict[str, dict[str, Comparison]] = defaultdict(dict)
            for each in comparisons:
                by_job[each.job_id][f"{each.metric}_verdict"] = each
            for run in self._client.search(experiment, "tags.job_id != ''"):
                of_job = by_job[run.data.tags["job_id"]]
                if new := {tag: each for tag, each in of_job.items() if run.data.tags.get(tag) != each.verdict}:
                    metrics = [runs.metric(f"{each.metric}_published", each.published) for each in new.values()]
                    self._client.write(run.info.run_id, metrics, tags={tag: each.verdict for tag, each in new.items()})
            [tables] = self._replace(experiment, "tables", [report_runs.of_all_tables(paper)])
            self._replace(experiment, "table", report_runs.of_tables(paper, folder, tables))
            self._replace(experiment, "report", [report_runs.of_report(paper, folder)])

    def _replace(self, experiment: str, kind: str, new: Sequence[Run]) -> list[str]:
        """Log `new` in place of this output folder's runs of that `kind`, and return their ids.

        A logged run stays if its digest is that of a new one.
        """
        owner = hashlib.sha256(f"{platform.node()} {self._root}".encode()).hexdigest()[:12]
        lacking = {run.tags["digest"]: run for run in new}
        run_ids = []
        for old in self._client.search(experiment, f"tags.kind = '{kind}'"):
            if self._is_shared and old.data.tags.get("owner") != owner:
                continue
            if old.info.status == "FINISHED" and lacking.pop(old.data.tags.get("digest"), None):
                run_ids.append(old.info.run_id)
            else:
                self._client.discard(old)
                self._client.remove_files(old)
        for run in lacking.values():
            tags = {**run.tags, "kind": kind, "owner": owner}
            if kind == "report":  # views sort by this tag, so the report goes above the jobs and tables below
                tags["finished"] = _timestamp()
            run_ids.append(self._client.add(experiment, replace(run, tags=tags)))
        return run_ids

    def links(self) -> dict[str, str]:
        """The paths of the links to each experiment that has runs, and to its latest sweeps. The newest is first."""
        found = []
        for experiment in self._client.mlflow.search_experiments():
            number = experiment.experiment_id
            if newest := self._client.mlflow.search_runs([number]):
                path = views.of_experiment(self._client, number, newest)
                found.append((newest[0].info.start_time, experiment.name, path))
            for run in self._client.search(number, "tags.kind = 'sweep'")[:_LATEST_SWEEPS]:
                name = next((key.removeprefix(_SWEEP) for key in run.data.tags if key.startswith(_SWEEP)), "")
                if of_sweep := views.saved_in(experiment, name):
                    found.append((run.info.end_time or 0, f"{experiment.name}, sweep {name}", of_sweep))
        return {label: path for _, label, path in sorted(found, reverse=True)}

    def _experiment(self, name: str, paper: str) -> str:
        if not paper:
            about = "Jobs and sweeps of tsrepro. Compare jobs by `score`, the validation error, and not by test errors."
        elif name.endswith(" what-if"):
            about = f"The tables of {paper} with a setting changed. A run with the tag `what_if` is not the paper's."
        else:
            about = f"The jobs behind the tables of {paper}. A metric that ends in `_published` is the paper's."
        return self._client.experiment(name, about)


def _timestamp() -> str:
    """The present moment, in the form of a job's tag `finished`."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _run_of(entry: Entry) -> Run:
    """The run to log for a job. Raises `DamagedError` if its result lacks a part, so that only this job is skipped."""
    try:
        return runs.run_of(entry)
    except (LookupError, TypeError, OSError) as error:
        raise DamagedError(f"The result of job {entry.job_id} is damaged ({error!r}). {RUN_AGAIN}") from error


def _must_be_left_alone(run: entities.Run, entry: Entry) -> bool:
    """Whether a logged run of the job must be left alone, and not be replaced by `entry`.

    A failure does not replace a result, which may be someone else's. Nor does a `Record`, one of our reference results
    that ship with tsrepro, replace a failure: it was not run here, and would hide that the user's own run failed.
    """
    has_result = "finished" in run.data.tags
    if entry.result is None:
        return has_result
    return isinstance(entry.result, Record) and not has_result


def _is_current(run: entities.Run, entry: Entry) -> bool:
    """Whether a logged run of the job is complete and up to date, so that `entry` need not replace it.

    A user's own result takes precedence over one of our records, and otherwise the newer result does.
    """
    tags = run.data.tags
    if run.info.status not in ("FINISHED", "FAILED"):
        return False
    if entry.result is None:
        return tags.get("failure") == entry.failure
    if "finished" not in tags:  # the job had failed, and left no result
        return False
    logged = (tags.get("origin") != "reference", tags["finished"])
    return logged >= (not isinstance(entry.result, Record), entry.result.provenance["finished"])


def _inherited_tags(tags: Mapping[str, str]) -> dict[str, str]:
    """The tags that a job's new run takes over from its old one, so that it stays in the same sweeps and tables."""
    kept = (NAME, PARENT, "command", "point", "paper", "table", "reading", "what_if") if "command" in tags else ()
    return {key: value for key, value in tags.items() if key in kept or key.startswith((_SWEEP, "table.", "reading."))}


def _status_of(sweep: Sweep, failed: int) -> str:
    if not sweep.finished:
        return "KILLED"
    return "FAILED" if failed else "FINISHED"


def _best_in(summary: Path) -> list[str]:
    """The ids of the jobs that the sweep's summary calls best."""
    if not summary.exists():
        return []
    with summary.open(encoding="utf-8-sig", newline="") as stream:
        return list(dict.fromkeys(row["job"] for row in csv.DictReader(stream) if row.get("best") == "true"))
