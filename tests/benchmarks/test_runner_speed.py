import json
import os
import shutil
import sqlite3
import subprocess
import sys
import time
import tracemalloc
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner.report.build import write_report
from tsrepro.runner.storage.store import Store


def timed(cli, command):
    started = time.perf_counter()
    assert cli(command)[0] == 0
    return time.perf_counter() - started


@pytest.mark.skipif(os.cpu_count() < 2, reason="needs two cores")
def test_two_workers_are_1_7_times_as_fast_as_one(cli, capsys):
    sweep = "-m dataset=mackey_glass trainer=cqso model=elman scenario=sliding_1 tracking=false"
    timed(cli, f"{sweep} output_dir=compiled")
    sweep += " seed=range(8) repeats=60 hydra/launcher=joblib"
    one, two = (timed(cli, f"{sweep} hydra.launcher.n_jobs={n} output_dir={n}") for n in (1, 2))
    with capsys.disabled():
        print(f"\nA sweep: {one:.0f} s on one worker, {two:.0f} s on two, with their start ({one / two:.2f} times)")
    assert one / two >= 1.7


def test_sixty_tracked_jobs_take_at_most_0_8_of_the_time_of_a_plain_script(tmp_path, capsys):
    jobs = 60

    def seconds_of(command, folder, seeds):
        started = time.perf_counter()
        words = [*command, "-m", "model=naive", f"seed={seeds}"]
        subprocess.run(words, cwd=folder, env=os.environ | {"MLFLOW_DISABLE_TELEMETRY": "true"}, check=True)
        return time.perf_counter() - started

    commands = {
        "outputs/mlflow.db": [Path(sys.executable).with_name("tsrepro")],
        "mlflow.db": [sys.executable, Path(__file__).with_name("plain_sweep.py")],
    }
    times = []
    for store, command in commands.items():
        seconds_of(command, tmp_path, "0")  # so that neither has to create its store
        times.append(seconds_of(command, tmp_path, f"range(1,{jobs + 1})"))
        with closing(sqlite3.connect(tmp_path / store)) as tables:
            assert tables.execute("SELECT count(*) FROM latest_metrics WHERE key = 'mse'").fetchone() == (jobs + 1,)
    ours, plain = times
    with capsys.disabled():
        print(f"\n{jobs} tracked jobs: {ours:.1f} s, and {plain:.1f} s in a plain script ({ours / plain:.2f} times)")
    assert ours <= 0.8 * plain


def test_the_report_takes_time_in_proportion_to_the_results(cli, seconds, capsys):
    timed(cli, "model=naive tracking=false")
    store, times = Store("outputs"), {}
    [source] = store.results.glob("*/result.json")
    record = json.loads(source.read_text())
    for count in (1000, 10_000):
        for number in range(len(store.ids()), count):
            (folder := store.results / f"{number:016x}").mkdir()
            (folder / "result.json").write_text(json.dumps(record | {"id": folder.name}))
        times[count] = seconds(lambda: write_report(store, [], []), 2)
    shutil.rmtree(store.root)
    with capsys.disabled():
        print(f"\nReport: {times[1000]:.2f} s for 1,000 results, {times[10_000]:.2f} s for 10,000")
    assert times[10_000] <= 15 * times[1000]


def test_ten_times_the_rows_cost_ten_times_the_time_and_memory(make, tmp_path, rng, seconds):
    file, costs = tmp_path / "load.csv", []

    def read_and_fit():
        series = make("dataset", "csv", path=str(file), day_first=True).load(rng)
        make("scenario", "holdout").run(series, make("model", "ar"), make("trainer", "direct"), rng)

    for rows in (30_000, 300_000):
        stamps = pd.date_range("2000", periods=rows, freq="min").strftime("%d.%m.%Y %H:%M")
        table = pd.DataFrame({"time": stamps, "load": np.round(rng.normal(size=rows).cumsum(), 3)})
        table.to_csv(file, sep=";", decimal=",", index=False)
        elapsed = seconds(read_and_fit, 1)
        tracemalloc.start()
        read_and_fit()
        costs.append(np.array([elapsed, tracemalloc.get_traced_memory()[1] / 1e6]))
        tracemalloc.stop()
        print(f"\nReading and fitting {rows:,} rows: {costs[-1][0]:.2f} s, {costs[-1][1]:.0f} MB", end="")
    assert (costs[1] <= 15 * costs[0]).all()
