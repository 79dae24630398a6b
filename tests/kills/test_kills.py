"""A parallel sweep with tracking, killed thirty times at seeded random moments of its work."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import pandas as pd

FAULTY = Path(__file__).parents[1] / "runner/jobs/faulty"
JOBS = 70
PAPER = f"""
sweeps:
  main:
    tables: 1
    grid: {{model: [faulty], number: {list(range(JOBS))}}}
    set: {{dataset: logistic, model.number: "${{point.number}}", model.pause: 0.05, repeats: 4}}
report:
  tables: {{1: {{sweep: main}}}}
"""


def start(folder, *words):
    command = [Path(sys.executable).with_name("tsrepro"), "reproduce", "--config-path", FAULTY, "--config-dir", "mine"]
    command += ["paper=many", "budget=paper", "hydra.launcher.n_jobs=2", *words]
    return subprocess.Popen(command, cwd=folder, start_new_session=True, stdout=subprocess.DEVNULL)


def changed_at(file):
    return file.stat().st_mtime_ns if file.exists() else 0


def test_thirty_kills_change_no_table_and_leave_each_job_once_in_mlflow(tmp_path):
    (tmp_path / "mine/paper").mkdir(parents=True)
    (tmp_path / "mine/paper/many.yaml").write_text(PAPER)
    # These change as a repeat begins, as a result is published, and as MLflow is written to.
    signs = [tmp_path / name for name in ("trained.txt", "outputs/results", "outputs/mlflow.db")]
    rng = np.random.default_rng(0)
    for _ in range(30):
        sign = signs[rng.integers(len(signs))]
        before = changed_at(sign)
        process = start(tmp_path)
        while changed_at(sign) == before and process.poll() is None:
            time.sleep(0.005)
        time.sleep(rng.exponential(0.2))
        assert process.poll() is None, "The sweep has ended before its kill."
        (os.killpg if rng.random() < 0.5 else os.kill)(process.pid, signal.SIGKILL)
        process.wait()
        time.sleep(0.3)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    assert start(tmp_path).wait() == 0
    assert start(tmp_path, "output_dir=calm", "tracking=false").wait() == 0
    killed, calm = ((tmp_path / name / "report/many/table_01.csv").read_text() for name in ("outputs", "calm"))
    assert killed == calm
    assert killed.count(",paper,4,") == JOBS
    summaries = [pd.read_csv(*tmp_path.glob(f"{name}/sweeps/*/summary.csv")) for name in ("outputs", "calm")]
    pd.testing.assert_frame_equal(*(summary.filter(regex="^(?!.*seconds)") for summary in summaries))
    query = "SELECT value, status FROM runs JOIN tags USING (run_uuid) WHERE key = 'job_id' AND deleted_time IS NULL"
    with closing(sqlite3.connect(tmp_path / "outputs/mlflow.db")) as database:
        logged = sorted(database.execute(query))
    assert logged == [(folder.name, "FINISHED") for folder in sorted((tmp_path / "calm/results").iterdir())]
