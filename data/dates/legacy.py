"""How the first release continued dates. The models that it stored have no calendar, and keep this rule."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tsrepro.data.series import Array


def following(stamps: Array, count: int) -> Array:
    """The next `count` dates, at the usual step between the sorted `stamps`."""
    stamps, ahead = np.unique(stamps.astype("datetime64[us]")), np.arange(1, count + 1)
    day = stamps[-1].astype("datetime64[D]")
    month = stamps[-1].astype("datetime64[M]")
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
