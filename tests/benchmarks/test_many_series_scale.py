"""`compare` on a long table, forecasts included: ten times the series, in processor time and peak memory."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

FEW = 1000
ROWS = 60
# The cheapest methods leave the most to the bookkeeping, which is what could grow faster than the series.
WORDS = "dataset=csv tracking=false hydra/launcher=basic scenario.horizon=6 scenario.folds=1 methods=naive"
# The process reports its own peak, since what `wait4` gives may be that of the process that it was forked from.
COMPARE = """
import sys, time
from tsrepro.runner.cli import main
assert main(sys.argv[1:]) == 0
print(time.process_time(), int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)
"""
# The same imports and the same file, but no series is taken from it.
READ_ONLY = f"""
from tsrepro.runner.compare import many_series, ranking
many_series.compare = lambda lineup, many: ranking.Comparison(failed=False)
{COMPARE}"""


def usage(program, file):
    """The processor seconds and the peak megabytes of a process of its own."""
    words = ["compare", *WORDS.split(), f"dataset.path={file}", f"output_dir={file.with_suffix('')}"]
    # The command line chooses this allocator itself, but too late for a program that has imported Arrow before it.
    environment = os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"}
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return map(float, done.stdout.splitlines()[-1].split())


def measured(folder, count):
    """The seconds of `compare` on so many series, its peak memory, and that of reading their file alone."""
    walks = 100 + np.random.default_rng(0).normal(size=(count, ROWS)).cumsum(axis=1)
    index = pd.MultiIndex.from_product([range(count), pd.date_range("2020", periods=ROWS, freq="MS")])
    file = folder / f"{count}.csv"
    pd.Series(walks.ravel().round(2), index.rename(["unique_id", "ds"]), name="y").to_csv(file)
    seconds, peak = usage(COMPARE, file)
    [forecasts] = file.with_suffix("").glob("compare/*/forecasts.csv")
    assert len(pd.read_csv(forecasts)) == 6 * count
    _, of_reading = usage(READ_ONLY, file)
    print(f"\n{count:,} series: {seconds:.0f} s of processor time, {peak:.0f} MB, {of_reading:.0f} MB to read the file")
    return seconds, peak, of_reading


@pytest.mark.skipif(sys.platform != "linux", reason="the peak memory is read from /proc")
def test_ten_times_the_series_take_at_most_12_times_as_long_and_no_more_memory_beyond_the_file(tmp_path):
    few_seconds, few_peak, few_reading = measured(tmp_path, FEW)
    seconds, peak, reading = measured(tmp_path, 10 * FEW)
    growth = (peak - (reading - few_reading)) / few_peak
    print(f"{seconds / few_seconds:.1f} times the time, and {growth:.2f} times the memory beyond the file")
    assert seconds <= 12 * few_seconds
    assert growth <= 1.1
