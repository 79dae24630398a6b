import shutil
from pathlib import Path

import pytest

from tsrepro.runner import api
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import database


class Dashboard:
    """Reads an output folder's store through MLflow's own client."""

    def __init__(self, folder):
        from mlflow import MlflowClient  # imported within a test, MLflow sends no telemetry

        self.uri = database.uri_of(Path(folder).absolute() / "mlflow.db")
        self.client = MlflowClient(self.uri)

    def runs(self, query="", experiment="runs", view=1):
        found = self.client.get_experiment_by_name(experiment)
        return list(self.client.search_runs([found.experiment_id], query, view)) if found else []

    def jobs(self, query="", experiment="runs"):
        """By name."""
        runs = [run for run in self.runs(query, experiment) if "job_id" in run.data.tags]
        assert len({run.info.run_name for run in runs}) == len(runs)
        return {run.info.run_name: run for run in runs}

    def files(self, run, path=None):
        return {file.path for file in self.client.list_artifacts(run.info.run_id, path)}


@pytest.fixture
def dashboard():
    return lambda folder="outputs": Dashboard(folder)


@pytest.fixture(scope="session")
def trained(tmp_path_factory, leaving_out_plots):
    """Results by their lags, which no test has logged. Their repeats differ, since each draws its own series."""
    folder = tmp_path_factory.mktemp("trained")
    words = ["dataset=narma", "dataset.length=200", "model=ar", "repeats=3", "tracking=false", f"output_dir={folder}"]
    with leaving_out_plots():
        return {lags: api.run(*words, f"model.lags={lags}") for lags in (1, 2, 3)}


@pytest.fixture
def store(trained, tmp_path, monkeypatch):
    """The folder `outputs`, with a copy of the `trained` results."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(trained[1].folder.parent, "outputs/results")
    return Store("outputs")
