"""A sweep in MLflow: a parent run, with one run for each of its jobs."""

import json
import shutil
import time
from dataclasses import replace
from urllib.parse import parse_qs

import numpy as np
import pytest
from scipy import stats

from tsrepro.runner.storage.sweep import Member, Sweep
from tsrepro.runner.tracking import tracker as tracking
from tsrepro.runner.tracking.process import logging_process
from tsrepro.runner.tracking.tracker import tracker_for

PARENT = "mlflow.parentRunId"
REFUSED = Member("", "narma ar holdout", {"model.lags": 500}, ["model=ar", "model.lags=500"], "<b>Too few</b> rows.")


@pytest.fixture
def grid(trained):
    def grid(name, lags, *more, **at):
        members = [Member(trained[n].id, "narma ar", {"model.lags": n, **at}, [f"model.lags={n}"]) for n in lags]
        return Sweep(name, "grid", name, ["-m"], "runs", ["model.lags", *at], [*members, *more], "2026", finished=True)

    return grid


def logged(sweep, store):
    tracker = tracker_for(store.root)
    link = tracker.log_sweep(sweep, store)
    assert tracker.failure is None
    return link


def view_at(link, shown):
    path, _, query = link.partition("?")
    tags = shown.client.get_experiment(path.split("/")[-2]).tags
    return json.loads(json.loads(tags[f"mlflow.sharedViewState.{parse_qs(query)['viewStateShareKey'][0]}"])["state"])


def test_a_sweep_is_a_parent_with_its_files_and_its_jobs_beneath_it(grid, store, trained, dashboard):
    sweep = grid("lags", [1, 2], REFUSED)
    sweep.save(store)
    (sweep.folder_in(store) / "summary.csv").write_text(f"job,best\n{trained[1].id},false\n{trained[2].id},true\n")
    link = logged(sweep, store)
    assert logged(sweep, store) == link

    shown = dashboard()
    [parent] = shown.runs("tags.kind = 'sweep'")
    jobs = shown.jobs(f"tags.{PARENT} = '{parent.info.run_id}'")
    assert len(shown.runs(view=3)) == 4
    statuses = {name: run.info.status for name, run in jobs.items()}
    assert statuses == {"model.lags=1": "FINISHED", "model.lags=2": "FINISHED", "model.lags=500": "FAILED"}
    assert jobs["model.lags=500"].data.tags["failure"] == REFUSED.failure
    assert jobs["model.lags=500"].data.params == {"model": "ar", "model.lags": "500"}
    assert "summary.csv" in shown.files(parent)
    assert (parent.info.status, parent.data.tags["best_job"]) == ("FAILED", trained[2].id)

    view = view_at(link, shown)
    assert link.startswith("http://127.0.0.1:5000/#/experiments/")
    assert {"params.`model.lags`", "metrics.`score`", "metrics.`mse`"} <= set(view["selectedColumns"])
    assert "metrics.`gpu_seconds`" not in view["selectedColumns"]
    assert shown.jobs(view["searchFilter"]).keys() == jobs.keys()

    metrics, repeats = jobs["model.lags=2"].data.metrics, trained[2].per_repeat
    scores = repeats["validation_mse"]
    interval = stats.t.interval(0.95, 2, scores.mean(), stats.sem(scores))
    assert (metrics["score"] - metrics["score_ci"], metrics["score"] + metrics["score_ci"]) == pytest.approx(interval)
    assert metrics["mse_std"] == pytest.approx(np.std(repeats["mse"], ddof=1))
    assert metrics["mse_std"] > 0


def test_a_job_that_ran_earlier_is_found_from_the_later_sweep_and_has_one_run(grid, store, trained, dashboard):
    tracker_for(store.root).mirror([store.load(trained[3].id)], "runs")
    first = logged(grid("first", [1, 2]), store)
    second = logged(grid("second", [2, 3], seed=0), store)

    shown = dashboard()
    assert len(shown.jobs()) == 3
    assert shown.jobs(view_at(first, shown)["searchFilter"]).keys() == {"model.lags=1", "model.lags=2 seed=0"}
    view = view_at(second, shown)
    jobs = shown.jobs(view["searchFilter"])
    parents = {name: shown.client.get_run(run.data.tags[PARENT]).info.run_name for name, run in jobs.items()}
    assert parents == {"model.lags=2 seed=0": "first", "model.lags=3 seed=0": "second"}
    links = tracker_for(store.root).links()
    assert next(iter(links.values())) == second
    assert links.keys() == {"runs", "runs, sweep first", "runs, sweep second"}


def test_a_job_that_succeeds_at_last_replaces_its_failed_run_in_every_sweep(grid, store, trained, dashboard):
    shutil.move(store.results / trained[1].id, "aside")
    sweep = grid("first", [1])
    first = logged(replace(sweep, members=[replace(sweep.members[0], failure="Its worker died.")]), store)
    shutil.move("aside", store.results / trained[1].id)
    logged(grid("second", [1]), store)

    shown = dashboard()
    [run] = shown.jobs(view_at(first, shown)["searchFilter"]).values()
    assert (run.info.status, "failure" in run.data.tags, len(shown.jobs())) == ("FINISHED", False, 1)


