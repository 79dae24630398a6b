"""Writes and finds runs through MLflow's public client."""

from __future__ import annotations

import shutil
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock
from mlflow import MlflowClient, entities

from tsrepro.runner.tracking import database, model
from tsrepro.runner.tracking.runs import NAME, NOTE, PARENT, Metric, Run

# Without this tag, the dashboard opens on its pages for language-model traces.
_EXPERIMENT_KIND = {"mlflow.experimentKind": "custom_model_development"}
LONGEST_TAG = 8000


class Client:
    """A client for the MLflow store at `uri`, or else for the database in the output folder `root`.

    MLflow cannot refuse a second run of one job, so whoever looks a run up and then adds it holds `lock`.
    """

    def __init__(self, root: Path, uri: str | None, import_path: Sequence[str]) -> None:
        (root / ".locks").mkdir(parents=True, exist_ok=True)
        self.lock = FileLock(root / ".locks" / "mlflow")
        self._files = root / database.ARTIFACTS
        self._is_server = database.is_server(uri)
        self._import_path = import_path
        with self.lock:
            self.notice = database.prepare(root) if uri is None else ""  # tells the user of an upgrade
            self.mlflow = MlflowClient(uri or database.uri_of(root / database.FILE))

    def experiment(self, name: str, description: str) -> str:
        """The experiment's id. It is created or restored if need be, and a description of the user's is kept."""
        found = self.mlflow.get_experiment_by_name(name)
        if found is None:
            location = None if self._is_server else self._files.as_uri()
            return self.mlflow.create_experiment(name, location, _EXPERIMENT_KIND | {NOTE: description})
        if found.lifecycle_stage == "deleted":
            self.mlflow.restore_experiment(found.experiment_id)
        if NOTE not in found.tags:
            self.mlflow.set_experiment_tag(found.experiment_id, NOTE, description)
        return found.experiment_id

    def search(self, experiment: str, query: str) -> list[entities.Run]:
        """All runs that match, newest first."""
        page = self.mlflow.search_runs([experiment], query)
        runs = list(page)
        while page.token:
            page = self.mlflow.search_runs([experiment], query, page_token=page.token)
            runs += page
        return runs

    def add(self, experiment: str, run: Run, parent: str | None = None) -> str:
        """Log `run`, and return its id. It has the status RUNNING until it is whole."""
        tags = _truncated({**run.tags, PARENT: parent} if parent else run.tags)
        run_id = self.mlflow.create_run(experiment, now() - run.milliseconds, tags, tags[NAME]).info.run_id
        self.fill(run_id, run)
        for child in run.children:
            self.add(experiment, child, run_id)
        if run.status != "RUNNING":
            self.mlflow.set_terminated(run_id, run.status)
        return run_id

    def fill(self, run_id: str, run: Run, tags: Mapping[str, str] | None = None) -> None:
        """Give a logged run the dataset, files, model, parameters and metrics of `run`, and these `tags`."""
        tags = dict(tags or {})
        if run.dataset:
            context = entities.InputTag("mlflow.data.context", "training")
            self.mlflow.log_inputs(run_id, [entities.DatasetInput(run.dataset, [context])])
        if run.files or run.model:
            with TemporaryDirectory() as folder:  # one upload costs less than one for each file
                for name, file in run.files.items():
                    Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                    copy = shutil.copytree if file.is_dir() else shutil.copyfile
                    copy(file, Path(folder, name))
                if run.model:
                    tags |= model.save(run.model, Path(folder, model.NAME), run_id, self._import_path)
                self.mlflow.log_artifacts(run_id, folder)
        self.write(run_id, run.metrics, run.params, tags)

    def write(
        self,
        run_id: str,
        metrics: Iterable[Metric] = (),
        params: Mapping[str, str] | None = None,
        tags: Mapping[str, str] | None = None,
    ) -> None:
        """Add metrics, parameters and tags to a logged run, in one batch."""
        timestamp = now()
        self.mlflow.log_batch(
            run_id,
            [entities.Metric(key, value, timestamp, step) for key, value, step in metrics],
            [entities.Param(*each) for each in (params or {}).items()],
            [entities.RunTag(*each) for each in _truncated(tags or {}).items()],
            synchronous=True,
        )

    def discard(self, run: entities.Run) -> None:
        """Move a run to MLflow's deleted runs, from which the user can restore it."""
        if run.info.status == "RUNNING":
            self.mlflow.set_terminated(run.info.run_id, "KILLED")
        self.mlflow.delete_run(run.info.run_id)

    def remove_files(self, run: entities.Run) -> None:
        """Free the space that a run takes in the output folder. A server's files are left to `mlflow gc`."""
        shutil.rmtree(self._files / run.info.run_id, ignore_errors=True)


def now() -> int:
    """The time in MLflow's unit, which is milliseconds."""
    return int(time.time() * 1000)


def _truncated(tags: Mapping[str, str]) -> dict[str, str]:
    return {key: value[: 250 if key == NAME else LONGEST_TAG] for key, value in tags.items()}
