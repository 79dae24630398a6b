import os
import shutil
import socket
from pathlib import Path

from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import dashboard
from tsrepro.runner.tracking.tracker import tracker_for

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


def test_a_copied_folder_of_any_name_keeps_its_files_and_leaves_the_original_alone(cli, no_plots, tmp_path):
    assert "did not take" not in cli("model=naive output_dir=a%41?b#")[2]
    shutil.copytree("a%41?b#", "outputs")
    before = sorted(Path("a%41?b#").rglob("*"))
    assert cli("model=ar")[0] == 0
    assert sorted(Path("a%41?b#").rglob("*")) == before
    shutil.rmtree("a%41?b#")
    client, runs = runs_in(tmp_path)
    assert [len(client.list_artifacts(run.info.run_id)) for run in runs] == [4, 4]
    assert [path.name for path in tmp_path.iterdir()] == ["outputs"]


def test_on_a_shared_store_a_report_replaces_only_that_of_its_own_folder(own_paper, cli, tmp_path, monkeypatch):
    own_paper("reproduce budget=paper reading=sound output_dir=ours")
    own_paper("report reference=update output_dir=ours")
    Path("outputs").mkdir()
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{tmp_path}/outputs/mlflow.db")
    assert "Logged 4 of 4" in own_paper("sync reference=true output_dir=theirs")[1]
    assert "Logged 0 of 4" in own_paper("sync reference=true output_dir=theirs")[1]
    assert "Logged 4 of 4" in own_paper("sync output_dir=ours")[1]  # a result with its files replaces its record
    runs = runs_in(tmp_path, experiment="lags")[1]
    assert sum(run.info.run_name == "Report" for run in runs) == 2
    jobs = [run.data for run in runs if "job_id" in run.data.tags]
    assert [(job.params["reading"], job.tags["origin"], "mse_published" in job.metrics) for job in jobs] == [
        ("sound", "run", True)
    ] * 4


def test_a_damaged_result_keeps_no_other_out_of_the_dashboard(cli, no_plots):
    cli("-m model=naive seed=0,1,2 tracking=false")
    first, second, _ = sorted(Path("outputs/results").iterdir())
    (first / "result.json").write_text("{")
    (second / "curves.npz").write_text("")
    _, printed, errors = cli("sync")
    assert ("Logged 1 of" in printed, first.name in errors, second.name in errors) == (True, True, True)


def test_the_dashboards_server_cannot_find_docker(tmp_path, monkeypatch):
    (tmp_path / "docker").touch(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{tmp_path / 'other'}")
    monkeypatch.setattr(dashboard.subprocess, "Popen", lambda command, env, **_: env)
    assert dashboard.serve(tracker_for(tmp_path), 5000)["PATH"] == str(tmp_path / "other")