def test_a_failure_displaces_no_result(store, trained, dashboard):
    tracker = tracker_for(store.root)
    tracker.mirror([store.load(trained[1].id)], "runs")
    for _ in range(2):
        tracker.log_failure(replace(REFUSED, job=trained[1].id), "runs")
    assert sorted(run.info.status for run in dashboard().runs(view=3)) == ["FAILED", "FINISHED"]


def test_a_diverged_job_has_failed(store, trained, dashboard):
    result = store.load(trained[1].id)
    result.per_repeat["mse"][1] = result.metrics["mse"] = np.inf
    tracker = tracker_for(store.root)
    assert (tracker.mirror([result], "runs"), tracker.mirror([result], "runs")) == (1, 0)
    [run] = dashboard().runs()
    assert (run.info.status, run.data.tags["failure"]) == ("FAILED", "1 of 3 repeats diverged.")
    assert np.isnan(run.data.metrics["mse"])
    assert "score" not in run.data.metrics


def test_a_what_if_is_labelled_and_stays_out_of_the_papers_experiment(cli, store, trained, dashboard):
    def member(lags, change):
        return Member(trained[lags].id, "", {}, [], reading="sound", key="own n=1", tables=["1", "11"], change=change)

    members = [member(1, ""), member(1, "model.lags=1"), member(2, "model.lags=2")]
    Sweep("lags", "what-if", "lags", [], "runs", [], members, "2026", finished=True, paper="cqso").save(store)
    assert cli("sync")[0] == 0

    shown = dashboard()
    assert [run.data.tags["job_id"] for run in shown.runs()] == [trained[3].id]
    jobs = shown.jobs("tags.`table.1` = 'true' and tags.paper = 'cqso' and tags.reading = 'sound'", "runs what-if")
    changes = {name: run.data.tags.get("what_if") for name, run in jobs.items()}
    assert changes == {"own n=1 (sound)": None, "what if model.lags=2: own n=1 (sound)": "model.lags=2"}


def test_jobs_are_logged_while_the_sweep_runs_and_a_killed_sweep_resumes(grid, store, trained, dashboard, monkeypatch):
    def wait_for(count):
        deadline = time.monotonic() + 60
        while len(tracker.tally.logged) < count and time.monotonic() < deadline:
            time.sleep(0.01)

    monkeypatch.setattr(tracking, "_POLL_SECONDS", 0.01)
    sweep, tracker = grid("lags", [1, 2, 3]), tracker_for(store.root)
    shutil.move(store.results / trained[2].id, "aside")
    store.ask_again(trained[3].id)
    with tracker.following(sweep, store):
        wait_for(1)
        assert dashboard().jobs().keys() == {"model.lags=1"}
        shutil.move("aside", store.results / trained[2].id)
        wait_for(2)
    shown = dashboard()
    assert shown.jobs().keys() == {"model.lags=1", "model.lags=2"}
    assert [run.info.status for run in shown.runs("tags.kind = 'sweep'")] == ["RUNNING"]

    shown.client.update_run(shown.jobs()["model.lags=2"].info.run_id, status="RUNNING")  # as a kill leaves it
    logged(sweep, store)
    assert [run.info.status for run in shown.runs()] == ["FINISHED"] * 4


def test_ctrl_c_does_not_wait_for_mlflow(grid, store, monkeypatch):
    answered = []

    def slow(*_):
        time.sleep(1)
        answered.append(True)

    monkeypatch.setattr(logging_process, "ask", slow)
    with pytest.raises(KeyboardInterrupt), tracker_for(store.root).following(grid("lags", [1]), store):
        raise KeyboardInterrupt
    assert answered == []


def test_any_text_may_name_a_sweep_or_a_value(grid, store, dashboard):
    odd = "it's `50%` [a]; --"
    link = logged(replace(grid("odd", [1], **{"hydra/x[0]": odd}), name=f"../{odd}", experiment=odd), store)
    shown = dashboard()
    assert list(shown.jobs(view_at(link, shown)["searchFilter"], odd)) == [f"model.lags=1 hydra/x[0]={odd}"]


def test_many_jobs_are_looked_up_in_groups_that_miss_none(rng):
    entries = [tracking.Entry(None, [replace(REFUSED, job=rng.bytes(8).hex())]) for _ in range(1500)]
    batches = tracking._batches(entries)
    assert sorted(entry.job_id for batch in batches for entry in batch) == sorted(entry.job_id for entry in entries)
    assert all(len({entry.job_id[:2] for entry in batch}) == 1 for batch in batches)
    assert len(batches) <= 256
