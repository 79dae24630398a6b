"""A column of dates or counters, and the regular grid on which they lie."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import product

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import is_missing, is_value
from tsrepro.data.files.table import Column
from tsrepro.data.series import Array

# Punctuation becomes spaces before a date is matched against these.
_DAYS = (
    "%Y %m %d",
    "%Y%m%d",
    "%d %m %Y",
    "%m %d %Y",
    "%d %m %y",
    "%m %d %y",
    "%d %b %Y",
    "%b %d %Y",
    "%d %b %y",
    "%Y %b %d",
)
_MONTHS = ("%Y %m", "%m %Y", "%b %Y", "%Y %b", "%b %y", "%Y%m")
_CLOCKS = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
_DAY = 86_400_000_000  # microseconds


def dates_of(column: Column, day_first: bool | None) -> Array | None:
    """None if the column does not begin with a date. Times with a zone become UTC."""
    if not is_value(first := column.cells[0]):
        return None
    texts = pd.Series([cell.isoformat() if isinstance(cell, date) else str(cell) for cell in column.cells])
    if re.search("date|month", column.name.lower()) and texts.str.fullmatch(r"[1-6]\d{4}").all():
        # A spreadsheet's day numbers.
        return (np.datetime64("1899-12-30") + texts.to_numpy(int)).astype("datetime64[us]")
    if isinstance(first, date) or re.match(r"\d{4}-\d\d(-\d\d|$)", str(first)):
        readings = {"ISO": _parsed(texts, "ISO8601")}
    else:
        texts, dotted = texts.map(_spaced), re.match(r"\d+\.\d+\.", str(first))
        day_first = True if dotted and day_first is None else day_first
        banned = {True: "%m %d %", False: "%d %m %", None: "none"}[day_first]
        readings = {form: _parsed(texts, form) for form in _forms(texts[0]) if not form.startswith(banned)}
    if not readings:
        return None
    whole = [dates for dates in readings.values() if not np.isnat(dates).any()]
    if not whole:
        index = int(np.isnat(min(readings.values(), key=lambda dates: np.isnat(dates).sum())).argmax())
        problem = "is missing" if is_missing(column.cells[index]) else "is not a date like the others"
        raise InputError(
            f"{column.at(index)} {problem}. Correct it, or set dataset.time=none to go by the rows' order."
        )
    even = [dates for dates in whole if Grid.of(np.unique(dates)).is_full]
    first_reading, *others = even or whole
    if others and len(differing := np.flatnonzero(first_reading != others[0])):
        raise InputError(f"In {column.at(differing[0])}, day and month can swap. Set dataset.day_first=true or false.")
    return first_reading


def _spaced(text: str) -> str:
    if quarter := re.fullmatch(r"(\d{4})\W?Q([1-4])|Q([1-4])\W?(\d{4})", text, re.IGNORECASE):
        return f"{quarter[1] or quarter[4]} {3 * int(quarter[2] or quarter[3]) - 2}"
    text = re.sub(
        r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|t)(?![a-z])", " ", text, flags=re.IGNORECASE
    )
    return " ".join(word[:3] if word.isalpha() else word for word in re.split(r"[-/., ]+", text) if word)


def _forms(text: str) -> Iterator[str]:
    for form in (*map("".join, product(_DAYS, _CLOCKS)), *_MONTHS):
        try:
            datetime.strptime(text, form)
        except ValueError:
            continue
        if not text.isdecimal() or len(text) == len(form) + 2:
            yield form


def _parsed(texts: pd.Series, form: str) -> Array:
    dates = pd.to_datetime(texts, format=form, errors="coerce", utc=True).dt.tz_localize(None)
    if "%y" in form:  # a series lies in the past
        dates = dates.where(dates.dt.year <= date.today().year + 1, dates - pd.DateOffset(years=100))
    return dates.to_numpy("datetime64[us]")


@dataclass(frozen=True, eq=False)
class Grid:
    """Sorted, distinct stamps as `places` on a regular grid, which are whole numbers if they fit it."""

    places: Array
    season: int = 1

    @classmethod
    def of(cls, stamps: Array) -> Grid:
        if len(stamps) < 2:
            return cls(np.zeros(len(stamps)))
        if stamps.dtype.kind != "M":
            return cls._counted(stamps, 1)
        days, months = stamps.astype("datetime64[D]"), stamps.astype("datetime64[M]")
        if _by_months(stamps):
            return cls._counted(months.astype(np.int64), 12)
        if _by_working_days(stamps):
            return cls._counted(np.busday_count(days[0], days), 5)
        step = np.median(np.diff(stamps).astype(np.int64))
        return cls._counted(stamps.astype(np.int64), _DAY * (1 if step < _DAY else 7 if step < 7 * _DAY else 364))

    @classmethod
    def _counted(cls, counts: Array, cycle: int) -> Grid:
        step = _usual_step(counts)
        places = (counts - counts[0]) / step
        near = np.abs(places - places.round()) < 0.01  # a counter may be printed with few decimals
        return cls(np.where(near, places.round(), places), int(cycle // step) if cycle > 1 and cycle % step == 0 else 1)

    @property
    def is_full(self) -> bool:
        return bool(np.all(np.diff(self.places) == 1))


def following(stamps: Array, count: int) -> Array:
    """The next `count` dates, at the usual step between the sorted `stamps`."""
    stamps, ahead = np.unique(stamps.astype("datetime64[us]")), np.arange(1, count + 1)
    day, month = stamps[-1].astype("datetime64[D]"), stamps[-1].astype("datetime64[M]")
    if _by_working_days(stamps):
        return np.busday_offset(day, ahead) + (stamps[-1] - day)
    if not _by_months(stamps):
        return stamps[-1] + _usual_step(stamps) * ahead
    months = month + _usual_step(stamps.astype("datetime64[M]")) * ahead
    # The same day of each month, as far as the month reaches.
    latest = (stamps.astype("datetime64[D]") - stamps.astype("datetime64[M]"))[-12:].max()
    latest = 30 if pd.DatetimeIndex(stamps).is_month_end.all() else latest
    days = np.minimum(months.astype("datetime64[D]") + latest, (months + 1).astype("datetime64[D]") - 1)
    return days + (stamps[-1] - day)


def _usual_step(counts: Array) -> Array:
    steps, times = np.unique(np.diff(counts), return_counts=True)
    return steps[times.argmax()]


def _by_months(stamps: Array) -> bool:
    days = np.diff(stamps.astype("datetime64[D]")).astype(int)
    return bool(days.min() >= 28 and np.any(days % 7))


def _by_working_days(stamps: Array) -> bool:
    days = stamps.astype("datetime64[D]")
    steps = np.diff(days).astype(int)
    return bool(len(days) > 5 and steps.min() >= 1 and np.median(steps) == 1 and np.is_busday(days).all())
