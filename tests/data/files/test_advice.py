"""Whoever does what a refusal says gets the right series."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from tsrepro.data.errors import InputError

SAMPLES = Path(__file__).parent / "samples"
MONTHS = pd.date_range("2020", periods=30, freq="MS")
VALUES = [100.5 + 3 * row for row in range(30)]
DAYS = MONTHS.strftime("%Y-%m-%d").tolist()


def table(stamps, values=VALUES, header="date,y"):
    return "\n".join([header, *(f"{stamp},{value}" for stamp, value in zip(stamps, values, strict=True))])


def with_cell(cell, row=5):
    return table(DAYS, [*VALUES[:row], cell, *VALUES[row + 1 :]])


def by_parts(first_day, header):
    return table(pd.date_range(first_day, periods=30).strftime("%Y,%m,%d"), header=header)


def advised(message):
    """The settings that a message spells out, as a shell and Hydra would read them."""
    words = re.findall(r""""dataset\.[^"]+"|'dataset\.[^']+'|dataset\.\w+=[^\s,]*[^\s,.]""", message)
    overrides = OverridesParser.create().parse_overrides([shlex.split(word)[0] for word in words])
    return [{each.key_or_group.removeprefix("dataset."): each.value()} for each in overrides]


FILLED = [*VALUES[:5], VALUES[4], *VALUES[6:]]
TWICE = [*VALUES[:5], VALUES[4], VALUES[4], *VALUES[7:]]
CASES = {
    "a missing month": (table(DAYS[:5] + DAYS[6:], VALUES[:5] + VALUES[6:]), {}, FILLED),
    "an empty cell": (with_cell(""), {}, FILLED),
    "an empty cell, and rows for the future": (with_cell("") + "\n2022-07-01,\n2022-08-01,", {}, FILLED),
    "a code for a missing value": (with_cell(-9999), {}, FILLED),
    "a mark for a missing value": (with_cell("k.A."), {}, FILLED),
    "an unusual code, twice": (table(DAYS, [*VALUES[:5], -200, -200, *VALUES[7:]]), {"gaps": "previous"}, TWICE),
    "two unusual codes": (table(DAYS, [*VALUES[:-4], -888, -777, -888, -777]), {}, VALUES[:-4]),
    "a high code": (table(DAYS, [8888, 8888, *VALUES[2:]]), {}, VALUES[2:]),
    "an unusual code beside a usual one": (table(DAYS, [-1, -1, -9999, *VALUES[3:]]), {}, VALUES[3:]),
    "a foreign month between year and day": (by_parts("2020-01-20", "Year,miesiac,Day,y"), {}, VALUES),
    "a foreign month that never changes": (by_parts("2020-07-01", "Year,miesiac,Day,y"), {}, VALUES),
    "a row twice": (table([*DAYS, DAYS[-1]], [*VALUES, VALUES[-1]]), {}, VALUES),
    "months under a foreign name": (table(MONTHS.strftime("%Y,%m"), header="rok,miesiac,y"), {"target": "y"}, VALUES),
    "the year alone as the time": (table(MONTHS.strftime("%Y,%m"), header="Year,Month,y"), {"time": "Year"}, VALUES),
    "months without years": (table(MONTHS.month, header="month,y"), {}, VALUES),
    "thirteen periods a year": (table([202001 + row // 13 * 100 + row % 13 for row in range(30)]), {}, VALUES),
    "years, and then months": (table(["1990-01-01", "1991-01-01", *DAYS[2:]]), {}, VALUES),
    "a spelling that we do not know": (table(f"{row + 1}. luna 2020" for row in range(30)), {}, VALUES),
    "a misspelt date": (table([*DAYS[:-1], "2022-maj-01"]), {}, VALUES),
    "row numbers that count down": (table(range(30, 0, -1), header="n,y"), {}, VALUES),
    "days first": (table(["01/02/2020", "02/01/2020"], [2.5, 1.5]), {}, [1.5, 2.5]),
}


@pytest.mark.parametrize("case", CASES)
def test_the_first_advice_leads_to_the_right_values(read, case):
    content, settings, right = CASES[case]
    with pytest.raises(InputError) as refusal:
        read(content, **settings)
    settings = settings | advised(str(refusal.value))[0]
    try:
        series = read(content, **settings)
    except InputError as second:
        series = read(content, **settings | advised(str(second))[0])
    assert series.values[:, 0].tolist() == right


@pytest.mark.parametrize(
    ("content", "settings", "choices", "first_values"),
    [
        ((SAMPLES / "dot_thousands.tsv").read_bytes(), {}, "decimal", [4.982, 4982]),
        ((SAMPLES / "id_as_number.csv").read_bytes(), {"id": 1.1}, "id", [4847.2, 195.4]),
    ],
    ids=["thousands", "ids"],
)
def test_each_side_of_a_doubt_can_be_chosen(read, content, settings, choices, first_values):
    with pytest.raises(InputError) as refusal:
        read(content, **settings)
    options = advised(str(refusal.value))
    assert [list(option) for option in options] == [[choices]] * 2
    assert [read(content, **option).values[0, 0] for option in options] == first_values


@pytest.mark.parametrize(
    "values",
    [[*VALUES[2:], 0, 0], [*VALUES[1:], -200], [*range(28), -1, -1], [*range(28), 90, 90], [0, 0, 1, 2, 100] * 6],
    ids=["closed days", "one outlier", "frost", "two peaks", "bulk orders"],
)
def test_true_extremes_are_not_taken_for_codes(read, values):
    assert read(table(DAYS, values)).values[:, 0].tolist() == values


def test_a_true_value_that_looks_like_a_code_can_be_kept(read):
    with pytest.raises(InputError) as refusal:
        read(with_cell(999))
    assert read(with_cell(999), **advised(str(refusal.value))[-1]).values[5, 0] == 999


@pytest.mark.parametrize("wide", [False, True])
def test_the_advice_for_many_series_leads_to_one(read, wide):
    frame = pd.DataFrame({"a": VALUES[::-1], "b": VALUES}, pd.Index(DAYS, name="date")).rename_axis(columns="our shop")
    content = frame.T.to_csv() if wide else frame.stack().rename("y").to_csv()
    with pytest.raises(InputError) as refusal:
        read(content)
    assert read(content, id="b", **advised(str(refusal.value))[0]).values[:, 0].tolist() == VALUES


@pytest.mark.parametrize(
    ("content", "harmful"),
    [
        (table([*DAYS[:0:-1], "2020-sty-01"]), "time=none"),  # it would be forecast backwards
        (table(MONTHS.strftime("%Y"), header="Year,y"), "duplicates="),
        (table(["1990-01-01", *DAYS[1:]]), "interpolate"),
    ],
    ids=["newest first", "months under their year", "a long gap"],
)
def test_no_advice_would_spoil_the_series(read, content, harmful):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert harmful not in str(refusal.value)


def test_the_jump_at_a_new_year_is_never_filled(read):
    with pytest.raises(InputError, match="not evenly spaced"):
        read(CASES["thirteen periods a year"][0], gaps="interpolate")
