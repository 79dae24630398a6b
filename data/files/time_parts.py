"""A time that is spread over several columns: year, month and day, or a date and the time of day."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tsrepro.data.dates.calendar import HOUR, MINUTE, SECOND
from tsrepro.data.dates.spellings import fields_of
from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import plain, time_part
from tsrepro.data.files.column import Column, setting
from tsrepro.data.files.numbers import stamp_numbers
from tsrepro.data.files.time_column import TimeColumn, is_ordered
from tsrepro.data.files.time_of_day import moments_of
from tsrepro.data.series import Array

# What may follow a year, the finest first, and the letter that marks it as such once the two are joined.
_WITHIN_YEAR = {"day of year": "DOY", "day": "DOY", "week": "W", "month": "M", "quarter": "Q", "period": ""}


def joined(columns: Sequence[Column], between: str = " ") -> Column:
    """The columns' cells joined into one column, whose aliases are the names of its parts."""
    cells = columns[0].cells
    for column in columns[1:]:
        cells = cells + between + column.cells
    parts = tuple(name for column in columns for name in (column.name, *column.aliases))
    return Column(" + ".join(column.name for column in columns), cells, parts)


def holds_years(column: Column) -> bool:
    return all(re.fullmatch(r"(1[5-9]|20)\d\d\D{0,8}", cell) for cell in column.sample)


def holds_times_of_day(column: Column) -> bool:
    dotted = r"|\.\d\d\.00" if time_part(column.name) == "time" else ""
    return all(re.fullmatch(rf"\d\d?(:\d\d[^/]*| ?[AaPp][Mm]{dotted})", cell) for cell in column.sample[:3])


def date_of_parts(columns: Sequence[Column], by_order: bool) -> Column | None:
    """The columns of the year and its parts, such as month and day, joined into one. None if there are none such.

    `by_order` lets the columns' order stand in for their names.
    """
    in_order = (column for column in columns if holds_years(column) and is_ordered(np.array(column.sample)))
    year = _called("year", columns) or next(in_order, None)
    if year is None:
        return None
    others = [column for column in columns if column is not year and _shapes(column) in ({"n"}, {"b"})]
    parts = {time_part(column.name): column for column in others}
    up_to_12 = [column for column in others if _is_within(column, 12) and not time_part(column.name)]
    called_mm = [column for column in up_to_12 if plain(column.name) == "mm" and "month" not in parts]  # or millimetres
    if months := [column for column in others if _shapes(column) == {"b"}] or called_mm:
        parts["month"] = months[0]
    if by_order:
        after = [column for column in columns[columns.index(year) + 1 :][:2] if column in others]
        has_days = len(after) == 2 and joined([year, after[0]]).cells.duplicated().any()
        parts = dict(zip(("month", "day") if has_days else ("period",), after, strict=False)) | parts

    year = replace(year, cells=year.cells.mask(year.is_missing).ffill().fillna(""))  # merged cells have it once
    if "month" in parts and "day" in parts:
        return joined([year, parts["month"], parts["day"]])
    if "day" in parts and up_to_12 and _is_within(parts["day"], 31):
        month, day = up_to_12[0].name, parts["day"].name
        raise InputError(
            f"If column '{month}' is the month, set {setting('time', f'[{year.name},{month},{day}]')}. "
            f"If '{day}' is the day of the year, set {setting('time', f'[{year.name},{day}]')}."
        )
    for part, letter in _WITHIN_YEAR.items():
        if part in parts:
            return joined([year, parts[part]], f" {letter}" if parts[part].is_whole else " ")
    return None


def with_time_of_day(times: TimeColumn, columns: Sequence[Column], by_order: bool) -> TimeColumn:
    """The dates completed by the time of day from another column, if days repeat and there is such a column."""
    if not times.has_days or not times.repeats:
        return times
    others = [column for column in columns if column.name not in (times.column.name, *times.column.aliases)]
    if written := next(filter(holds_times_of_day, others), None):
        starts = written.cells.str.replace(r"^(\d\d?:\d\d) ?- ?\d\d?:\d\d$", r"\1", regex=True)  # of 09:00-10:00
        days, since_midnight, offsets = moments_of(starts.str.replace(r"^(\d\d?)\.(\d\d)\.", r"\1:\2:", regex=True))
        if (bad := np.isnat(since_midnight) | (days != "").to_numpy(bool)).any():
            raise InputError(f"{written.at(bad.argmax())} is not a time of day like the others. Correct it.")
        return TimeColumn(joined([times.column, written]), times.stamps + since_midnight, times.form, offsets)

    whole = [column for column in others if column.is_whole]
    hour = _called("hour", whole) or _called("time", whole) or (whole[0] if by_order and whole else None)
    ticks = None if hour is None else _hours(stamp_numbers(hour))
    if hour is None or ticks is None:
        return times
    parts = [times.column, hour]
    for part, length in (("minute", MINUTE), ("second", SECOND)):
        unused = (column for column in whole if by_order and column not in parts)
        if column := _called(part, whole) or next(unused, None):
            parts.append(column)
            ticks = ticks + stamp_numbers(column) * length
    return TimeColumn(joined(parts), times.stamps + ticks.astype("timedelta64[us]"), times.form)


def _called(part: str, columns: Sequence[Column]) -> Column | None:
    return next((column for column in columns if time_part(column.name) == part), None)


def _is_within(column: Column, most: int) -> bool:
    return all(cell.isdecimal() and 1 <= int(cell) <= most for cell in column.sample)


def _shapes(column: Column) -> set[str]:
    """The shapes of the column's cells: n for 3 and Q3, and b for March."""
    return {fields_of(cell)[0].partition(":")[0] for cell in column.sample}


def _hours(numbers: Array) -> Array | None:
    """Times of day written as 9, 930 or 093000, in microseconds since midnight. None if they are no such times."""
    if numbers.max() <= 24:
        return numbers * HOUR
    hours, rest = np.divmod(numbers * 100 if numbers.max() <= 2400 else numbers, 10_000)
    minutes, seconds = np.divmod(rest, 100)
    if numbers.max() < 100 or hours.max() > 24 or minutes.max() > 59 or seconds.max() > 59:
        return None
    return hours * HOUR + minutes * MINUTE + seconds * SECOND
