import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from pyarrow import csv


def write(file, rows, columns=1, spelling=None):
    """A row for each minute."""
    rng = np.random.default_rng(0)
    dates = pa.array(np.datetime64("2015-01-01", "s") + 60 * np.arange(rows))
    table = {"date": pc.strftime(dates, spelling) if spelling else dates.cast(pa.string())}
    table |= {f"y{column}": np.round(100 + 50 * rng.random(rows), 2) for column in range(columns)}
    csv.write_csv(pa.table(table), file, csv.WriteOptions(quoting_style="none"))


@pytest.mark.parametrize(
    ("name", "rows", "columns", "spelling"),
    [
        ("one column", 1_000_000, 1, None),
        ("ten columns", 300_000, 10, None),
        ("dates with a zone", 1_000_000, 1, "%Y-%m-%dT%H:%M:%S+01:00"),
        ("American dates", 300_000, 1, "%m/%d/%Y %H:%M"),
    ],
)
def test_a_clean_file_takes_at_most_5_times_as_long_as_pandas(make, seconds, tmp_path, name, rows, columns, spelling):
    write(file := tmp_path / "large.csv", rows, columns, spelling)
    ours = seconds(lambda: make("dataset", "csv", path=str(file), target="y0").load(None))
    theirs = seconds(lambda: pd.read_csv(file, parse_dates=["date"]))
    print(f"\nReading {rows:,} rows, {name}: {ours:.2f} s, {ours / theirs:.1f} times pandas.read_csv")
    assert ours / theirs <= 5


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_job_on_a_file_of_95_mb_fits_under_a_cap_of_2_gb(tmp_path):
    write(file := tmp_path / "large.csv", 3_700_000)
    assert file.stat().st_size > 94 * 2**20
    capped = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2);"
        "from tsrepro.runner.cli import main; sys.exit(main(sys.argv[1:]))"
    )
    words = ["dataset=csv", f"dataset.path={file}", "model=naive", "tracking=false", f"output_dir={tmp_path}"]
    done = subprocess.run([sys.executable, "-c", capped, *words], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "3,700,000 rows" in done.stderr
