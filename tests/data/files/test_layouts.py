"""Headers, footers, spellings of values, packed files and limits, beyond what the samples show."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.files import dataset, sheet
from tsrepro.data.files.frames import as_parquet

MONTHS = pd.date_range("2020", periods=24, freq="MS")
VALUES = [100.5 + row * 7 % 11 for row in range(24)]
SERIES = pd.Series(VALUES, MONTHS.rename("date"), name="y")
GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]


def table(header="date,y", row="{date:%Y-%m-%d},{value}", footer=""):
    rows = [row.format(date=date, value=value, number=n + 1) for n, (date, value) in enumerate(SERIES.items())]
    return "\n".join([header, *rows, footer])


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(frame, notes=None):
    with pd.ExcelWriter(buffer := io.BytesIO()) as writer:
        if notes:
            pd.Series([notes]).to_excel(writer, sheet_name="Read me", header=False, index=False)
        frame.to_excel(writer)
    return buffer.getvalue()


def stacked():
    columns = pd.MultiIndex.from_product([["Open", "Close"], ["A", "B"]], names=["Price", "Ticker"])
    return pd.DataFrame(np.array(VALUES)[:, None] * [2, 3, 4, 1], SERIES.index, columns)


def by_year():
    frame = pd.DataFrame(np.reshape(VALUES, (2, 12)), pd.Index([2020, 2021], name="Year"), MONTHS[:12].strftime("%b"))
    return frame.assign(Annual=frame.sum(axis=1))


CASES = {
    "units below the names": (table("date,y\n,(kg)"), {"target": "y"}),
    "a rule below the names": (table("date|y\n----------|-----", "{date:%F}|{value}"), {"target": "y"}),
    "a commented header": (table("# made today, by us\n# date,y"), {"target": "y"}),
    "a sentence in a comment": (table("# flow of", "{date:%F} {value}"), {"target": 2}),
    "a header from numpy": (table("# columns: date y", "{date:%F} {value}"), {"target": "y"}),
    "a header from R": (table('"date","y"', '"{number}",{date:%F},{value}'), {"target": "y"}),
    "a header from zoo": (table('"y"', "{date:%F} {value}"), {"target": "y"}),
    "a header from pandas": (table("0,1"), {}),
    "years as names": (table("date,2019,2020,2021", "{date:%F},1.5,{value},2.5"), {"target": 2020}),
    "a header twice": (table().replace("2021-01-01", "date,y\n2021-01-01"), {}),
    "several tickers": (stacked().to_csv(), {"target": "close b"}),
    "merged cells": (workbook(stacked()), {"target": "Close B"}),
    "a total with years in its label": (table(footer="Total 2020-2021,2500"), {}),
    "a count of rows": (table(footer="(24 rows)"), {}),
    "flags on the newest dates": (table().replace("2021-12-01", "2021-12-01*"), {}),
    "German months": (
        "\n".join(["Monat;y", *(f"{GERMAN[d.month - 1]} {d.year};{value}" for d, value in SERIES.items())]),
        {},
    ),
    "periods as the BLS writes them": (table("series_id,year,period,y", "X1,{date:%Y},M{date:%m},{value}"), {}),
    "year and month without names": (table("", "{date:%Y} {date:%m} {value}"), {}),
    "parts as floats": (table("Year,Month,y", "{date:%Y}.0,{date.month}.0,{value}"), {}),
    "a sheet of notes": (workbook(SERIES, notes="Figures by our office"), {}),
    "parts beside the date": (table("date,year,month,y", "{date:%F},{date:%Y},{date:%m},{value}"), {}),
    "a date of export": (table("exported,month,y", "2024-05-06,{date:%Y%m},{value}"), {}),
    "a format of one's own": (table(row="{date:%m~%d~%Y} local,{value}"), {"date_format": "%m~%d~%Y local"}),
    "a row for each year": (by_year().to_csv(), {}),
    "a row for each series": (pd.DataFrame({"a": 1.5, "b": SERIES}).T.to_csv(), {"id": "b"}),
    "a currency in front": (table(row="{date:%F},R$ {value}"), {}),
    "a unit": (table(row="{date:%F},{value}°C"), {}),
    "a star after every value": (table(row="{date:%F},{value}*"), {}),
    "flags of several kinds": (
        table().replace(",100.5", ",100.5 (p)").replace(",107.5", ",*107.5").replace(",103.5", ",103.5 e"),
        {},
    ),
    "a remark after a few rows": (table().replace(",107.5", ",107.5,revised, twice"), {}),
    "a remark of several words": (table("date y", "{date:%F} {value}").replace(" 107.5", " 107.5 gauge 2 broke"), {}),
    "a remark after most rows": (
        table("year month y x", "{date:%Y} {date.month} {value} 1.5 Preliminary").replace(" Preliminary", "", 3),
        {"target": "y"},
    ),
    "the month as MM": (table("YYYY,MM,y", "{date:%Y},{date:%m},{value}"), {}),
    "day, month and year in letters": (table("dd,mm,yyyy,y", "{date:%d,%m,%Y},{value}"), {}),
    "gzip": (gzip.compress(table().encode()), {}),
    "bzip2": (bz2.compress(table().encode()), {}),
    "bzip2 at its lowest level": (bz2.compress(table().encode(), 1), {}),
    "xz": (lzma.compress(table().encode()), {}),
    "zip": (zipped(**{"README.txt": "Hello", "data/a.csv": table(), "__MACOSX/._a.csv": ""}), {}),
    "a zipped workbook": (zipped(book=workbook(SERIES)), {}),
    "a Series": (as_parquet(SERIES), {}),
    "a Series of periods": (as_parquet(SERIES.to_period().rename(None).rename_axis(None)), {}),
    "a filtered DataFrame": (as_parquet(SERIES.reset_index().set_axis(range(0, 48, 2))), {}),
    "a DataFrame of text": (as_parquet(SERIES.reset_index().astype(str).astype(object)), {}),
    "a DataFrame of tickers": (as_parquet(stacked()), {"target": "Close B"}),
}


@pytest.mark.parametrize("case", CASES)
def test_a_layout_gives_the_same_series(read, case):
    content, settings = CASES[case]
    series = read(content, **settings)
    assert (series.values[:, 0].tolist(), pd.DatetimeIndex(series.time).tolist()) == (VALUES, MONTHS.tolist())


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        (pd.Series(VALUES).to_csv(), {}),
        (pd.Series(VALUES).to_csv(index=False), {}),
        (table("101,102", "{number}.5,{value}"), {"target": 102}),
        (table("T,y", "{value},{value}"), {"target": "y"}),
        (table("Index,y", "-{number}.5,{value}"), {"target": "y"}),
        (table("y", "{value} EUR"), {}),
        (table("people,y", "2{number:02}123456,{value}"), {"target": "y"}),
        (table("price,y", "18{number:02}.{number},{value}"), {"target": "y"}),
        (table("time,y", "400{number:02},{value}"), {}),
        (table("step,y", "19{number:02},{value}"), {}),
        (table("tag,quarter,y", "a,{date.quarter},{value}"), {}),
    ],
    ids=lambda value: value.partition("\n")[0] if isinstance(value, str) else "",
)
def test_rows_without_dates_keep_their_order_and_number(read, content, settings):
    series = read(content, **settings)
    assert (series.values[:, 0].tolist(), series.time) == (VALUES, None)


def test_months_down_and_years_across_are_one_series(read):
    frame = pd.DataFrame(np.arange(36).reshape(3, 12).T / 2, MONTHS[:12].strftime("%B"), [2020, 2021, 2022])
    series = read(frame.to_csv())
    assert (series.values[:, 0].tolist(), series.season) == ([row / 2 for row in range(36)], 12)


@pytest.mark.parametrize(("times", "order"), [(MONTHS, "id"), (MONTHS, "ds"), (range(24), "id")])
def test_the_last_rows_of_a_long_table_are_no_footer_if_their_id_is_a_word_among_numbers(read, times, order):
    frame = pd.concat(pd.DataFrame({"id": name, "ds": times, "y": VALUES}) for name in ("101", "102", "web"))
    assert read(frame.sort_values(order, kind="stable").to_csv(index=False), id="web").values[:, 0].tolist() == VALUES


def test_a_column_of_millimetres_is_no_month(read):
    series = read("year,mm\n" + "".join(f"{2000 + row},{600 + row * 7 % 11}\n" for row in range(20)))
    assert (series.columns, len(series), series.season) == (("mm",), 20, 1)


def test_a_day_without_a_month_is_a_day_of_the_year_and_never_a_week(read):
    series = read(table("Year,Day,y", "2021,{number},{value}"))
    assert pd.DatetimeIndex(series.time).tolist() == pd.date_range("2021", periods=24).tolist()


def test_the_parts_of_a_time_may_be_listed_down_to_the_minute(read):
    dates = pd.date_range("2021-01-31 22:00", periods=24, freq="10min")
    rows = [f"{date:%Y %m %d %H %M} {value}" for date, value in zip(dates, VALUES, strict=True)]
    series = read("\n".join(["YYYY MM DD hh mm y", *rows]), time=["YYYY", "MM", "DD", "hh", "mm"])
    assert pd.DatetimeIndex(series.time).tolist() == dates.tolist()


def test_a_series_may_begin_with_zero(read):
    assert len(read("\n".join(f"{value:g}" for value in np.sin(np.arange(30) / 3)))) == 30


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Größe"), ("cp1251", "Выручка"), ("cp932", "売上高")])
def test_a_legacy_code_page_is_found_by_the_name_that_is_asked_for(read, encoding, name):
    assert read(table(f"date,{name}").encode(encoding), target=name).columns == (name,)


def test_named_marks_replace_the_guess_at_codes(read):
    content = "y\n5.5\n-1\n7.5\nx\n999\n"
    assert read(content, missing=[-1, "x"], gaps="drop").values[:, 0].tolist() == [5.5, 7.5, 999]
    assert len(read("y\n800.5\n999\n-99\n-120.5\n")) == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table().replace("2021-12-01", "gru 2021"), "'gru 2021' in line 25 .* is not a date"),
        (table("okres,y", "okres {number} roku 2020,{value}"), "is no date that we can read"),
        (table(row="{date:%F},{number},5"), "Line 2 has 3 values, not 2"),
        (table(row="{date:%F},{value}K").replace("100.5K", "1.5M"), "'1.5M' in line 2"),
        (table("date y note", "{date:%F} {value} ok").replace(" 107.5", " 1 107.5"), "Line 3 has 4 values, not 3"),
        (table(row="{date:%F},${value}").replace("$100.5", "€100.5"), "'€100.5' in line 2"),
        (table().replace(",107.5", ',"107.5', 1), "quote is left open in line 3"),
        ('date,y,note\n2020-01,1,"two\nlines"\n2020-02,oops,\n2020-03,2,', "'oops' in line 4"),
        ("about 1.5\n2.5\n3.5\n", "'about 1.5' in line 1"),
        ("timestamp,y\n1746057600,\n1746061200,\n", "No column but the time"),
        (zipped(a="1", b="2"), "zip of 2 files"),
        (gzip.compress(table().encode())[:-20], "cannot be unpacked"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_is_reported_and_not_skipped(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(a=content)], ids=["gzip", "zip"])
def test_the_limit_on_bytes_holds_once_unpacked(read, monkeypatch, pack):
    monkeypatch.setattr(dataset, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="Unpacked, it is larger than the limit"):
        read(pack(b"1\n2\n" * 1000))


@pytest.mark.parametrize("content", [table(), as_parquet(SERIES), workbook(SERIES)], ids=["text", "Parquet", "xlsx"])
def test_the_limit_on_cells_holds_for_every_format(read, monkeypatch, content):
    monkeypatch.setattr(sheet, "MOST_CELLS", 40)
    with pytest.raises(InputError, match="cells, and the limit is 40"):
        read(content)
