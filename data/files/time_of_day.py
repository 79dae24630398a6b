"""Times of day, and their zones."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tsrepro.data.dates.calendar import HOUR, MINUTE, SECOND
from tsrepro.data.files.cells import MOMENT, with_colons
from tsrepro.data.files.column import converted
from tsrepro.data.series import Array

# Hours east of Greenwich. Any other abbreviation is left as local time.
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "BST": 1}
_ZONES |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}


class Moments(NamedTuple):
    """A column split into its days as text, its times of day (NaT if invalid), and its offsets from UTC if given."""

    days: pd.Series
    times: Array
    offsets: Array | None


def iso_moments(cells: pd.Series) -> tuple[Array, Array | None] | None:
    """The local stamps and any offsets from UTC by a quick conversion, or None unless all cells are ISO 8601."""
    zone = re.fullmatch(r".*:\d\d(?:\.\d+)?( ?(?:Z|UTC|[+-]\d\d:?\d\d))", cells.iloc[0])
    local = cells.str.slice(stop=-len(zone[1])) if zone else cells
    stamps = converted(local, pa.timestamp("us"))
    if stamps is None:
        return None
    if not zone:
        return stamps, None
    offsets = _for_each(pa.array(cells.str.slice(-len(zone[1]))), _offset)
    return None if np.isnat(offsets).any() else (stamps, offsets)


def moments_of(cells: pd.Series) -> Moments:
    if with_colons(cells.iloc[0]) != cells.iloc[0]:
        cells = cells.map(with_colons).astype(cells.dtype)
    texts = pa.array(cells)
    parts = pc.extract_regex(texts, MOMENT)
    day, clock, zone, year = parts.flatten()
    days = pc.coalesce(pc.binary_join_element_wise(day, year, ""), texts)
    times = _for_each(clock, _time_of_day)
    offsets = _for_each(zone, _offset)
    if has_zone := not np.isnat(offsets).all():
        times[np.isnat(offsets)] = np.timedelta64("NaT")  # a zone on some rows only
    return Moments(pd.Series(days, dtype=cells.dtype), times, offsets if has_zone else None)


def _for_each(texts: pa.ChunkedArray, read: Callable[[str], int | None]) -> Array:
    """What `read` gives for each text, as durations. Each distinct text is read once."""
    texts = texts.fill_null("")
    distinct = texts.unique()
    ticks = np.array([read(text) for text in distinct.to_pylist()], "timedelta64[us]")
    return ticks[pc.index_in(texts, distinct).to_numpy()]


def _time_of_day(text: str) -> int | None:
    """The microseconds since midnight, or None if the text is no time of day. 24:00 is the end of the day."""
    numbers = [float(number) for number in re.findall(r"\d+(?:\.\d{1,6})?", text.replace(",", "."))]
    hour, minute, second = [*numbers, 0, 0, 0][:3]
    if half := re.search("[ap]", text.lower()):
        if hour > 12:
            return None
        hour = hour % 12 + (12 if half[0] == "p" else 0)
    if hour > 24 or minute >= 60 or second >= 61:
        return None
    return round(hour * HOUR + minute * MINUTE + second * SECOND)


def _offset(text: str) -> int | None:
    if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", text):
        ticks = int(found[2]) * HOUR + int(found[3] or 0) * MINUTE
        return ticks if found[1] == "+" else -ticks
    return _ZONES[text.strip()] * HOUR if text.strip() in _ZONES else None


def zone_of(offset: np.timedelta64) -> str:
    """An offset from UTC as text, such as +05:30."""
    minutes = int(offset / np.timedelta64(1, "m"))
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
