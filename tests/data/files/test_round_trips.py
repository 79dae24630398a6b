"""A random series on a random calendar, written in a random spelling, is read back. pandas gives the right dates."""

import gzip

import numpy as np
import pandas as pd
import pytest
from pandas.tseries.offsets import CustomBusinessDay

from tsrepro.data.dates.future import calendar_of, next_dates, shown_dates

DAYS = ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%y", "%a %d %B %Y", "%Y/%m/%d", "serial"]
MONTHS = ["%Y-%m", "%YM%m", "%Y%m", "%b-%y", "%y-%b", "%B %Y", "%m/%Y", "%Y|%m", "%Y|%b", "decimal"]
WEEKS = ["%G-W%V", "%G%V", "W%V %G"]
HOURS = [
    *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S UTC", "%d.%m.%Y %H:%M", "%d %b %Y %I:%M %p"),
    *("%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%a %b %d %H:%M:%S %Y", "%Y-%m-%d|%H:%M", "serial", "unix", "unix ms"),
]
# Each with its season and its spellings.
CALENDARS = [
    ("15min", 96, HOURS),
    ("h", 24, HOURS),
    ("bh", 8, HOURS),
    ("D", 7, DAYS),
    ("B", 5, DAYS),
    (CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"), 5, DAYS),
    (CustomBusinessDay(weekmask="Mon Wed Fri"), 3, DAYS),
    ("W-MON", 52, DAYS + WEEKS * 3),
    ("4W", 13, DAYS),
    ("SMS", 24, DAYS),
    ("SME", 24, DAYS),
    ("MS", 12, DAYS + MONTHS * 3),
    ("MS", 12, MONTHS),
    ("ME", 12, DAYS),
    ("BMS", 12, DAYS),
    ("BME", 12, DAYS),
    ("WOM-3FRI", 12, DAYS),
    ("QS", 4, ["%Y-%m", "quarter", "decimal"]),
    ("QE-NOV", 4, DAYS),
    ("YS", 1, ["%Y", "%Y-%m-%d"]),
]


def pick(rng, options):
    return options[rng.integers(len(options))]


def spelled(dates, spelling):
    seconds = dates.as_unit("s").asi8
    special = {
        "unix": seconds,
        "unix ms": seconds * 1000,
        "serial": np.round(seconds / 86400 + 25569, 6),
        "decimal": np.round(dates.year + (dates.month - 1) / 12, 3),
        "quarter": [f"{date.year} Q{date.quarter}" for date in dates],
    }
    return special[spelling] if spelling in special else dates.strftime(spelling)


def written(rng, stamps, values, spelling):
    separator = pick(rng, ",;\t")
    unit = pick(rng, ["{}", "{}", "${}", "{} EUR", "{} kWh"])
    numbers = [unit.format(f"{value:,.2f}" if rng.random() < 0.5 else f"{value:.2f}") for value in values]
    if separator == ";":
        numbers = [number.translate(str.maketrans(".,", ",.")) for number in numbers]
    rows = [f'{stamp}|"{number}"' for stamp, number in zip(stamps, numbers, strict=True)]
    header = "date|y" if "|" not in spelling else "Date|Time|y" if "%H" in spelling else "Year|Month|y"
    above = pick(rng, [[], [], ["Our figures", ""], ["# exported in 2024"]])
    below = pick(rng, [[], [], ["", "Source: our office"]])
    lines = [*above, header, *rows[:: pick(rng, [1, -1])], *below]
    content = pick(rng, ["\n", "\r\n"]).join(lines).replace("|", separator).encode(pick(rng, ["utf-8-sig", "utf-16"]))
    return gzip.compress(content) if rng.random() < 0.2 else content


@pytest.mark.parametrize("seed", range(4 * len(CALENDARS)))
def test_a_series_comes_back_with_its_gaps_filled_and_its_calendar_continued(read, seed):
    rng = np.random.default_rng(seed)
    frequency, season, spellings = CALENDARS[seed % len(CALENDARS)]
    rows = int(rng.integers(50, 80))
    first = pd.Timestamp("2015") - pd.Timedelta(days=int(rng.integers(3000)))
    every = pd.date_range(first, periods=rows + 15, freq=frequency)
    dates, ahead = every[:rows], every[rows:]
    values = np.round(rng.normal(1000, 600, rows), 2)
    gaps = rng.choice(np.arange(1, rows - 1), rng.integers(3), replace=False)
    spelling = pick(rng, spellings)
    content = written(rng, spelled(dates.delete(gaps), spelling), np.delete(values, gaps), spelling)

    series = read(content, gaps="previous")
    values[gaps] = np.nan
    assert series.values[:, 0].tolist() == pd.Series(values).ffill().tolist()
    assert (shown_dates(series).tolist(), series.season) == (dates.tolist(), season)
    assert next_dates(series, 15, calendar_of(series)).tolist() == ahead.tolist()


@pytest.mark.parametrize("zone", ["Asia/Hong_Kong", "America/New_York", "Europe/London", "Asia/Kolkata"])
@pytest.mark.parametrize(("frequency", "season"), [("h", 24), ("bh", 8), ("B", 5), ("D", 7)])
def test_times_keep_their_zone_through_a_clock_change(read, zone, frequency, season):
    every = pd.date_range("2025-02-24", "2025-04-10", freq=frequency, tz=zone)
    past, ahead = every[:-10], every[-10:]
    series = read(pd.Series(np.arange(len(past)) / 2, past, name="y").to_csv())
    found = shown_dates(series).append(next_dates(series, 10, calendar_of(series)))
    assert series.season == season
    if frequency.isupper():
        assert found.tolist() == every.tz_localize(None).tolist()
    else:
        assert found.tolist() == every.tolist()
        assert str(found[-1]) == str(ahead[-1])


@pytest.mark.parametrize("frequency", ["h", "bh"])
def test_a_zone_with_a_name_foresees_the_clock_change(read, frequency):
    every = pd.date_range("2025-03-03", "2025-04-02", freq=frequency, tz="Europe/London")
    past = every[every < "2025-03-28"]
    series = read(pd.DataFrame({"y": np.arange(len(past)) / 2}, past).to_parquet())
    ahead = next_dates(series, len(every) - len(past), calendar_of(series))
    assert list(map(str, ahead)) == list(map(str, every[len(past) :]))


def test_stamps_that_are_taken_a_little_early_or_late_keep_their_spacing(read, rng):
    dates = pd.date_range("2021", periods=100, freq="10min") + pd.to_timedelta(rng.integers(-9000, 9000, 100), "ms")
    assert read(pd.Series(rng.random(100), dates).to_csv()).season == 144


def test_dates_without_a_calendar_are_not_continued(read, rng):
    dates = pd.Timestamp("2021") + pd.to_timedelta(np.sort(rng.integers(0, 10**7, 60)), "s")
    series = read(pd.Series(rng.random(60), dates).to_csv(), gaps="drop")
    assert (calendar_of(series), series.season) == (None, 1)
