"""The dates that follow a series."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tsrepro.data.dates.calendar import DAY, Calendar, Even, as_ticks, dates_after, from_text
from tsrepro.data.dates.infer import Grid
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array, Series

_MOST_YEARS = 7000  # so that a year keeps four digits


def calendar_of(series: Series) -> Calendar | None:
    """The one that it was read with, or else the one that its dates keep, if any."""
    if series.calendar:
        return from_text(series.calendar)
    if series.time is None:
        return None
    stamps = np.unique(_on_the_wall(series))
    grid = Grid.of(stamps) if len(stamps) > 1 else None
    return grid.calendar if grid and grid.is_regular else None


def shown_dates(series: Series) -> pd.DatetimeIndex:
    """In the series' zone, if it has one."""
    dates = pd.DatetimeIndex(np.asarray(series.time, "datetime64[us]"))
    return dates.tz_localize("UTC").tz_convert(series.zone) if series.zone else dates


def next_dates(series: Series, count: int, calendar: Calendar) -> pd.DatetimeIndex:
    if count * calendar.mean_step > _MOST_YEARS * 365 * DAY:
        raise InputError(f"horizon={count} reaches more than {_MOST_YEARS} years ahead.")
    last = shown_dates(series)[-1]
    on_the_wall = last.tz_localize(None).to_datetime64()
    ahead = pd.DatetimeIndex(dates_after(on_the_wall, count, calendar))
    if not series.zone:
        return ahead
    if isinstance(calendar, Even) and calendar.step < DAY:  # hours run on through a clock change
        return last + (ahead - on_the_wall)
    return ahead.tz_localize(series.zone, ambiguous=np.ones(count, bool), nonexistent="shift_forward")


def calendar_of_newer(newer: Series, trained: Calendar | None) -> Calendar | None:
    """Refuses another spacing. A few rows may fit several calendars, and then that of the training holds."""
    own = calendar_of(newer)
    if trained is None or newer.time is None:
        return own
    ticks = as_ticks(_on_the_wall(newer))
    places = trained.places(ticks[:1]) + np.arange(len(ticks))
    if np.array_equal(trained.ticks(places), ticks):
        return trained
    if own is None or abs(own.mean_step / trained.mean_step - 1) > 0.05:
        raise InputError(
            f"The model was trained on rows that come {trained}, and the newer ones come {own or 'unevenly spaced'}. "
            "Give it data of the same spacing, or run its job on the newer data."
        )
    return own


def _on_the_wall(series: Series) -> Array:
    return shown_dates(series).tz_localize(None).to_numpy()
