"""Sweeps in real processes, which are killed, fail and get in each other's way."""

import os
import resource
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

import pytest

from tsrepro.models.networks.baselines import Naive
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store

FAULTY = ["--config-dir", str(Path(__file__).parent / "faulty"), "model=faulty", "dataset=logistic"]
POOL = "-m hydra/launcher=joblib hydra.launcher.n_jobs=2"


@pytest.fixture
def start(tmp_path):
    started = []

    def start(words, **options):
        command = [Path(sys.executable).with_name("tsrepro"), *FAULTY, *words.split()]
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **streams, **options))
        return started[-1]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def finish(process):
    errors = " ".join(process.communicate(timeout=120)[1].split())
    return process.returncode, errors


def trainings(folder):
    return Counter(file.read_text().splitlines()) if (file := folder / "trained.txt").exists() else Counter()


def errors_in(folder):
    store = Store(folder)
    return {job_id: store.load(job_id).per_repeat["mse"].tolist() for job_id in store.ids()}


def logged(folder):
    """The job and status of every run that the dashboard shows."""
    query = "SELECT value, status FROM runs JOIN tags USING (run_uuid) WHERE key = 'job_id' AND deleted_time IS NULL"
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        return sorted(database.execute(query))


def test_a_sweep_that_is_killed_again_and_again_ends_like_an_undisturbed_one(start, cli, no_plots, tmp_path):
    jobs = "model.number=0,1,2,3 model.pause=0.02 repeats=6"
    # The last kill falls about where the first results are being saved and logged.
    for after, delay, number in ((3, 0.01, signal.SIGINT), (12, 1.5, signal.SIGKILL)):
        # A shell has its background jobs, and so perhaps these tests, ignore Ctrl-C.
        process = start(f"{POOL} {jobs}", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        while trainings(tmp_path).total() < after and process.poll() is None:
            time.sleep(0.005)
        time.sleep(delay)
        # Ctrl-C reaches the whole group; a SIGKILL of the leader leaves its workers behind.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert process.wait(timeout=60) == (130 if number == signal.SIGINT else -number)
    assert cli(f"-m {jobs}", *FAULTY)[0] == 0
    assert trainings(tmp_path).total() <= 24 + 2 * 2  # a kill costs each worker one repeat at most

    assert cli(f"-m {jobs} tracking=false output_dir=calm", *FAULTY)[0] == 0
    assert errors_in("outputs") == errors_in("calm")
    assert logged(tmp_path / "outputs") == [(job_id, "FINISHED") for job_id in errors_in("calm")]


def test_jobs_that_raise_diverge_or_die_are_listed_and_retried_and_spare_the_rest(start, cli, no_plots, tmp_path):
    sweep = f"{POOL} model.fault=none,raises,diverges,dies,neither repeats=4 tracking=false"
    code, errors = finish(start(sweep))
    assert code == 1
    assert "2 trained, 0 already stored, 3 failed" in errors
    for cause in ("on purpose", "of 4 repeats diverged", "Its worker died"):
        assert errors.count(cause) == 2  # at once, and at the end
    store = Store(tmp_path / "outputs")
    [diverged] = [result for result in map(store.load, store.ids()) if result.diverged]
    assert 0 < diverged.diverged < 4
    assert str(diverged.metrics["mse"]) == "nan"

    (tmp_path / "mended").touch()
    (tmp_path / "trained.txt").unlink()
    code, _, errors = cli(sweep.replace(POOL, "-m"), *FAULTY)
    assert (code, trainings(tmp_path).total()) == (0, 4 + 4 + diverged.diverged)
    assert all(map(store.is_done, store.ids()))
    assert list((store.root / "partial").iterdir()) == []


def test_four_processes_on_one_empty_folder_share_the_work(start, tmp_path):
    processes = [start("-m model.number=0,1,2 model.pause=0.1") for _ in range(4)]
    endings = [finish(process) for process in processes]
    assert [(code, "MLflow did not" in errors) for code, errors in endings] == [(0, False)] * 4
    assert list(trainings(tmp_path).values()) == [1, 1, 1]
    assert logged(tmp_path / "outputs") == [(job_id, "FINISHED") for job_id in errors_in(tmp_path / "outputs")]


def test_a_disk_that_takes_no_more_is_named_and_leaves_no_result(start, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    code, errors = finish(start("-m model.number=0,1 tracking=false", preexec_fn=limit))
    assert (code, errors_in(tmp_path / "outputs")) == (1, {})
    assert "Cannot write to" in errors
    assert "File too large" in errors


def test_a_folder_that_cannot_be_written_is_named_before_any_training(cli, tmp_path):
    folder = tmp_path / "locked/outputs"
    if os.getuid() == 0:  # permissions do not stop root, but a file in the way does
        folder.parent.touch()
    else:
        folder.parent.mkdir(mode=0o500)
    code, _, errors = cli(f"output_dir={folder}", *FAULTY)
    assert (code, trainings(tmp_path).total()) == (2, 0)
    assert f"Cannot write to {folder}" in errors


def test_a_truncated_result_is_named_and_the_other_jobs_run(cli):
    assert cli("tracking=false", *FAULTY)[0] == 0
    [file] = Path("outputs").glob("results/*/result.json")
    file.write_text(file.read_text()[:100])
    code, _, errors = cli("-m model.number=0,1 tracking=false", *FAULTY)
    assert code == 1
    assert "is damaged" in errors
    assert "1 trained" in errors


def test_editing_the_users_own_code_makes_a_new_job(cli, tmp_path, monkeypatch):
    (tmp_path / "edited.py").write_text((Path(FAULTY[1]) / "faulty_model.py").read_text())
    monkeypatch.syspath_prepend(tmp_path)
    for _ in range(2):
        assert cli("model._target_=edited.Faulty tracking=false", *FAULTY)[0] == 0
        with (tmp_path / "edited.py").open("a") as source:
            print("# changed", file=source)
    assert len(Store("outputs").ids()) == 2


def test_jobs_that_run_on_elsewhere_when_one_dies_are_waited_for_and_not_sent_again(
    cli, no_plots, launchers, monkeypatch
):
    """As on a cluster, the launcher gives up at the first death while the other workers are still at their jobs."""
    sent, threads = [], []

    def launch(launcher, commands, first):
        jobs = [Job.of(words, Composer()) for words in commands]
        sent.append(sorted(job.config["seed"] for job in jobs))
        for job in jobs:
            if job.config["seed"]:
                threads.append(threading.Thread(target=training.run, args=[job]))
                threads[-1].start()
            else:
                (job.store.root / "partial" / job.id).mkdir(parents=True, exist_ok=True)
                (job.store.root / "partial" / job.id / "running").touch()
        while not all(job.store.was_cut_off(job.id) or job.id in job.store for job in jobs):
            time.sleep(0.01)
        raise RuntimeError("a job was killed")

    monkeypatch.setattr(launchers["BasicLauncher"], "launch", launch)
    monkeypatch.setattr(Naive, "fit", lambda model, task: time.sleep(0.3))
    assert "2 trained, 0 already stored, 1 failed" in cli("-m model=naive seed=0,1,2 tracking=false")[2]
    assert sent == [[0, 1, 2], [0]]
