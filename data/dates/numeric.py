"""Dates that are written as one number: 20250106, 202227, 1980.25, Unix times and a spreadsheet's day numbers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tsrepro.data.dates.calendar import DAY, HOUR, MINUTE, SECOND, as_stamps
from tsrepro.data.dates.spellings import first_days, full_year
from tsrepro.data.series import Array

# The digits of each field, by form. `spellings` explains the letters; capitals are the hour, minute and second.
_DIGITS = {
    "ymd": (4, 2, 2),
    "ymdH": (4, 2, 2, 2),
    "ymdHM": (4, 2, 2, 2, 2),
    "ymdHMS": (4, 2, 2, 2, 2, 2),
    "ym": (4, 2),
    "y": (4,),
    "yq": (4, 1),
    "yw": (4, 2),
    "ye": (4, 2),
    "yj": (4, 3),
    "dmy": (2, 2, 4),
    "mdy": (2, 2, 4),
}
_CLOCK = {"H": (HOUR, 24), "M": (MINUTE, 59), "S": (SECOND, 59)}
_SPREADSHEET_EPOCH = -25569  # 30 December 1899, in days


class DateGuess(NamedTuple):
    """One way to read a column as dates. Unless it is `sure`, it counts only if its dates fit a calendar."""

    form: str
    stamps: Array
    sure: bool


def coded_guesses(numbers: Array, words: set[str]) -> Iterator[DateGuess]:
    """The ways to read numbers as dates, likeliest first. `words` are the parts of time in the column's name."""
    low = numbers.min()
    high = numbers.max()
    if (numbers % 1 == 0).all() and 0 < low <= high < 1e14:
        yield from _by_digits(numbers.astype(np.int64), words)
    elif 1500 <= low <= high < 2200:
        yield from _fractions_of_years(numbers)
    elif 1 < low <= high < 13 and words & {"date", "month"}:  # 01.2021
        fields = {"m": numbers.astype(np.int64), "y": np.round(numbers % 1 * 10_000).astype(np.int64)}
        yield DateGuess("my", first_days(fields), sure=False)

    for per_second in (1, 1e3, 1e6, 1e9):
        if 1e8 <= low / per_second <= high / per_second < 4e9:
            ticks = np.round(numbers * (SECOND / per_second)).astype(np.int64)
            yield DateGuess("Unix", as_stamps(ticks), sure=bool(words & {"date", "time"}))

    if words & {"date", "month"} and 10_000 <= low <= high < 70_000:
        yield DateGuess("spreadsheet", _from_day_numbers(numbers), sure=low >= 25_000)
    elif 32_000 <= low <= high < 52_000 and (words - {"time"} or (numbers % 1).any()):  # or they may be seconds
        yield DateGuess("spreadsheet", _from_day_numbers(numbers), sure=False)


def _by_digits(numbers: Array, words: set[str]) -> Iterator[DateGuess]:
    """The ways to read whole numbers as dates by splitting their digits into fields, as 20250106 into 2025-01-06.

    `words` are the parts of time that the column's name mentions, such as "date" or "year". They make a guess surer,
    and only with "date" are two-digit years tried.
    """
    length = len(str(numbers.max()))
    layouts = [(form, digits) for form, digits in _DIGITS.items() if sum(digits) == length]
    if length == 7:  # a leading zero was lost
        layouts += [(form, _DIGITS[form]) for form in ("dmy", "mdy")]
    if length == 6 and "date" in words:
        layouts += [(form, (2, 2, 2)) for form in ("dmy", "mdy", "ymd")]
    for form, digits in layouts:
        fields = {}
        rest = numbers
        for letter, count in zip(form[::-1], digits[::-1], strict=True):
            rest, fields[letter] = np.divmod(rest, 10**count)
        is_short = digits == (2, 2, 2)
        if is_short:
            fields["y"] = full_year(fields["y"])
        if fields["y"][0] < 1500 or fields["y"][0] > 2200:
            continue
        stamps = first_days(fields)
        for letter in fields.keys() & _CLOCK.keys():
            ticks, most = _CLOCK[letter]
            stamps = np.where(fields[letter] <= most, stamps + fields[letter] * ticks, np.datetime64("NaT"))
        yield DateGuess(form, stamps, sure=not is_short and _is_sure(form, words, len(numbers)))


def _is_sure(form: str, words: set[str], rows: int) -> bool:
    """Whether numbers that are all valid dates in this `form` are surely dates.

    Full dates are, if there are ten or the column's name has `words` of time. Months and years need a fitting name.
    """
    if form.startswith("ymd"):
        return bool(words) or rows >= 10
    return (form == "ym" and bool(words)) or (form == "y" and "year" in words)


def _fractions_of_years(numbers: Array) -> Iterator[DateGuess]:
    """Dates from decimal years. R writes February as 1980.083, climate data as 1980.125, and others as 1980.02."""
    year = numbers.astype(np.int64)
    fraction = numbers % 1
    by_month = {"y": year, "m": (fraction * 12 + 0.1).astype(np.int64) + 1}
    guesses = []
    if np.ptp((fraction * 12 + 0.1) % 1) < 0.2:  # each at the same point of its month
        guesses.append(("ym", by_month))
    for form, scale in (("ym", 100), ("yq", 10)):
        if np.allclose(fraction * scale, np.round(fraction * scale)):
            guesses.append((form, {"y": year, form[1]: np.round(fraction * scale).astype(np.int64)}))
    for form, fields in guesses:
        stamps = first_days(fields)
        if len(np.unique(stamps)) == len(np.unique(numbers)):  # or they are finer than months
            yield DateGuess(form, stamps, sure=False)


def _from_day_numbers(numbers: Array) -> Array:
    """A spreadsheet's day numbers as dates, rounded to minutes or seconds since fractions are printed short."""
    ticks = (numbers + _SPREADSHEET_EPOCH) * DAY
    on_minutes = np.abs(ticks - np.round(ticks / MINUTE) * MINUTE).max() < 4.5 * SECOND
    is_coarse = len(np.unique(np.round(ticks / MINUTE))) == len(np.unique(ticks))
    unit = MINUTE if on_minutes and is_coarse else SECOND
    return as_stamps(np.round(ticks / unit).astype(np.int64) * unit)
