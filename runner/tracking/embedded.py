"""Logs straight into the tables of an output folder's own MLflow database.

MLflow's client takes seconds to import, and a tenth of a second for a run. This takes milliseconds, and a run appears
whole or not at all. A test holds it to what the client would have logged.
"""

from __future__ import annotations

import math
import shutil
import sqlite3
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock

from tsrepro.runner.tracking import database
from tsrepro.runner.tracking.runs import EXPERIMENT_TAGS, PARENT, Logged, Metric, Run


class Embedded:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._artifacts = root / database.ARTIFACTS
        with self._lock():
            database.prepare(root)

    @contextmanager
    def exclusively(self, name: str) -> Iterator[None]:
        """All that is logged within is one transaction."""
        with self._lock(), closing(sqlite3.connect(self._root / database.FILE, timeout=20)) as tables, tables:
            self._tables = tables
            yield

    def _lock(self) -> FileLock:
        return FileLock(self._root / ".locks" / "mlflow")

    def experiment(self, name: str) -> str:
        query = "SELECT experiment_id, lifecycle_stage FROM experiments WHERE name = ?"
        if found := self._tables.execute(query, [name]).fetchone():
            number, stage = found
            if stage == "deleted":
                for table in ("experiments", "runs"):
                    self._update(table, "experiment_id", number, lifecycle_stage="active")
            return str(number)
        times = {"creation_time": _now(), "last_update_time": _now()}
        row = {"name": name, "artifact_location": self._artifacts.as_uri(), "lifecycle_stage": "active", **times}
        self._insert("experiments", [row])
        number = self._tables.execute(query, [name]).fetchone()[0]
        self._insert("experiment_tags", _pairs(EXPERIMENT_TAGS, experiment_id=number))
        return str(number)

    def tagged(self, experiment: str, key: str, start: str) -> list[Logged]:
        rows = self._tables.execute(
            "SELECT run_uuid, status, every.key, every.value FROM tags AS wanted "
            "JOIN runs USING (run_uuid) JOIN tags AS every USING (run_uuid) "
            "WHERE wanted.key = ? AND wanted.value LIKE ? AND experiment_id = ? AND lifecycle_stage = 'active'",
            [key, f"{start}%", int(experiment)],
        )
        tags: dict[tuple[str, str], dict[str, str]] = {}
        for run_id, status, name, value in rows:
            tags.setdefault((run_id, status), {})[name] = value
        return [Logged(run_id, status, each) for (run_id, status), each in tags.items()]

    def add(self, experiment: str, run: Run, parent: str | None = None) -> None:
        run_id = uuid.uuid4().hex
        folder = self._artifacts / run_id / "artifacts"
        for file in run.files:
            folder.mkdir(parents=True, exist_ok=True)
            copy = shutil.copytree if file.is_dir() else shutil.copyfile
            copy(file, folder / file.name)
        row = {
            "run_uuid": run_id,
            "experiment_id": int(experiment),
            "name": run.name,
            "status": "FINISHED",
            "lifecycle_stage": "active",
            "start_time": _now() - run.milliseconds,
            "end_time": _now(),
            "artifact_uri": folder.as_uri(),
            "user_id": "unknown",
            "source_type": "UNKNOWN",
        }
        self._insert("runs", [row])
        tags = {**run.tags, "mlflow.runName": run.name}
        if parent:
            tags[PARENT] = parent
        self._insert("tags", _pairs(tags, run_uuid=run_id))
        self._insert("params", _pairs(run.params, run_uuid=run_id))
        self._add_metrics(run_id, run.metrics)
        for child in run.children:
            self.add(experiment, child, run_id)

    def annotate(self, run_id: str, metric: Metric, tags: Mapping[str, str]) -> None:
        self._add_metrics(run_id, [metric])
        self._insert("tags", _pairs(tags, run_uuid=run_id))

    def discard(self, run_id: str, with_files: bool = False) -> None:
        self._update("runs", "run_uuid", run_id, status="KILLED", lifecycle_stage="deleted", deleted_time=_now())
        if with_files:
            shutil.rmtree(self._artifacts / run_id, ignore_errors=True)

    def _add_metrics(self, run_id: str, metrics: Iterable[Metric]) -> None:
        """Each key's steps must rise. SQLite has no NaN, so MLflow keeps a flag for it."""
        shared = {"run_uuid": run_id, "timestamp": _now()}
        rows = []
        for key, value, step in metrics:
            is_nan = math.isnan(value)
            rows.append({"key": key, "value": 0 if is_nan else value, "is_nan": is_nan, "step": step, **shared})
        self._insert("metrics", rows)
        self._insert("latest_metrics", list({row["key"]: row for row in rows}.values()))

    def _insert(self, table: str, rows: list[dict[str, object]]) -> None:
        if rows:
            columns = ", ".join(f'"{column}"' for column in rows[0])
            places = ", ".join(f":{column}" for column in rows[0])
            self._tables.executemany(f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({places})", rows)

    def _update(self, table: str, column: str, equals: object, **values: object) -> None:
        changes = ", ".join(f"{name} = ?" for name in values)
        self._tables.execute(f"UPDATE {table} SET {changes} WHERE {column} = ?", [*values.values(), equals])


def _pairs(values: Mapping[str, str], **owner: object) -> list[dict[str, object]]:
    return [{"key": key, "value": value, **owner} for key, value in values.items()]


def _now() -> int:
    return int(time.time() * 1000)
