"""Single jobs and reports in MLflow, and what tracking does to the program around it."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tsrepro.runner import api
from tsrepro.runner.display.numbers import short_exponent
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking import dashboard as server
from tsrepro.runner.tracking.entries import TrackingError
from tsrepro.runner.tracking.process import LoggingProcess
from tsrepro.runner.tracking.tracker import Tracker, tracker_for

JOB = "dataset=airline model=elman trainer=rprop scenario=sliding_1"


def test_a_job_shows_up_once_with_groups_metrics_curves_and_files(cli, no_plots, dashboard, tmp_path):
    assert cli(f"{JOB} tracking=false")[0] == 0
    assert not (tmp_path / "outputs/mlflow.db").exists()
    assert cli("sync")[1] == "Logged 1 job.\n"
    assert cli(JOB)[0] == 0
    assert cli("sync")[1] == "Logged 0 jobs. MLflow had 1 already.\n"

    shown, store = dashboard(), Store("outputs")
    [run] = shown.runs()
    assert (run.info.run_name, run.info.status) == ("airline elman-rprop sliding_1", "FINISHED")
    assert run.data.params.items() >= dict(word.split("=") for word in JOB.split()).items()
    assert run.data.metrics.items() >= store.load(store.ids()[0]).metrics.items()
    assert not {"gpu_seconds", "mse_std"} & run.data.metrics.keys()
    assert len(shown.client.get_metric_history(run.info.run_id, "curve/test_mse")) == 100
    assert shown.files(run) >= {"result.json", "overview.png", "model"}
    assert "score" in shown.client.get_experiment(run.info.experiment_id).tags["mlflow.note.content"]
    assert [file.name for file in tmp_path.iterdir()] == ["outputs"]


def test_a_server_that_is_down_costs_no_result_and_is_tried_again(cli, no_plots, monkeypatch):
    with socket.socket() as deaf:  # bound but not listening, so connections are refused
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        code, _, err = cli("model=naive")
        assert tracker_for(Store("outputs").root).failure is None
    assert (code, len(Store("outputs").ids())) == (0, 1)
    assert "tsrepro sync" in err


def test_a_failure_does_not_outlast_its_cause(cli, no_plots, dashboard, capsys):
    Path("outputs/mlflow.db").mkdir(parents=True)
    api.run("model=naive")
    assert "MLflow did not take" in capsys.readouterr().err
    Path("outputs/mlflow.db").rmdir()
    api.run("model=naive")
    assert len(dashboard().runs()) == 1


def test_api_run_leaves_the_callers_mlflow_and_environment_as_they_were(cli, store, no_plots, dashboard, request):
    import mlflow

    assert cli("sync")[0] == 0  # which makes a store that the caller can use
    shown = dashboard()
    request.addfinalizer(lambda: mlflow.set_tracking_uri(None))
    mlflow.set_tracking_uri(shown.uri)
    with mlflow.start_run(experiment_id="0") as own:
        before = dict(os.environ)
        result = api.run("model=naive", "output_dir=other")
        assert (dict(os.environ), mlflow.get_tracking_uri(), mlflow.active_run()) == (before, shown.uri, own)
    assert "MLFLOW_HTTP_REQUEST_MAX_RETRIES" not in os.environ
    assert shown.client.get_run(own.info.run_id).data.metrics == {}
    assert len(shown.runs(f"tags.job_id = '{result.id}'")) == 1  # like any library's, our runs go where the caller's do


def test_the_tracker_does_not_import_mlflow_into_its_caller():
    code = "import sys, tsrepro.runner.tracking.tracker; sys.exit('mlflow' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_logging_process_that_dies_is_a_failure_and_no_hang(tmp_path, monkeypatch):
    popen = subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda _, **given: popen([sys.executable, "-S", "-c", ""], **given))
    with pytest.raises(TrackingError, match="ended before it answered"):
        LoggingProcess().ask(tmp_path, None, "links")


def test_a_link_to_the_users_server_shows_no_password(tmp_path):
    assert Tracker(tmp_path, "https://me:secret@example.org/mlflow/").address() == "https://example.org/mlflow"


def test_candidates_are_child_runs_and_a_half_logged_search_is_replaced(cli, no_plots, dashboard):
    search = "model=lstm trainer=genetic trainer.epochs=1 trainer.population=3 trainer.generations=1"
    assert cli(search)[0] == 0
    shown = dashboard()
    [parent] = shown.jobs().values()
    shown.client.update_run(parent.info.run_id, status="RUNNING")
    assert cli("sync")[1] == "Logged 1 job.\n"

    [parent] = shown.jobs().values()
    children = shown.runs("tags.kind = 'candidate'")
    assert len(children) == parent.data.metrics["trainings"]
    assert {run.data.tags["mlflow.parentRunId"] for run in children} == {parent.info.run_id}
    assert parent.data.metrics["mse"] in [run.data.metrics.get("mse") for run in children]
    assert {run.info.status for run in shown.runs(view=3)} == {"FINISHED", "KILLED"}


def test_the_dashboard_has_published_values_beside_ours_and_one_report(
    cli, no_plots, quick_launcher, dashboard, monkeypatch
):
    monkeypatch.setattr("tsrepro.runner.report.chapter.Chapter.draw", lambda chapter: None)
    only = "only=fnn dataset=airline scenario=sliding_3"
    assert cli("reproduce paper=cqso repeats=2 tracking=false hydra/launcher=basic", only)[0] == 0
    assert cli("sync")[0] == 0
    shown = dashboard()
    [job] = shown.jobs(experiment="cqso").values()
    [printed] = [
        row
        for row in published_rows("cqso", 11)
        if (row["scenario"], row["model"], row["metric"]) == ("III", "FNN", "g_e")
    ]
    assert job.data.params["reading"] == "reconstructed"
    assert job.data.tags.items() >= {"paper": "cqso", "reading": "reconstructed", "table.11": "true"}.items()
    assert job.data.metrics["cmf_test_published"] == float(printed["value"])
    assert job.data.tags["cmf_test_verdict"] in ("match", "uncertain", "near", "lower", "higher")
    [report] = shown.runs("tags.kind = 'report'", "cqso")
    assert shown.files(report) >= {"index.html", "cqso.html", "cqso"}
    [table] = shown.runs("tags.kind = 'table' and tags.table = '11'", "cqso")
    assert table.info.run_name == "Table 11. Airline passengers (AIP)"
    assert short_exponent(printed["value"].lower()) in table.data.tags["mlflow.note.content"]
    assert shown.files(table) == {"table_11.csv", "table_11.md", "table_11.tex"}

    Path("outputs/report/cqso/table_11.csv").write_text("changed")
    tracker_for(Store("outputs").root).show_report("cqso", Path("outputs/report").absolute(), [])
    assert {run.info.run_id for run in shown.runs("", "cqso", view=2)} == {report.info.run_id, table.info.run_id}
    [new] = shown.runs("tags.kind = 'table' and tags.table = '11'", "cqso")
    assert Path(f"outputs/mlflow-artifacts/{new.info.run_id}/artifacts/table_11.csv").read_text() == "changed"
    assert not Path("outputs/mlflow-artifacts", report.info.run_id).exists()


def test_on_a_shared_store_a_report_replaces_only_that_of_its_own_folder(own_paper, cli, store, dashboard, monkeypatch):
    assert cli("sync")[0] == 0  # which makes the store that is shared
    shown = dashboard()
    own_paper("reproduce budget=paper reading=sound output_dir=ours")
    own_paper("report reference=update output_dir=ours")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", shown.uri)
    assert own_paper("sync reference=true output_dir=theirs")[1] == "Logged 4 jobs.\n"
    assert own_paper("sync reference=true output_dir=theirs")[1] == "Logged 0 jobs. MLflow had 4 already.\n"
    assert own_paper("sync output_dir=ours")[1] == "Logged 4 jobs.\n"  # a result with its files replaces its record
    assert len(shown.runs("tags.kind = 'report'", "lags")) == 2
    jobs = [run.data for run in shown.jobs(experiment="lags").values()]
    assert [(job.params["reading"], job.tags["origin"], "mse_published" in job.metrics) for job in jobs] == [
        ("sound", "run", True)
    ] * 4


def test_a_damaged_result_keeps_no_other_out_of_the_dashboard(cli, store):
    first, second, _ = sorted(store.results.iterdir())
    (first / "result.json").write_text("{")
    (second / "curves.npz").write_text("")
    _, printed, errors = cli("sync")
    assert (printed, first.name in errors, second.name in errors) == ("Logged 1 job.\n", True, True)


def test_the_dashboards_server_cannot_find_docker(tmp_path, monkeypatch):
    (tmp_path / "docker").touch(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{tmp_path / 'other'}")
    monkeypatch.setattr(server.subprocess, "Popen", lambda command, env, **_: env)
    assert server.serve(tracker_for(tmp_path), 5000)["PATH"] == str(tmp_path / "other")
