"""Made-up files, one for each kind of awkwardness that public files were found to have."""

from pathlib import Path

import pandas as pd
import pytest
import yaml

from tsrepro.data.dates.future import calendar_of, next_dates, shown_dates

HERE = Path(__file__).parent
SAMPLES = yaml.safe_load((HERE / "samples.yaml").read_text())


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_gives_its_values_its_dates_and_those_that_follow(read, name):
    right = SAMPLES[name]
    series = read((HERE / "samples" / name).read_bytes(), **right.get("settings", {}))
    assert (len(series), series.values[[0, -1], 0].tolist()) == (right["rows"], right["values"])
    assert series.season == right.get("season", series.season)
    if "dates" not in right:
        assert series.time is None
        return
    found = [*shown_dates(series)[[0, -1]], *next_dates(series, 2, calendar_of(series))]
    assert list(map(str, found)) == [str(pd.Timestamp(date)) for date in right["dates"] + right["next"]]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        (
            "newest_first.csv",
            "Read close: 45 rows by trade_date from 2025-01-06 to 2025-03-07, on working days, season 5; reversed.",
        ),
        (
            "missing_code.csv",
            "Read ppm: 39 rows by month from 2021-02-01 to 2024-04-01, every month, season 12; took -99.99 in 'ppm' "
            "for a missing value (dataset.missing); left out 1 row without a value at the start; filled 1 row "
            "(interpolate).",
        ),
        (
            "zone_hours.csv",
            "Read y: 60 rows by ds from 2025-06-02 08:00:00+05:30 to 2025-06-04 19:00:00+05:30, every hour, season 24.",
        ),
        (
            "starred_value.csv",
            "Read rain: 60 rows by month from 2015-01-01 to 2019-12-01, every month, season 12; ignored a flag on 5 "
            "values of 'rain'.",
        ),
        ("comment_header.txt", "Read flow: 40 rows in the file's order, without dates, season 1; skipped line 1."),
    ],
)
def test_one_line_says_what_was_read(read, name, line):
    assert read((HERE / "samples" / name).read_bytes(), **SAMPLES[name].get("settings", {})).description == line
