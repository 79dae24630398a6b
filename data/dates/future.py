"""The dates that follow a series."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tsrepro.data.dates.calendar import DAY, Calendar, Even, as_ticks, dates_after, from_text
from tsrepro.data.dates.infer import CalendarFit
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array, Series

_MOST_YEARS = 7000  # so that a year keeps four digits


def calendar_of(series: Series) -> Calendar | None:
    """The calendar that the series was read with, or else the one that its dates keep, if any."""
    if series.calendar:
        return from_text(series.calendar)
    if series.time is None:
        return None
    stamps = np.unique(_local_stamps(series))
    fit = CalendarFit.of(stamps) if len(stamps) > 1 else None
    return fit.calendar if fit and fit.is_regular else None


def shown_dates(series: Series) -> pd.DatetimeIndex:
    """The series' dates, in its time zone if it has one."""
    dates = pd.DatetimeIndex(np.asarray(series.time, "datetime64[us]"))
    return dates.tz_localize("UTC").tz_convert(series.zone) if series.zone else dates


def next_dates(series: Series, count: int, calendar: Calendar) -> pd.DatetimeIndex:
    if count * calendar.mean_step > _MOST_YEARS * 365 * DAY:
        raise InputError(f"horizon={count} reaches more than {_MOST_YEARS} years ahead.")
    last = shown_dates(series)[-1]
    local = last.tz_localize(None).to_datetime64()
    ahead = pd.DatetimeIndex(dates_after(local, count, calendar))
    if not series.zone:
        return ahead
    if isinstance(calendar, Even) and calendar.step < DAY:  # hours run on through a clock change
        return last + (ahead - local)
    return ahead.tz_localize(series.zone, ambiguous=np.ones(count, bool), nonexistent="shift_forward")


def times_after(series: Series, count: int) -> list[str]:
    """The next `count` times as text: dates, or else the file's own numbers for the time, or else row numbers."""
    if (calendar := calendar_of(series)) is not None:
        # With the last rows beside them, the dates show their time of day even if they all fall on a midnight.
        return shown_dates(series)[-2:].append(next_dates(series, count, calendar)).astype(str)[-count:].tolist()
    if series.counter is None:
        return [str(len(series) + step) for step in range(count)]
    usual_step = np.median(np.diff(np.unique(series.counter)))
    return [f"{series.counter[-1] + step * usual_step:.15g}" for step in range(1, count + 1)]


def calendar_of_newer(newer: Series, trained: Calendar | None) -> Calendar | None:
    """The calendar of `newer` data for a trained model: that of its training data, `trained`, if the rows fit it.

    Data of another spacing are refused.
    """
    own = calendar_of(newer)
    if trained is None or newer.time is None:
        return own
    ticks = as_ticks(_local_stamps(newer))
    places = trained.places(ticks[:1]) + np.arange(len(ticks))
    if np.array_equal(trained.ticks(places), ticks):
        return trained
    if own is None or abs(own.mean_step / trained.mean_step - 1) > 0.05:
        raise InputError(
            f"The model was trained on rows that come {trained}, and the newer ones come {own or 'unevenly spaced'}. "
            "Give it data of the same spacing, or run its job on the newer data."
        )
    return own


def _local_stamps(series: Series) -> Array:
    return shown_dates(series).tz_localize(None).to_numpy()
