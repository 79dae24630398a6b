import socket

from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.store import Store

JOB = "dataset=airline model=elman trainer=rprop scenario=sliding_1"


def test_a_job_shows_up_once_with_groups_metrics_curves_and_files(cli, tmp_path):
    assert cli(f"{JOB} tracking=false")[0] == 0
    assert not (tmp_path / "outputs/mlflow.db").exists()
    assert "Logged 1 of 1" in cli("sync")[1]
    assert cli(JOB)[0] == 0
    assert "Logged 0 of 1" in cli("sync")[1]

    from mlflow import MlflowClient

    client, store = MlflowClient(f"sqlite:///{tmp_path}/outputs/mlflow.db"), Store("outputs")
    [run] = client.search_runs([client.get_experiment_by_name("runs").experiment_id])
    assert (run.info.run_name, run.info.status) == ("airline elman-rprop sliding_1", "FINISHED")
    assert run.data.params.items() >= dict(word.split("=") for word in JOB.split()).items()
    assert run.data.metrics.items() >= store.load(store.ids()[0]).metrics.items()
    assert "gpu_seconds" not in run.data.metrics
    assert len(client.get_metric_history(run.info.run_id, "curve/test_mse")) == 100
    assert {file.path for file in client.list_artifacts(run.info.run_id)} >= {"result.json", "overview.png"}
    assert [file.name for file in tmp_path.iterdir()] == ["outputs"]


def test_a_server_that_is_down_costs_no_result(cli, monkeypatch):
    with socket.socket() as deaf:  # bound but not listening, so connections are refused
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        code, _, err = cli("model=naive")
    assert (code, len(Store("outputs").ids())) == (0, 1)
    assert "tsrepro sync" in err


def runs_in(folder, view=1, experiment="runs"):
    from mlflow import MlflowClient

    client = MlflowClient(f"sqlite:///{folder}/outputs/mlflow.db")
    return client, client.search_runs([client.get_experiment_by_name(experiment).experiment_id], run_view_type=view)


def test_candidates_are_child_runs_and_a_half_logged_search_is_replaced(cli, tmp_path):
    search = "model=lstm trainer=genetic trainer.epochs=1 trainer.population=3 trainer.generations=1"
    assert cli(search)[0] == 0
    client, runs = runs_in(tmp_path)
    [parent] = [run for run in runs if "job_id" in run.data.tags]
    client.update_run(parent.info.run_id, status="RUNNING")
    assert "Logged 1 of 1" in cli("sync")[1]

    runs = runs_in(tmp_path)[1]
    [parent] = [run for run in runs if "job_id" in run.data.tags]
    children = [run for run in runs if run is not parent]
    assert len(children) == parent.data.metrics["trainings"]
    assert {run.data.tags["mlflow.parentRunId"] for run in children} == {parent.info.run_id}
    assert parent.data.metrics["mse"] in [run.data.metrics.get("mse") for run in children]
    assert {run.info.status for run in runs_in(tmp_path, view=3)[1]} == {"FINISHED", "KILLED"}


def test_the_dashboard_has_published_values_beside_ours_and_one_report(cli, tmp_path):
    grid = "paper.sweeps.fnn.grid.scenario=[sliding_3] paper.sweeps.fnn.tables=one table=one repeats=2"
    assert cli(f"reproduce paper=cqso paper.sweeps.fnn.grid.dataset=[airline] {grid} hydra/launcher=basic")[0] == 0
    assert cli("sync")[0] == 0
    client, (report, job) = runs_in(tmp_path, experiment="cqso")
    [printed] = [
        row
        for row in published_rows("cqso", 11)
        if (row["scenario"], row["model"], row["metric"]) == ("III", "FNN", "g_e")
    ]
    assert job.data.params["reading"] == "reconstructed"
    assert job.data.metrics["cmf_test_published"] == float(printed["value"])
    assert job.data.tags["cmf_test_verdict"] in ("match", "near", "lower", "higher")
    assert {file.path for file in client.list_artifacts(report.info.run_id)} == {"index.html", "cqso"}
    assert len(list(tmp_path.glob("outputs/mlflow-artifacts/**/index.html"))) == 1
