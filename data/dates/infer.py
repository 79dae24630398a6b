"""Finds the calendar that fits a series' dates best, and their places on it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsrepro.data.dates.calendar import (
    DAY,
    HOUR,
    MINUTE,
    MONDAY,
    SECOND,
    WEEK,
    WEEKDAYS,
    Calendar,
    Even,
    Monthly,
    Weekly,
    as_ticks,
    months_of,
)
from tsrepro.data.series import Array


@dataclass(frozen=True, eq=False)
class CalendarFit:
    """How well timestamps fit a calendar.

    `places` has each stamp's row number on the calendar. `stray` marks the stamps that lie too far from their place, or
    share it with the stamp before. `missing` counts the places without a stamp, and `inexact` the stamps that are not
    exactly on their place.
    """

    calendar: Calendar
    places: Array
    stray: Array
    missing: int
    inexact: int

    @classmethod
    def of(cls, stamps: Array) -> CalendarFit:
        """The best fit for two or more sorted, distinct stamps, which are dates or the numbers of a counter."""
        if stamps.dtype.kind == "M":
            ticks = _at_one_time_of_day(as_ticks(stamps))
            calendars = _calendars(ticks)
        else:
            ticks = _counter_as_ticks(stamps)
            calendars = _even(ticks)
        fits = []
        for calendar in calendars:
            fit = cls._on(calendar, ticks)
            if fit.is_full and not fit.inexact:
                return fit
            if fit.is_steady or not isinstance(calendar, Weekly):
                fits.append(fit)
        return min(fits, key=_cost)

    @classmethod
    def _on(cls, calendar: Calendar, ticks: Array) -> CalendarFit:
        places = calendar.places(ticks)
        distances = np.abs(ticks - calendar.ticks(places))
        steps = np.diff(places)
        stray = distances > calendar.slack
        stray[1:] |= steps == 0
        return cls(calendar, places, stray, int(np.sum(steps[steps > 1] - 1)), int(np.count_nonzero(distances)))

    @property
    def faults(self) -> int:
        return self.missing + int(self.stray.sum())

    @property
    def is_full(self) -> bool:
        return self.faults == 0

    @property
    def is_regular(self) -> bool:
        """Whether at least half of the rows come one step of the calendar after the row before."""
        return bool(np.mean((np.diff(self.places) == 1) & ~self.stray[1:]) >= 0.5)

    @property
    def is_steady(self) -> bool:
        """Whether the stamps are regular, and there are at least two rows for each one that is missing."""
        return self.is_regular and 2 * self.missing <= len(self.places)


def _cost(fit: CalendarFit) -> tuple[int, int]:
    """The sort key of a fit, lowest for the best.

    A weekly pattern can be bent to fit chance gaps, so it must halve the faults to be preferred.
    """
    weight = 2 if isinstance(fit.calendar, Weekly) else 1
    return weight * fit.faults, fit.inexact


def _counter_as_ticks(counter: Array) -> Array:
    """A counter as ticks. Steps far from the usual one are cut short, so that no tick overflows or occurs twice."""
    steps = np.diff(counter)
    seconds = np.cumsum(np.clip(steps / np.median(steps), 1e-5, 1e5))
    return np.round(np.append(0, seconds) * SECOND).astype(np.int64)


def _at_one_time_of_day(ticks: Array) -> Array:
    """The ticks at one time of day if they are days apart, since a clock change may have moved the hour."""
    if np.diff(ticks).min() < 12 * HOUR:
        return ticks
    nearest = ticks[-1] + (ticks - ticks[-1] + DAY // 2) // DAY * DAY
    if np.abs(nearest - ticks).max() <= 2 * HOUR:
        return nearest
    same_day = ticks - ticks % DAY + ticks[-1] % DAY
    has_own_rhythm = np.ptp(np.diff(ticks)) == 0
    return ticks if has_own_rhythm or not np.diff(same_day).all() else same_day


def _calendars(ticks: Array) -> Iterator[Calendar]:
    step = np.median(np.diff(ticks))
    if step >= 28 * DAY:
        yield _monthly(ticks)
    yield from _even(ticks)
    if 9 * DAY <= step <= 17 * DAY:
        yield _within_months(ticks)
    if step < WEEK:
        yield from _weekly(ticks)


def _even(ticks: Array) -> Iterator[Calendar]:
    steps = np.diff(ticks)
    usual = _commonest(steps)
    yield Even(usual, _commonest(ticks % usual))
    # Stamps that were rounded, or taken a little early or late, show their step only on average.
    mean = steps.sum() / np.round(steps / np.median(steps)).sum()
    for unit in (MINUTE, SECOND, 1):
        step = round(mean / unit) * unit
        if abs(step - mean) < mean / 100 and step < DAY:
            yield Even(step, int(np.median(ticks - np.round((ticks - ticks[0]) / step) * step)))


def _monthly(ticks: Array) -> Monthly:
    """The monthly calendar on the day that most dates keep, such as the last, the 15th or the third Friday."""
    months = months_of(ticks)
    every = max(1, _commonest(np.diff(months)))
    last_day = Monthly(every, _commonest(months % every), int(ticks[-1] % DAY), [-1])
    rules = [last_day, replace(last_day, days=[_commonest(_days_of_month(ticks))])]
    rules += [replace(last_day, days=[day], weekdays=" ".join(WEEKDAYS[:5])) for day in (0, -1)]
    weekday = WEEKDAYS[_commonest(_weekdays(ticks))]
    rules += [replace(last_day, days=[day], weekdays=weekday) for day in (0, 1, 2, 3, -1)]
    return max(rules, key=lambda rule: np.sum(rule.ticks(rule.places(ticks)) == ticks))


def _within_months(ticks: Array) -> Monthly:
    """A calendar with several days a month, such as the 1st and the 15th, or the 10th, the 20th and the last."""
    is_last = months_of(ticks + DAY) != months_of(ticks)
    days, counts = np.unique(np.where(is_last, 31, _days_of_month(ticks)), return_counts=True)
    a_month = round(30 * DAY / np.median(np.diff(ticks)))
    usual = np.sort(days[np.argsort(-counts)[:a_month]])
    return Monthly(1, 0, int(ticks[-1] % DAY), [-1 if day == 31 else int(day) for day in usual])


def _weekly(ticks: Array) -> Iterator[Weekly]:
    """Weekly calendars. A day or an hour counts as closed once it was skipped three times, and a weekend at once."""
    passed = np.bincount(_weekdays(np.arange(ticks[0], ticks[-1] + 1, DAY)), minlength=7)
    closed = set(range(7)) - set(_common(_weekdays(ticks)))
    weekend = {5, 6} if {5, 6} <= closed and (passed[5] or passed.sum() == 5) else set()
    days = [day for day in range(7) if day not in weekend and (day not in closed or passed[day] < 3)]
    if passed.sum() >= 3:
        times = _common(ticks % DAY)
        yield Weekly([day * DAY + time for day in days for time in times])
    if passed.min() >= 3:  # the hours may differ from day to day
        yield Weekly(_common((ticks - MONDAY) % WEEK))


def _weekdays(ticks: Array) -> Array:
    return (ticks - MONDAY) % WEEK // DAY


def _days_of_month(ticks: Array) -> Array:
    return (ticks - as_ticks(months_of(ticks).astype("datetime64[M]"))) // DAY


def _commonest(numbers: Array) -> int:
    distinct, counts = np.unique(numbers, return_counts=True)
    return int(distinct[counts.argmax()])


def _common(numbers: Array) -> list[int]:
    """The distinct numbers without rare exceptions, such as one Saturday among years of working days."""
    distinct, counts = np.unique(numbers, return_counts=True)
    return distinct[4 * counts >= counts.max()].tolist()
