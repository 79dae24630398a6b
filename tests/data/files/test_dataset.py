from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.files import dataset

VALUES = [1234.5, -20.25, 7.0, 2000.75]
MONTHS = ["2020-11-01", "2020-12-01", "2021-01-01", "2021-02-01"]


def table(dates=MONTHS, values=VALUES, separator=",", header=("date", "Größe")):
    return "".join(f"{a}{separator}{b}\n" for a, b in [header, *zip(dates, values, strict=True)])


@pytest.fixture
def read(make, tmp_path):
    def read(content, **settings):
        file = tmp_path / "mes données (1).csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return make("dataset", "csv", path=str(file), **settings).load(None)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(table().encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")),
        table().replace("\n", "\r\n"),
        table().replace("\n", "\r"),
        table().replace("\n", "\n\n"),
        table().replace("\n", ",,\n") + ",,,\n",
        "Sales report, 2021\nExported:,2021-03-01\n\n" + table() + "Total,3222\nSource: us\n",
        "sep=|\n" + table(separator="|"),
        table(header=("  DATE ", "GRÖSSE"), separator=" , "),
        table(separator="\t"),
        table(separator="   "),
        table(values=["1.234,5", "-20,25", "7", "2.000,75"], separator=";"),
        table(values=["1\xa0234,5 €", "−20,25 €", "7 €", "2 000,75 €"], separator=";"),
        table(values=['"$1,234.50"', "(20.25)", "7e0", "2'000.75"]),
        table(MONTHS[::-1], VALUES[::-1]),
        table(["01/11/2020", "01/12/2020", "01/01/2021", "01/02/2021"]),
        table(["11/1/20", "12/1/20", "1/1/21", "2/1/21"]),
        table(["Nov 2020", "December 2020", "JAN-2021", "feb 2021"]),
        table(["20201101", "20201201", "20210101", "20210201"]),
        table(["44136", "44166", "44197", "44228"]),
        table([f"{month}T01:00:00+01:00" for month in MONTHS]),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, content):
    series = read(content, target="größe")
    assert (series.values[:, 0].tolist(), series.season) == (VALUES, 12)
    np.testing.assert_array_equal(series.time, np.array(MONTHS, "datetime64[D]"))


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet", "to_csv"])
def test_what_pandas_writes_is_read_with_no_setting(read, tmp_path, writer):
    getattr(pd.DataFrame({"when": pd.to_datetime(MONTHS), "y": VALUES}), writer)(file := tmp_path / "a.xlsx")
    series = read(file.read_bytes())
    assert (series.values[:, 0].tolist(), series.columns, series.time[0]) == (VALUES, ("y",), datetime(2020, 11, 1))


@pytest.mark.parametrize("content", ["1.5\n2\n-3\n", " 1.5\n\n 2\n\n -3", "y\n1,5\n2\n-3\n", "0 1.5\n1 2\n2 -3\n"])
def test_a_bare_column_keeps_its_first_number(read, content):
    assert read(content).values[:, 0].tolist() == [1.5, 2, -3]


def test_one_id_and_further_inputs_come_from_a_long_table(read):
    series = read("unique_id,ds,y,x\na,1,1,5\nb,2,3,6\na,2,2,7\nb,1,4,8\n", id="b", target="y", inputs=["x"])
    assert (series.values.tolist(), series.targets) == ([[4, 8], [3, 6]], 1)


@pytest.mark.parametrize(
    ("frequency", "season"), [("30min", 48), ("h", 24), ("D", 7), ("B", 5), ("W", 52), ("ME", 12), ("QS", 4), ("YS", 1)]
)
def test_the_season_follows_from_the_dates(read, frequency, season):
    assert read(table(pd.date_range("2020", periods=30, freq=frequency), range(0, 60, 2))).season == season


@pytest.mark.parametrize(
    ("content", "message", "setting", "values"),
    [
        ("t,y\n1,1\n2,\n3,5\n", "Line 3 has no value for 'y'", {"gaps": "interpolate"}, [1, 3, 5]),
        ("t,y\n1,1\n2,2\n4,5\n", "missing before '4' in line 4", {"gaps": "previous"}, [1, 2, 2, 5]),
        ("1\n2\n\n5\n", "Line 3 has no value", {"gaps": "drop"}, [1, 2, 5]),
        ("t,y\n0,1\n2,2\n4,3\n7,5\n", "not evenly spaced", {"gaps": "drop"}, [1, 2, 3, 5]),
        ("t,y\n1,1\n1,2\n2,5\n", "line 3 of column 't' repeats an earlier", {"duplicates": "mean"}, [1.5, 5]),
        ("t;y\n1;1.234\n2;2.500\n", "can be 1.234 or 1234", {"decimal": "comma"}, [1234, 2500]),
        ("1,5\n2,5\n", "one number or two", {"separator": "none"}, [1.5, 2.5]),
        ("date,y\n01/02/2020,1\n02/01/2020,5\n", "day and month", {"day_first": True}, [5, 1]),
        ("a,b\n1,2\n5,7\n", "one of: a, b", {"target": "b"}, [2, 7]),
        ("date,y\nspring,1\nfall,5\n", "no date", {"time": "none"}, [1, 5]),
        ("id,y\na,1\nb,3\na,5\n", "names 2 series", {"id": "a"}, [1, 5]),
    ],
)
def test_a_doubt_is_named_with_the_setting_that_settles_it(read, content, message, setting, values):
    with pytest.raises(InputError, match=rf"{message}.*dataset\.{next(iter(setting))}|dataset\.target to {message}"):
        read(content)
    assert read(content, **setting).values[:, 0].tolist() == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("t,y\n1,1\n2,about 3\n3,5\n", "'about 3' in line 3"),
        ("t,y\n1,1\n2,inf\n3,5\n", "'inf' in line 3 of column 'y' is infinite"),
        ("t;y\n1;1.5\n2;2,5\n3;3.5\n", "'2,5' in line 3"),
        ("t,y\n1,1\n2,2,5\n3,4\n", "Line 3 has 3 values"),
        ("t,y\n1,4\n2,4\n", "never changes"),
        ("t,y\n1,\n2,\n", "No column but the time"),
        ("t,y\n", "no numbers"),
        ("", "no numbers"),
        (b"PK\x03\x04cut", "not a readable xlsx"),
        (b"PAR1cut", "not a readable Parquet"),
        (b"\xd0\xcf\x11\xe0" + bytes(20) + b"x" * 200, "neither text"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(read, content, message):
    with pytest.raises(InputError, match=rf"données \(1\)\.csv: .*{message}"):
        read(content)


def test_a_file_above_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(dataset, "MOST_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(table())


def test_a_job_follows_the_files_content_and_not_its_place(cli, tmp_path, rng):
    def job_id(name, values):
        np.savetxt(tmp_path / name, values)
        return cli("dataset=csv model=naive tracking=false", f"dataset.path={name}")[1].split()[4]

    values = rng.random(30)
    assert job_id("a.txt", values) == job_id("b é (2).txt", values) != job_id("a.txt", values + 1)
